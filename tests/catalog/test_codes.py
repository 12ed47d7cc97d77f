import polars as pl
import pytest

from whopays.catalog.reference.categories import CATEGORIES, categorise
from whopays.catalog.reference.codes import most_specific, parse_code


@pytest.mark.parametrize("text", ["01121", "01.1.2.1", "CP01121", " cp01.1.2.1 "])
def test_spellings_of_one_code(text):
    assert parse_code(text) == "01121"


@pytest.mark.parametrize("text", ["", "food", "01-12", "0112l1", "01..1", "1e3"])
def test_what_is_no_code(text):
    assert parse_code(text) is None


def test_the_most_specific_code_wins():
    rates = {"01121": 3, "all": 1, "01": 2}
    assert [most_specific(rates, good, 0) for good in ("01121", "01122", "0112", "02")] == [
        3,
        2,
        2,
        1,
    ]


@pytest.mark.parametrize("edition", ["coicop-hbs-2003", "ecoicop-2013"])
def test_the_20_categories_partition_all_goods_but_imputed_rent(shared, edition):
    codes = pl.read_csv(shared / f"reference/coicop/{edition}.csv", infer_schema=False)["code"]
    goods = [code for code in codes if len(code) == 5]
    categories = categorise(goods, CATEGORIES)
    assert [category is None for category in categories] == [
        good.startswith("042") for good in goods
    ]
    assert len(set(categories) - {None}) == 20
