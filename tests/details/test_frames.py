"""Junctions in light frames, and what carries masonry: drawn as built, and held to bounds."""

import tomllib
import warnings

import pytest

import envsim
from envsim.details.draw.pieces import Continuation
from envsim.details.solve.refinement import estimate
from tests.support.details import conductivity_at, fill_at, psi
from tests.support.files import STUD, WINDOW
from validation.families import FAMILIES, MATERIALS, Family

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")
FLOOR = "intermediate floor"
STEEL, OUTSIDE, INSIDE, CAVITY, BLOCK = (
    FAMILIES[name]
    for name in (
        *("steel frame", "outside insulation", "inside insulation"),
        *("cavity wall", "insulating block"),
    )
)
JOISTS = {"profile": "timber", "material": "timber", "spacing": 0.4, "flange": 0.05}
# Bare joists in air, whose ends lie 10 to 150 mm behind the wall's inner face.
TIMBER = Family(
    FAMILIES["timber frame"].constructions
    | {"wall": [("timber", 0.01), ("wool", 0.14, JOISTS), ("gypsum", 0.01)]}
    | {FLOOR: [("timber", 0.02), ("void", 0.2, JOISTS), ("gypsum", 0.02)]},
    MATERIALS | {"void": (1.1, 1.2)},
)
SIP = TIMBER.with_layers(
    "wall", [("brick", 0.1), ("void", 0.05), ("timber", 0.015), ("eps", 0.12), ("timber", 0.015)]
)
VENEER = STEEL.with_layers(
    "wall",
    [("brick", 0.09), ("wool", 0.1), ("gypsum", 0.015), ("wool", 0.1, STUD), ("gypsum", 0.015)],
).with_layers(FLOOR, [("concrete", 0.2)])
BREAK = {"material": "wool", "thickness": 0.1}


def warned(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call()
    return " ".join(str(warning.message) for warning in caught)


def test_insulation_fills_the_ends_of_bare_joists_behind_their_rim():
    usual, bare, board = (
        TIMBER.junction("wall", FLOOR, **options)
        for options in ({}, {"rim_insulation": False}, {"rim_insulation": {"thickness": 0.03}})
    )
    places = -0.125, -0.085, -0.03, 0.1
    assert [fill_at(usual, x, 0) for x in places] == ["timber", "wool", "wool", "void"]
    assert [fill_at(board, x, 0) for x in places] == ["timber", "insulation", "void", "void"]
    # In one dimension the rim and its wool lose this much more than the wall, and the plates too.
    wall = 0.17 + 0.01 / 0.13 + 0.01 / 0.25
    rim, plates = wall + 0.05 / 0.13 + 0.09 / 0.035, wall + 0.14 / 0.13
    by_hand = 0.2 / rim + 0.1 / plates - 0.3 / (wall + 0.14 / 0.035)
    assert psi(usual) == pytest.approx(by_hand, rel=0.15)
    assert psi(usual) < psi(board) < psi(bare)


def test_inside_insulation_goes_on_between_joists_and_outside_insulation_needs_none():
    def floor(family):
        layers = family.constructions | {FLOOR: TIMBER.constructions[FLOOR]}
        return Family(layers, TIMBER.materials).junction("wall", FLOOR)

    assert fill_at(floor(INSIDE), -0.04, 0) == "insulation"
    assert "insulation" not in tomllib.loads(floor(OUTSIDE).text)["materials"]


@pytest.mark.parametrize(("kind", "options", "timber"), [
    ("sill", {}, 0.05), ("jamb", {}, 0.1), ("jamb", {"studs": 3}, 0.15), ("head", {}, 0.15),
])  # fmt: skip
def test_an_opening_in_timber_loses_what_its_plate_studs_or_header_conduct(kind, options, timber):
    """Each adds its width times the U that it takes from the wool, and a little round the frame."""
    rest = 0.17 + 0.01 / 0.13 + 0.01 / 0.25
    by_hand = timber * (1 / (rest + 0.14 / 0.13) - 1 / (rest + 0.14 / 0.035))
    added = psi(TIMBER.reveal(kind, **options)) - psi(TIMBER.reveal(kind, tracks=False))
    assert by_hand < added < by_hand + 0.01


def test_a_steel_frame_has_two_studs_at_a_jamb_and_a_box_over_the_opening():
    sill, jamb, head = (STEEL.reveal(kind) for kind in ("sill", "jamb", "head"))
    # The lining returns 25 mm, and a flange is 50 mm wide.
    assert [fill_at(jamb, -0.1, y) for y in (0.0255, 0.05, 0.0755)] == ["steel", "wool", "steel"]
    assert [fill_at(head, -0.1, y) for y in (0.027, 0.1, 0.173)] == ["steel", "wool", "steel"]
    assert psi(sill) < psi(jamb) < psi(head)


def test_a_sip_bears_behind_its_brick_and_has_a_timber_at_each_edge():
    wall = SIP.part("wall")
    assert wall.is_sip and wall.structure.name == "eps" and wall.outer_leaf
    assert [fill_at(SIP.reveal(), -0.07, y) for y in (0.04, 0.08)] == ["timber", "eps"]
    assert fill_at(SIP.junction("wall", FLOOR), -0.07, 0.12) == "timber"
    lined = SIP.with_layers("wall", [("gypsum", 0.015), ("eps", 0.12), ("gypsum", 0.015)])
    assert not lined.part("wall").is_sip


def test_a_sip_stays_one_when_it_is_given_its_splines():
    def wall(spacing):
        core = "eps", 0.12, JOISTS | {"spacing": spacing}
        return SIP.with_layers("wall", [("timber", 0.015), core, ("timber", 0.015)]).part("wall")

    assert wall(1.2).is_sip and not wall(0.6).is_sip


def test_the_studs_of_a_parapet_conduct_along_their_length():
    drawn = STEEL.junction("wall", "roof", edge=Continuation.PARAPET)
    # By hand: a channel of 150 + 2·50 + 2·12 mm, less its four bends, in each 600 by 150 mm.
    steel = (0.274 - 4 * 0.0015) * 0.0015 / (0.6 * 0.15)
    assert conductivity_at(drawn, -0.1, 0.45) == pytest.approx(0.035 + steel * (50 - 0.035))
    assert conductivity_at(drawn, -0.1, -0.3) == 0.035


def test_a_sandwich_panel_runs_past_its_slab_unless_the_slab_is_said_to_run_through():
    panel = OUTSIDE.with_layers("wall", [("steel", 0.0006), ("eps", 0.12), ("steel", 0.0005)])
    assert abs(psi(panel.junction("wall", FLOOR))) < 0.003
    assert psi(panel.junction("wall", FLOOR, through="floor")) > 0.8


def test_masonry_runs_down_past_a_timber_floor_and_a_break_lies_level_with_that():
    joists = OUTSIDE.with_layers("exposed floor", [("wool", 0.2, JOISTS), ("timber", 0.02)])
    usual = joists.junction("wall", "exposed floor")
    assert usual.text == joists.junction("wall", "exposed floor", through="wall").text
    broken = joists.junction("wall", "exposed floor", thermal_break=BREAK)
    assert [fill_at(broken, -0.1, y) for y in (-0.05, -0.12, -0.19)] == [
        *("sand-lime", "wool", "sand-lime")
    ]
    assert psi(broken) < psi(usual) / 2


def test_a_shelf_angle_reaches_from_the_slab_under_two_thirds_of_the_leaf():
    drawn = VENEER.junction("wall", FLOOR, shelf_angle={"leg": 0.15, "sheet": 0.012})
    places = (-0.12, 0.07), (-0.12, 0.08), (-0.285, -0.07), (-0.295, -0.07), (-0.2, -0.06)
    assert [fill_at(drawn, *at) for at in places] == ["steel", "gypsum", "steel", "brick", "wool"]


def solved(drawn):
    return estimate(drawn, 0).bridge["internal"]


@pytest.mark.slow
def test_brackets_lose_less_the_further_apart_they_are_and_no_more_than_they_can_conduct():
    def added(**angle):
        with_angle = VENEER.junction("wall", FLOOR, shelf_angle=angle)
        return solved(with_angle) - psi(VENEER.junction("wall", FLOOR))

    near, far = added(bracket_spacing=0.6), added(bracket_spacing=1.2)
    assert 0.02 < far < near < added() and near < 2 * far
    # A plate of 125 by 10 mm over the 95 mm between its foot and the angle.
    assert far < 50 * 0.125 * 0.01 / 0.095 / 1.2


def test_webs_of_the_breaks_own_material_change_nothing_and_wide_ones_undo_it():
    def balcony(**options):
        return solved(OUTSIDE.junction("wall", FLOOR, edge=Continuation.BALCONY, **options))

    def with_webs(**webs):
        return balcony(thermal_break=BREAK | {"webs": {"spacing": 0.4, **webs}})

    assert with_webs(width=0.1, material="wool") == pytest.approx(
        balcony(thermal_break=BREAK), abs=0.003
    )
    assert with_webs(width=0.399) == pytest.approx(balcony(), rel=0.01)
    assert balcony(thermal_break=BREAK) < with_webs(width=0.1) < with_webs(width=0.2)


def test_a_foam_joint_lies_between_the_frame_and_the_wall():
    drawn = OUTSIDE.reveal(joint=0.015, lap=0)
    assert [fill_at(drawn, -0.15, y) for y in (-0.005, 0.01, 0.02)] == [
        *("opening", "foam", "sand-lime")
    ]
    assert psi(drawn) < psi(OUTSIDE.reveal(lap=0)) - 0.05


def test_light_blocks_get_a_lintel_whose_middle_third_is_insulation():
    usual = BLOCK.reveal("head")
    assert [conductivity_at(usual, x, 0.1) for x in (-0.1, -0.2, -0.3)] == [2.3, 0.035, 2.3]
    assert psi(usual) < psi(BLOCK.reveal("head", lintel="concrete")) / 3


def test_a_column_through_outside_insulation_loses_at_least_what_it_conducts_by_itself():
    drawn = OUTSIDE.junction("wall", "partition", column={"through_insulation": True})
    wall_u = 1 / (0.17 + 0.01 / 0.87 + 0.16 / 0.031 + 0.175 / 0.99 + 0.015 / 0.57)
    assert [fill_at(drawn, x, 0.1) for x in (-0.355, -0.345)] == ["render", "concrete"]
    assert psi(drawn) > 0.12 * (1 / (0.17 + 0.01 / 0.87 + 0.335 / 2.3 + 0.015 / 0.57) - wall_u)


def test_a_wall_that_is_insulated_on_both_sides_gets_its_reveal_board_on_both():
    forms = OUTSIDE.with_layers("wall", [("eps", 0.075), ("concrete", 0.15), ("eps", 0.075)])
    drawn = forms.reveal(reveal_insulation={"thickness": 0.03})
    assert [fill_at(drawn, x, -0.015) for x in (-0.26, -0.1)] == ["insulation"] * 2
    assert psi(drawn) < psi(forms.reveal()) - 0.02


@pytest.fixture
def brick_house(cabin):
    leaves = [("brick", 0.1), ("wool", 0.1), ("block", 0.15)]
    layers = [{"material": name, "thickness": thickness} for name, thickness in leaves]

    def build(storeys, **changes):
        changes |= {"constructions.wall.layers": layers, "psi.wall_floor": "computed"}
        changes |= {"constructions.intermediate_floor.layers": layers[2:]}
        return cabin.with_values(changes | {"geometry.storey_heights": [2.7] * storeys})

    return build


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_a_leaf_without_a_shelf_angle_is_listed_and_above_three_storeys_warned_of(brick_house):
    assert "no shelf angle" in " ".join(brick_house(2).assumptions())
    assert "shelf angle" not in warned(brick_house(3).junctions)
    assert "rises 4 storeys" in warned(brick_house(4).junctions)
    for stated in ({"shelf_angle": False}, {"shelf_angle": True}, {"beam": True}):
        house = brick_house(4, **{"details.wall_floor": stated})
        assert "no shelf angle" not in warned(house.junctions) + " ".join(house.assumptions())


@pytest.mark.parametrize("vents", [501, 2000])
def test_a_leaf_keeps_its_shelf_angle_behind_a_vented_cavity(brick_house, vents):
    def house(vents, angle):
        layers = [{"material": "brick", "thickness": 0.1}, {"cavity": 0.04, "vents": vents}]
        layers += [{"material": name, "thickness": 0.15} for name in ("wool", "block")]
        stated = {"details.wall_floor.shelf_angle": angle} if angle else {}
        return brick_house(4, **stated).with_values({"constructions.wall.layers": layers})

    def floor_psi(vents):
        return house(vents, True).junctions().set_index("kind")["psi_w_per_mk"]["wall_floor"]

    # More outside air on the steel cannot lessen its loss.
    assert floor_psi(vents) > floor_psi(0) > 0.3
    assert "rises 4 storeys" in warned(house(vents, None).junctions)


def test_a_table_takes_the_place_of_an_option_that_was_only_switched_on(brick_house):
    house = brick_house(2, **{"details.wall_floor.shelf_angle": True})
    changed = house.with_values({"details.wall_floor.shelf_angle.leg": 0.2})
    assert "has a sheet of 10 mm" in " ".join(changed.assumptions())


def test_a_floor_whose_joists_were_forgotten_is_named(brick_house):
    deck = [{"material": "osb", "thickness": 0.02}, {"cavity": 0.2}]
    house = brick_house(2).with_values({"constructions.intermediate_floor.layers": deck})
    assert "If joists stand in that layer" in warned(house.junctions)


def test_a_frame_that_is_far_taller_than_its_storey_is_named(cabin):
    def said(height):
        frame = {"constructions.wall.layers.wool.frame": STUD | {"height": height}}
        return warned(cabin.with_values(frame).assumptions)

    assert "Check its unit" in said(8) and "Check its unit" not in said(2.7)


def test_a_line_that_is_solved_in_3d_has_a_psi_and_an_f_rsi_in_a_building(brick_house):
    def row(angle):
        house = brick_house(2, **{"details.wall_floor.shelf_angle": angle})
        return house.junctions().set_index("kind").loc["wall_floor"]

    rows = [row(angle) for angle in (False, {"bracket_spacing": 1}, True)]
    assert rows[0]["psi_w_per_mk"] < rows[1]["psi_w_per_mk"] < rows[2]["psi_w_per_mk"]
    assert rows[0]["f_rsi"] > rows[1]["f_rsi"] > rows[2]["f_rsi"]


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"wall_floor.through": "floor"}, "no drawing is changed by details.wall_floor.through"),
        ({"wall_floor.rim_insulation": {"thickness": 0.1}}, "no bare joists"),
        ({"jamb.studs": 2}, "studs, as 'wall' is drawn with none"),
        ({"wall_floor.through": "wall"}, None),
        ({"wall_floor.thermal_break": False, "head.lintel": "concrete"}, None),
    ],
)
def test_an_option_that_changes_no_drawing_is_named(brick_house, option, message):
    changes = {f"details.{key}": value for key, value in option.items()}
    house = brick_house(2, **changes, **{"openings": [WINDOW], "psi.jamb": "computed"})
    text = warned(house.junctions)
    assert message in text if message else "drawing is changed" not in text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"thermal_break": BREAK | {"webs": {"width": 0.4, "spacing": 0.4}}}, "the webs touch"),
        ({"shelf_angle": {"bracket_spacing": 0.1}}, "a spacing above the leg"),
        ({"beam": {"behind_insulation": True, "through_insulation": True}}, "both behind"),
        (
            {"shelf_angle": {"bracket_spacing": 1}}
            | {"thermal_break": BREAK | {"webs": {"width": 0.1, "spacing": 0.4}}},
            "different spacings",
        ),
    ],
)
def test_what_cannot_be_built_is_refused(brick_house, options, message):
    with pytest.raises(envsim.InputError, match=f"details.wall_floor.*{message}"):
        brick_house(2, **{"details.wall_floor": options}).junctions()
