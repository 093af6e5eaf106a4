"""Times in words, such as "about 1000 h"."""

import pytest

from fuzzlife.importing.values.words import WordedTime, read_words


def read(text, unit=None, spread=None):
    return read_words(text, unit=unit, spread=spread)


@pytest.mark.parametrize(
    ("texts", "time"),
    [
        (["100", " 100.0 ", "1e2", "１００"], 100),
        (["1,200.5", "1 200.5", "1'200.5"], 1200.5),
        (["100 ± 5", "100 +/- 5%", "100+-5", "about 100 ± 5 %"], [95, 100, 105]),
        (["100 to 120", "100-120", "100 – 120", "between 100 and 120", "100..120"], [100, 120]),
        (["von 100 bis 120", "entre 100 et 120", "1e2-1.2e2"], [100, 120]),
        (["0...5"], [0, 5]),
        (["less than 100", "<100", "≤ 100", "100 or less"], [0, 100]),
        (["more than 100", ">100", "100+", "At least 100"], [100, None]),
        (["5 ± 10"], [-5, 5, 15]),
    ],
)
def test_phrases_that_need_no_spread(texts, time):
    for text in texts:
        assert read(text) == WordedTime(time, assumed_spread=False)


@pytest.mark.parametrize(
    ("text", "with_5_percent", "with_20"),
    [
        ("about 100", [95, 100, 105], [80, 100, 120]),
        ("Approximately 100", [95, 100, 105], [80, 100, 120]),
        ("~100", [95, 100, 105], [80, 100, 120]),
        ("ca.100", [95, 100, 105], [80, 100, 120]),
        ("about 100 to 120", [95, 100, 120, 126], [80, 100, 120, 140]),
        ("essentially less than 100", [0, 0, 100, 105], [0, 0, 100, 120]),
        ("approximately more than 100", [95, 100, None, None], [80, 100, None, None]),
        ("just before 100", [95, 100, 100], [80, 100, 100]),
        ("just after 100", [100, 100, 105], [100, 100, 120]),
    ],
)
def test_vague_phrases_take_the_rule_or_else_five_percent(text, with_5_percent, with_20):
    assert read(text) == WordedTime(with_5_percent, assumed_spread=True)
    assert read(text, spread=lambda _: 20) == WordedTime(with_20, assumed_spread=False)


@pytest.mark.parametrize(
    ("text", "unit", "time"),
    [
        ("1000h", "hours", 1000),
        ("2 days", "h", 48),
        ("250 h", "100 h", 2.5),
        ("5000 km", "1000 km", 5),
        ("1 mile", "km", 1.609344),
        ("1 year", "days", 365.25),
        ("5k cycles", "cycles", 5000),
        ("1 to 2 days", "h", [24, 48]),
        ("1 day to 30 h", "h", [24, 30]),
        ("10 h ± 30 min", "h", [9.5, 10, 10.5]),
        ("3 Landings", "landing", 3),
    ],
)
def test_units_are_converted(text, unit, time):
    assert read(text, unit) == WordedTime(time, False, unit)


def test_the_spread_is_in_the_datasets_unit():
    assert read("about 2 days", "h", lambda _: 6).time == [42, 48, 54]


def test_without_a_dataset_unit_the_phrases_own_is_reported():
    assert read("2 Tage bis 60 Std.") == WordedTime([2, 2.5], False, "days")


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("1,200", "decimal point"),
        ("about 12,5", "decimal point"),
        ("1.200,5", "decimal point"),
        ("1.2.3", "like 1200.5"),
        ("-5", "0 or more"),
        ("1200-400", "earlier one first"),
        ("1e999", "too large"),
        ("5 km", "cannot be converted"),
        ("1" * 201, "200 characters"),
    ],
)
def test_refusals_say_what_to_write(text, advice):
    with pytest.raises(ValueError, match=advice):
        read(text, "h")


@pytest.mark.parametrize(
    "text",
    [
        *("", "soon", "nan", "inf", "10²", "1½", "5 m", "2 million", "100 and 120", "5%"),
        *("not before 100", "1 h 30 min", "12:30", "2021-03-04", "<100 to 120", "100?"),
    ],
)
def test_what_is_not_certain_is_refused(text):
    with pytest.raises(ValueError, match="cannot be read as a time"):
        read(text)
