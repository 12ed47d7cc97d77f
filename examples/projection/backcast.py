"""Project WIOD's table of 2000 to 2007, and print the errors: `python backcast.py FOLDER`.

The folder has the tables of WIOD's 2013 release. They are in current dollars and have no deflators,
so each region's path of productivity is the actual growth of its value added in dollars.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import whopays

FIRST_YEAR = 2000
LAST_YEAR = 2007
# Mining's price rises by this much a year over other prices: crude oil went from 29 to 72 dollars
# (model-recalled).
MINING_PRICE = {"c2": 0.1}
BLOCKS_OFF = {"FIDELIO": [], "Leontief": "all"}  # by model


def measured(cube):
    """Return a table's output and exports by region and sector, and its GDP, in millions."""
    flows = cube["intermediate"]
    output = cube["output"].values
    sales = (flows.sum("use") + cube["final_demand"].sum("final_use")).values
    sales_at_home = np.einsum("oso->os", sales)
    return {
        "output": output,
        "exports": sales.sum(axis=2) - sales_at_home,
        "gdp": (output - flows.sum(["origin", "sector"]).values).sum(axis=1),
    }


def projected(table, paths, blocks_off):
    """Project the saved table, and return the same measures in the last year, at current prices."""
    study = whopays.Study(
        economy={"format": "zarr", "path": str(table)},
        projection={"from": FIRST_YEAR, "to": LAST_YEAR, "paths": paths, "off": blocks_off},
    )
    last_year = whopays.run(study).projections.filter(year=LAST_YEAR)
    gdp = last_year.filter(variable="nominal_gdp")["value"].to_numpy()
    by_sector = last_year.drop_nulls("sector")
    output, exports, price = (
        by_sector.filter(variable=name)["value"].to_numpy().reshape(len(gdp), -1)
        for name in ("output", "exports", "price")
    )
    return {"output": output * price / 1e6, "exports": exports * price / 1e6, "gdp": gdp / 1e6}


def percentage_error(found, actual):
    """Return the absolute percentage error, weighted by the actual values."""
    return f"{np.abs(found - actual).sum() / np.abs(actual).sum():.1%}"


def errors(folder):
    """Return a Markdown row of errors for each set of paths and each model."""
    with warnings.catch_warnings(action="ignore"), tempfile.TemporaryDirectory() as scratch:
        first_cube = whopays.read_economy(folder, format="wiod", year=FIRST_YEAR)
        actual = measured(whopays.read_economy(folder, format="wiod", year=LAST_YEAR))
        rates = (actual["gdp"] / measured(first_cube)["gdp"]) ** (1 / (LAST_YEAR - FIRST_YEAR)) - 1
        regions = first_cube["origin"].values.tolist()
        growth = {"productivity": dict(zip(regions, rates.tolist(), strict=True))}
        paths_by_label = {
            "Growth": growth,
            "Growth and mining's price": growth | {"world_prices": MINING_PRICE},
        }

        # A saved table is much faster to read than WIOD's file, and four studies take it.
        table = Path(scratch) / "wiod.zarr.zip"
        whopays.save_economy(first_cube, table)
        rows = []
        for label, paths in paths_by_label.items():
            for model, blocks_off in BLOCKS_OFF.items():
                found = projected(table, paths, blocks_off)
                cells = [percentage_error(found[name], actual[name]) for name in actual]
                rows.append(f"| {' | '.join([label, model, *cells])} |")
    return rows


if __name__ == "__main__":
    print("| Paths | Model | Output by sector | Exports by sector | GDP |\n|---|---|---|---|---|")
    print(*errors(sys.argv[1]), sep="\n")
