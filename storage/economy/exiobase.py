"""Tables that come as separate matrices: EXIOBASE's files, and a pymrio `IOSystem`.

The matrices keep pymrio's names. `Z` is the flows between industries, `A` their coefficients, `Y`
final demand and `x` output. An extension's `F` has its stressors by industry, and `F_Y` by final
use.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import did_you_mean, listed
from whopays.catalog.reference.regions import region_code
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.tables.cubes import TONNES, VARIABLES, gas_of, meaning, stated_money
from whopays.storage.economy.assembly import Floats, LabelledFlows, assemble
from whopays.storage.economy.matrix import LabelledMatrix, read_matrix
from whopays.storage.files import InputFile, shown
from whopays.storage.tabular.archives import unpacked
from whopays.storage.tabular.sheet import as_text

_CORE = ("Z", "A", "Y", "x")
_IN_MEMORY = "The IOSystem"  # its name in messages
_JOINER = " - "  # between the labels that make up a stressor's name


@dataclass(frozen=True)
class SatelliteAccount:
    """One of a table's extensions, such as its emissions or its value added."""

    by_industry: LabelledMatrix  # `F`
    by_final_use: LabelledMatrix | None  # `F_Y`
    units: Mapping[str, str]  # by stressor


@dataclass(frozen=True)
class MrioMatrices:
    """A table's matrices, each with its labels in its own order."""

    place: str
    core: dict[str, LabelledMatrix]  # Y, Z or A, and perhaps x
    extensions: list[SatelliteAccount]
    units: Mapping[str, str]  # of its flows

    def stressors(self) -> Iterator[tuple[str, SatelliteAccount, int]]:
        """Yield the name of every row of every extension, with that extension and the row."""
        for extension in self.extensions:
            for row, labels in enumerate(extension.by_industry.rows):
                yield _JOINER.join(labels), extension, row


@dataclass(frozen=True)
class _GasStressor:
    """A row of an extension that counts as a greenhouse gas."""

    name: str
    gas: str
    extension: SatelliteAccount
    row: int
    tonnes: float  # of CO2 equivalent, in one of its units


def read_exiobase(
    files: Mapping[str, InputFile], settings: EconomySettings, notes: Notes
) -> MrioMatrices:
    """Read a folder's files, which are named such as `Z`, `satellite/F` and `satellite/unit`."""

    def content(name: str) -> bytes:
        return unpacked(files[name].read(), files[name].place)

    def matrix(name: str) -> LabelledMatrix:
        return read_matrix(content(name), settings, files[name].place, notes)

    def units(name: str) -> dict[str, str]:
        if name not in files:
            return {}
        text = as_text(content(name), settings, files[name].place, notes).decode()
        rows = (line.split("\t") for line in text.splitlines()[1:])
        return {_JOINER.join(labels): unit for *labels, unit in rows}

    extensions = []
    for name in files:
        if name.endswith("/F"):
            folder = name.removesuffix("/F")
            by_industry = matrix(name)
            by_final_use = matrix(f"{folder}/F_Y") if f"{folder}/F_Y" in files else None
            extensions.append(SatelliteAccount(by_industry, by_final_use, units(f"{folder}/unit")))
    core = {name: matrix(name) for name in _CORE if name in files}
    return MrioMatrices(shown(files["Y"].path.parent), core, extensions, units("unit"))


def matrices_of_pymrio(system: Any) -> MrioMatrices:
    """Take the matrices of a pymrio `IOSystem`, which is left as it is."""
    if not hasattr(system, "get_extensions"):
        raise InputError(Problem(f"A {type(system).__name__} is no path, and no pymrio IOSystem."))
    frames = {name: getattr(system, name) for name in _CORE}
    core = {name: _matrix_of_pandas(frame) for name, frame in frames.items() if frame is not None}
    if "Y" not in core or not core.keys() & {"Z", "A"}:
        raise InputError(Problem("needs Y, and Z or A.", _IN_MEMORY))
    extensions = []
    for extension in system.get_extensions(data=True):
        # The impacts hold the satellite's emissions again, characterised.
        if extension.F is not None and extension.name != "impacts":
            by_industry = _matrix_of_pandas(extension.F)
            by_final_use = None if extension.F_Y is None else _matrix_of_pandas(extension.F_Y)
            units = _units_of_pandas(extension.unit)
            extensions.append(SatelliteAccount(by_industry, by_final_use, units))
    return MrioMatrices(_IN_MEMORY, core, extensions, _units_of_pandas(system.unit))


def _labels_of_pandas(index: Any) -> list[tuple[str, ...]]:
    return [tuple(map(str, key if isinstance(key, tuple) else [key])) for key in index]


def _matrix_of_pandas(frame: Any) -> LabelledMatrix:
    if frame.ndim == 1:
        frame = frame.to_frame()
    rows = _labels_of_pandas(frame.index)
    return LabelledMatrix(_IN_MEMORY, rows, _labels_of_pandas(frame.columns), frame.to_numpy(float))


def _units_of_pandas(frame: Any) -> dict[str, str]:
    if frame is None:
        return {}
    names = map(_JOINER.join, _labels_of_pandas(frame.index))
    return dict(zip(names, frame.iloc[:, 0], strict=True))


def cube_of_matrices(
    matrices: MrioMatrices, stressors: Mapping[str, tuple[str, ...]], notes: Notes
) -> xr.Dataset:
    """Return the table's cube, with the emissions of any greenhouse gases in its extensions.

    `stressors` names those that count as each gas. By default they are known by their names.
    """
    units = sorted(set(matrices.units.values()))
    if len(units) > 1:
        message = f"has flows in {listed(units)}. Take a table in money."
        raise InputError(Problem(message, matrices.place))
    cube = assemble(_as_one_matrix(matrices), notes).assign_attrs(stated_money("".join(units)))
    gas_stressors = _gas_stressors(matrices, stressors)
    if not gas_stressors:
        return cube
    cube = _with_emissions(cube, gas_stressors, matrices.core["Y"].rows)
    names = [stressor.name for stressor in gas_stressors]
    notes.info("stressors", len(names), f"Stressors that count as emissions: {listed(names, 6)}.")
    return cube


def _with_emissions(
    cube: xr.Dataset, stressors: list[_GasStressor], industries: list[tuple[str, ...]]
) -> xr.Dataset:
    """Add up the stressors of each gas, for industries and for households."""
    gases = list(dict.fromkeys(stressor.gas for stressor in stressors))
    regions = {region: position for position, region in enumerate(cube["origin"].values)}
    sectors = {sector: position for position, sector in enumerate(cube["sector"].values)}
    # The cube lacks the sectors and regions that are totals.
    is_kept = [
        region_code(region) in regions and sector in sectors for region, sector in industries
    ]
    kept = list(compress(industries, is_kept))
    cells = (
        [regions[region_code(region)] for region, _ in kept],
        [sectors[sector] for _, sector in kept],
    )
    by_industry = np.zeros((len(gases), len(regions), len(sectors)))
    # Zero would pass for households that burn nothing, and so bear no carbon price.
    has_households = any(stressor.extension.by_final_use for stressor in stressors)
    by_households = np.full((len(gases), len(regions)), 0.0 if has_households else np.nan)
    for stressor in stressors:
        gas = gases.index(stressor.gas)
        amounts = _in_order(stressor.extension.by_industry, industries, axis=1)[stressor.row]
        np.add.at(by_industry[gas], cells, np.nan_to_num(amounts[is_kept]) * stressor.tonnes)
        for region, amount in _household_amounts(stressor):
            if region_code(region) in regions:
                by_households[gas, regions[region_code(region)]] += amount * stressor.tonnes
    return cube.assign(
        emissions=(VARIABLES["emissions"], by_industry),
        household_emissions=(VARIABLES["household_emissions"], by_households),
    ).assign_coords(gas=np.array(gases, object))


def _household_amounts(stressor: _GasStressor) -> Iterator[tuple[str, float]]:
    """Yield each region with what its households emit themselves, if the extension has that."""
    final = stressor.extension.by_final_use
    label = stressor.extension.by_industry.rows[stressor.row]
    if final and label in final.rows:
        amounts = np.nan_to_num(final.values[final.rows.index(label)])
        for (region, use), amount in zip(final.columns, amounts, strict=True):
            if meaning("final_uses", use) == "households":
                yield region, amount


def _in_order(matrix: LabelledMatrix, industries: list[tuple[str, ...]], axis: int) -> Floats:
    """Return the values with their rows (axis 0) or columns (axis 1) in the industries' order."""
    labels = matrix.columns if axis else matrix.rows
    if labels == industries:
        return matrix.values
    if sorted(labels) != sorted(industries):
        message = "has other sectors than the rows of Y. Take all files from one table."
        raise InputError(Problem(message, matrix.place))
    positions = {label: position for position, label in enumerate(labels)}
    return matrix.values.take([positions[label] for label in industries], axis)


def _as_one_matrix(matrices: MrioMatrices) -> LabelledFlows:
    """Lay out `Z`, `Y` and `x` side by side, with the extensions' primary inputs below `Z`."""
    core = matrices.core
    final = core["Y"]
    square = core.get("Z") or core["A"]
    industries = final.rows
    size = len(industries)
    if {len(industries[0]), len(final.columns[0])} != {2}:
        raise InputError(Problem("needs two labels, region and sector, on each side.", final.place))
    primary_inputs = [
        (name, _in_order(extension.by_industry, industries, axis=1)[row])
        for name, extension, row in matrices.stressors()
        if meaning("primary_inputs", name)
    ]
    values = np.full((size + len(primary_inputs), size + len(final.columns) + 1), np.nan)
    intermediate = values[:size, :size]  # this and `output` are views
    output = values[:size, -1]

    by_buyer = _in_order(square, industries, axis=1)
    intermediate[:] = _in_order(
        LabelledMatrix(square.place, square.rows, industries, by_buyer), industries, axis=0
    )
    values[:size, size:-1] = final.values
    if "x" in core:
        output[:] = _in_order(core["x"], industries, axis=0)[:, 0]
    elif "Z" not in core:
        output[:] = _output_for(intermediate, np.nansum(final.values, axis=1), square.place)
    if "Z" not in core:
        intermediate *= output
    for row, (_, amounts) in enumerate(primary_inputs, size):
        values[row, :size] = amounts

    sectors = [(region, sector) for region, sector in industries]
    rows = sectors + [("", name) for name, _ in primary_inputs]
    columns = [*sectors, *((region, use) for region, use in final.columns), ("", "output")]
    return LabelledFlows(matrices.place, rows, columns, values)


def _output_for(coefficients: Floats, demand: Floats, place: str) -> Floats:
    """Return `x = (I - A)⁻¹ y`, for a table that gives its coefficients and no output."""
    try:
        identity = np.eye(len(demand))
        return np.asarray(np.linalg.solve(identity - np.nan_to_num(coefficients), demand))
    except np.linalg.LinAlgError:
        message = "is not productive: some sectors use up all that they make."
        raise InputError(Problem(message, place)) from None


def _gas_stressors(
    matrices: MrioMatrices, stressors: Mapping[str, tuple[str, ...]]
) -> list[_GasStressor]:
    """Return the stressors that the study names, or else the greenhouse gases not biogenic."""
    rows = {name: (extension, row) for name, extension, row in matrices.stressors()}
    gas_by_name = {name: gas.casefold() for gas, names in stressors.items() for name in names}
    if not gas_by_name:
        for name in rows:
            known = gas_of(name)
            if known and "biogenic" not in name.casefold():
                gas_by_name[name] = known[0]
    found = []
    for name, gas in gas_by_name.items():
        if name not in rows:
            message = f"has {name}, which the table lacks.{did_you_mean(name, rows)}"
            raise InputError(Problem(message, key=("economy", "stressors")))
        extension, row = rows[name]
        found.append(_GasStressor(name, gas, extension, row, _tonnes_in_unit(name, gas, extension)))
    return found


def _tonnes_in_unit(name: str, gas: str, extension: SatelliteAccount) -> float:
    """Return the tonnes of CO2 equivalent in one unit of a stressor."""
    unit = extension.units.get(name, "").casefold()
    tonnes = TONNES.get(unit.partition(" ")[0])
    _, warming_potential = gas_of(gas) or (gas, None)
    if "eq" in unit:
        warming_potential = 1.0
    if tonnes is None or warming_potential is None:
        message = (
            f"gives {name} in {unit or 'no unit'}, which cannot be turned into CO2. Correct the"
            " unit, or name the stressors to use."
        )
        raise InputError(Problem(message, extension.by_industry.place))
    return tonnes * warming_potential
