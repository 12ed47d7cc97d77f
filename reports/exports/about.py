"""What every export says of itself: its run, its rules, and why to take care with it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from whopays.catalog.errors import listed
from whopays.catalog.study.disclosure import Disclosure
from whopays.reports.disclosure import disclosure_of
from whopays.reports.html import merge_notes
from whopays.reports.wording import RANKED_BY, SCALES
from whopays.storage.warehouse.database import Warehouse
from whopays.storage.writers.spreadsheet import HIDDEN, Block, Cell, Tab

SYNTHETIC, UNVERIFIED = "synthetic data", "unverified tax figures"


@dataclass(frozen=True)
class About:
    run: dict[str, Any]
    rules: Disclosure
    countries: dict[str, dict[str, Any]]
    scenarios: dict[str, str | None]  # in the study's order, with their descriptions
    unverified: list[str]
    notes: list[dict[str, Any]]

    @classmethod
    def of(cls, warehouse: Warehouse) -> Self:
        scenarios = warehouse.table("scenarios").sort("position")
        return cls(
            warehouse.table("runs").row(0, named=True),
            disclosure_of(warehouse),
            warehouse.table("countries").rows_by_key("country", named=True, unique=True),
            dict(scenarios.select("scenario", "description").iter_rows()),
            list(dict.fromkeys(warehouse.unverified_countries())),
            merge_notes(warehouse.table("notes")).to_dicts(),
        )

    def caveat(self, country: str | None = None) -> str:
        """Of one country, or else of the whole run."""
        is_unverified = country in self.unverified if country else bool(self.unverified)
        found = {SYNTHETIC: self.run["synthetic"], UNVERIFIED: is_unverified}
        return "; ".join(words for words, is_so in found.items() if is_so)

    def banner(self, country: str | None = None) -> str:
        return f"Caution: {caveat}." if (caveat := self.caveat(country)) else ""

    def currency(self, country: str) -> str:
        return str(self.countries[country]["currency"] or "currency units")

    def disclosure(self, suppressed: str, flagged: str) -> str:
        return (
            f"A figure that rests on fewer than {self.rules.suppress_below} sample households is"
            f" suppressed ({suppressed}). One on fewer than {self.rules.flag_below} is flagged"
            f" ({flagged})."
        )

    def facts(self, country: str | None = None) -> dict[str, str]:
        run, countries = self.run, [country] if country else self.countries
        facts = {
            "Study": run["name"],
            "Description": run["description"],
            "Run": f"{run['run_id']}, by whopays {run['whopays_version']}",
            "Data": "Synthetic data, of no real households." if run["synthetic"] else None,
            "Taxes": (own := [code for code in countries if code in self.unverified])
            and f"Results for {listed(own, 99)} rest on {UNVERIFIED}: see the warnings.",
            "Money": "; ".join(f"{code}: {self.currency(code)}" for code in countries),
            "Income": "Disposable, before any transfer or change that a reform brings.",
            "Deciles": (
                f"Of persons, by {RANKED_BY[run['rank_by']]} at the baseline, equivalised by"
                f" {SCALES[run['equivalence_scale']]}."
            ),
        }
        return {name: text for name, text in facts.items() if text}

    def text(self) -> str:
        """For formats that have no place for it."""
        rules = self.disclosure('empty, with flag "suppressed"', 'flag "small sample"')
        facts = self.facts() | {
            "Units": "Money is by year, but in EUROMOD files by month. Rates are fractions.",
            "Disclosure": f"{rules} Files of households are microdata, under neither rule.",
        }
        warnings = [
            f"- {_subject(note)} (count {note['count']:,}): {note['message']}"
            for note in self.notes
            if note["level"] == "warning"
        ]
        lines = [f"{name}: {text}" for name, text in facts.items()]
        return "\n".join([*lines, *(["", "Warnings", *warnings] if warnings else []), ""])

    def tab(self, country: str | None = None) -> Tab:
        rules = self.disclosure(f'"{HIDDEN}" or blank, on grey', '"*", on yellow')
        notes = [
            [
                *map(Cell, (f"{n['level'].capitalize()}: {_subject(n)}", n["message"])),
                Cell(n["count"], "#,##0"),
            ]
            for n in self.notes
            if not country or n["country"] in (None, country)
        ]
        pairs: list[tuple[str, Mapping[str, str | None], str]] = [
            ("This workbook", self.facts(country) | {"Disclosure": rules}, "Item"),
            ("Scenarios", self.scenarios, "Scenario"),
        ]
        blocks = [
            Block(title, "", [corner, "Description"], [[Cell(k), Cell(v)] for k, v in own.items()])
            for title, own, corner in pairs
        ]
        note = "Read the warnings before you quote a figure."
        blocks.append(Block("Notes", note, ["About", "Note", "Count"], notes))
        return Tab("About", self.run["name"] or "whopays", blocks)


def _subject(note: dict[str, Any]) -> str:
    about = [note["country"], note["survey"] and f"{note['survey']} survey"]
    return ", ".join(filter(None, [*about, listed(note["scenarios"], 4)])) or "study"
