"""The large study as an analyst would script it: `python benchmarks/plain STUDY DATABASE`.

It uses pandas, statsmodels and SciPy, and nothing of whopays. It writes every table of figures that
a run does, but checks no input, keeps no record and makes no report.
"""

import sys
from pathlib import Path

import duckdb
import pandas as pd
import yaml
from diagnostics import diagnose
from matching import Surveys, match
from simulation import simulate


def tables_of(folder, settings, scenarios, categories):
    budget, income = (
        pd.read_csv(folder / settings[role], dtype={"household_id": str}).astype(
            {"household_id": "category"}
        )
        for role in ("budget_survey", "income_survey")
    )
    surveys = Surveys(budget, income, categories)
    yield "households", surveys.households()
    yield "expenditures", surveys.expenditures()
    yield "goods", surveys.goods()
    matched, tables = match(surveys)
    yield from tables.items()
    yield from diagnose(surveys, matched).items()
    yield from simulate(surveys, matched, settings["taxes"], scenarios).items()


def main(path, database):
    study = yaml.safe_load(path.read_text())
    categories = pd.read_csv(path.with_name("categories.csv"), dtype=str, index_col="coicop")
    with duckdb.connect(database) as connection:
        for n, (country, settings) in enumerate(study["countries"].items()):
            own = tables_of(path.parent, settings, study["scenarios"], categories["category"])
            for name, table in own:
                connection.register("frame", table)
                columns = (
                    f'"{c}"::TEXT AS "{c}"' if table[c].dtype == "category" else f'"{c}"'
                    for c in table
                )
                into = f"INSERT INTO {name}" if n else f"CREATE TABLE {name} AS"
                connection.execute(
                    f"{into} SELECT '{country}' AS country, {', '.join(columns)} FROM frame"
                )


main(Path(sys.argv[1]), sys.argv[2])
