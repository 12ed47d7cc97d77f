"""Write the output folder that later releases must go on opening, once for each new format.

It holds two runs of four invented households. `test_stores.py` has their results in closed form.
"""

import shutil
import tempfile
from pathlib import Path

from whopays.flows import run_study
from whopays.storage.cache.artifacts import STORE_VERSION

BUDGET = """\
household_id,weight,income,persons,x01,x07
a,10,10000,1,2200,6000
b,10,20000,1,3300,12000
c,10,30000,1,4400,18000
d,10,40000,1,5500,24000
"""
STUDY = """\
name: A stored study
synthetic: true
behaviour: constant_quantities
countries:
  XA: {budget_survey: budget.csv, income_survey: budget.csv, taxes: {vat: {all: 20%, "01": 10%}}}
scenarios:
  food: {vat: {"01": RATE}}
"""

if __name__ == "__main__":
    archive = Path(__file__).with_name(f"format-{STORE_VERSION}.zip")
    if archive.exists():
        raise SystemExit(f"{archive} is what users have stored. Never write it again.")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "budget.csv").write_text(BUDGET, encoding="utf-8")
        for rate in ("0%", "20%"):
            Path(folder, "study.yaml").write_text(STUDY.replace("RATE", rate), encoding="utf-8")
            results = run_study(folder)
        results.report.unlink()  # most of it is the chart library
        shutil.make_archive(str(archive.with_suffix("")), "zip", folder)
