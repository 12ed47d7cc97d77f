"""A country's baseline, reforms and differences, after the Statistics Presenter of EUROMOD.

Capéau et al. (2022, §5.6) describe its three tabs.
"""

from dataclasses import replace

from whopays.catalog import BASELINE
from whopays.reports.exports.grids import Grid, signed
from whopays.reports.exports.statistics import EVERYONE, GAIN, Statistics
from whopays.storage.writers.spreadsheet import Block, Tab

_POINTS = "Differences of shares are in percentage points."
_BOUNDS = "Lower and upper are the ends of the confidence interval."


def result_tabs(statistics: Statistics, country: str) -> list[Tab]:
    name = statistics.about.countries[country]["name"]
    baseline = statistics.levels(country, BASELINE)

    def blocks(grids: list[Grid], scenario: str, measure: str) -> list[Block]:
        intervals = statistics.intervals(country, scenario, measure)
        return [_finished(grid.block(intervals), measure) for grid in grids if grid.rows]

    tabs = [
        statistics.about.tab(country),
        Tab("Summary", f"{name}: all scenarios", summary(statistics, country)),
        Tab("Baseline", f"{name}: the baseline", blocks(baseline, BASELINE, "level")),
    ]
    for scenario in statistics.scenarios[country][1:]:
        reform = statistics.levels(country, scenario)
        changes = [after - before for after, before in zip(reform, baseline, strict=True)]
        changes += statistics.gains(country, scenario)
        title = f"{name}: {scenario}"
        tabs += [
            Tab(f"Reform {scenario}", title, blocks(reform, scenario, "level")),
            Tab(
                f"Difference {scenario}",
                f"{title}, less the baseline",
                blocks(changes, scenario, "change"),
            ),
        ]
    return tabs


def summary(statistics: Statistics, country: str) -> list[Block]:
    """The headline tables, with a row for each scenario."""
    reforms = statistics.scenarios[country][1:]
    note = "The baseline's taxes, and each reform's gain, as shares of mean income."
    deciles = Grid("Who pays, by decile", note, "Scenario")
    for scenario in (BASELINE, *reforms):
        label, column = (scenario, GAIN) if scenario in reforms else (BASELINE, "All taxes")
        deciles.rows[label] = {
            decile if decile == EVERYONE else f"Decile {decile}": (
                replace(row[column], style=signed(row[column].style))
                if scenario in reforms
                else row[column]
            )
            for decile, row in statistics.shares(country, scenario).rows.items()
        }
    grids = [deciles]
    for table in (statistics.totals, statistics.indicators):
        before = table(country, BASELINE)
        own = {BASELINE: before} | {name: table(country, name) - before for name in reforms}
        rows = {
            scenario: {item: cell for item, row in grid.rows.items() for cell in row.values()}
            for scenario, grid in own.items()
        }
        note = f"The baseline, and each reform's difference from it. {before.note}"
        grids.append(Grid(before.title, note, "Scenario", rows))
    return [grid.block() for grid in grids]


def _finished(block: Block, measure: str) -> Block:
    notes = [block.note]
    if any(title.endswith(": lower") for title in block.header):
        notes.append(_BOUNDS)
    if measure == "change" and any(cell.is_share for row in block.rows for cell in row):
        notes.append(_POINTS)
    block = replace(block, note=" ".join(notes))
    is_drawn = measure == "change" and block.header[:2] == ["Decile", GAIN]
    return replace(block, chart=("column", [1])) if is_drawn else block
