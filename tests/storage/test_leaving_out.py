"""Rows that a study leaves out, blanks that it fills, and the count of both in money."""

import re

import numpy as np
import pandas as pd
import polars as pl
import pyreadstat
import pytest
import yaml

from whopays.catalog import InputError, Notes
from whopays.catalog.study.sources import File
from whopays.storage.files import InputFile
from whopays.storage.surveys import open_sheet

from miniatures import EPF, EUROMOD_OUTPUT, HBS_2010, SILC, write
from studies import counts, ingest, run_in_memory

TABLE = {
    "h.csv": "household_id,weight,income,age\n1,100,2000,40\n2,50,3000,17\n3,10,4000,70\n",
    "m.csv": "household_id,age,status\n1,40,here\n1,5,here\n2,17,here\n3,70,here\n3,30,Moved\n",
    "e.csv": "household_id,coicop,amount\n1,01,1000\n2,01,1500\n2,011,1500\n2,07,500\n3,01,3000\n",
}
LONG = {"members": {"path": "m.csv"}, "expenditures": {"path": "e.csv"}}
ALL_SPENDING = 100 * 1000 + 50 * 2000 + 10 * 3000
SILC_KEYS = {"role": "income", "country": "CH", "format": "eu-silc"}
EPF_KEYS = {"country": "ES", "format": "ine-epf"}
HBS_KEYS = {"country": "BE", "format": "eurostat-hbs"}
EUROMOD_KEYS = {"country": "BE", "format": "euromod"}


def noted(tables, topic):
    rows = tables["notes"].filter(topic=topic)
    return rows.select("count", "amount", "share").rows()


def ids(tables):
    return tables["households"]["household_id"].to_list()


def run_fault(shared, name, change):
    folder = shared / "faults" / name
    study = yaml.safe_load((folder / "study.yaml").read_text())
    change(study["countries"]["XA"]["budget_survey"])
    results = run_in_memory(study, data=folder)
    return results.totals.filter(scenario="baseline")["vat"][0], results.notes


@pytest.mark.slow
def test_a_household_with_no_weight_and_a_member_with_no_age(shared):
    conditions = ["blank(weight)", "blank(age)"]
    vat, notes = run_fault(shared, "rows-to-leave-out", lambda s: s.update(leave_out=conditions))
    assert vat == pytest.approx(20_000)
    assert (counts(notes)["rows_left_out"], counts(notes)["left_out_with_household"]) == (2, 1)


@pytest.mark.slow
def test_a_blank_part_of_derived_spending(shared):
    _, notes = run_fault(shared, "derive-drops-spending", lambda survey: None)
    lost = notes.filter(topic="spending_lost_to_blanks").row(0, named=True)
    assert (lost["level"], lost["amount"]) == ("warning", 120_000)
    assert lost["share"] == pytest.approx(1200 / 6600)
    assert "if_blank: {away: 0} under expenditures" in lost["message"]
    vat, notes = run_fault(
        shared, "derive-drops-spending", lambda s: s["expenditures"].update(if_blank={"away": 0})
    )
    assert vat == pytest.approx(110_000)
    assert notes.filter(stage="ingest", level="warning").is_empty()


def test_a_household_takes_its_members_and_spending_with_it(tmp_path):
    # Members have an age too, but the condition is for the first file that has one.
    tables = ingest(write(tmp_path, TABLE), leave_out="age < 18", period="month", **LONG)
    assert tables["households"].select("household_id", "persons").rows() == [("1", 2), ("3", 2)]
    assert noted(tables, "rows_left_out") == [(1, 12 * 50 * 3000, 150 / 390)]
    # The total 01 stands beside its part, and counts once.
    assert noted(tables, "left_out_with_household") == [
        (1, None, 1 / 5),
        (3, 12 * 50 * 2000, 50 * 2000 / ALL_SPENDING),
    ]


def test_households_are_judged_by_the_members_who_stay(tmp_path):
    conditions = ['status == "moved"', "sum(1) == 1"]
    tables = ingest(write(tmp_path, TABLE), leave_out=conditions, **LONG)
    assert ids(tables) == ["1"]


def test_rows_that_go_cause_no_error_and_keep_the_others_numbers(tmp_path):
    text = "name,pay,size,x01\nTotal,n/a,0,30\na,1000,1,10\nb,900,0,10\nc,3000,2,10\n"
    tables = ingest(
        write(tmp_path, {"h.csv": text}),
        derive={"household_id": "row()", "weight": "1", "persons": "size", "income": "pay / size"},
        leave_out='name == "total" or size == 0',
    )
    assert tables["households"].select("household_id", "income").rows() == [
        ("2", 1000),
        ("4", 1500),
    ]


@pytest.mark.parametrize(
    ("condition", "staying"),
    [
        ("n < 2", "bcd"),
        ("not n < 2", "ac"),
        ("blank(n) or n >= 3", "ab"),
        ("1 < n <= 2", "acd"),
        ("n in (1, 3)", "bc"),
        ("n not in (1, 3)", "acd"),
        ('code == "01"', "bcd"),
        ("code == 1", "cd"),
        ("code != 1", "abd"),
        ("code == n", "bcd"),
        ("left(code, 1) == 0", "bcd"),
        ("(n - 1) / (n - 1) > 0", "ac"),
        ("(n > 1) + (n > 2) == 1", "acd"),
    ],
)
def test_conditions_in_any_mapped_file(tmp_path, condition, staying):
    path = write(tmp_path, {"f.csv": "id,n,code\na,1,01\nb,2,1\nc,,x\nd,3,\n"})
    notes = Notes("test")
    sheet = open_sheet(InputFile.at(path), File(path="", leave_out=condition), "id", notes)
    assert ("".join(sheet.text("id")), sheet.problems) == (staying, [])
    assert counts(notes)["rows_left_out"] == 4 - len(staying)


def test_doubtful_conditions_are_noted(tmp_path):
    path = write(tmp_path, TABLE, ("m.csv", "5,here", "5,"))
    noted = counts(ingest(path, leave_out='status == "moved away"', **LONG)["notes"])
    assert (noted["idle_condition"], noted["condition_undecided"]) == (1, 1)
    assert "idle_condition" in counts(ingest(path, leave_out="status == 1", **LONG)["notes"])
    assert "idle_condition" not in counts(ingest(path, leave_out="income < 0", **LONG)["notes"])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"leave_out": "status == moved"}, "no column moved.* put it in quotes"),
        ({"leave_out": "weight > 0"}, "no row left"),
        ({"leave_out": "status > 1"}, "line 2: status is not a number"),
        ({"leave_out": "income < 0 and blank(status)"}, r"Another file has it"),
        ({"if_blank": {"incme": "0"}}, "under if_blank. Did you mean income"),
        ({"if_blank": {"z*": "0"}}, "under if_blank"),
    ],
)
def test_faults_of_the_keys(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        ingest(write(tmp_path, TABLE), **LONG | keys)


def with_advice(keys, message):
    """Return a survey's keys with the condition that an error advises."""
    advice = message[re.search(r"To (leave out|keep only)|, and add leave_out", message).start() :]
    pattern = r"add (?:leave_out: )?(.+?)(?: to the list leave_out)?(?: under (\w+))?\.( |$)"
    found = re.search(pattern, advice)
    condition, part = found[1], found[2]
    section = keys[part] if part else keys
    section = section | {"leave_out": [*section.get("leave_out", []), condition]}
    return keys | {part: section} if part else section


@pytest.mark.parametrize(
    ("files", "keys", "edit", "households"),
    [
        (TABLE, LONG, ("h.csv", "2,50", "2,"), 2),
        (TABLE, LONG, ("h.csv", "2,50", "2,many"), 2),
        (TABLE, LONG, ("h.csv", "2,50,3000", "2,50,"), 2),
        (TABLE, LONG, ("h.csv", "2,50", ",50"), 2),
        (TABLE, LONG, ("h.csv", "3,10,", "2,50,3000,17\n3,10,"), 3),
        (TABLE, LONG, ("h.csv", "3,10,", "Total,160,9000,\n3,10,"), 3),
        (TABLE, LONG, ("m.csv", "2,17", "2,"), 2),
        (TABLE, LONG, ("m.csv", "1,5", "9,5"), 3),
        (TABLE, LONG, ("e.csv", "2,07", "9,07"), 3),
        (TABLE, LONG, ("e.csv", "2,07", "2,"), 3),
        (TABLE, LONG, ("e.csv", "07,500", "07,n/a"), 3),
        (SILC, SILC_KEYS, ("D.csv", "CH02,70", "CH02,"), 1),
        (SILC, SILC_KEYS, ("R.csv", "102,1982", "102,"), 2),
        (SILC, SILC_KEYS, ("R.csv", "1201", "1301"), 1),
        (SILC, SILC_KEYS, ("P.csv", "102,1,", "102,77,"), 2),
        (EPF, EPF_KEYS, ("mhogar", "1,9,", "1,,"), 2),
        (EPF, EPF_KEYS, ("gastos", "2020,2", "2020,3"), 2),
        (EPF, EPF_KEYS, ("EPFhogar", ",900", ",-9"), 1),
        (HBS_2010, HBS_KEYS, ("hh", "2,80", "2,"), 1),
        (EUROMOD_OUTPUT, EUROMOD_KEYS, ("std", "120.5,19", "120.5,"), 2),
        (EUROMOD_OUTPUT, EUROMOD_KEYS, ("std", "1,102", "1,101"), 2),
    ],
)
def test_following_an_errors_advice_mends_it(tmp_path, files, keys, edit, households):
    path = write(tmp_path, files, edit)
    with pytest.raises(InputError):
        ingest(path, **keys)
    for _ in range(4):
        try:
            tables = ingest(path, **keys)
            break
        except InputError as error:
            keys = with_advice(keys, error.problems[0].message)
    assert len(tables["households"]) == households


def test_the_advice_on_a_derived_blank_names_its_input(tmp_path):
    path = write(tmp_path, {"h.csv": "household_id,weight,persons,pay,tax,x01\n1,2,1,900,,500\n"})
    derive = {"net": "pay - tax", "income": "net"}
    with pytest.raises(InputError, match=r"if_blank: \{tax: VALUE\}"):
        ingest(path, derive=derive)
    tables = ingest(path, derive=derive, if_blank={"tax": "100"})
    assert tables["households"]["income"][0] == 800


def test_blank_spending_is_filled_as_its_warning_says(tmp_path):
    text = "household_id;weight;income;persons;x01;x02;xtra\n1;2,5;900;1;;-9;\n2;1;900;1;500;;\n"
    path = write(tmp_path, {"h.csv": text})
    tables = ingest(path, missing="-9")
    assert noted(tables, "blank_spending") == [(3, None, 0.75)]
    assert "if_blank: {x*: 0}" in tables["notes"].filter(topic="blank_spending")["message"][0]
    tables = ingest(path, missing="-9", if_blank={"x*": "0.5"})
    assert tables["expenditures"]["amount"].to_list() == [0.5, 0.5, 500, 0.5]
    assert tables["households"]["xtra"].null_count() == 2
    assert noted(tables, "money_filled_in") == [(2, 3, 3 / 503)]
    assert "blank_spending" not in counts(tables["notes"])


def test_labels_serve_in_conditions_and_outlast_a_filled_blank(tmp_path):
    frame = pd.DataFrame({"household_id": [1, 2, 3], "tenure": [1, 2, None]})
    frame = frame.assign(weight=1, income=900, persons=1, x01=500)
    labels = {"tenure": {1: "Owner", 2: "Tenant"}}
    pyreadstat.write_dta(frame, tmp_path / "h.dta", variable_value_labels=labels)
    tables = ingest(
        tmp_path / "h.dta", if_blank={"tenure": "unknown"}, leave_out='tenure == "tenant"'
    )
    assert tables["households"]["tenure"].to_list() == ["Owner", "unknown"]


def test_money_that_items_and_missing_incomes_leave_out(tmp_path):
    text = "household_id,weight,income,persons,rice,gifts\n1,2,900,1,500,100\n2,3,,1,200,\n"
    tables = ingest(
        write(tmp_path, {"h.csv": text}),
        items={"rice": "0111", "gifts": "none"},
        missing_income="drop",
        period="quarter",
        exchange_rate=10,
    )
    assert noted(tables, "item_left_out") == [(1, 40 * 200, 200 / 1800)]
    assert noted(tables, "missing_income") == [(1, 40 * 600, 600 / 1600)]
    items = {"01": "01", "011": "02", "07": "none"}
    tables = ingest(write(tmp_path, TABLE), items=items, **LONG)
    assert noted(tables, "item_left_out") == [(1, 50 * 500, 50 * 500 / (ALL_SPENDING + 50 * 1500))]


@pytest.mark.parametrize(
    ("files", "keys", "condition", "amounts"),
    [
        (SILC, SILC_KEYS, 'DB040 == "CH01"', [30 * 30000.5]),
        (EPF, EPF_KEYS, "NUTS1 == 3", [12 * 100 * 2000, 4000]),
        (HBS_2010, HBS_KEYS, "HB05 == 3", [120.5 * (1200 + 700 + 1200)]),
        (EUROMOD_OUTPUT, EUROMOD_KEYS, "sum(dag < 20) > 0", [12 * 120.5 * 2600.5]),
    ],
)
def test_the_money_of_a_household_in_each_format(tmp_path, files, keys, condition, amounts):
    tables = ingest(write(tmp_path, files), leave_out=condition, **keys)
    assert len(tables["households"]) == 1
    notes = tables["notes"].filter(pl.col("topic").str.contains("left_out"))
    assert notes["amount"].drop_nulls().to_list() == pytest.approx(amounts)


def test_leaving_rows_out_is_as_if_the_files_never_had_them(tmp_path):
    rng = np.random.default_rng(0)
    households = pl.DataFrame(
        {"household_id": range(60), "weight": rng.uniform(1, 9, 60), "income": 900}
    )
    members = pl.DataFrame({"household_id": np.arange(150) % 60, "age": rng.integers(0, 90, 150)})
    purchases = pl.DataFrame(
        {"household_id": range(60), "coicop": "01", "amount": rng.uniform(300, 900, 60)}
    )

    def read(households, members, purchases, **keys):
        for name, frame in zip(TABLE, (households, members, purchases), strict=True):
            frame.write_csv(tmp_path / name)
        return ingest(tmp_path / "h.csv", **LONG, **keys)

    conditions = ["weight < 3", "age > 70", "amount > 800", "unmatched()"]
    mapped = read(households, members, purchases, leave_out=conditions)
    members = members.filter(pl.col("age") <= 70)
    staying = households.filter(pl.col("weight") >= 3).join(members, "household_id", how="semi")
    cut = read(
        staying,
        members.join(staying, "household_id", how="semi"),
        purchases.filter(pl.col("amount") <= 800).join(staying, "household_id", how="semi"),
    )
    assert mapped["households"].equals(cut["households"])
    assert mapped["expenditures"].equals(cut["expenditures"])
    spending = purchases["amount"] * households["weight"]
    kept = cut["expenditures"].join(cut["households"], "household_id")
    lost = mapped["notes"].filter(pl.col("message").str.contains("e.csv"))["amount"].sum()
    assert lost + (kept["amount"] * kept["weight"]).sum() == pytest.approx(spending.sum())
