import re

import openpyxl
import polars as pl
import pytest

from whopays.storage.writers.spreadsheet import sheet_names

from exporting import FORMULA, MARKUP, edited, shared_run, tables_of, with_rules, workbook

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return shared_run(tmp_path_factory)


@pytest.fixture(scope="module")
def books(results, tmp_path_factory):
    paths = results.export(to=tmp_path_factory.mktemp("xlsx"))
    return {path.name: openpyxl.load_workbook(path) for path in paths}


def column(table, name):
    return [row[name].value for row in table.values()]


def test_baseline_reform_and_difference_are_the_warehouses(results, books):
    book = books["results-XA.xlsx"]
    before, after = (results.totals.filter(scenario=s)["vat"][0] for s in ("baseline", "up"))
    for sheet, vat in {
        "Baseline": before,
        "Reform up": after,
        "Difference up": after - before,
    }.items():
        tables = tables_of(book[sheet])
        assert tables["Revenue and household totals"]["VAT"]["Amount"].value == pytest.approx(vat)
        by_division = column(tables["Spending and taxes by COICOP division"], "VAT")
        assert sum(by_division) == pytest.approx(vat)  # with the goods that few buy
    old, new = (results.deciles.filter(scenario=s).sort("decile") for s in ("baseline", "up"))
    shares = tables["Shares of income by decile"]
    assert column(shares, "All taxes")[:10] == pytest.approx(
        list((new["tax"] - old["tax"]) / old["income"])
    )
    persons = pl.col("weight") * pl.col("persons") / pl.col("equivalence_scale")
    gain, income = (
        results.household_results.filter(scenario="up")
        .select((persons * pl.col(name)).sum())
        .item()
        for name in ("gain", "income")
    )
    assert shares["All"]["Gain"].value == pytest.approx(gain / income)
    assert tables_of(book["Summary"])["Who pays, by decile"]["up"]["All"].value == pytest.approx(
        gain / income
    )
    assert shares["All"]["Gain"].number_format == "+0.00%;-0.00%;0.00%"


def test_names_stay_text_and_every_sheet_has_the_caveats(books):
    for book in books.values():
        assert book["About"]["A1"].value == "<r>&</r>"
        for sheet in book:
            assert sheet["A2"].value == "Caution: synthetic data; unverified tax figures."
            assert "f" not in {cell.data_type for row in sheet.iter_rows() for cell in row}
    book = books["results-XA.xlsx"]
    scenarios = list(tables_of(book["Summary"])["Who pays, by decile"])
    assert scenarios == ["baseline", "up", FORMULA, MARKUP, "UP"]
    assert [sheet["A1"].value for sheet in book.worksheets[3::2]] == [
        f"<i>Xa</i>: {name}" for name in scenarios[1:]
    ]


def test_sheet_names_are_excels():
    names = sheet_names(["a/b", "A:B", "'x'", "history", "😀" * 20, "😀" * 21, ""])
    assert len({name.casefold() for name in names} - {"history"}) == 7
    assert not [
        n for n in names if re.search(r"[\[\]:*?/\\']", n) or len(n.encode("utf-16-le")) > 62
    ]


def test_every_number_fits_its_column(books):
    for sheet in (sheet for book in books.values() for sheet in book):
        widths = {
            number: columns.width
            for columns in sheet.column_dimensions.values()
            for number in range(columns.min, columns.max + 1)
        }
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            if isinstance(cell.value, float):
                assert cell.number_format != "General"
                assert len(f"{cell.value:+,.2f}") < widths[cell.column]


def test_thin_deciles_are_hidden_or_marked(results, tmp_path):
    samples = results.deciles.filter(scenario="up").sort("decile")["sample"]
    low = samples.sort()[3]
    high = samples.sort()[7]
    # With no donors to share, each decile rests on just its own households.
    unmatched = edited(results, tmp_path, with_rules(low, high), "DELETE FROM matches")
    book = workbook(unmatched, tmp_path)
    for name in ("Baseline", "Reform up", "Difference up"):
        table = tables_of(book[name])["Amounts by decile"]
        for row, sample in zip(table.values(), [*samples, 400], strict=True):
            assert row["Sample"].value == sample
            assert (row["VAT"].value == ":") == (sample < low)
            assert ("*" in row["VAT"].number_format) == (low <= sample < high)
    drawn = column(tables_of(book["Difference up"])["Shares of income by decile"], "Gain")
    assert [value is None for value in drawn[:10]] == list(samples < low)


def test_intervals_groups_parts_and_spreads(results, tmp_path):
    rows = {
        "intervals (scenario, country, source, decile, variable, measure, lower, upper)": """
            ('up', 'XA', 'totals', NULL, 'vat', 'change', 1, 2),
            ('up', 'XA', 'totals', NULL, 'vat', 'level', 3, 4),
            ('up', 'XA', 'deciles', 2, 'gain_share', 'change', -0.5, 0.5)""",
        "group_results (scenario, country, grouping, level, sample, tax)": """
            ('baseline', 'XA', 'region', 'big', 60, 10), ('up', 'XA', 'region', 'big', 60, 25),
            ('baseline', 'XA', 'region', 'small', 19, 1), ('up', 'XA', 'region', 'small', 19, 2)""",
        "gain_parts": "('up', 'XA', 1, 'vat', 60, -7), ('up', 'XA', 2, 'vat', 19, -8)",
        "decile_spread": "('up', 'XA', 1, 'gain', 60, 1, 2, 3, 4, 5)",
    }
    statements = [
        f"DELETE FROM {target.split()[0]}; INSERT INTO {target} VALUES {values}"
        for target, values in rows.items()
    ]
    filled = edited(results, tmp_path, *statements)
    book = workbook(filled, tmp_path)
    reform = tables_of(book["Reform up"])
    change = tables_of(book["Difference up"])
    for tables, ends in ((change, [1, 2]), (reform, [3, 4])):
        vat = tables["Revenue and household totals"]["VAT"]
        assert [vat[f"Amount: {end}"].value for end in ("lower", "upper")] == ends
    assert column(change["Shares of income by decile"], "Gain: lower")[:3] == [None, -0.5, None]
    assert column(change["Groups of households"], "All taxes") == [15, ":"]
    assert column(change["The gain by instrument"], "VAT") == [-7, ":"]
    assert column(change["The gain inside each decile"], "P75") == [4]
    (path, _) = filled.export("parquet", tmp_path, tables="intervals")
    second = results.deciles.filter(scenario="up", decile=2)["sample"][0]
    assert pl.read_parquet(path)["sample"].to_list() == [400, 400, second]


def test_the_imputations_workbook(results, books):
    book = books["imputation-XA.xlsx"]
    fits = tables_of(book["Regression results"])["Fit by category"]
    for category, buyers, fit, used in results.match_categories.select(
        "category", "buyers", "pseudo_r2", "used"
    ).iter_rows():
        row = fits[category]
        assert row["Pseudo-R²"].value == (pytest.approx(fit) if buyers >= 20 else ":")
        assert (row["Category"].fill.patternType == "solid") == used
    covariates = tables_of(book["Descriptive statistics"])["Covariates"]
    recipients = results.households.filter(survey="income")
    mean = recipients["income"].dot(recipients["weight"]) / recipients["weight"].sum()
    assert covariates["income"]["Income survey"].value == pytest.approx(mean)
    ventiles = tables_of(book["Ventiles"])
    assert len(book["Ventiles"]._charts) == len(ventiles)
    for row in ventiles["All spending"].values():
        is_hidden = row["Observed: spending over income"].value is None
        assert is_hidden == (row["Observed: buyers"].value < 20)


def test_named_tables_get_a_sheet_each(results, tmp_path):
    (path,) = results.export("xlsx", tmp_path, tables=["totals", "runs"])
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["About", "totals", "runs"]
    (totals,) = tables_of(book["totals"]).values()
    assert column(totals, "vat") == pytest.approx(results.totals["vat"].to_list())
