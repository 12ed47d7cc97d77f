"""A synthetic study of many countries, goods and reforms, as CSV files.

Its match has one right answer, so that a peer can be held to it: no two donors are equally near,
and no category has so few non-buyers that its probit has no maximum.
"""

import numpy as np
import polars as pl
import yaml

from whopays.catalog.reference.categories import CATEGORIES, categorise
from whopays.transforms.synthetic import InventedCountry, invent_budgets

BOUGHT = 0.5  # the chance that a buyer of one of the demo's goods buys each variety after the first


def write_study(folder, countries, households, goods=200, scenarios=10):
    folder.mkdir()
    settings = {}
    for number in range(countries):
        code = "X" + chr(ord("A") + number) if number < 26 else "QM"
        rng = np.random.default_rng(number)
        country = InventedCountry(4e6, 11_000 + 700 * number, 0.4 + 0.005 * number)
        budget, income = (invent_budgets(country, households, rng) for _ in range(2))
        budget = budget.with_columns(pl.col("income") * rng.uniform(1, 1.001, households))
        (budget := _with_varieties(budget, goods, rng)).write_csv(folder / f"{code}-budget.csv")
        income.drop(r"^x\d+$").write_csv(folder / f"{code}-income.csv")
        settings[code] = {
            "budget_survey": f"{code}-budget.csv",
            "income_survey": f"{code}-income.csv",
            "taxes": {
                "vat": {"all": "21%", "01": "6%"},
                "excises": {"0722": {"price": 1.5, "specific": 0.6}},
            },
        }
    reforms = {
        f"reform_{s}": {
            "vat": {"all": f"{22 + 10 * s / scenarios:g}%"},
            "recycling": "per_capita" if s % 2 else None,
        }
        for s in range(scenarios)
    }
    codes = [name[1:] for name in budget.columns if name.startswith("x")]
    categories = pl.DataFrame({"coicop": codes, "category": categorise(codes, CATEGORIES)})
    categories.write_csv(folder / "categories.csv")  # for the plain script
    study = {"synthetic": True, "countries": settings, "scenarios": reforms}
    (folder / "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
    return folder / "study.yaml"


def _with_varieties(budget, count, rng):
    """Split each good into varieties, each with more digits, until there are enough."""
    goods = [name for name in budget.columns if name.startswith("x")]
    varieties, digits = {}, len(str(count // len(goods) + 1))
    for position in range(count):
        digit, good = divmod(position, len(goods))
        chance = BOUGHT if digit else 1
        amounts = budget[goods[good]].to_numpy() * len(goods) / count / chance
        taste = (rng.random(len(budget)) < chance) * rng.lognormal(-0.08, 0.4, len(budget))
        varieties[f"{goods[good]}{digit + 1:0{digits}}"] = (amounts * taste).round(2)
    return budget.drop(goods).hstack(pl.DataFrame(varieties))
