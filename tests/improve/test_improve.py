"""Measures and guesses. Unless a test says otherwise, it holds them against `Building` itself."""

import json
import tomllib

import pytest

import envsim
from envsim.api.building import file_of
from envsim.checks.schema import Conditions
from envsim.improve.measures import Proposal
from envsim.improve.ranking import MeasureRanking, SolvedMeasure
from envsim.improve.trials import TrialResult, Trials
from tests.support.files import BARE_CABIN, CABIN, STUD, WINDOW, write_toml

pytestmark = pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")

_COMPUTED = {"u_values": "iso-6946", "bridge_values": "computed"}
# The corners' points are left out, as they take most of the time.
_NO_POINTS = {"corner_roof": 0, "corner_ground": 0}
# Insulated inside, with its window in the cold masonry.
_INSIDE = [{"material": "block", "thickness": 0.2}, {"material": "wool", "thickness": 0.1}]
OLD_CABIN = CABIN | {
    "method": _COMPUTED,
    "psi": {"wall_ground": 0.1},
    "chi": _NO_POINTS,
    "constructions": BARE_CABIN["constructions"] | {"wall": {"layers": _INSIDE}},
    "openings": [WINDOW],
    "details": {"jamb": {"frame_position": 0.3}},
}


def transmission(building):
    table = building.envelope()
    return (table["u_total_w_per_m2k"] * table["area_m2"]).sum()


def h_tb(building):
    return building.bridge_figures()["h_tb_w_per_k"]


@pytest.fixture(scope="module")
def old_cabin(tmp_path_factory):
    return envsim.load_building(write_toml(tmp_path_factory.mktemp("old") / "old.toml", OLD_CABIN))


@pytest.fixture(scope="module")
def found(old_cabin):
    return old_cabin.improve(best=2)


def test_each_design_saves_what_is_stated(old_cabin, found):
    rows = [*found.measures[:5].itertuples(), *found.together.itertuples()]
    assert rows[-1].design == "together"
    for row in rows:
        better = old_cabin.with_values(found.designs[row.design])
        assert h_tb(better) == pytest.approx(row.h_tb_w_per_k)
        assert h_tb(old_cabin) - h_tb(better) == pytest.approx(row.saved_w_per_k, rel=0.02)


def test_what_ends_mould_comes_first_though_it_saves_less(found):
    measures = found.measures
    first = measures[measures["subject"] == "openings"].iloc[0]
    assert "jamb" in found.mould_at
    assert "jamb" in first["ends_mould_at"]
    assert first["f_rsi_before"] < 0.7 < first["f_rsi_after"]
    plain = measures[(measures["ends_mould_at"] == "") & (measures["starts_mould_at"] == "")]
    assert plain["saved_w_per_k"].is_monotonic_decreasing
    assert first.name < plain.index.min()
    assert plain["saved_w_per_k"].max() > first["saved_w_per_k"]


def test_the_chosen_measures_change_different_junctions(found):
    chosen = found.measures[found.measures["chosen"]]
    assert len(set(chosen["subject"])) == 2
    assert found.together["saved_w_per_k"][0] == pytest.approx(chosen["saved_w_per_k"].sum(), 0.02)


def test_a_larger_or_better_strip_saves_more(found):
    """Adding resistance cannot raise a heat flow."""
    saved = found.measures.set_index("design")["saved_w_per_k"]
    for better, worse in [
        ("vip-15x600", "vip-10x600"),
        ("vip-15x600", "vip-15x300"),
        ("vip-15x600", "aerogel-15x600"),
    ]:
        assert saved[f"wall_roof-strip-{better}"] > saved[f"wall_roof-strip-{worse}"]


def test_a_junction_with_a_given_value_is_named_and_not_tried(found):
    assert "wall_ground" not in set(found.measures["subject"])
    assert any("Nothing is tried at wall_ground" in text for text in found.assumptions)


def test_a_guess_moves_h_tb_as_stating_it_does_and_a_stated_option_is_no_guess(old_cabin, found):
    guesses = found.guesses
    assert not guesses["assumed"].str.contains("the frame stands").any()
    lintel = guesses[guesses["assumed"].str.contains("lintel")].iloc[0]
    stated = old_cabin.with_values({"details.head.lintel": lintel["best_way"].split()[0]})
    assert h_tb(stated) - h_tb(old_cabin) == pytest.approx(lintel["best_change_w_per_k"])
    assert guesses["spread_w_per_k"].dropna().is_monotonic_decreasing
    good, usual, poor = (
        found.figures[f"h_tb{way}_w_per_k"] for way in ("_good_practice", "", "_poor_practice")
    )
    assert good <= usual + guesses["best_change_w_per_k"].min() < usual <= poor


def test_the_written_designs_go_at_the_end_of_the_file(old_cabin, found, tmp_path):
    files = found.write(tmp_path / "out")
    assert [file.name for file in files] == ["designs.toml", "study.toml", "best.png"]
    path = write_toml(tmp_path / "mine.toml", OLD_CABIN)
    path.write_text(path.read_text("utf-8") + files[0].read_text("utf-8"), "utf-8")
    together = envsim.load_building(path, "together")
    assert h_tb(together) == pytest.approx(found.together["h_tb_w_per_k"][0])
    assert len(tomllib.loads(files[1].read_text("utf-8"))["cases"]) == 4


def test_an_override_gets_measures_of_its_own():
    parapet = {"on": "south", "details": {"wall_roof": {"form": "parapet"}}}
    tables = BARE_CABIN | {"method": _COMPUTED, "psi": {"wall_ground": 0, "corner": 0}}
    cabin = envsim.load_building(tables | {"chi": _NO_POINTS, "overrides": [parapet]})
    found = cabin.improve()
    row = found.measures[found.measures["subject"] == "parapet at south"].iloc[0]
    assert row["place"] == "at south"
    assert all(path.startswith("overrides.1.details.") for path in found.designs[row["design"]])
    outcomes = found.measures[["measure", "material", "size", "place", "saved_w_per_k"]]
    assert not outcomes.duplicated().any()


def test_mould_is_judged_in_each_place_and_not_by_the_coldest_of_a_kind():
    """A frame in the cold masonry fails, and one in the insulation passes."""
    positions = {"south": 0.3, "north": "insulation", "east": 0.3}
    tables = OLD_CABIN | {"details": {}, "openings": [WINDOW | {"on": on} for on in positions]}
    tables["overrides"] = [
        {"on": on, "details": {"jamb": {"frame_position": at}}} for on, at in positions.items()
    ]
    inside, outside = {"temperature": 20, "humidity": "50 %"}, {"temperature": -5}
    trials = Trials(
        file_of(envsim.load_building(tables)), Conditions(inside=inside, outside=outside)
    )
    assert "jamb" in trials.failing
    south, north, east = (f"overrides.{n}.details.jamb.frame_position" for n in (1, 2, 3))
    assert "jamb" in trials.solve({north: 0.3}).starts_mould
    one = trials.solve({south: "insulation"})
    assert "jamb" in one.ends_mould_in_part and not one.ends_mould + one.starts_mould
    both = trials.solve({south: "insulation", east: "insulation"})
    assert "jamb" in both.ends_mould and not both.ends_mould_in_part


def test_the_measure_that_ends_most_failures_for_mould_comes_first():
    def measure(name, saved, ends):
        result = TrialResult(0.0, {"+x": saved}, {}, (), "", None, (), ends_mould=ends)
        return SolvedMeasure(Proposal("openings", name, "", {}), result)

    some = [measure("a", 9, ()), measure("b", 2, ("jamb",)), measure("c", 1, ("jamb", "head"))]
    (ranking := MeasureRanking(some)).sort()
    assert [one.proposal.measure for one in ranking.measures] == ["c", "b", "a"]


@pytest.mark.slow
def test_a_price_on_junctions_where_a_measure_is_not_drawn_is_named():
    """The south window's frame is as deep as the wall, so leaves no reveal to line."""
    flush = {"on": "south", "details": {"jamb": {"frame_depth": 0.3}}}
    tables = OLD_CABIN | {"openings": [WINDOW, WINDOW | {"on": "north"}], "overrides": [flush]}
    costs = {"heating": {"price": 0.1}, "details": {"jamb": {"reveal_insulation": {"per_m": 9}}}}
    with pytest.warns(envsim.EnvsimWarning, match="on 12.0 m, but drawn on 6.0 m.*too long"):
        envsim.load_building(tables).improve(costs=costs)


@pytest.mark.slow
def test_a_guess_about_one_wall_is_not_credited_with_anothers_change():
    """The framed wall's window stands in its insulation already, and the masonry's does not."""
    studs = {"layers": [{"material": "wool", "thickness": 0.1, "frame": STUD}]}
    cavity = {"layers": [*_INSIDE, {"material": "block", "thickness": 0.25}]}
    found = envsim.load_building(
        OLD_CABIN
        | {"details": {}, "psi": {"wall_ground": 0, "wall_roof": 0, "corner": 0}}
        | {"constructions": OLD_CABIN["constructions"] | {"wall": cavity, "framed": studs}}
        | {"surfaces": {"north": {"construction": "framed"}}}
        | {"openings": [WINDOW, WINDOW | {"on": "north"}]}
    ).improve()
    guesses = found.guesses.set_index("assumed")
    in_frame = guesses.loc["the frame stands in the middle of the structure"]
    in_masonry = guesses.loc["the frame reaches 30 mm over the cavity"]
    assert in_frame["worst_change_w_per_k"] < 0.1 * in_masonry["worst_change_w_per_k"]


def test_wider_studs_save_what_the_wall_loses_less():
    studs = {"material": "wool", "thickness": 0.1, "frame": STUD | {"spacing": 0.4}}
    wall = {"layers": [studs, {"material": "block", "thickness": 0.015}]}
    cabin = envsim.load_building(
        BARE_CABIN
        | {"method": _COMPUTED, "psi": {"wall_ground": 0, "wall_roof": 0}, "chi": _NO_POINTS}
        | {"constructions": BARE_CABIN["constructions"] | {"wall": wall}}
    )
    saved = cabin.improve().measures.set_index("design")["saved_w_per_k"]
    wider = cabin.with_values({"constructions.wall.layers.1.frame.spacing": 0.6})
    expected = transmission(cabin) - transmission(wider)
    assert saved["frame-of-wall-wider-spacing-600"] == pytest.approx(expected, rel=0.01)
    assert saved["frame-of-wall-board-over-the-frame-xps-30"] > expected


@pytest.mark.slow
def test_the_study_gives_the_stated_kwh_and_the_payback_is_price_over_saving(old_cabin, tmp_path):
    """By hand: 28 m of strip at 10 a metre, and a kWh of heating at 0.2 / 0.8."""
    costs = {
        "heating": {"price": 0.2, "efficiency": 0.8},
        "cooling": {"price": 0},
        "details": {"wall_roof": {"strip": {"per_m": 10}}},
    }
    found = old_cabin.improve("chicago", costs=costs, best=2)
    strip = found.measures.set_index("design").loc["wall_roof-strip-vip-15x600"]
    assert strip["investment"] == pytest.approx(280)
    assert strip["simple_payback_years"] == pytest.approx(280 / (0.25 * strip["heating_saved_kwh"]))
    assert found.measures.query("subject == 'openings'")["investment"].isna().all()
    table = envsim.load_study(found.write(tmp_path)[1]).run().table
    heating = table["heating_kwh"]
    assert "investment" in table
    stated = found.together["heating_saved_kwh"][0]
    assert heating.iloc[0] - heating.iloc[-1] == pytest.approx(stated, rel=0.01)
    # A W/K costs Chicago's 84,000 K·h below 18 °C, less what the sun and gains cover.
    assert 40 < stated / found.together["saved_w_per_k"][0] < 84


def test_the_command_prints_the_ranking_and_the_same_as_json(old_cabin, found, command, tmp_path):
    path = write_toml(tmp_path / "old.toml", OLD_CABIN)
    status, text, _ = command("improve", path, "--best", 2)
    assert status == 0
    assert "fails for mould at" in text
    assert "Most worth checking on site" in text
    printed = json.loads(command("improve", path, "--best", 2, "--json")[1])
    assert [row["design"] for row in printed["measures"]] == list(found.measures["design"])


def test_given_values_are_computed_with_a_warning():
    cabin = envsim.load_building(OLD_CABIN | {"method": {"u_values": "iso-6946"}})
    with pytest.warns(envsim.EnvsimWarning, match="only what is drawn can be improved"):
        found = cabin.improve(best=1)
    assert found.designs["as-it-is"] == {"method.bridge_values": "computed"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"best": 0}, "best: is 0"),
        ({"weather": "atlantis"}, "atlantis"),
        ({"costs": {"heating": {"prise": 1}}}, "costs"),
    ],
)
def test_bad_arguments_are_refused(old_cabin, arguments, message):
    with pytest.raises(envsim.InputError, match=message):
        old_cabin.improve(**arguments)


def test_a_building_with_nothing_drawn_is_refused():
    tables = BARE_CABIN | {"method": _COMPUTED, "chi": _NO_POINTS}
    with pytest.raises(envsim.InputError, match="no junction is computed"):
        envsim.load_building(tables).improve()
