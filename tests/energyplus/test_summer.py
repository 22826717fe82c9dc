"""Shade, blinds, open windows and control, each with the effect that physics gives it."""

import numpy as np
import pytest

import envsim
from envsim.api.building import file_of
from tests.support.files import WINDOW, needs_shared
from validation import ashrae_140, steady
from validation.house import house

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")


@pytest.fixture
def sunny(cabin):
    window = WINDOW | {"name": "big", "width": 6, "height": 1.5}
    return cabin.with_values({"openings": [window], "operation.gains": [{"power": 300}]})


def run(building, *, pack=True, **cases):
    listed = [{"name": name, **values} for name, values in {"base": {}, **cases}.items()]
    study = envsim.Study(building, "chicago", cases=listed)
    results = study.run(pack=pack, cache=pack)
    assert results.manifest["engine_messages"] == []
    return results.table.set_index("name")


def test_shades_stand_where_they_are_worked_out_by_hand(sunny):
    changes = {
        "geometry.storey_heights": [2.7, 2.7],
        "geometry.orientation": 90,
        "openings.big.overhang": {"depth": 1, "gap": 0.1, "extension": 0.5},
        "openings.big.fins": {"depth": 0.4, "side": "left"},
        "balconies": [{"on": "north", "storey": 2, "offset": 1, "width": 3, "depth": 2}],
        "psi.balcony": 0.5,
    }
    building = sunny.with_values(changes)
    boxes = {
        shade.name: [*np.min(shade.vertices, axis=0), *np.max(shade.vertices, axis=0)]
        for shade in file_of(building).layout.shades
    }
    assert boxes == {
        "balcony 1": pytest.approx([4, 6, 2.7, 7, 8, 2.7]),
        "big overhang": pytest.approx([0.5, -1, 2.6, 7.5, 0, 2.6]),
        "big left fin": pytest.approx([1, -0.4, 1, 1, 0, 2.5]),
    }
    # Turned a quarter clockwise, north becomes east.
    balcony = building.to_idf().idfobjects["Shading:Building:Detailed"][0]
    assert np.min(balcony.coords, axis=0) == pytest.approx([6, -7, 2.7])


@pytest.mark.slow
def test_every_kind_of_shade_cuts_the_cooling_and_shades_its_own_case_alone(sunny):
    balcony = {"on": "south", "storey": 2, "offset": 0, "width": 8, "depth": 1}
    tall = sunny.with_values({"geometry.storey_heights": [2.7, 1], "psi.balcony": 0})
    cases = {
        "overhang": {"openings.big.overhang": {"depth": 1, "gap": 0.2, "extension": 1}},
        "balcony": {"balconies": [balcony]},
        "fins": {"openings.big.fins": 1},
        "eaves": {"roof.overhang": 1},
        "warmer": {"operation.heating_setpoint": 21},
    }
    together, alone = (run(tall, pack=pack, **cases)["cooling_kwh"] for pack in (True, False))
    assert together.tolist() == pytest.approx(alone.tolist(), rel=1e-3)
    assert together["balcony"] == pytest.approx(together["overhang"], rel=1e-3)
    assert together["overhang"] < together["eaves"] < 0.95 * together["base"]
    assert together["fins"] < 0.97 * together["base"]


@pytest.mark.slow
def test_blinds_keep_out_the_summers_sun_and_let_in_the_winters(sunny):
    table = run(
        sunny,
        outside={"operation.blinds": True},
        inside={"operation.blinds.position": "inside"},
        all_year={"operation.blinds.room_above": 0},
        never={"operation.blinds.sun_above": 1400},
    )
    heating, cooling = table["heating_kwh"], table["cooling_kwh"]
    assert cooling["outside"] < 0.7 * cooling["base"] and cooling["outside"] < cooling["inside"]
    assert cooling["inside"] < cooling["base"] == pytest.approx(cooling["never"], rel=1e-3)
    assert heating["outside"] < 1.05 * heating["base"] < heating["all_year"] / 1.2


def test_an_inside_blind_sends_back_out_what_it_reflects(sunny):
    """What a cloth neither passes nor reflects, it absorbs, and that heat stays in the room."""
    cloth = {"position": "inside", "transmittance": 0.1}
    shades = {"dark": 0.1, "white": 0.8}
    cases = {name: {"operation.blinds": cloth | {"reflectance": r}} for name, r in shades.items()}
    cooling = run(sunny, **cases)["cooling_kwh"]
    assert cooling["white"] < 0.85 * cooling["dark"]
    (written,) = sunny.with_values(cases["white"]).to_idf().idfobjects["WindowMaterial:Shade"]
    assert (written.Solar_Transmittance, written.Solar_Reflectance) == (0.1, 0.8)
    assert (written.Visible_Transmittance, written.Visible_Reflectance) == (0.1, 0.8)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_a_loft_follows_the_outside_air_more_closely_the_more_it_is_aired(cabin, tmp_path):
    loft = cabin.with_values({"roof": {"shape": "gable", "pitch": 30, "insulated": "ceiling"}})
    rates = {"roof.loft_air_changes": [0, 3, 100]}
    results = envsim.Study(loft, "chicago", vary=rates, hourly=True).run(tmp_path)
    outside = envsim.load_weather("chicago").hourly["dry_bulb_c"].mean()
    sealed, usual, windy = (
        results.hourly(case).filter(like="loft").mean().item() - outside for case in (1, 2, 3)
    )
    assert sealed > usual + 0.3 > windy + 1 and abs(windy) < 0.5


def test_open_windows_cool_only_while_it_is_cooler_outside(sunny):
    table = run(
        sunny,
        open={"operation.window_opening": True},
        never_cool_enough={"operation.window_opening": {"cooler_by": 30}},
    )
    heating, cooling = table["heating_kwh"], table["sensible_cooling_kwh"]
    assert cooling["open"] < 0.6 * cooling["base"] and heating["open"] < 1.03 * heating["base"]
    assert cooling["never_cool_enough"] == pytest.approx(cooling["base"], rel=1e-3)


@pytest.mark.slow
def test_without_cooling_the_hours_above_the_limit_are_those_of_the_warmest_zone(sunny, tmp_path):
    zones = {"Σαλόνι +1": {"storeys": [1]}, "upstairs": {"storeys": [2]}}
    off = sunny.with_values(
        {"geometry.storey_heights": [2.7, 2.7], "zones": zones, "operation.cooling": False}
    )
    vary = {"operation.overheating_above": [26, 30]}
    results = envsim.Study(off, "chicago", vary=vary, hourly=True).run(tmp_path / "out")
    assert results.table["cooling_kwh"].tolist() == [0, 0]
    operative = results.hourly(1).filter(like="operative_c")
    counted = [(operative > limit + 0.01).sum().max() for limit in (26, 30)]
    assert operative.shape[1] == 2 and counted[0] > counted[1] > 0
    assert results.table["overheating_hours"].tolist() == pytest.approx(counted, abs=1)
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "above its limit for" in page and "There is no cooling." in page
    assert "Cooling holds" not in page and (tmp_path / "out/charts/overheating.png").is_file()


def test_a_cooled_building_has_hours_only_if_a_limit_is_stated(sunny):
    held = {"operation.control": "operative", "operation.overheating_above": 26}
    hours = run(sunny, air={"operation.overheating_above": 26}, operative=held)["overheating_hours"]
    # Sunlit surfaces are warmer than air that is held at 26 °C.
    assert np.isnan(hours["base"]) and hours["air"] > 1000 and hours["operative"] < hours["air"]


def test_operative_control_does_not_dry_the_room(sunny):
    """With no share for the surfaces it is the air's thermostat, so the loads must be equal."""
    aired = sunny.with_values({"operation.infiltration.air_changes": 0.5})
    operative = {"operation.control": "operative"}
    table = run(aired, same=operative | {"operation.radiant_share": 0}, usual=operative)
    loads = table[["heating_kwh", "sensible_cooling_kwh", "latent_cooling_kwh"]]
    assert loads.loc["same"].tolist() == pytest.approx(loads.loc["base"].tolist(), rel=1e-3)
    assert not table["message"].any()


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_a_set_point_that_the_supply_air_cannot_hold_is_named(sunny):
    changes = {"control": "operative", "radiant_share": 0.89, "cooling_setpoint": 20.5}
    changes["gains"] = [{"power": 12_000, "radiant": 1}]
    table = run(sunny, hot={f"operation.{key}": value for key, value in changes.items()})
    assert "not cold enough" in table["message"]["hot"] and not table["message"]["base"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"operation.blinds": True}, "operation.blinds counts for nothing"),
        ({"operation.window_opening": True}, "'building' has no window"),
        ({"operation.radiant_share": 0.6}, "radiant_share counts for nothing"),
    ],
)
def test_what_has_nothing_to_act_on_is_named(cabin, changes, message):
    with pytest.warns(envsim.EnvsimWarning, match=message):
        cabin.with_values(changes).envelope()


def test_windows_may_not_open_against_the_heating(sunny):
    with pytest.raises(envsim.InputError, match=r"window_opening.room_above: .* Raise it"):
        sunny.with_values({"operation.window_opening.room_above": 19}).envelope()


@pytest.mark.slow
def test_operative_control_loses_nearly_all_the_folded_heat_and_air_control_four_fifths():
    """Surfaces cool as they lose more, and air control lets them. The shares are the design's."""
    air, half, two_thirds = steady.shares_lost(house("vip"), steady.CONTROLS).values()
    assert air == pytest.approx(0.82, abs=0.03) and two_thirds == pytest.approx(0.98, abs=0.02)
    assert air < half < two_thirds


@needs_shared
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_with_the_engines_own_convection_ashrae_140s_cases_lie_in_the_ranges_of_2020():
    table = ashrae_140.loads(ashrae_140.in_denver("DOE-2"))
    assert table["envsim_mwh"].between(table["low_2020_mwh"], table["high_2020_mwh"]).all()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_ashrae_140s_cases_lie_near_the_published_ranges():
    """In Golden's weather, for want of Denver's, so within 3 % of the two editions' span."""
    table = ashrae_140.loads()
    ends = table.filter(regex="^(low|high)")
    shares = map(ashrae_140.beyond, table["envsim_mwh"], ends.min(axis=1), ends.max(axis=1))
    assert max(map(abs, shares)) < 0.03
    cooling = table[table["load"] == "cooling"].set_index("case")["envsim_mwh"]
    # What each shade saves, in the six programs of 2020.
    assert 1.259 <= cooling[600] - cooling[610] <= 1.929
    assert 1.059 <= cooling[620] - cooling[630] <= 1.651
