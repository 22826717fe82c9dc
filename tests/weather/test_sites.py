"""An EPW's site and pressure, where they are not as the format has them."""

import pytest

import envsim
from envsim.weather.epw import parse_epw


@pytest.fixture(scope="module")
def lines():
    return envsim.load_weather("chicago").to_epw().split("\n")


def at(location, lines):
    return parse_epw("\n".join([f"LOCATION,{location}", *lines[1:]]).encode(), "year")


@pytest.mark.parametrize(
    "location",
    [
        "Chicago,USA,TMY3,725300,41.98,-87.92,-6,201",
        "Chicago,O'Hare,IL,USA,TMY3,725300,41.98,-87.92,-6,201",
        "Chicago,IL,USA,TMY3,725300,41.98,-87.92,-6,201,2005",
        "Chicago,IL,USA,TMY3,725300,41.98,-87.92,-6,201,checked",
    ],
)
def test_the_four_numbers_are_found_beside_a_field_too_many_or_too_few(lines, location):
    year = at(location, lines)
    site = year.site
    assert (site.latitude, site.longitude, site.time_zone, site.elevation) == (
        41.98,
        -87.92,
        -6,
        201,
    )
    assert "It was read as latitude 41.98" in year.repairs[0]


@pytest.mark.parametrize(
    "location", ["Chicago,IL,USA,TMY3,725300,41.98,-87.92,-6", "Accra,-,GHA,x,1,5.6,-0.2,0,6,0"]
)
def test_they_are_not_guessed(lines, location):
    with pytest.raises(envsim.InputError, match="LOCATION"):
        at(location, lines)


def test_a_longitude_that_is_hours_from_its_time_zone_is_named(lines):
    assert "11.9 hours" in at("Chicago,IL,USA,TMY3,725300,41.98,87.92,-6,201", lines).repairs[0]
    assert not at("Apia,-,WSM,x,1,-13.8,-171.8,13,2", lines).repairs


def test_a_year_without_pressure_takes_the_standard_atmospheres(lines):
    rows = [",".join([*c[:9], "999999", *c[10:]]) for c in (r.split(",") for r in lines[8:-1])]
    year = at("High,-,-,x,1,41.98,-87.92,-6,1000", lines[:8] + rows)
    # ASHRAE's table of the standard atmosphere has 89.875 kPa at 1,000 m.
    assert set(year.hourly["pressure_pa"]) == {89875} and "pressure_pa" in year.repairs[0]
