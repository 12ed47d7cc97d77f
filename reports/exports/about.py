"""What every export says of itself: its run, its rules, and why to take care with it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from whopays.catalog.errors import listed
from whopays.catalog.notes import merge_notes
from whopays.catalog.study.disclosure import Disclosure
from whopays.reports.disclosure import SampleSizes, public_table
from whopays.reports.exports.sheet_tables import WHOLE
from whopays.reports.wording import RANKED_BY, SCALES, WHY_ELSE_SUPPRESSED
from whopays.storage.writers.spreadsheet import HIDDEN, SheetCell, SheetTable, Worksheet

SYNTHETIC = "synthetic data"
UNVERIFIED = "unverified tax figures"


@dataclass(frozen=True)
class AboutRun:
    """This describes a run. A method that takes a country describes the whole run without one."""

    run: dict[str, Any]  # its row of `runs`
    rules: Disclosure
    countries: dict[str, dict[str, Any]]  # their rows of `countries`, by code
    scenarios: dict[str, str | None]  # in the study's order, with their descriptions
    unverified: list[str]  # the countries whose tax figures nobody has verified
    notes: list[dict[str, Any]]

    @classmethod
    def of(cls, samples: SampleSizes) -> Self:
        warehouse = samples.warehouse
        scenarios = warehouse.table("scenarios").sort("position")
        return cls(
            run=warehouse.table("runs").row(0, named=True),
            rules=samples.rules,
            countries=warehouse.table("countries").rows_by_key("country", named=True, unique=True),
            scenarios=dict(scenarios.select("scenario", "description").iter_rows()),
            unverified=list(dict.fromkeys(warehouse.unverified_countries())),
            notes=merge_notes(public_table(samples, "notes")).to_dicts(),
        )

    def country_name(self, country: str) -> str:
        return str(self.countries[country]["name"])

    def currency(self, country: str) -> str:
        return str(self.countries[country]["currency"] or "currency units")

    def caveat(self, country: str | None = None) -> str:
        """Return in a few words why the figures should not be quoted, or nothing if they may be."""
        reasons = []
        if self.run["synthetic"]:
            reasons.append(SYNTHETIC)
        is_unverified = country in self.unverified if country else bool(self.unverified)
        if is_unverified:
            reasons.append(UNVERIFIED)
        return "; ".join(reasons)

    def banner(self, country: str | None = None) -> str:
        """Return the caveat as a sentence for the top of a page, or nothing if there is none."""
        caveat = self.caveat(country)
        return f"Caution: {caveat}." if caveat else ""

    def disclosure_sentence(self, suppressed: str, flagged: str) -> str:
        """State the disclosure rules, given how a format marks a suppressed or flagged figure."""
        return (
            f"A figure that rests on fewer than {self.rules.suppress_below} sample households is"
            f" suppressed ({suppressed}). {WHY_ELSE_SUPPRESSED} One on fewer than"
            f" {self.rules.flag_below} is flagged ({flagged})."
        )

    def readme(self) -> str:
        """Return the run's facts and warnings as text, for the formats with no place for them."""
        rules = self.disclosure_sentence('empty, with flag "suppressed"', 'flag "small sample"')
        facts = self._facts() | {
            "Units": "Money is by year, but in EUROMOD files by month. Rates are fractions.",
            "Disclosure": f"{rules} Files of households are microdata, under neither rule.",
        }
        lines = [f"{name}: {text}" for name, text in facts.items()]
        warnings = [
            f"- {_subject_of(note)} (count {note['count']:,}): {note['message']}"
            for note in self.notes
            if note["level"] == "warning"
        ]
        if warnings:
            lines += ["", "Warnings", *warnings]
        return "\n".join(lines) + "\n"

    def worksheet(self, country: str | None = None) -> Worksheet:
        """Return a workbook's first sheet, with the run's facts, its scenarios and its notes."""
        rules = self.disclosure_sentence(f'"{HIDDEN}" or blank, on grey', '"*", on yellow')
        facts = self._facts(country) | {"Disclosure": rules}
        tables = [
            _descriptions_table("This workbook", "Item", facts),
            _descriptions_table("Scenarios", "Scenario", self.scenarios),
            self._notes_table(country),
        ]
        return Worksheet("About", self.run["name"] or "whopays", tables)

    def _facts(self, country: str | None = None) -> dict[str, str]:
        """Return what a reader must know to use the figures, without the items that are empty."""
        run = self.run
        facts = {
            "Study": run["name"],
            "Description": run["description"],
            "Run": f"{run['run_id']}, by whopays {run['whopays_version']}",
        }
        if run["synthetic"]:
            facts["Data"] = "Synthetic data, of no real households."
        countries = [country] if country else self.countries
        unverified = [code for code in countries if code in self.unverified]
        if unverified:
            codes = listed(unverified, 99)
            facts["Taxes"] = f"Results for {codes} rest on {UNVERIFIED}: see the warnings."
        facts["Revenue"] = " ".join(
            f"{note['country']}: {note['message']}"
            for note in self.notes
            if note["topic"] == "unknown_excises" and note["country"] in countries
        )
        facts["Money"] = "; ".join(f"{code}: {self.currency(code)}" for code in countries)
        facts["Income"] = "Disposable, before any transfer or change that a reform brings."
        facts["Deciles"] = (
            f"Of persons, by {RANKED_BY[run['rank_by']]} at the baseline, equivalised by"
            f" {SCALES[run['equivalence_scale']]}."
        )
        return {name: text for name, text in facts.items() if text}

    def _notes_table(self, country: str | None) -> SheetTable:
        rows = [
            [
                SheetCell(f"{note['level'].capitalize()}: {_subject_of(note)}"),
                SheetCell(note["message"]),
                SheetCell(note["count"], WHOLE),
            ]
            for note in self.notes
            if not country or note["country"] in (None, country)
        ]
        advice = "Read the warnings before you quote a figure."
        return SheetTable("Notes", advice, ["About", "Note", "Count"], rows)


def _descriptions_table(
    title: str, first_column: str, descriptions: Mapping[str, str | None]
) -> SheetTable:
    rows = [[SheetCell(name), SheetCell(text)] for name, text in descriptions.items()]
    return SheetTable(title, "", [first_column, "Description"], rows)


def _subject_of(note: dict[str, Any]) -> str:
    """Return what a note is about: its country, survey and scenarios, or else the study."""
    subjects = []
    if note["country"]:
        subjects.append(note["country"])
    if note["survey"]:
        subjects.append(f"{note['survey']} survey")
    if note["scenarios"]:
        subjects.append(listed(note["scenarios"], 4))
    return ", ".join(subjects) or "study"
