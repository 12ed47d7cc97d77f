"""A run's headline tables and charts for a notebook, under the disclosure rules."""

from html import escape
from typing import Any

from whopays.catalog import BASELINE, InputError, Problem
from whopays.catalog.errors import listed
from whopays.reports.disclosure import Samples
from whopays.reports.exports.about import About
from whopays.reports.exports.presenter import summary
from whopays.reports.exports.statistics import EVERYONE, GAIN, Statistics
from whopays.reports.wording import UNDEFINED, number
from whopays.storage.warehouse.database import Warehouse
from whopays.storage.writers.spreadsheet import HIDDEN, Block, Cell

MOST_OPEN = 3  # countries; of more, each is folded


def headlines(warehouse: Warehouse) -> str:
    about = About.of(warehouse)
    statistics = Statistics(Samples(warehouse), about)
    state = " open" if len(statistics.scenarios) <= MOST_OPEN else ""
    parts = [f"<h3>{escape(about.run['name'] or 'Results')}</h3>"]
    if about.banner():
        parts.append(f"<p><strong>{escape(about.banner())}</strong></p>")
    for country in statistics.scenarios:
        tables = "".join(map(_table, summary(statistics, country)))
        name = escape(about.countries[country]["name"])
        parts.append(f"<details{state}><summary>{name}</summary>{tables}</details>")
    warnings = sum(note["level"] == "warning" for note in about.notes)
    footer = (
        f"Run {about.run['run_id']}. Warnings in its notes: {warnings}."
        f" {about.disclosure(HIDDEN, '*')}"
    )
    # The classes keep MathJax from reading the text between two dollar signs as a formula.
    body = f"{''.join(parts)}<p><small>{escape(footer)}</small></p>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def gain_chart(warehouse: Warehouse, scenario: str | None, country: str | None) -> Any:
    """A panel for each country and reform, all on one scale."""
    import altair as alt

    from whopays.reports import charts

    about = About.of(warehouse)
    statistics = Statistics(Samples(warehouse), about)
    pairs = [(c, s) for c, own in statistics.scenarios.items() for s in own if s != BASELINE]
    chosen = [(c, s) for c, s in pairs if country in (None, c) and scenario in (None, s)]
    if not chosen:
        countries, reforms = (listed(dict.fromkeys(pair[n] for pair in pairs)) for n in (0, 1))
        known = f"Its reforms are {reforms}, in {countries}." if pairs else "It has none at all."
        raise InputError(Problem(f"The run has no such reform of households' prices. {known}"))
    panels = [f"{code}: {reform}" for code, reform in chosen]
    rows = [
        {"panel": panel} | row
        for panel, pair in zip(panels, chosen, strict=True)
        for row in _gains(statistics, *pair)
    ]
    base = alt.Chart().encode(
        alt.X("decile:O", title="Decile, from poorest to richest", axis=alt.Axis(labelAngle=0))
    )
    axis = alt.Axis(format="~%", tickCount=5, title=None)
    bars = base.mark_bar().encode(
        alt.Y("gain:Q", axis=axis, scale=alt.Scale(padding=14)),
        color=alt.when("datum.gain < 0")
        .then(alt.value(charts.LOSS))
        .otherwise(alt.value(charts.GAIN)),
        tooltip=["decile:O", alt.Tooltip("gain:Q", format="+.2%"), "sample:Q"],
    )
    offset = alt.ExprRef("datum.at < 0 ? 9 : -7")
    labels = base.mark_text(fontSize=10, color=charts.INK, dy=offset).encode(
        alt.Y("at:Q", axis=axis), text="label:N"
    )
    is_marked = any(row["flag"] for row in rows)
    notes = [about.banner(country), about.disclosure(HIDDEN, "*") if is_marked else ""]
    return (
        alt.layer(bars, labels, data=alt.InlineData(values=rows))
        .properties(width=320, height=200)
        .facet(alt.Facet("panel:N", sort=panels, title=None), columns=2)
        .resolve_axis(x="independent")
        .properties(title=alt.Title("Gain, as % of income", subtitle=list(filter(None, notes))))
    )


def _gains(statistics: Statistics, country: str, scenario: str) -> list[dict[str, Any]]:
    """A label stands `at` its bar's end, or at zero where there is no bar."""
    deciles = statistics.shares(country, scenario).rows
    gains = {int(decile): row[GAIN] for decile, row in deciles.items() if decile != EVERYONE}
    return [
        {"decile": decile, "gain": gain.value, "sample": gain.sample, "flag": gain.flag}
        | {"label": _shown(gain.cell()).replace("%", ""), "at": gain.value or 0}
        for decile, gain in gains.items()
    ]


def _table(block: Block) -> str:
    header = "".join(f"<th>{escape(title)}</th>" for title in block.header)
    rows = "".join(
        f"<tr><th>{escape(_shown(first))}</th>"
        f"{''.join(f'<td>{escape(_shown(cell))}</td>' for cell in others)}</tr>"
        for first, *others in block.rows
    )
    return (
        f"<p><b>{escape(block.title)}.</b> {escape(block.note)}</p>"
        f'<div style="overflow-x:auto"><table><thead><tr>{header}</tr></thead>'
        f"<tbody>{rows}</tbody></table></div>"
    )


def _shown(cell: Cell) -> str:
    """As Excel would show it."""
    if cell.look == "hidden":
        return HIDDEN
    if not isinstance(cell.value, int | float):
        return str(cell.value or ("" if cell.style == "General" else UNDEFINED))
    text = number(cell.value, cell.decimals, ";" in cell.style, 100 if cell.is_share else 1)
    return text + "%" * cell.is_share + "*" * (cell.look == "flagged")
