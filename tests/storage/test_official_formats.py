"""Miniatures of INE's budget survey and of EU-SILC, with invented households."""

import pytest

from whopays.catalog import InputError

from studies import counts, ingest

EPF = {
    "EPFhogar_2020.csv": """\
ANOENC,NUMERO,NUTS1,DENSIDAD,FACTOR,NMIEMB,REGTEN,SITUACTSP,OCUPA,IMPEXAC
2020,00001,3,1,100,2,2,1,6,2000
2020,00002,5,3,50,1,3,4,6,900
""",
    "EPFmhogar_2020.csv": """\
ANOENC,NUMERO,EDAD,SEXO,SITUACT,ESTUDRED,NACIONA,PAISNACION
2020,1,40,1,2,4,2,3
2020,1,9,6, , ,1,
2020,2,85,6,4,-9,3,3
""",
    "EPFgastos_2020.csv": """\
ANOENC,NUMERO,CODIGO,GASTO,GASTMON,FACTOR
2020,1,0117A,5000,4000,100
2020,1,04210,900000,,100
2020,2,04511,20000,20000,50
""",
}
SILC = {
    "UDB_cCH21H.csv": (
        "HB010,HB020,HB030,HY020,HX040,HH021\n2021,CH,1,  30000.50,3,1\n2021,CH,12,-200,1,3\n"
    ),
    "UDB_cCH21D.csv": (
        "DB010,DB020,DB030,DB040,DB090,DB100\n2021,CH,12,CH02,70,3\n2021,CH,1,CH01,30,1\n2021,CH,13,CH01,"
        " ,1\n"
    ),
    "UDB_cCH21R.csv": """\
RB010,RB020,RB030,RB080,RB090
2021,CH,101,1980,1
2021,CH,102,1982,2
2021,CH,103,2007,1
2021,CH,1201,1950,2
""",
    "UDB_cCH21P.csv": """\
PB010,PB020,PB030,PL032,PE041,PB220A,PL051A,PY010G,PY050G
2021,CH,101,1,34,LOC,21,9000,0
2021,CH,102,1,600,OTH,61,0,25000
2021,CH,1201,3, ,EU,61,0,0
""",
}


def write(folder, files, edit=None):
    for name, text in files.items():
        (folder / name).write_text(text.replace(*edit[1:], 1) if edit and edit[0] in name else text)
    return folder / next(iter(files))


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
