"""A cube from a labelled matrix. What stands on both a row and a column is an industry."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NoReturn, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy import sparse

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.regions import is_part, region_code
from whopays.catalog.tables.cubes import cube_of, is_label_of, meaning
from whopays.storage.economy.table_totals import Label, note_overlaps, note_totals, totals_in_table

Floats: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True)
class LabelledFlows:
    """A whole input-output table as one matrix, with its labels as the file spells them."""

    place: str  # the file's name in messages
    rows: list[Label]
    columns: list[Label]
    values: Floats  # NaN where a cell is empty
    stated: Mapping[str, object] = field(default_factory=dict)  # any of year, unit and currency


def assemble(flows: LabelledFlows, notes: Notes) -> xr.Dataset:
    """Sort a table's rows and columns into industries, final uses and primary inputs.

    Rows or columns with one meaning are added up. `output` is NaN where the file states none.
    """
    flows = _without_totals(flows, notes)
    rows = _comparable(flows.rows)
    columns = _comparable(flows.columns)
    industries = _industries(rows, columns)
    _check_labels(flows, rows, columns, industries)
    spellings = [flows.rows[i] for i, label in enumerate(rows) if label in industries]
    regions = list(dict.fromkeys(region_code(region) for region, _ in spellings))
    sectors = {code.casefold(): code for _, code in spellings}
    note_overlaps(sectors.values(), notes)
    use_of_column = _meanings(columns, "final_uses", industries)
    input_of_row = _meanings(rows, "primary_inputs", industries)
    final_uses = list(dict.fromkeys(filter(None, use_of_column)))
    primary_inputs = list(dict.fromkeys(filter(None, input_of_row)))
    final_buyers = [
        (region_code(region), use) for (region, _), use in zip(columns, use_of_column, strict=True)
    ]
    _check_final_demand(flows, final_buyers, regions)

    # Each row's and column's position along the cube's axes, or -1 where it has none.
    all_industries = [(region, sector) for region in regions for sector in sectors]
    all_final_buyers = [(region, use) for region in regions for use in final_uses]
    to_seller = _positions(_as_industries(rows, industries), all_industries)
    to_buyer = _positions(_as_industries(columns, industries), all_industries)
    to_final_buyer = _positions(final_buyers, all_final_buyers)
    to_input = _positions(input_of_row, primary_inputs)

    output = _stated_output(flows, rows, columns, {region for region, _ in industries})
    _fill_blanks(flows, to_seller >= 0, (to_buyer >= 0) | (to_final_buyer >= 0), notes)
    _note_labels(flows, spellings, len(all_industries), final_uses, notes)
    sales = _add_rows(flows.values, to_seller, len(all_industries))
    earnings = _add_rows(flows.values, to_input, len(primary_inputs))
    arrays = {
        "intermediate": _add_rows(sales.T, to_buyer, len(all_industries)).T,
        "final_demand": _add_rows(sales.T, to_final_buyer, len(all_final_buyers)).T,
        "output": _add_rows(output, to_seller, len(all_industries)),
        "primary_inputs": _add_rows(earnings.T, to_buyer, len(all_industries)).T,
        "final_inputs": _add_rows(earnings.T, to_final_buyer, len(all_final_buyers)).T,
    }
    final_uses = ["households" if use == "consumption" else use for use in final_uses]
    return cube_of(arrays, regions, list(sectors.values()), final_uses, primary_inputs)


def _industries(rows: list[Label], columns: list[Label]) -> set[Label]:
    return {
        (region, code)
        for region, code in set(rows) & set(columns)
        if region and not is_label_of("output", code)
    }


def _without_totals(flows: LabelledFlows, notes: Notes) -> LabelledFlows:
    """Leave out the rows and columns that would be counted twice."""
    rows = _comparable(flows.rows)
    columns = _comparable(flows.columns)
    total_rows, total_columns = totals_in_table(
        flows.values, rows, columns, _industries(rows, columns)
    )
    if not (total_rows or total_columns):
        return flows
    left_out = [flows.rows[row] for row in sorted(total_rows)]
    left_out += [flows.columns[column] for column in sorted(total_columns)]
    note_totals(left_out, notes)
    kept_rows = [row for row in range(len(rows)) if row not in total_rows]
    kept_columns = [column for column in range(len(columns)) if column not in total_columns]
    return replace(
        flows,
        rows=[flows.rows[row] for row in kept_rows],
        columns=[flows.columns[column] for column in kept_columns],
        values=flows.values[np.ix_(kept_rows, kept_columns)],
    )


def _comparable(labels: list[Label]) -> list[Label]:
    """Spell labels in one way. A part of a country, such as CN1, stays apart from it for now."""
    return [
        (region.upper() if is_part(region) else region_code(region), code.casefold())
        for region, code in labels
    ]


def _meanings(labels: list[Label], kind: str, industries: set[Label]) -> list[str | None]:
    """Return which of the `final_uses` or `primary_inputs` each label is, if any."""
    return [
        None if (region, code) in industries else meaning(kind, code) for region, code in labels
    ]


def _as_industries(labels: list[Label], industries: set[Label]) -> list[Label | None]:
    """Return each industry's label under its whole country's code, and None for any other."""
    return [
        (region_code(region), code) if (region, code) in industries else None
        for region, code in labels
    ]


def _positions(labels: Sequence[object], among: Sequence[object]) -> NDArray[np.int64]:
    known = {label: position for position, label in enumerate(among)}
    return np.array([known.get(label, -1) for label in labels], np.int64)


def _add_rows(values: Floats, targets: NDArray[np.int64], size: int) -> Floats:
    """Add each row to its target's, among `size` rows. A table in the usual order is not copied."""
    used = np.flatnonzero(targets >= 0)
    is_in_order = len(used) == size and np.array_equal(targets[used], np.arange(size))
    if is_in_order:
        is_on_top = not size or used[-1] == size - 1
        return values[:size] if is_on_top else values[used]
    entries = (np.ones(len(used)), (targets[used], np.arange(len(used))))
    return np.asarray(sparse.csr_array(entries, (size, len(used))) @ values[used])


def _refuse(flows: LabelledFlows, message: str) -> NoReturn:
    raise InputError(Problem(message, flows.place))


def _is_total(code: str) -> bool:
    return is_label_of("output", code) or is_label_of("skipped", code)


def _other_labels(
    spellings: list[Label], labels: list[Label], industries: set[Label], kind: str
) -> tuple[list[str], list[str]]:
    """Name the labels that are no industry or total: those of this `kind`, and the unknown."""
    known = []
    unknown = []
    for spelling, (region, code) in zip(spellings, labels, strict=True):
        if (region, code) in industries or _is_total(code):
            continue
        name = "_".join(filter(None, spelling)) or "one with no label"
        if meaning(kind, code):
            known.append(name)
        else:
            unknown.append(name)
    return known, unknown


def _check_labels(
    flows: LabelledFlows, rows: list[Label], columns: list[Label], industries: set[Label]
) -> None:
    """Refuse a table with labels that cannot be placed, and name the likeliest cause."""
    final_uses, unknown_columns = _other_labels(flows.columns, columns, industries, "final_uses")
    _, unknown_rows = _other_labels(flows.rows, rows, industries, "primary_inputs")
    household_rows = [row for row in flows.rows if meaning("final_uses", row[1]) == "households"]
    if household_rows and not final_uses:
        _refuse(
            flows,
            f"is transposed: its rows hold final demand, such as {'_'.join(household_rows[0])}. Put"
            " the sellers on the rows and the buyers on the columns.",
        )
    if not industries and any("CPA_" in name.upper() for name in unknown_rows):
        _refuse(
            flows,
            "has products on its rows and industries on its columns, as a supply or use table"
            " does. Take the industry-by-industry or product-by-product table.",
        )
    for side, other_side, unknown in (
        ("rows", "column", unknown_rows),
        ("columns", "row", unknown_columns),
    ):
        if unknown:
            _refuse(
                flows,
                f"has {side} with no {other_side} of the same label, and which are no known final"
                f" use, primary input or total: {listed(unknown, 5)}. Check that the file is whole,"
                " and correct or remove them.",
            )
    _check_repeats(flows, "rows", flows.rows, rows)
    _check_repeats(flows, "columns", flows.columns, columns)
    if not industries:
        _refuse(flows, "has no industries: no label stands on both a row and a column.")
    # The OECD's DISC is for all regions. It comes back as each sector's gap to its stated output.
    regionless = [
        code
        for region, code in columns
        if not region and meaning("final_uses", code) not in (None, "discrepancy")
    ]
    if regionless:
        message = f"has final demand of no region: {listed(regionless)}. Label it as in ES_P3_S14."
        _refuse(flows, message)


def _check_repeats(
    flows: LabelledFlows, side: str, spellings: list[Label], labels: list[Label]
) -> None:
    """Refuse a label with a region that stands twice on one side of the table."""
    for (region, code), count in Counter(labels).items():
        if region and count > 1:
            spelling = spellings[labels.index((region, code))]
            _refuse(flows, f"has two {side} {'_'.join(spelling)}. Remove one.")


def _check_final_demand(
    flows: LabelledFlows, final_buyers: list[tuple[str, str | None]], regions: list[str]
) -> None:
    """Refuse a region that has final demand but no industries, or industries but no households."""
    strays = {region for region, use in final_buyers if use and region not in (*regions, "")}
    if strays:
        message = f"has final demand of {listed(sorted(strays))}, but no industries there."
        _refuse(flows, f"{message} Check that the file is whole.")
    with_households = {
        region for region, use in final_buyers if use in ("households", "consumption")
    }
    lacking = [region for region in regions if region not in with_households]
    if lacking:
        _refuse(
            flows,
            f"has no column of households' demand for {listed(lacking)}, such as"
            f" {lacking[0]}_P3_S14. Check that the file is whole.",
        )


def _stated_output(
    flows: LabelledFlows, rows: list[Label], columns: list[Label], regions: set[str]
) -> Floats:
    """Return each row's output, from the column of totals or else from the row of them.

    A total that carries one of the `regions` is only a subtotal.
    """
    for column, (region, code) in enumerate(columns):
        if region not in regions and is_label_of("output", code):
            return flows.values[:, column].copy()
    for row, (region, code) in enumerate(rows):
        if region not in regions and is_label_of("output", code):
            return np.array(flows.values[row, _positions(rows, columns)])
    return np.full(len(rows), np.nan)


def _fill_blanks(
    flows: LabelledFlows, is_seller: NDArray[np.bool_], is_buyer: NDArray[np.bool_], notes: Notes
) -> None:
    """Set the empty cells to zero in place, and count those between a seller and a buyer."""
    count = 0
    for row, values in enumerate(flows.values):
        is_blank = np.isnan(values)
        if is_seller[row]:
            count += int(np.count_nonzero(is_blank & is_buyer))
        values[is_blank] = 0
    notes.warn("blank_flows", count, "Flows that the table leaves empty. They count as zero.")


def _note_labels(
    flows: LabelledFlows,
    industries: list[Label],
    cube_size: int,
    final_uses: list[str],
    notes: Notes,
) -> None:
    """Note the labels that were skipped, joined or lacking. `cube_size` is regions by sectors."""
    totals = [code for _, code in (*flows.rows, *flows.columns) if _is_total(code)]
    message = (
        "Rows and columns of totals, which were not read as flows:"
        f" {listed(dict.fromkeys(totals))}."
    )
    notes.info("table_totals", len(totals), message)
    parts = sorted({region for region, _ in industries if is_part(region)})
    message = f"Parts of a country that were added to it: {listed(parts)}."
    notes.info("regions_merged", len(parts), message)
    present = {(region_code(region), code.casefold()) for region, code in industries}
    message = "Sectors that the table has in some regions only. Elsewhere they count as idle."
    notes.warn("absent_sectors", cube_size - len(present), message)
    notes.warn(
        "consumption_as_households",
        "consumption" in final_uses,
        "The table joins households' demand with that of their associations and of government."
        " All of it counts as households'.",
    )
