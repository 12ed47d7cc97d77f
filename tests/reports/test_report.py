import os
import shutil

import altair as alt
import polars as pl
import pytest
from playwright.sync_api import sync_playwright

from whopays.flows import run_study
from whopays.reports import wording
from whopays.reports.charts import chart_specs

from economies import households, run_economy
from studies import ROOT, budget_survey, income_survey, run

MARKUP = "</script><b id='injected'>=1+1"


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        if os.environ.get("CI"):
            pytest.fail("CI needs Chromium")
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


def open_offline(browser, path, width=1200):
    """The drawn page. It may ask for nothing but itself, and log no error."""
    page = browser.new_context(offline=True, viewport={"width": width, "height": 900}).new_page()
    faults = []
    page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type != "error" or faults.append(message.text))
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-charts=drawn]")
    assert faults == []
    return page


def test_the_charts_are_valid_vega_lite():
    for spec in chart_specs().values():
        (
            alt.LayerChart if "layer" in spec else alt.FacetChart if "facet" in spec else alt.Chart
        ).from_dict(spec, validate=True)
    assert len(chart_specs()) == 20


@pytest.mark.parametrize("width", [390, 1200])
def test_the_report_draws_the_warehouses_numbers_and_keeps_text_as_text(browser, tmp_path, width):
    scenarios = {MARKUP: {"vat": "25%", "description": MARKUP}, "empty": None}
    results = run(
        tmp_path,
        budget_survey(),
        income_survey(),
        {"name": MARKUP, "currency": MARKUP},
        name=MARKUP,
        scenarios=scenarios,
    )
    page = open_offline(browser, results.report, width)
    assert page.locator("#injected").count() == 0
    assert page.locator("h1").inner_text() == MARKUP
    assert page.locator(".chart svg").count() == page.locator(".chart").count() == 12
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    shares = results.deciles.select("scenario", pl.col("gain", "tax") * 100 / pl.col("income"))
    for kind, scenario, column, rounding in (
        ("gains", MARKUP, "gain", 0.005),
        ("burden_by_tax", "baseline", "tax", 0.05),
    ):
        labels = (
            page.locator(f"[data-kind={kind}]")
            .first.locator(".mark-text.role-mark text")
            .all_text_contents()
        )
        assert list(map(float, labels)) == pytest.approx(
            shares.filter(scenario=scenario)[column].to_list(), abs=rounding
        )


def test_a_decile_without_income_has_no_share_of_it(browser, tmp_path):
    survey = budget_survey(40).with_columns(pl.col("income") - pl.col("income").quantile(0.2))
    page = open_offline(browser, run(tmp_path, survey, scenarios={"up": {"vat": "25%"}}).report)
    assert page.locator("tr.level td").first.inner_text() == "n/a"
    assert "poorest tenth" not in page.locator(".answer").inner_text()


def test_numbers_in_words():
    assert [wording.number(value, 2, signed=True) for value in (-0.001, 0.5, -1234.5, None)] == [
        "0.00",
        "+0.50",
        "-1,234.50",
        "n/a",
    ]
    assert [wording.money(value, "EUR") for value in (-6.23e9, 961.3e6, 1234)] == [
        "6.2 billion EUR",
        "961 million EUR",
        "1,234 EUR",
    ]


@pytest.fixture(scope="module")
def unlike_reforms(tmp_path_factory):
    scenarios = {
        f"a_reform_with_a_long_name_that_has_no_space_{rate}": {"vat": {"all": f"{rate}%"}}
        for rate in (40, 45)
    } | {"rice": {"vat": {"01111": "7%"}}, "cut": {"vat": "5%", "recycling": "per_capita"}}
    return run(tmp_path_factory.mktemp("unlike"), budget_survey(), scenarios=scenarios).report


def test_every_table_fits_a_printed_page(browser, unlike_reforms):
    page = open_offline(browser, unlike_reforms, width=688)  # A4 less its margins
    page.emulate_media(media="print")
    edges = page.locator("table").evaluate_all("all => all.map(t => t.offsetLeft + t.offsetWidth)")
    assert max(edges) <= 688


def test_a_large_reform_does_not_flatten_a_small_one(browser, unlike_reforms):
    page = open_offline(browser, unlike_reforms)
    axes = page.locator("[data-kind=gains] + script").evaluate_all(
        "all => all.map(rows => JSON.parse(rows.textContent)[0].low)"
    )
    assert axes[0] == axes[1] < 100 * axes[2] < 0


def test_a_levy_is_not_called_a_refund(unlike_reforms):
    assert "Households pay back 100% of the lost revenue" in unlike_reforms.read_text("utf-8")


def test_footprints_carbon_and_inflation_are_drawn_from_the_warehouse(browser, tmp_path):
    (tmp_path / "index.csv").write_text("coicop,2020,2022\n00,100,104\n045,100,180\n01,100,97\n")
    scenarios = {
        "carbon": {"carbon_price": 100, "recycling": "per_capita"},
        "prices": {"inflation": {"path": "index.csv", "from": 2020, "to": 2022}},
    }
    budget = households().with_columns(pl.col("region").replace("north", MARKUP))
    results = run_economy(tmp_path, scenarios, budget=budget, behaviour="les", groupings="region")
    page = open_offline(browser, results.report, 390)
    assert page.locator("#injected").count() == 0
    assert page.locator(".chart svg").count() == page.locator(".chart").count() == 17
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    carbon, rates = results.deciles.filter(scenario="carbon"), results.inflation_rates
    rates = rates.filter(scenario="prices", grouping="decile").sort(pl.col("level").cast(int))
    for kind, expected in {
        "footprints": results.deciles.filter(scenario="baseline")["emissions"],
        "carbon_costs": 100 * carbon["carbon_cost"] / carbon["income"],
        "drivers": 100 * rates["inflation"],
    }.items():
        labels = page.locator(f"[data-kind={kind}] .mark-text.role-mark text").all_text_contents()
        assert list(map(float, labels)) == pytest.approx(expected.to_list(), abs=0.05)


def test_a_study_of_a_series_alone(browser, shared, tmp_path):
    results = run_study(ROOT / "examples/demand/study.yaml", tmp_path, data=shared / "data")
    page = open_offline(browser, results.report, 390)
    assert page.locator(".chart svg").count() == page.locator(".chart").count() == 4
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    drawn = (
        page.locator("[data-kind=elasticities]")
        .first.locator(".mark-text.role-mark")
        .first.locator("text")
    )
    expected = results.elasticities.filter(
        pl.col("kind").is_in(["income", "uncompensated"]), system="cbs"
    )
    assert list(map(float, drawn.all_text_contents())) == pytest.approx(
        expected["value"].to_list(), abs=0.005
    )
    assert results.households.is_empty()
