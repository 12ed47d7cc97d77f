"""This writes a synthetic study of many countries, goods and reforms, as CSV files.

Its match has one right answer, so that a peer can be held to it: no two donors are equally near,
and no category has so few non-buyers that its probit has no maximum.
"""

from string import ascii_uppercase

import numpy as np
import polars as pl
import yaml

from whopays.catalog.reference.categories import CATEGORIES, categorise
from whopays.transforms.synthetic import InventedCountry, invent_budgets

# ISO 3166 gives these codes to no real country.
COUNTRY_CODES = [*(f"X{letter}" for letter in ascii_uppercase), "QM"]
# The chance that a buyer of one of the demo's goods buys each of its varieties after the first.
CHANCE_OF_VARIETY = 0.5


def write_study(folder, countries, households, goods=200, scenarios=10):
    """Write the surveys and the study file into a new folder, and return that file's path."""
    folder.mkdir()
    settings = {}
    for number in range(countries):
        code = COUNTRY_CODES[number]
        budget, income = _invent_surveys(number, households, goods)
        budget.write_csv(folder / f"{code}-budget.csv")
        income.write_csv(folder / f"{code}-income.csv")
        settings[code] = {
            "budget_survey": f"{code}-budget.csv",
            "income_survey": f"{code}-income.csv",
            "taxes": {
                "vat": {"all": "21%", "01": "6%"},
                "excises": {"0722": {"price": 1.5, "specific": 0.6}},
            },
        }

    # Only the plain script reads this file. Every country has the same goods.
    codes = [column.removeprefix("x") for column in _spending_columns(budget)]
    categories = pl.DataFrame({"coicop": codes, "category": categorise(codes, CATEGORIES)})
    categories.write_csv(folder / "categories.csv")

    study = {"synthetic": True, "countries": settings, "scenarios": _reforms(scenarios)}
    path = folder / "study.yaml"
    path.write_text(yaml.safe_dump(study), encoding="utf-8")
    return path


def _invent_surveys(number, households, goods):
    """Return one country's budget survey and its income survey."""
    rng = np.random.default_rng(number)
    country = InventedCountry(
        households=4e6, median_income=11_000 + 700 * number, inequality=0.4 + 0.005 * number
    )
    budget = invent_budgets(country, households, rng)
    income = invent_budgets(country, households, rng).drop(r"^x\d+$")
    # No two donors then have the same income.
    budget = budget.with_columns(pl.col("income") * rng.uniform(1, 1.001, households))
    return _with_varieties(budget, goods, rng), income


def _with_varieties(budget, count, rng):
    """Split each good into varieties, whose codes have more digits, until there are `count`."""
    goods = _spending_columns(budget)
    extra_digits = len(str(count // len(goods) + 1))
    varieties = {}
    for position in range(count):
        variety, good = divmod(position, len(goods))
        chance = CHANCE_OF_VARIETY if variety else 1
        amounts = budget[goods[good]].to_numpy() * len(goods) / count / chance
        buys = rng.random(len(budget)) < chance
        taste = np.where(buys, rng.lognormal(-0.08, 0.4, len(budget)), 0)
        varieties[f"{goods[good]}{variety + 1:0{extra_digits}}"] = (amounts * taste).round(2)
    return budget.drop(goods).hstack(pl.DataFrame(varieties))


def _spending_columns(budget):
    return [column for column in budget.columns if column.startswith("x")]


def _reforms(count):
    """Return ever higher rates of VAT. Every second reform hands the extra revenue back."""
    return {
        f"reform_{number}": {
            "vat": {"all": f"{22 + 10 * number / count:g}%"},
            "recycling": "per_capita" if number % 2 else None,
        }
        for number in range(count)
    }
