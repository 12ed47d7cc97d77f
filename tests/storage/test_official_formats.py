"""Each official layout, on its miniature."""

import pytest
from polars.testing import assert_frame_equal

from whopays.catalog import InputError

from miniatures import (
    EPF,
    EUROMOD_INPUT,
    EUROMOD_OUTPUT,
    HBS_2010,
    HBS_2015,
    HBS_2020,
    SILC,
    TABLE,
    write,
)
from saving import WAYS, zipped
from studies import counts, ingest


def test_ine_epf(tmp_path):
    tables = ingest(write(tmp_path, EPF), format="ine-epf")
    columns = (
        "household_id",
        "income",
        "children",
        "region",
        "tenure",
        "farmer",
        "adult_men",
        "employed",
        "retired",
        "higher_education",
        "non_eu_citizens",
    )
    assert tables["households"].select(columns).rows() == [
        ("1", 24000, 1, "ES3", "mortgage", 1, 1, 1, 0, 1, 1),
        ("2", 10800, 0, "ES5", "rent", 0, 0, 0, 1, 0, 0),
    ]
    assert tables["expenditures"].drop("country", "survey").rows() == [
        ("1", "0117A", 40),
        ("2", "04511", 400),
    ]
    noted = counts(tables["notes"])
    assert (noted["imputed_rent"], noted["spending_in_kind"], noted["member_not_stated"]) == (
        1,
        1,
        1,
    )


@pytest.mark.parametrize("by_folder", [False, True])
def test_eu_silc(tmp_path, by_folder):
    path = write(tmp_path, SILC)
    households = ingest(tmp_path if by_folder else path, "income", "CH", format="eu-silc")[
        "households"
    ]
    columns = (
        "household_id",
        "weight",
        "income",
        "children",
        "region",
        "farmer",
        "adult_men",
        "employed",
        "retired",
        "higher_education",
        "non_eu_citizens",
    )
    assert households.select(columns).rows() == [
        ("1", 30, 30000.5, 1, "CH0", 1, 1, 2, 0, 1, 1),
        ("12", 70, -200, 0, "CH0", 0, 0, 0, 1, 0, 0),
    ]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("hogar", "2020", "2024"), "outside 2016-2023"),
        (("gastos", "2020,2", "2019,2"), "line 4: ANOENC is not the year"),
        (("gastos", "2020,2", "2020,3"), "line 4: NUMERO is of no household"),
        (("gastos", "GASTMON", "OTHER"), "has no column gastmon"),
        (("EPFhogar", ",900", ",-9"), "IMPEXAC is negative"),
        (("EPFhogar", "00002", "1"), "repeats the id"),
        (("mhogar", "40,1", "40,2"), "SEXO has an unknown code"),
        (("D.csv", "2021,CH,12", "2021,AT,12"), "DB020 is not the country"),
        (("D.csv", "CH02,70", "CH02,"), "line 2: DB090 is missing"),
        (("D.csv", "CH01, ", "CH01,5"), "has a weight, but no row"),
        (("D.csv", "DB090", "DB091"), "has no column db090"),
        (("H.csv", "-200", " "), "line 3: HY020 is missing"),
        (("R.csv", "1201", "1301"), "RB030 is of no household"),
        (("P.csv", "102", "104"), "PB030 is not in"),
    ],
)
def test_faults(tmp_path, edit, words):
    files, role, format_ = (
        (SILC, "income", "eu-silc") if edit[0].endswith("csv") else (EPF, "budget", "ine-epf")
    )
    with pytest.raises(InputError, match=words):
        ingest(write(tmp_path, files, edit), role, "CH", format=format_)


def test_a_missing_companion_or_a_second_survey_is_named(tmp_path):
    write(tmp_path, SILC | {name.replace("21", "22"): text for name, text in SILC.items()})
    with pytest.raises(InputError, match="several surveys"):
        ingest(tmp_path, "income", format="eu-silc")
    (tmp_path / "UDB_cCH21R.csv").unlink()
    with pytest.raises(InputError, match="D, R and P files"):
        ingest(tmp_path / "UDB_cCH21H.csv", "income", format="eu-silc")


@pytest.mark.parametrize(
    ("files", "name", "bread"),
    [
        (HBS_2010, "hbs2003", "01112"),
        (HBS_2015, "ecoicop", "01113"),
        (HBS_2020, "ecoicop", "01113"),
    ],
)
def test_every_wave_of_the_hbs_gives_the_same_households(tmp_path, files, name, bread):
    write(tmp_path, files)
    tables = ingest(tmp_path, country="BE", format="eurostat-hbs")
    columns = "weight income persons children region urbanisation farmer adult_men aged_15_29"
    columns += " aged_60_plus employed students disabled retired higher_education non_eu_citizens"
    assert tables["households"].sort("weight").select(columns.split()).rows() == [
        (80, 15000, 1, 0, "BE3", None, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0),
        (120.5, 30000.5, 3, 1, "BE2", "dense", 1, 1, 1, 0, 1, 1, 0, 0, 1, 1),
    ]
    assert tables["surveys"]["classification"][0] == name
    assert tables["expenditures"]["amount"].sum() == 8100 - 5000 + 900
    assert tables["goods"]["coicop"][0] == bread
    # Three goods are far from a whole budget, and nothing else is amiss.
    assert counts(tables["notes"].filter(level="warning")) == {"spending_unlike_income": 2}


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("hh", "2010,2", "2015,2"), "classification: hbs2003 or"),
        (("hh", "15000", "NA"), "missing_income: drop"),
        (("hm", "60_Inf", "old"), "line 5: MB03_Recoded_5Classes is no age band"),
        (("hm", "BE,2,", "BE,3,"), "MA04 is of no household"),
    ],
)
def test_faults_of_the_hbs(tmp_path, edit, words):
    with pytest.raises(InputError, match=words):
        ingest(write(tmp_path, HBS_2010, edit), country="BE", format="eurostat-hbs")


def test_the_hbs_with_other_countries_rows_without_id_and_missing_incomes(tmp_path):
    files = {
        name: text + text.split("\n", 1)[1].replace("BE,", "FR,") for name, text in HBS_2010.items()
    }
    files["BE_HBS_hh.csv"] += "BE,2010" + "," * 15 + "\n"
    path = write(tmp_path, files, ("hh", "15000", "NA"))
    tables = ingest(path, country="BE", format="eurostat-hbs", missing_income="drop")
    assert tables["expenditures"]["household_id"].unique().to_list() == ["1"]
    noted = counts(tables["notes"])
    assert (noted["other_countries"], noted["no_id"], noted["missing_income"]) == (6, 1, 1)


def test_the_hbs_without_incomes(tmp_path):
    files = {
        name: text.replace("30000.5", "NA").replace("15000", "0") for name, text in HBS_2010.items()
    }
    with pytest.raises(InputError, match="has no incomes"):
        ingest(write(tmp_path, files), country="BE", format="eurostat-hbs")
    tables = ingest(tmp_path, country="BE", format="eurostat-hbs", derive={"EUR_HH095": "EUR_HE00"})
    assert tables["households"]["income"].to_list() == [8100, 900]


def test_eu_silc_in_its_old_names_and_in_a_national_layout(tmp_path):
    new = ingest(write(tmp_path, SILC), "income", "CH", format="eu-silc")["households"]
    old = {
        name: text.replace("HH021", "HH020")
        .replace("-200,1,3", "-200,1,2")
        .replace("PL032,PE041,PB220A,PL051A", "PL030,PE040,PB220A,PL050")
        .replace("1201,3,", "1201,5,")
        .replace("HY020", "REVDISP")
        .replace("DB090", "POND")
        for name, text in SILC.items()
    }
    columns = {"HY020": "REVDISP", "DB090": "POND"}
    found = ingest(write(tmp_path, old), "income", "CH", format="eu-silc", columns=columns)
    assert_frame_equal(found["households"], new)
    assert found["surveys"]["income_year"][0] == 2020


@pytest.mark.parametrize("repeated", [True, False])
def test_euromod_input(tmp_path, repeated):
    files = EUROMOD_INPUT
    if not repeated:
        files = {name: text.replace(",0,0.04,0.08", ",0,0,0") for name, text in files.items()}
    tables = ingest(write(tmp_path, files), country="BE", format="euromod")
    columns = "weight income company_car persons children region tenure farmer adult_men employed"
    columns += " students retired higher_education non_eu_citizens"
    assert tables["households"].select(columns.split()).rows() == [
        (120.5, 30003, 1200, 3, 1, "BE2", "mortgage", 1, 1, 1, 1, 0, 1, 1),
        (80, 15000, 0, 1, 0, "BE3", "rent", 0, 0, 0, 0, 1, 0, 0),
    ]
    assert tables["expenditures"]["amount"].to_list() == pytest.approx([1200.12, 2400.24, 1500])
    assert tables["surveys"].select("classification", "income_year", "simulated").row(0) == (
        "hbs2003",
        2015,
        False,
    )


def test_euromod_output(tmp_path):
    tables = ingest(write(tmp_path, EUROMOD_OUTPUT), country="BE", format="euromod")
    assert tables["households"]["income"].to_list() == [12 * 2600.5, 12 * 1300]
    assert tables["expenditures"]["amount"].to_list() == [1200, 2400, 1560]
    assert tables["surveys"].select("income_year", "simulated").row(0) == (2024, True)
    for edit, words in (
        (("std", "102,120.5", "102,1"), "line 3: dwt differs"),
        (("std", "102", "101"), "repeats"),
    ):
        with pytest.raises(InputError, match=words):
            ingest(write(tmp_path, EUROMOD_OUTPUT, edit), country="BE", format="euromod")


SAMPLES = {
    "table": (TABLE, "budget", "table"),
    "epf": (EPF, "budget", "ine-epf"),
    "silc": (SILC, "income", "eu-silc"),
    "hbs 2010": (HBS_2010, "budget", "eurostat-hbs"),
    "hbs 2015": (HBS_2015, "budget", "eurostat-hbs"),
    "hbs 2020": (HBS_2020, "budget", "eurostat-hbs"),
    "euromod input": (EUROMOD_INPUT, "budget", "euromod"),
    "euromod output": (EUROMOD_OUTPUT, "budget", "euromod"),
}


def assert_same(found, expected):
    for name in set(expected) - {"notes"}:
        assert_frame_equal(found[name], expected[name], check_exact=True)


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("sample", SAMPLES)
def test_every_reader_on_files_saved_in_every_way(tmp_path, sample, way):
    files, role, format_ = SAMPLES[sample]
    path = write(tmp_path, files)
    clean = ingest(path, role, "CH", format=format_)
    for name, text in files.items():
        (tmp_path / name).write_bytes(WAYS[way](text))
    assert_same(ingest(path, role, "CH", format=format_), clean)


@pytest.mark.parametrize("sample", ["epf", "silc", "hbs 2020"])
@pytest.mark.parametrize("together", [True, False])
def test_a_survey_in_zip_archives(tmp_path, sample, together):
    files, role, format_ = SAMPLES[sample]
    clean = ingest(write(tmp_path, files), role, "CH", format=format_)
    archives = {f"{name}.zip": zipped(**{name: text}) for name, text in files.items()}
    if together:
        archives = {"all.zip": zipped(**{f"data/{name}": text for name, text in files.items()})}
    for name, content in archives.items():
        (tmp_path / name).write_bytes(content)
    assert_same(ingest(tmp_path / next(iter(archives)), role, "CH", format=format_), clean)
