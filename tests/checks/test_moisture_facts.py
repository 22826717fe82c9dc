"""What ISO 13788 and the engine lay down about moisture."""

import pytest

import envsim
from envsim.layers.moisture import saturation_pressure
from tests.support.files import STUDIES


def mould(**more):
    airs = {"inside": {"temperature": 20, "humidity": 60}, "outside": {"temperature": -5}}
    wall = {"element": "wall", "layers": [{"resistance": 1.0}], "conditions": airs | more}
    return envsim.check(wall).table.set_index("check").loc["mould"]


def test_mould_is_judged_behind_a_quarter_of_a_square_metre_kelvin_per_watt():
    # By hand. Air of 20 °C and 60 % reaches 80 % at 15.4 °C.
    assert (mould()["value"], mould()["passed"]) == (pytest.approx(20 - 25 * 0.25 / 1.29), False)
    assert mould(inside_resistance=0.13)["value"] == pytest.approx(20 - 25 * 0.13 / 1.17)


def test_a_generated_years_humidity_is_over_ice_as_the_checks_read_it():
    hours = envsim.load_weather("generated:stockholm").hourly.query("dry_bulb_c < -8")
    held = hours["dry_bulb_c"].map(saturation_pressure) * hours["relative_humidity_percent"] / 100
    assert len(hours) and held.tolist() == pytest.approx(
        hours["dew_point_c"].map(saturation_pressure).tolist(), rel=0.003
    )


def roof(humidity, **more):
    air = {"interstitial.inside.humidity": humidity} | {f"interstitial.{k}": more[k] for k in more}
    return envsim.check(STUDIES / "checks" / "flat-roof.toml", air)


def test_a_roof_that_dries_only_if_it_is_as_warm_as_the_air_is_named():
    with pytest.warns(envsim.EnvsimWarning, match="dries out only if it is as warm as the air"):
        assert roof(52).passed
    assert not roof(52, roof_colder_by=2).passed


@pytest.mark.filterwarnings("error::envsim.EnvsimWarning")
def test_a_stated_difference_or_a_safe_roof_needs_no_warning():
    assert roof(52, roof_colder_by=0).passed and roof(25).passed
