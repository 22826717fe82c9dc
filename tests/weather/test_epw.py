"""The engine is given only the clean text, so the same clean text means the same loads."""

import io
import re
import zipfile
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import envsim
from envsim.weather.epw import parse_epw
from envsim.weather.year import COLUMNS
from tests.support.files import SHARED, needs_shared


@cache
def clean():
    return envsim.load_weather("generated:athens").to_epw()


def with_rows(change, head=str):
    lines = clean().splitlines()
    rows = change([line.split(",") for line in lines[8:]])
    return "\n".join([*map(head, lines[:8]), *map(",".join, rows)]).encode()


def with_leap_day(rows):
    return (
        rows[: 59 * 24]
        + [[*row[:2], "29", *row[3:]] for row in rows[58 * 24 : 59 * 24]]
        + rows[59 * 24 :]
    )


def with_field(index, value, count):
    return with_rows(
        lambda rows: [
            [*r[:index], value, *r[index + 1 :]] if 100 <= n < 100 + count else r
            for n, r in enumerate(rows)
        ]
    )


def zipped():
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("site/year.epw", clean())
        archive.writestr("site/year.stat", "other")
    return stream.getvalue()


SAVED = {
    "byte-order mark": lambda: clean().encode("utf-8-sig"),
    "UTF-16": lambda: clean().encode("utf-16"),
    "Latin-1": lambda: clean().replace("COMMENTS 2,", "COMMENTS 2,Zürich").encode("latin-1"),
    "CR": lambda: clean().replace("\n", "\r").encode(),
    "blank lines": lambda: clean().replace("\n", "\r\r\n\r\n").encode(),
    "quoted lines": lambda: re.sub(r"(?m)^(.+)$", r'"\1"', clean()).encode(),
    "trailing commas": lambda: clean().replace("\n", ",,,\n").encode(),
    "32 columns": lambda: with_rows(lambda rows: [row[:32] for row in rows]),
    "70 columns": lambda: with_rows(lambda rows: [row + ["0"] * 35 for row in rows]),
    "mangled dates": lambda: clean().replace("1/1,12/31", "01-Jan,31-Dec").encode(),
    "semicolons": lambda: re.sub(r"(\d)\.(\d)", r"\1,\2", clean().replace(",", ";")).encode(),
    "leap year, no flag": lambda: with_rows(with_leap_day),
    "leap year, flagged": lambda: with_rows(
        with_leap_day, lambda line: line.replace(",No,", ",Yes,")
    ),
    "half-hourly": lambda: with_rows(
        lambda rows: [[*r[:4], m, *r[5:]] for r in rows for m in ("30", "60")]
    ),
    "zip": zipped,
    "marker in an unused field": lambda: with_field(16, "999999", 8000),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_year_however_saved_is_its_clean_twin(how):
    assert parse_epw(SAVED[how](), "a").to_epw().splitlines() == clean().splitlines()


def test_missing_values_are_counted_and_filled():
    year = parse_epw(with_field(6, "99.9", 30), "a")
    assert "dry_bulb_c was missing or impossible in 30 hours" in year.repairs[0]
    assert year.hourly["dry_bulb_c"].between(-10, 45).all()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: with_field(6, "99.9", 1000), "1,000 hours.*limit of 5%"),
        (lambda: with_rows(lambda rows: rows[: 24 * 11]), "from 1 January to 11 January"),
        (lambda: with_rows(lambda rows: rows + rows), "more than once"),
        (lambda: b"<html>Not found</html>", "no rows of weather"),
        (lambda: zipped()[:500], "damaged"),
    ],
)
def test_what_is_no_whole_year_is_refused(content, message):
    with pytest.raises(envsim.InputError, match=message):
        parse_epw(content(), "a")


@settings(max_examples=5)
@given(st.integers(0, 2**32 - 1))
@pytest.mark.slow
def test_any_year_survives_a_round_trip(seed):
    year, random = parse_epw(clean().encode(), "a"), np.random.default_rng(seed)
    columns = {
        c.name: random.uniform(c.low, c.high, 8760).round(0 if c.high > 1000 else 3)
        for c in COLUMNS
    }
    year = replace(year, hourly=pd.DataFrame(columns, year.hourly.index))
    pd.testing.assert_frame_equal(
        parse_epw(year.to_epw().encode(), "a").hourly, year.hourly, check_freq=False
    )


def test_degree_days_of_a_steady_year():
    year = parse_epw(with_rows(lambda rows: [[*row[:6], "8", *row[7:]] for row in rows]), "a")
    assert year.monthly()[["heating_degree_days", "cooling_degree_days"]].sum().tolist() == [
        3650,
        0,
    ]


@needs_shared
@pytest.mark.slow
def test_all_awkward_years_run_but_the_part_year(cabin):
    files = sorted((SHARED / "weather" / "awkward").glob("*.epw"))
    part = next(path for path in files if "11days" in path.name)
    with pytest.raises(envsim.InputError, match="covers only"):
        envsim.load_weather(part)
    with pytest.warns(envsim.EnvsimWarning):
        table = envsim.Study(cabin, [path for path in files if path != part]).run().table
    assert list(table["status"]) == ["ok"] * 7 and (table["total_kwh"] > 500).all()
