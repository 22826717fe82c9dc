"""Added layers end where a retrofit's do."""

import pytest

import envsim
from envsim.api.building import file_of
from envsim.errors import held_warnings
from tests.support.details import AIRS, conductivity_at, fill_at
from tests.support.files import BARE_CABIN, CABIN, STUD, STUDIES, WINDOW

pytestmark = pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
BRICK = {"material": "brick", "thickness": 0.225}
EPS = {"material": "eps", "thickness": 0.12}
ADDED = EPS | {"added": True}
PARTY = {"surfaces.west": {"adiabatic": True, "construction": "party"}}
PARTY |= {"constructions.party.layers": [BRICK]}
WINDOWS = {"glazing": CABIN["glazing"], "openings": [WINDOW]}


def house(kind, layers, values=None):
    changes = {f"psi.{kind}": "computed", "constructions.wall.layers": layers, **(values or {})}
    tables = envsim.load_building(CABIN).with_values(changes)
    return envsim.load_building(file_of(tables).data)


def row(kind, layers, values=None):
    rows = house(kind, layers, values).junctions()
    return rows.query("kind == @kind and type == 'line'").iloc[0]


def drawing(kind, layers, values=None):
    losses = file_of(house(kind, layers, values)).bridged("junctions").losses
    return next(loss for loss in losses if loss.junction.kind == kind and loss.drawings).drawings[0]


def said(action):
    with held_warnings() as warnings:
        action()
    return " ".join(warnings)


@pytest.mark.parametrize("is_outside", [True, False])
def test_a_party_line_loses_what_our_room_does_in_a_drawing_made_by_hand(is_outside):
    board = [[-0.345, 0], [-0.225, 1.5]] if is_outside else [[0, 0.1125], [0.12, 1.5]]
    boxes = [
        ("outside", [[-0.45, -1.5], [-0.225, 1.5]]),
        ("inside", [[0, 0], [1.4, 1.5]]),
        ("theirs", [[0, -1.5], [1.4, 0]]),
        ("eps", board),
        ("brick", [[-0.225, -1.5], [0, 1.5]]),
        ("brick", [[0, -0.1125], [1.4, 0.1125]]),
    ]
    by_hand = envsim.solve_detail(
        {
            "materials": {name: {"based_on": name} for name in ("eps", "brick")},
            "environments": AIRS | {"theirs": AIRS["inside"]},
            "shapes": [{"fill": fill, "box": box} for fill, box in boxes],
        }
    )
    u_value = 1 / (0.17 + 0.12 / 0.036 + 0.225 / 0.89)
    psi = by_hand.heat_flow["inside"] / 20 - 1.5 * u_value
    found = row("partition", [ADDED, BRICK][:: 1 if is_outside else -1], PARTY)
    assert found["psi_w_per_mk"] == pytest.approx(psi, abs=0.004)
    assert found["length_m"] == pytest.approx(5.4)
    assert found["loss_w_per_k"] == pytest.approx(5.4 * psi, abs=0.02)
    # The neighbour's bare wall alone has 1 − 0.25/(0.29 + 0.225/0.89) = 0.54.
    assert found["f_rsi"] > 0.65


def test_insulation_across_the_neighbours_wall_is_named_until_it_is_confirmed():
    both = PARTY | {"details.partition.carry_on": True}
    assert "across the neighbour's wall" in said(house("partition", [EPS, BRICK], PARTY).junctions)
    for layer in (EPS, ADDED):
        text = said(house("partition", [layer, BRICK], both).junctions)
        assert "neighbour" not in text and "carry_on" not in text
        assert row("partition", [layer, BRICK], both)["psi_w_per_mk"] == pytest.approx(0, abs=0.002)


def test_a_cavity_walls_outside_insulation_is_named_at_the_neighbours_too():
    leaves = [BRICK | {"thickness": 0.1}, {"cavity": 0.05}, BRICK | {"thickness": 0.1}]
    assert "neighbour's wall" in said(lambda: row("partition", [EPS, *leaves], PARTY))
    filled = [leaves[0], EPS, leaves[2]]
    assert "neighbour's wall" not in said(lambda: row("partition", filled, PARTY))


def test_a_party_wall_that_is_built_as_the_lined_wall_is_named_and_placed():
    party = {"surfaces.west.adiabatic": True}
    assert "'west' is built as 'wall'" in said(lambda: row("partition", [BRICK, ADDED], party))
    assert "the party wall west" in row("partition", [BRICK, ADDED], party)["place"]
    assert "is built as" not in said(lambda: row("partition", [BRICK, ADDED], PARTY))


@pytest.mark.parametrize("order", [1, -1])
def test_a_window_stays_in_the_middle_of_the_old_wall(order):
    placed = WINDOWS | {"details.jamb.frame_position": 0.5}
    kept = row("jamb", [ADDED, BRICK][::order], WINDOWS)
    stated = row("jamb", [EPS, BRICK][::order], placed)
    assert kept["psi_w_per_mk"] == stated["psi_w_per_mk"] > 0.25


def test_a_change_that_moves_the_windows_is_named():
    old = house("jamb", [BRICK], WINDOWS)
    for layers, values, warns in [
        ([BRICK, EPS], {}, True),
        ([BRICK, ADDED], {}, False),
        ([BRICK, EPS], {"details.jamb.frame_position": "insulation"}, False),
        ([BRICK | {"thickness": 0.3}], {}, False),
    ]:
        change = {"constructions.wall.layers": layers, **values}
        assert ("moves its windows" in said(lambda: old.with_values(change))) is warns  # noqa: B023


def test_inside_insulation_stops_at_the_ceiling_and_on_the_floor():
    lined = [
        {"material": "wool", "thickness": 0.1},
        BRICK,
        {"material": "block", "thickness": 0.02},
    ]
    parts = {f"constructions.{name}.layers": lined for name in ("roof", "floor")}
    for kind, height in (("wall_roof", 0.01), ("wall_ground", -0.01)):
        assert fill_at(drawing(kind, [BRICK, EPS], parts), -0.06, height) == "eps"
        assert fill_at(drawing(kind, [BRICK, ADDED], parts), -0.06, height) == "block"


def test_inside_insulation_stays_out_of_the_joists_and_off_the_partitions_plaster():
    frame = {"profile": "timber", "material": "block", "spacing": 0.4, "flange": 0.05}
    board = {"material": "block", "thickness": 0.02}
    upstairs = {
        "geometry.storey_heights": [2.7, 2.7],
        "constructions.intermediate_floor.layers": [board, {"cavity": 0.2, "frame": frame}, board],
    }
    new, old = (drawing("wall_floor", [BRICK, layer], upstairs) for layer in (EPS, ADDED))
    assert conductivity_at(new, -0.03, 0) < 0.04 < conductivity_at(old, -0.03, 0)
    assert (fill_at(new, -0.03, 0.11), fill_at(old, -0.03, 0.11)) == ("eps", "block")


def test_outside_insulation_ends_at_the_eaves_and_the_ground_unless_it_is_carried_on():
    eaves = {"details.wall_roof.form": "eaves"}
    for kind, values, height in (("wall_roof", eaves, 0.03), ("wall_ground", {}, -0.4)):
        ended = drawing(kind, [ADDED, BRICK], values)
        carried = drawing(kind, [ADDED, BRICK], values | {f"details.{kind}.carry_on": True})
        assert fill_at(ended, -0.3, height) in ("outside", "soil")
        assert carried.text == drawing(kind, [EPS, BRICK], values).text
    assert fill_at(drawing("wall_ground", [ADDED, BRICK]), -0.3, -0.14) == "eps"


def test_a_return_lowers_the_loss_at_a_partition_the_more_the_further_it_reaches():
    parted = {"geometry.partitions": [{"start": [4, 0], "end": [4, 6]}]}
    psi = [
        row("partition", [BRICK, ADDED], parted | values)["psi_w_per_mk"]
        for values in (
            {},
            *(
                {"details.partition.return_insulation": {"thickness": 0.03, "width": w}}
                for w in (0.2, 0.6)
            ),
        )
    ]
    assert psi[0] > psi[1] + 0.02 > psi[2] + 0.025 > 0


def test_a_filled_cavity_is_drawn_as_a_new_one_and_an_added_frame_bears_nothing():
    leaf = BRICK | {"thickness": 0.1}
    assert drawing("corner", [leaf, ADDED, leaf]).text == drawing("corner", [leaf, EPS, leaf]).text
    frame = {"profile": "timber", "material": "block", "spacing": 0.6, "flange": 0.05}
    lined = house("corner", [leaf, ADDED | {"frame": frame}])
    assert any("brick is structure" in sentence for sentence in lined.assumptions())


def test_an_idfs_layer_can_be_an_added_one():
    def eaves(**layer):
        bridges = {"psi": {"wall_roof": "computed"}, "details": {"wall_roof": {"form": "eaves"}}}
        bridges["constructions"] = {"Exterior Wall": {"build_up": [EPS | layer, BRICK]}}
        model = envsim.load_building(STUDIES / "own-model" / "bungalow.idf", bridges=bridges)
        return model.junctions()["psi_w_per_mk"][0]

    assert eaves(added=True) > eaves() + 0.03


@pytest.mark.slow
def test_each_case_has_its_lowest_f_rsi_and_a_failing_one_is_never_the_best():
    airs = {"inside": {"temperature": 20, "humidity": 0.5}, "outside": {"temperature": 0}}
    tables = BARE_CABIN | WINDOWS | {"psi": {"jamb": "computed"}, "check": {"conditions": airs}}
    key = "constructions.wall.layers"
    cases = [
        {"name": "thick inside", key: [BRICK, ADDED | {"thickness": 0.2}]},
        {"name": "thin outside", key: [EPS | {"thickness": 0.05}, BRICK]},
    ]
    free = envsim.Study(tables, "chicago", cases=cases).run()
    lowest = free.junctions.groupby("variant")["f_rsi"].min()
    assert list(free.table["min_f_rsi"]) == pytest.approx(list(lowest))
    assert list(free.table["checks_passed"]) == [False, True]
    assert free.best["name"].item() == "thick inside"
    for limits in ({"f_rsi": 0.7}, {"checks": True}):
        kept = envsim.Study(tables, "chicago", cases=cases, limits=limits).run()
        assert kept.best["name"].item() == "thin outside"


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"f_rsi": 0.7}, "no junction is drawn"),
        ({"checks": True}, r"Give the building a \[check\]"),
    ],
)
def test_a_limit_with_nothing_to_hold_is_refused(limits, message):
    with pytest.raises(envsim.InputError, match=message):
        envsim.Study(BARE_CABIN, "chicago", limits=limits).estimate()


def test_a_limit_names_the_junctions_that_it_cannot_judge():
    building = house("corner", [BRICK, ADDED])
    study = envsim.Study(building, "chicago", limits={"f_rsi": 0.5})
    assert "does not hold for wall_ground, wall_roof" in said(study.estimate)


def test_a_neighbour_overhead_is_behind_a_party_floor():
    above = {"surfaces.roof.adiabatic": True}
    assert "at a party floor" in said(lambda: row("wall_floor", [EPS, BRICK], above))


LOFT = PARTY | {
    "roof": {"shape": "gable", "pitch": 35, "insulated": "ceiling"},
    "constructions.roof.layers": [{"material": "wool", "thickness": 0.2}],
}


def test_a_party_wall_rises_into_a_loft_and_loses_what_a_drawing_made_by_hand_does():
    boxes = [
        ("outside", [[-1.5, 0.2], [1.5, 1.5]]),
        ("inside", [[-1.5, -1.2], [1.5, 0]]),
        ("wool", [[-1.5, 0], [1.5, 0.2]]),
        ("brick", [[-0.1125, -1.2], [0.1125, 1.5]]),
    ]
    by_hand = envsim.solve_detail(
        {
            "materials": {"wool": {"conductivity": 0.04}, "brick": {"based_on": "brick"}},
            "environments": {
                "inside": {"temperature": 20, "surface_resistance": 0.1},
                "outside": {"temperature": 0, "surface_resistance": 0.1},
            },
            "shapes": [{"fill": fill, "box": box} for fill, box in boxes],
        }
    )
    psi = by_hand.heat_flow["inside"] / 20 - 3 / (0.2 + 0.2 / 0.04)
    assert row("partition_roof", [BRICK], LOFT)["psi_w_per_mk"] == pytest.approx(psi, abs=0.01)
    assert psi > 0.3
    assert "rises through" in " ".join(house("partition_roof", [BRICK], LOFT).assumptions())


def test_a_party_wall_goes_down_through_a_framed_floor_and_a_partition_is_said_to_stand_on_it():
    """The wall is a rib of 0.225 m at λ = 0.89 through 0.2 m of wool: 1.0 W/(m·K) at most."""
    deck = {"material": "plywood", "thickness": 0.02}
    joists = {"material": "wool", "thickness": 0.2, "frame": STUD}
    framed = {"constructions.floor.layers": [joists, deck], "ground": {"crawl_space": {}}}
    passing = row("partition_ground", [BRICK], PARTY | framed)["psi_w_per_mk"]
    stands = PARTY | framed | {"details.partition_ground.through": "floor"}
    assert 0.1 < passing - row("partition_ground", [BRICK], stands)["psi_w_per_mk"] < 1.0
    assert fill_at(drawing("partition_ground", [BRICK], PARTY | framed), 0, -0.1) == "brick"
    inner = framed | {"geometry.partitions": [{"start": [4, 0], "end": [4, 6]}]}
    for values, words in ((PARTY | framed, "goes down"), (inner, "stands on the framed floor")):
        assert words in " ".join(house("partition_ground", [BRICK], values).assumptions())
    assert "framed floor" not in " ".join(house("partition_ground", [BRICK], stands).assumptions())


def test_a_top_up_stops_at_the_party_wall_unless_that_ends_under_the_ceiling():
    topped = LOFT | {"constructions.roof.layers": [ADDED, *LOFT["constructions.roof.layers"]]}
    assert fill_at(drawing("partition_roof", [BRICK], topped), 0, 0.3) == "brick"
    ended = topped | {"details.partition_roof.through": "roof"}
    assert fill_at(drawing("partition_roof", [BRICK], ended), 0, 0.3) == "eps"


def test_sap_has_a_party_wall_under_a_loft_as_p4_and_under_a_roof_as_p5():
    for values, entry in ((LOFT, "P4"), (PARTY, "P5")):
        building = house("corner", [BRICK], values | {"psi_set": "sap-10"})
        found = building.junctions().query("kind == 'partition_roof' and type == 'line'").iloc[0]
        # Table K1 has 0.48 for our side of the 6 m.
        assert found["detail"].startswith(entry) and found["loss_w_per_k"] == pytest.approx(2.88)


def test_a_lofts_wall_follows_the_party_wall_of_a_zone():
    values = {
        "roof": LOFT["roof"],
        "zones.house.footprint": [[0, 0], [5, 0], [5, 6], [0, 6]],
        "zones.wing.footprint": [[5, 0], [8, 0], [8, 6], [5, 6]],
        "surfaces.house west": {"adiabatic": True},
    }
    surfaces = file_of(house("corner", [BRICK], values)).envelope.surfaces
    assert {one.name for one in surfaces if one.adiabatic} == {"house west", "loft west"}


CAVITY_WALL = [BRICK | {"thickness": 0.1}, EPS, BRICK | {"thickness": 0.1}]
EXTENSION = {
    "geometry.storey_heights": [2.7, 2.7],
    "zones.house.footprint": [[0, 0], [5, 0], [5, 6], [0, 6]],
    "zones.wing": {"footprint": [[5, 0], [8, 0], [8, 6], [5, 6]], "storeys": [1]},
}


def abutment(options, values=None):
    values = EXTENSION | {"details.wall_roof": options} | (values or {})
    building = house("wall_roof", CAVITY_WALL, values)
    losses = file_of(building).bridged("junctions").losses
    return next(one for one in losses if getattr(one.junction, "angle", 0) > 180)


def test_an_outer_leaf_goes_down_through_a_lower_roofs_insulation_unless_it_has_a_break():
    """The leaf is a rib of 0.1 m at λ = 0.89 through 0.1 m of insulation: 0.89 W/(m·K) at most."""
    glass = {"material": "cellular-glass", "thickness": 0.1}
    plain, broken, lifted = map(abutment, ({}, {"thermal_break": glass}, {"through": "roof"}))
    fills = [fill_at(loss.drawings[0], -0.27, 0.15) for loss in (plain, broken, lifted)]
    assert fills == ["brick", "cellular-glass", "wool"]
    assert 0.15 < plain.value - lifted.value < 0.89
    assert broken.value == pytest.approx(lifted.value, abs=0.02)


def test_a_solid_wall_cannot_stand_on_a_lower_roofs_joists():
    """The wall is a rib of 0.225 m at λ = 0.89 through 0.2 m of wool: 1.0 W/(m·K) at most."""
    joists = {"material": "wool", "thickness": 0.2, "frame": STUD}
    values = {"constructions.roof.layers": [joists], "constructions.wall.layers": [BRICK, EPS]}
    # Without the steel rim, which would lie where the wall does.
    plain, lifted = abutment({}, values), abutment({"through": "roof", "tracks": False}, values)
    fills = [fill_at(loss.drawings[0], -0.25, 0.1) for loss in (plain, lifted)]
    assert fills == ["brick", "wool"]
    assert 0.2 < plain.value - lifted.value < 1.0
    broken = abutment({"thermal_break": {"material": "cellular-glass", "thickness": 0.2}}, values)
    assert broken.value == pytest.approx(lifted.value, abs=0.03)


def test_a_cavity_walls_reveal_is_lined_inside():
    lined = WINDOWS | {"details.jamb.reveal_insulation": {"thickness": 0.02}}
    values = {"details.jamb.closer": "masonry", "details.jamb.setback": 0.05}
    bare = row("jamb", CAVITY_WALL, WINDOWS | values)["psi_w_per_mk"]
    assert row("jamb", CAVITY_WALL, lined | values)["psi_w_per_mk"] < 0.8 * bare


BLOCK = {"material": "aerated", "thickness": 0.36}
AERATED = {"materials.aerated": {"conductivity": 0.11, "density": 400, "specific_heat": 1000}}


@pytest.mark.parametrize("options", [{}, {"edge_insulation": {"thickness": 0.1}}])
def test_a_slab_that_runs_on_under_a_wall_has_no_edge_to_insulate(options):
    values = EXTENSION | AERATED | {"details.wall_roof": options}
    building = house("wall_roof", [BLOCK], values)
    fills = {
        loss.junction.angle > 180: fill_at(loss.drawings[0], -0.31, 0.05)
        for loss in file_of(building).bridged("junctions").losses
        if loss.drawings
    }
    assert fills == {False: "insulation", True: "block"}
    assert "edge_insulation" not in said(building.envelope)


def test_edge_insulation_is_named_if_it_is_given_only_where_the_slab_has_no_edge():
    above = {"on": "house east", "details": {"wall_roof": {"edge_insulation": {"thickness": 0.1}}}}
    values = EXTENSION | AERATED | {"overrides": [above | {"storey": 2}]}
    values["geometry.storey_heights"] = [2.7] * 3
    assert "overrides.1.details.wall_roof" in said(house("wall_roof", [BLOCK], values).envelope)


@pytest.mark.slow
def test_a_framed_party_wall_in_a_loft_loses_a_little_more_than_its_studs_do_in_3d():
    """Against a bay typed by hand: a C of 100 × 50 × 1.5 mm, with a track at the ceiling."""
    low, high = -0.8, 0.8
    spans = [
        ("outside", (-1, 1), (0, 0.6), (0.2, high)),
        ("inside", (-1, 1), (0, 0.6), (low, 0)),
        ("wool", (-1, 1), (0, 0.6), (0, 0.2)),
        ("board", (-0.0625, 0.0625), (0, 0.6), (low, 0)),
        ("wool", (-0.05, 0.05), (0, 0.6), (low, high)),
        ("steel", (-0.05, 0.05), (0.275, 0.2765), (low, high)),
        ("steel", (-0.05, 0.05), (0, 0.6), (-0.0015, 0)),
    ]
    for flange in ((-0.05, -0.0485), (0.0485, 0.05)):
        spans += [("steel", flange, (0.275, 0.325), (low, high))]
        spans += [("steel", flange, (0, 0.6), (-0.05, 0))]
    by_hand = envsim.solve_detail(
        {
            "materials": {
                "wool": {"conductivity": 0.04},
                "board": {"based_on": "gypsum-board"},
                "steel": {"based_on": "steel"},
            },
            "environments": {
                "inside": {"temperature": 20, "surface_resistance": 0.1},
                "outside": {"temperature": 0, "surface_resistance": 0.1},
            },
            "shapes": [{"fill": fill, "box": list(zip(*box, strict=True))} for fill, *box in spans],
        }
    )
    psi = by_hand.heat_flow["inside"] / 20 / 0.6 - 2 / (0.2 + 0.2 / 0.04)
    board = {"material": "gypsum-board", "thickness": 0.0125}
    core = {"material": "wool", "thickness": 0.1, "frame": STUD | {"lip": 0}}
    values = LOFT | {"constructions.party.layers": [board, core, board]}
    # Steel that is spread evenly takes up heat more easily than a stud, so it errs high.
    assert psi < row("partition_roof", [BRICK], values)["psi_w_per_mk"] < psi + 0.025
