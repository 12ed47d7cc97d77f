"""An invented index with round numbers runs, although no real one would move as it does."""

import pytest

from whopays.catalog import InputError, Notes
from whopays.storage.economy.price_index import read_price_index
from whopays.storage.files import InputFile
from whopays.transforms.harmonise.price_index import check_levels
from whopays.transforms.shocks.inflation import Inflation

from studies import counts

SETTINGS = Inflation.model_validate({"path": "index.csv", "from": "2021", "to": "2022"})


def topics(lines):
    notes = Notes("index", "ES")
    file = InputFile.in_memory(f"coicop,2021,2022\n{lines}".encode(), "index.csv")
    check_levels(read_price_index(file, SETTINGS, notes), (2021, 2022), SETTINGS, notes)
    return set(counts(notes))


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("00,100,200\n01,100,200\n", set()),
        ("00,10,15\n01,10,25\n", set()),
        ("00,100,80\n01,100,80\n", {"index_jump"}),
        ("01,2,3\n045,4,8\n", {"odd_index"}),
    ],
)
def test_round_levels_are_not_refused(lines, expected):
    assert topics(lines) == expected


@pytest.mark.parametrize(
    "lines", ["00,125,100\n", "00,3.1,8.4\n01,7,9\n", "00,100,108\n01,5,8.4\n045,100,120\n"]
)
def test_rates_and_a_new_base_are_refused(lines):
    with pytest.raises(InputError):
        topics(lines)
