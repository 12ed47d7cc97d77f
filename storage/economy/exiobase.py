"""Tables that come as separate frames: EXIOBASE's files, and a pymrio `IOSystem`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import did_you_mean, listed
from whopays.catalog.reference.regions import region_code
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.tables.cubes import TONNES, VARIABLES, gas_of, meaning, stated_money
from whopays.storage.economy.assembly import Floats, Flows, assemble
from whopays.storage.economy.matrix import Matrix, read_matrix
from whopays.storage.files import InputFile, shown
from whopays.storage.tabular.archives import unpacked
from whopays.storage.tabular.sheet import as_text

_CORE = ("Z", "A", "Y", "x")


@dataclass(frozen=True)
class Extension:
    industries: Matrix
    final: Matrix | None
    units: Mapping[str, str]


@dataclass(frozen=True)
class System:
    place: str
    core: dict[str, Matrix]  # Y, Z or A, and perhaps x
    extensions: list[Extension]
    units: Mapping[str, str]  # of its flows


def read_frames(files: Mapping[str, InputFile], settings: EconomySettings, notes: Notes) -> System:
    def content(name: str) -> bytes:
        return unpacked(files[name].read(), files[name].place)

    def matrix(name: str) -> Matrix:
        return read_matrix(content(name), settings, files[name].place, notes)

    def units(name: str) -> dict[str, str]:
        text = as_text(content(name), settings, files[name].place, notes) if name in files else b""
        rows = (line.split("\t") for line in text.decode().splitlines()[1:])
        return {" - ".join(row[:-1]): row[-1] for row in rows}

    extensions = [
        Extension(
            matrix(name),
            matrix(f"{name}_Y") if f"{name}_Y" in files else None,
            units(f"{name[:-1]}unit"),
        )
        for name in files
        if name.endswith("/F")
    ]
    core = {name: matrix(name) for name in _CORE if name in files}
    return System(shown(files["Y"].path.parent), core, extensions, units("unit"))


def system_of(io: Any) -> System:
    """From a pymrio `IOSystem`, which is left as it is."""

    def labels(index: Any) -> list[tuple[str, ...]]:
        return [tuple(map(str, own if isinstance(own, tuple) else [own])) for own in index]

    def matrix(frame: Any) -> Matrix:
        frame = frame.to_frame() if frame.ndim == 1 else frame
        return Matrix(
            "The IOSystem", labels(frame.index), labels(frame.columns), frame.to_numpy(float)
        )

    def units(frame: Any) -> dict[str, str]:
        if frame is None:
            return {}
        return {
            " - ".join(k): v for k, v in zip(labels(frame.index), frame.iloc[:, 0], strict=True)
        }

    if not hasattr(io, "get_extensions"):
        raise InputError(Problem(f"A {type(io).__name__} is no path, and no pymrio IOSystem."))
    core = {name: matrix(own) for name in _CORE if (own := getattr(io, name)) is not None}
    if "Y" not in core or not core.keys() & {"Z", "A"}:
        raise InputError(Problem("needs Y, and Z or A.", "The IOSystem"))
    extensions = [
        Extension(matrix(own.F), None if own.F_Y is None else matrix(own.F_Y), units(own.unit))
        for own in io.get_extensions(data=True)
        if own.F is not None and own.name != "impacts"
    ]
    return System("The IOSystem", core, extensions, units(io.unit))


def cube_of_system(
    system: System, stressors: Mapping[str, tuple[str, ...]], notes: Notes
) -> xr.Dataset:
    units = sorted(set(system.units.values()))
    if len(units) > 1:
        raise InputError(
            Problem(f"has flows in {listed(units)}. Take a table in money.", system.place)
        )
    cube = assemble(_flows(system), notes).assign_attrs(stated_money("".join(units)))
    rows = _gas_rows(system, stressors)
    gases = list(dict.fromkeys(gas for gas, *_ in rows))
    if not gases:
        return cube
    regions = {own: i for i, own in enumerate(cube["origin"].values)}
    sectors = {own: i for i, own in enumerate(cube["sector"].values)}
    emitted = np.zeros((len(gases), len(regions), len(sectors)))
    # Zero would pass for households that burn nothing, and so bear no carbon price.
    is_known = any(extension.final for _, extension, _, _ in rows)
    burnt = np.full((len(gases), len(regions)), 0.0 if is_known else np.nan)
    order = system.core["Y"].rows
    at = [regions[region_code(own[0])] for own in order], [sectors[own[1]] for own in order]
    for gas, extension, row, tonnes in rows:
        amounts = _aligned(extension.industries, order)[row]
        np.add.at(emitted[gases.index(gas)], at, np.nan_to_num(amounts) * tonnes)
        if (final := extension.final) and (label := extension.industries.rows[row]) in final.rows:
            amounts = np.nan_to_num(final.values[final.rows.index(label)])
            for (region, use), amount in zip(final.columns, amounts, strict=True):
                if meaning("final_uses", use) == "households":
                    burnt[gases.index(gas), regions[region_code(region)]] += amount * tonnes
    names = (" - ".join(own.industries.rows[row]) for _, own, row, _ in rows)
    notes.info("stressors", len(rows), f"Stressors that count as emissions: {listed(names, 6)}.")
    arrays = {"emissions": emitted, "household_emissions": burnt}
    return cube.assign(
        {name: (VARIABLES[name], own) for name, own in arrays.items()}
    ).assign_coords(gas=np.array(gases, object))


def _aligned(matrix: Matrix, order: list[tuple[str, ...]], axis: int = 1) -> Floats:
    labels = matrix.columns if axis else matrix.rows
    if labels == order:
        return matrix.values
    if sorted(labels) != sorted(order):
        message = "has other sectors than the rows of Y. Take all files from one table."
        raise InputError(Problem(message, matrix.place))
    positions = {label: i for i, label in enumerate(labels)}
    return matrix.values.take([positions[label] for label in order], axis)


def _flows(system: System) -> Flows:
    final, square = system.core["Y"], system.core.get("Z") or system.core["A"]
    order, size = final.rows, len(final.rows)
    if {len(order[0]), len(final.columns[0])} != {2}:
        raise InputError(Problem("needs two labels, region and sector, on each side.", final.place))
    inputs = [
        (" - ".join(label), _aligned(own.industries, order)[row])
        for own in system.extensions
        for row, label in enumerate(own.industries.rows)
        if meaning("primary_inputs", " - ".join(label))
    ]
    values = np.full((size + len(inputs), size + len(final.columns) + 1), np.nan)
    by_column = Matrix(square.place, square.rows, order, _aligned(square, order))
    flows = values[:size, :size]
    flows[:], values[:size, size:-1] = _aligned(by_column, order, axis=0), final.values
    if "x" in system.core:
        values[:size, -1] = _aligned(system.core["x"], order, axis=0)[:, 0]
    if "Z" not in system.core:
        if "x" not in system.core:
            demand = np.nansum(final.values, axis=1)
            try:
                values[:size, -1] = np.linalg.solve(np.eye(size) - np.nan_to_num(flows), demand)
            except np.linalg.LinAlgError:
                message = "is not productive: some sectors use up all that they make."
                raise InputError(Problem(message, square.place)) from None
        flows *= values[:size, -1]
    for row, (_, amounts) in enumerate(inputs, size):
        values[row, :size] = amounts
    rows = [(region, sector) for region, sector in order]
    columns = [*rows, *((region, use) for region, use in final.columns), ("", "output")]
    return Flows(system.place, rows + [("", name) for name, _ in inputs], columns, values)


def _gas_rows(
    system: System, stressors: Mapping[str, tuple[str, ...]]
) -> list[tuple[str, Extension, int, float]]:
    """Each stressor that is a greenhouse gas, with what turns it into tonnes of CO2 equivalent."""
    rows = {
        " - ".join(label): (own, row)
        for own in system.extensions
        for row, label in enumerate(own.industries.rows)
    }
    chosen = {name: gas.casefold() for gas, names in stressors.items() for name in names} or {
        name: own[0] for name in rows if (own := gas_of(name)) and "biogenic" not in name.casefold()
    }
    found = []
    for name, gas in chosen.items():
        if name not in rows:
            message = f"has {name}, which the table lacks.{did_you_mean(name, rows)}"
            raise InputError(Problem(message, key=("economy", "stressors")))
        extension, row = rows[name]
        unit = extension.units.get(name, "").casefold()
        tonnes = TONNES.get(unit.partition(" ")[0])
        warming = 1.0 if "eq" in unit else (gas_of(gas) or (gas, None))[1]
        if tonnes is None or warming is None:
            message = (
                f"gives {name} in {unit or 'no unit'}, which cannot be turned into CO2. Correct"
                " the unit, or name the stressors to use."
            )
            raise InputError(Problem(message, extension.industries.place))
        found.append((gas, extension, row, tonnes * warming))
    return found
