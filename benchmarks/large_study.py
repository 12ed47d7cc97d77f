"""A synthetic study of many countries, with 200 goods and 10 reforms, as CSV files."""

import numpy as np
import polars as pl
import yaml

from whopays.transforms.synthetic import InventedCountry, invent_budgets

GOODS, SCENARIOS = 200, 10
BOUGHT = 0.6  # the chance that a buyer of one of the demo's goods buys each of its varieties


def write_study(folder, countries, households):
    folder.mkdir()
    settings = {}
    for number in range(countries):
        code = "X" + chr(ord("A") + number) if number < 26 else "QM"
        rng = np.random.default_rng(number)
        country = InventedCountry(4e6, 11_000 + 700 * number, 0.4 + 0.005 * number)
        budget, income = (invent_budgets(country, households, rng) for _ in range(2))
        _with_varieties(budget, rng).write_csv(folder / f"{code}-budget.csv")
        income.drop(r"^x\d+$").write_csv(folder / f"{code}-income.csv")
        settings[code] = {
            "budget_survey": f"{code}-budget.csv",
            "income_survey": f"{code}-income.csv",
            "taxes": {
                "vat": {"all": "21%", "01": "6%"},
                "excises": {"0722": {"price": 1.5, "specific": 0.6}},
            },
        }
    scenarios = {
        f"reform_{s}": {"vat": {"all": f"{22 + s}%"}, "recycling": "per_capita" if s % 2 else None}
        for s in range(SCENARIOS)
    }
    study = {"synthetic": True, "countries": settings, "scenarios": scenarios}
    (folder / "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
    return folder / "study.yaml"


def _with_varieties(budget, rng):
    """Split each good into varieties, each with one more digit, until there are enough."""
    goods = [name for name in budget.columns if name.startswith("x")]
    varieties = {}
    for position in range(GOODS):
        digit, good = divmod(position, len(goods))
        amounts = budget[goods[good]].to_numpy() * len(goods) / GOODS / BOUGHT
        taste = (rng.random(len(budget)) < BOUGHT) * rng.lognormal(-0.08, 0.4, len(budget))
        varieties[f"{goods[good]}{digit + 1}"] = (amounts * taste).round(2)
    return budget.drop(goods).hstack(pl.DataFrame(varieties))
