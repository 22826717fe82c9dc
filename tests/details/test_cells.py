"""A framed construction's repeating cells, against cells typed by hand and against bounds."""

import math

import pytest

import envsim
from envsim.api.building import file_of
from envsim.layers.framing import FrameSpec, fit_stud
from envsim.layers.periodic import periodic_response
from tests.support.files import STUD, assert_all_pass
from validation import cells

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")
MATERIALS = {
    name: {"conductivity": conductivity, "density": density, "specific_heat": 1000}
    for name, conductivity, density in (
        ("wool", 0.04, 30),
        ("wood", 0.13, 500),
        ("board", 0.25, 900),
    )
}
TIMBER = {"profile": "timber", "material": "wood", "spacing": 0.6, "flange": 0.045}
GIRT = {"profile": "Z", "direction": "level", "spacing": 0.6, "flange": 0.038, "sheet": 0.0012}
HAT = GIRT | {"profile": "hat", "lip": 0.012, "sheet": 0.0006}
BOARD = {"material": "board", "thickness": 0.0125}
CLIP = {"per_m2": 3, "width": 0.08, "sheet": 0.002, "method": "3d"}


def wool(thickness, frame=None, **keys):
    return {"material": "wool", "thickness": thickness, **keys} | (
        {"frame": frame} if frame else {}
    )


def checked(*layers, **tables):
    return envsim.check({"element": "wall", "layers": layers, "materials": MATERIALS, **tables})


def u_value(*layers):
    return checked(*layers).elements[0].u_effective_w_per_m2k


def test_crossed_frames_and_a_clip_agree_with_their_cells_typed_as_boxes():
    assert_all_pass(cells.typed_cells())


@pytest.mark.parametrize(
    ("frame", "steel"),
    [
        (GIRT, (0.1 + 2 * (0.038 - 0.0012)) * 0.0012),
        (HAT, (2 * 0.1 + 0.038 - 2 * 0.0006 + 2 * 0.012) * 0.0006),
    ],
)
def test_a_z_and_a_hat_hold_the_steel_of_their_unfolded_sheet(frame, steel):
    assert fit_stud(FrameSpec(**frame), 0.1).volume_fraction(0.1) == pytest.approx(steel / 0.06)


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_a_hats_two_webs_conduct_as_plain_sheets_between_isothermal_faces():
    sheet = {"material": "sheet", "thickness": 0.05}
    materials = MATERIALS | {"sheet": {"conductivity": 500, "density": 8000}}
    (wall,) = checked(sheet, wool(0.1, HAT), sheet, materials=materials).elements
    conductance = (0.04 + 50 * 2 * 0.0006 / 0.6) / 0.1
    assert wall.u_effective_w_per_m2k == pytest.approx(1 / (0.1702 + 1 / conductance), rel=0.015)


def test_a_lone_frame_loses_the_same_whichever_way_it_runs():
    level, upright = (wool(0.1, GIRT | {"direction": way}) for way in ("level", "upright"))
    assert u_value(level, BOARD) == u_value(upright, BOARD)


@pytest.mark.slow
def test_crossed_frames_lie_between_frames_in_line_and_staggered_ones_at_any_spacings():
    def with_girts(**keys):
        return u_value(wool(0.1, GIRT | keys), BOARD, wool(0.1, STUD), BOARD)

    in_line, staggered = (with_girts(direction="upright", staggered=flag) for flag in (False, True))
    assert staggered < with_girts() < in_line
    assert with_girts(spacing=0.62) < with_girts(spacing=0.587) < with_girts(spacing=0.55)


def test_spacings_that_are_rounded_from_inches_line_up():
    def side_by_side(outer, inner):
        frames = GIRT | {"direction": "upright", "spacing": outer}, STUD | {"spacing": inner}
        return u_value(wool(0.1, frames[0]), wool(0.1, frames[1]), BOARD)

    assert side_by_side(0.61, 0.406) == pytest.approx(side_by_side("24 in", "16 in"), rel=0.005)


@pytest.mark.parametrize("noggins", [0, 2])
def test_plates_and_noggins_put_u_between_iso_6946s_two_limits(noggins):
    frame = TIMBER | {"height": 2.4, "noggins": noggins}
    share = 1 - (1 - 0.075) * (1 - (2 + noggins) * 0.045 / 2.4)
    rest = 0.17 + 2 * 0.05
    parallel = share / (rest + 0.14 / 0.13) + (1 - share) / (rest + 0.14 / 0.04)
    isothermal = 1 / (rest + 0.14 / (share * 0.13 + (1 - share) * 0.04))
    assert parallel < u_value(BOARD, wool(0.14, frame), BOARD) < isothermal
    assert fit_stud(FrameSpec(**frame), 0.14).volume_fraction(0.14) == pytest.approx(share)


def test_a_timber_fraction_is_studs_that_take_that_share_of_the_face():
    by_fraction = {"profile": "timber", "material": "wood", "fraction": "15 %"}
    by_spacing = TIMBER | {"flange": 0.038, "spacing": 0.038 / 0.15}
    assert u_value(wool(0.14, by_fraction), BOARD) == u_value(wool(0.14, by_spacing), BOARD)


@pytest.mark.slow
def test_a_clip_loses_more_on_a_stud_and_more_again_where_it_carries_a_rail():
    def added(outer, inner):
        return u_value(wool(0.1, outer, fixings=CLIP), BOARD, inner, BOARD) - u_value(
            wool(0.1, outer), BOARD, inner, BOARD
        )

    on_stud = added(None, wool(0.1, STUD))
    assert 0 < added(None, wool(0.1)) < on_stud / 2
    assert on_stud < added(GIRT | {"depth": 0.025}, wool(0.1, STUD)) < 3 * 50 * 0.08 * 0.002 / 0.075


def test_members_of_the_layers_own_material_leave_the_daily_cycle_of_iso_13786():
    frame = TIMBER | {"material": "board"}
    solid = {"material": "board", "thickness": 0.1}
    plain = checked(wool(0.05), solid, solid).sections[0].periodic
    frames = frame | {"direction": "level"}, frame | {"height": 2.4, "noggins": 1}
    framed = checked(wool(0.05), *(solid | {"frame": one} for one in frames)).sections[0].periodic
    assert vars(framed) == pytest.approx(vars(plain), rel=0.015)


@pytest.mark.parametrize("keys", [{"frame": STUD}, {"frame": STUD | {"height": 2.4}}, {}])
def test_a_light_wall_passes_its_whole_u_in_a_daily_cycle(keys):
    """It stores next to no heat, so the cycle is the steady state, studs and all."""
    result = checked(wool(0.1, **keys), BOARD, **({} if keys else {"delta_u": 0.2}))
    cycle = result.sections[0].periodic
    assert cycle.transmittance_w_per_m2k == pytest.approx(
        result.elements[0].u_effective_w_per_m2k, rel=0.02
    )
    assert cycle.decrement == pytest.approx(1, abs=0.02)


@pytest.mark.slow
def test_the_coldest_surface_is_where_steel_meets_steel():
    conditions = {"inside": {"temperature": 20, "humidity": "50 %"}, "outside": {"temperature": 0}}

    def factor(*layers):
        return checked(*layers, BOARD, conditions=conditions).sections[0].steady.surface.f_rsi

    studs = factor(wool(0.05), BOARD, wool(0.1, STUD))
    assert factor(wool(0.05, GIRT), BOARD, wool(0.1, STUD)) < studs - 0.005
    assert factor(wool(0.05, fixings=CLIP), BOARD, wool(0.1, STUD)) < studs - 0.005


@pytest.mark.slow
def test_the_dynamic_wall_has_the_daily_cycle_of_its_cells(cabin):
    layers = [BOARD, wool(0.08, GIRT), BOARD, wool(0.1, STUD | {"height": 2.7}), BOARD]
    changes = {"constructions.wall.layers": layers, "method.folding": "dynamic"}
    house = cabin.with_values(changes | {"materials.board": MATERIALS["board"]})
    wall = next(one for one in file_of(house).bridged("studs").assemblies if one.frame_cells)
    fitted = periodic_response(wall.folded, wall.surface.films)
    cycle = checked(*layers).sections[0].periodic
    assert abs(fitted.transmittance) == pytest.approx(cycle.transmittance_w_per_m2k, rel=0.03)
    assert fitted.lag / 3600 == pytest.approx(cycle.lag_h, abs=0.25)


@pytest.mark.slow
def test_the_report_draws_a_3d_cell_and_a_3d_line(cabin, tmp_path):
    webs = {"material": "wool", "thickness": 0.1, "webs": {"width": 0.1, "spacing": 0.4}}
    changes = {"constructions.wall.layers": [wool(0.05, GIRT), wool(0.1, STUD)]}
    changes |= {"psi.wall_roof": "computed", "details.wall_roof.thermal_break": webs}
    envsim.Study(cabin.with_values(changes), "tampa").run(tmp_path / "out")
    page = envsim.write_report(tmp_path / "out").read_text("utf-8")
    assert page.count("It is solved in 3D, and cut at") == 2 and "could not be drawn" not in page


@pytest.fixture
def framed(cabin):
    def build(frame, **changes):
        layers = {"constructions.wall.layers": [wool(0.14, frame), BOARD]}
        layers |= {"materials.board": MATERIALS["board"]}
        layers |= {"materials.wood": MATERIALS["wood"]} if "material" in frame else {}
        return cabin.with_values(layers | changes)

    return build


def studs(building):
    return building.envelope("studs").set_index("surface").loc["south", "delta_u_studs_w_per_m2k"]


def said(building, words):
    return any(words in sentence for sentence in building.assumptions())


AT_ROOF, AT_GROUND = {"psi.wall_roof": "computed"}, {"psi.wall_ground": "computed"}


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_a_track_counts_in_the_wall_or_in_its_computed_junction_and_never_in_both(framed):
    tall, bare = STUD | {"height": 2.7}, studs(framed(STUD))
    both = studs(framed(tall))
    assert both > 1.2 * bare
    assert studs(framed(tall, **AT_ROOF)) == pytest.approx((both + bare) / 2, rel=0.005)
    assert studs(computed := framed(tall, **AT_ROOF, **AT_GROUND)) == pytest.approx(bare)
    assert said(computed, "junctions hold the tracks")
    without = {"details.wall_roof.tracks": False, "details.wall_ground.tracks": False}
    assert studs(framed(tall, **AT_ROOF, **AT_GROUND, **without)) == pytest.approx(both)


def test_a_fraction_gives_up_the_plates_that_the_junctions_hold(framed):
    """Two plates of 38 mm take 2.8 % of a wall that is 2.7 m high."""
    frame = {"profile": "timber", "material": "wood"}
    computed = framed(frame | {"fraction": 0.15}, **AT_ROOF, **AT_GROUND)
    assert studs(computed) == pytest.approx(studs(framed(frame | {"fraction": 0.122})))


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_tracks_that_count_nowhere_are_named(framed):
    assert said(framed(STUD), "are in neither") and said(framed(STUD, **AT_ROOF), "are in neither")
    assert not said(framed(STUD, **AT_ROOF, **AT_GROUND), "are in neither")
    assert not said(framed(STUD | {"height": 2.7}), "are in neither")
    assert not said(framed(STUD, **{"delta_u.wall": 0.1}), "are in neither")
    notes = " ".join(checked(wool(0.05, STUD), wool(0.1, STUD)).notes)
    assert "leaves out the tracks" in notes and "run side by side" in notes


def test_tracks_add_their_steel_to_the_walls_mass(framed):
    def capacity(frame):
        wall = file_of(framed(frame)).bridged("studs").assemblies[0]
        return math.fsum(layer.heat_capacity for layer in wall.folded)

    steel = 2 * (0.14 + 2 * (0.05 - 0.0015)) * 0.0015 / 2.7
    added = capacity(STUD | {"height": 2.7}) - capacity(STUD)
    assert added == pytest.approx(steel * (7800 * 450 - 30 * 1000))


@pytest.mark.parametrize(
    ("frames", "message"),
    [
        ([{"height": 2.4, "fraction": 0.1}], "height: counts only .* with a profile"),
        ([STUD | {"noggins": 1}], "noggins: .* Add height"),
        ([GIRT | {"height": 2.4}], "height: level members .* upright frame"),
        ([STUD | {"height": 0.4, "noggins": 3}], "height: the tracks and noggins fill"),
        ([STUD | {"height": 2400}], 'Write "2400 mm"'),
        ([TIMBER | {"fraction": 0.15}], "spacing: the fraction holds all"),
        ([{"profile": "timber", "material": "wood", "fraction": 0.9}], "at most 0.6"),
        ([{"profile": "timber", "material": "wood"}], "or give its fraction"),
        ([STUD | {"fraction": 0.1}], "follows from the profile"),
        ([GIRT | {"profile": "hat"}], "hat profile needs lip"),
        ([HAT | {"spacing": 0.06}], "the studs overlap"),
        ([GIRT | {"lip": 0.01}], "Z profile has no lip"),
        ([STUD | {"height": 2.4}, STUD | {"height": 2.7}], "differ in their height"),
        ([STUD, STUD | {"spacing": 0.437}], 'direction = "level"'),
    ],
)
def test_a_frame_that_cannot_be_built_is_refused_with_the_fix(frames, message):
    with pytest.raises(envsim.InputError, match=message):
        checked(*(wool(0.1, frame) for frame in frames))


def test_a_timber_fraction_keeps_its_share_beside_battens_of_any_spacing():
    studs = {"profile": "timber", "material": "wood", "fraction": 0.15}
    battens = wool(0.045, TIMBER | {"spacing": 0.61})
    # ISO 6946's lower bound on R, by isothermal planes, and the wall without the battens' timber.
    planes = 0.14 / (0.15 * 0.13 + 0.85 * 0.04) + 0.045 / (0.04 + 0.09 * 0.045 / 0.61)
    without = u_value(wool(0.14, studs), wool(0.045))
    assert without < u_value(wool(0.14, studs), battens) < 1 / (0.17 + planes)


def test_a_frame_stands_in_a_layer_that_is_given_by_its_resistance():
    void = {"resistance": 1.0, "thickness": 0.04, "frame": TIMBER}
    assert u_value(BOARD, void, BOARD) == pytest.approx(u_value(BOARD, wool(0.04, TIMBER), BOARD))


def test_brackets_that_are_too_large_for_the_formula_are_named():
    brackets = {"material": "aluminium", "per_m2": 4, "width": 0.1, "sheet": 0.003}
    with pytest.warns(envsim.EnvsimWarning, match='Give them method = "3d"'):
        u_value(wool(0.1, fixings=brackets), BOARD)


def test_a_lone_frame_cannot_be_staggered():
    with pytest.warns(envsim.EnvsimWarning, match="staggered: changes nothing"):
        u_value(wool(0.1, TIMBER | {"staggered": True}), BOARD)
