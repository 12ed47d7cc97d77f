"""Project WIOD's table of 2000 to 2007, and print the errors: `python backcast.py FOLDER`.

The folder has the tables of WIOD's 2013 release. They are in current dollars and have no deflators,
so each region's path of productivity is the actual growth of its value added in dollars.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import yaml

from whopays.flows import read_economy, run_study

FIRST, LAST = 2000, 2007
MINING = {
    "c2": 0.1
}  # a year, over other prices: crude oil went from 29 to 72 dollars (model-recalled)


def measures(cube):
    flows, final = cube["intermediate"], cube["final_demand"]
    sales = (flows.sum("use") + final.sum("final_use")).values
    return {
        "output": cube["output"].values,
        "exports": sales.sum(axis=2) - np.einsum("oso->os", sales),
        "gdp": (cube["output"].values - flows.sum(["origin", "sector"]).values).sum(axis=1),
    }


def projected(folder, projection):
    """The same measures in the last year, at current prices."""
    study = {
        "economy": {"format": "wiod", "path": str(folder), "year": FIRST},
        "projection": {"from": FIRST, "to": LAST} | projection,
    }
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "study.yaml"
        path.write_text(yaml.safe_dump(study), encoding="utf-8")
        table = run_study(path).projections.filter(year=LAST)
    gdp, sectors = (
        table.filter(variable="nominal_gdp")["value"].to_numpy(),
        table.drop_nulls("sector"),
    )
    output, exports, price = (
        sectors.filter(variable=name)["value"].to_numpy().reshape(len(gdp), -1)
        for name in ("output", "exports", "price")
    )
    return {"output": output * price / 1e6, "exports": exports * price / 1e6, "gdp": gdp / 1e6}


def errors(folder):
    """A row of weighted absolute percentage errors for each set of paths and each model."""
    with warnings.catch_warnings(action="ignore"):
        cubes = [read_economy(folder, format="wiod", year=year) for year in (FIRST, LAST)]
    before, actual = map(measures, cubes)
    rates = (actual["gdp"] / before["gdp"]) ** (1 / (LAST - FIRST)) - 1
    growth = {
        "productivity": dict(zip(cubes[0]["origin"].values.tolist(), rates.tolist(), strict=True))
    }
    for label, paths in {
        "Growth": growth,
        "Growth and mining's price": growth | {"world_prices": MINING},
    }.items():
        for model, off in {"FIDELIO": [], "Leontief": "all"}.items():
            found = projected(Path(folder).absolute(), {"paths": paths, "off": off})
            cells = [
                f"{np.abs(found[k] - own).sum() / np.abs(own).sum():.1%}"
                for k, own in actual.items()
            ]
            yield f"| {' | '.join([label, model, *cells])} |"


if __name__ == "__main__":
    print("| Paths | Model | Output by sector | Exports by sector | GDP |\n|---|---|---|---|---|")
    print(*errors(sys.argv[1]), sep="\n")
