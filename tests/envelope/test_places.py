"""Places in words, and what is otherwise in some of them. Losses are ψ × length, by hand."""

import pytest

import envsim
from envsim.errors import held_warnings
from tests.support.files import BARE_CABIN, CABIN, STUDIES, WINDOW

BUNGALOW = STUDIES / "own-model" / "bungalow.idf"
# 8 × 6 m: a house of 5 m and an extension of 3 m.
ZONES = {
    "house": {"footprint": [[0, 0], [5, 0], [5, 6], [0, 6]]},
    "extension": {"footprint": [[5, 0], [8, 0], [8, 6], [5, 6]]},
}
TWO_STOREYS = {"geometry.storey_heights": [2.7, 2.7]}
pytestmark = pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")


def cabin(*overrides, ground=CABIN["ground"], **values):
    building = envsim.load_building(CABIN | {"ground": ground})
    return building.with_values({"overrides": list(overrides), **values})


def lengths(building, kind):
    """By ψ."""
    rows = building.junctions().query("kind == @kind and type == 'line'")
    return dict(zip(rows["psi_w_per_mk"].round(3), rows["length_m"].round(6), strict=True))


def at_roof(psi, **where):
    return {**where, "psi": {"wall_roof": psi}}


@pytest.mark.parametrize(
    ("on", "length"),
    [
        ("south", 8),
        ("South", 8),
        (["south", "east"], 14),
        ("extension", 12),
        ("extension *", 12),
        ("* north", 8),
        ("house south", 5),
        ("walls", 28),
        ("wall", 28),
    ],
    ids=str,
)
def test_an_override_takes_surfaces_directions_zones_constructions_and_patterns(on, length):
    assert lengths(cabin(at_roof(0.5, on=on), zones=ZONES), "wall_roof")[0.5] == length


@pytest.mark.parametrize("order", [1, -1])
def test_the_narrower_entry_wins_in_any_order(order):
    entries = [
        at_roof(0.1, construction="wall"),
        at_roof(0.2, on="walls"),
        at_roof(0.4, on="south"),
        at_roof(0.5, on="extension south"),
    ]
    assert lengths(cabin(*entries[::order], zones=ZONES), "wall_roof") == {0.2: 20, 0.4: 5, 0.5: 3}


def test_a_storey_takes_its_own_corners_and_windows():
    upstairs = {"storey": 2, "psi": {"corner": 0.3, "jamb": 0.2}}
    windows = [WINDOW | {"storey": 1}, WINDOW | {"storey": 2, "sill": 1.6}]
    house = cabin(upstairs, openings=windows, **TWO_STOREYS)
    assert lengths(house, "corner") == {0.1: 10.8, 0.3: 10.8}
    assert lengths(house, "head") == {0.04: 2, 0.2: 2}
    places = house.junctions().query("kind == 'head'").set_index("psi_w_per_mk")["place"]
    assert places[0.2] == "double in wall, at south, storey 2"


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ({"on": "suoth"}, r"overrides\.1: on: unknown place 'suoth'. Did you mean 'south'.*north"),
        ({"on": "garage *"}, r"'garage \*' matches no place. Known: .*south"),
        ({"storey": 3}, "there is no storey 3. Give 1 to 2"),
        ({"on": "floor", "storey": 2}, "none of its places lies there"),
        ({"on": "south", "storey": 2, "delta_u": 0.1}, "holds for whole surfaces"),
        ({"on": "south", "surface": "north"}, "exactly one"),
        ({"on": "south", "details": {"corner": {"decoupled": True}}}, r"overrides\.1: details"),
    ],
    ids=range(7),
)
def test_an_override_that_takes_nothing_is_refused(override, message):
    with pytest.raises(envsim.InputError, match=message):
        cabin(override, **TWO_STOREYS).junctions()


def test_options_by_place_give_what_they_give_for_the_whole_building():
    parapet = {"wall_roof": {"form": "parapet", "inner_insulation": False}}
    computed = {"psi.wall_roof": "computed"}
    (plain,), (raised,) = (
        lengths(cabin(details=details, **computed), "wall_roof") for details in ({}, parapet)
    )
    mixed = cabin({"on": "south", "details": parapet}, **computed)
    assert raised > plain + 0.1 and lengths(mixed, "wall_roof") == {raised: 8, plain: 20}
    assert "wall meets roof, at south" in list(mixed.junctions()["place"])


def test_an_option_that_its_place_does_not_draw_is_named():
    details = {"wall_roof": {"tracks": False}, "corner": {"height": 0.5}}
    with held_warnings() as warnings:
        cabin({"on": "south", "details": details}, **{"psi.corner": "computed"}).junctions()
    text = " ".join(warnings)
    assert "overrides.1.details.wall_roof" in text and "overrides.1.details.corner.height" in text


def floor_losses(building):
    return building.heat_loss("none").set_index("part")["loss_w_per_k"]["floor"]


def test_a_slab_beside_a_crawl_space_loses_what_its_share_of_each_would():
    space = {"crawl_space": {}}
    slab, crawl = (floor_losses(cabin(zones=ZONES, ground=ground)) for ground in ({}, space))
    mixed = cabin({"on": "extension", "ground": {"crawl_space": False}}, zones=ZONES, ground=space)
    assert crawl != pytest.approx(slab, rel=0.01)
    assert floor_losses(mixed) == pytest.approx(5 / 8 * crawl + 3 / 8 * slab)
    rows = mixed.with_values({"psi.wall_ground": "computed"}).junctions()
    assert sorted(rows.query("kind == 'wall_ground'")["length_m"]) == [12, 16]
    names = [c.Outside_Layer for c in mixed.to_idf(weather="chicago").idfobjects["Construction"]]
    assert {"extension floor virtual ground", "house floor crawl space"} <= set(names)


def test_a_board_at_one_floors_edge_lowers_that_floors_share_alone():
    board = {"edge_insulation": {"material": "wool", "thickness": 0.1, "depth": 1}}
    bare, whole = (floor_losses(cabin(zones=ZONES, ground=ground)) for ground in ({}, board))
    part = floor_losses(cabin({"on": "extension", "ground": board}, zones=ZONES, ground={}))
    assert whole < bare and part == pytest.approx(5 / 8 * bare + 3 / 8 * whole)


def test_a_ground_for_a_place_without_a_floor_is_named():
    with held_warnings() as warnings:
        cabin({"on": "south", "ground": {"crawl_space": True}}, ground={}).junctions()
    assert "overrides.1.ground" in " ".join(warnings)


@pytest.mark.parametrize(
    ("extra", "length"),
    [({"along": "wall_floor"}, 28), ({"along": "corner", "on": "south"}, 10.8)],
)
def test_an_extra_bridge_follows_a_kind_of_junction(extra, length):
    with_extra = cabin(extra_bridges=[extra | {"psi": 0.25}], **TWO_STOREYS)
    added = [one.bridge_figures()["h_tb_w_per_k"] for one in (cabin(**TWO_STOREYS), with_extra)]
    assert lengths(with_extra, "extra") == {0.25: length}
    assert added[1] - added[0] == pytest.approx(0.25 * length)


def test_an_extra_bridge_along_what_is_not_there_is_refused():
    with pytest.raises(envsim.InputError, match=r"along: unknown .*'ridge'.*wall_roof"):
        cabin(extra_bridges=[{"along": "ridge", "psi": 0.1}]).junctions()


@pytest.mark.parametrize(("north_axis", "name", "length"), [(0, "South", 10), (90, "East", 8)])
def test_an_idfs_directions_are_from_true_north_and_are_listed(north_axis, name, length):
    model = envsim.load_building(BUNGALOW).to_idf()
    model.idfobjects["Building"][0].North_Axis = north_axis
    model.idfobjects["GlobalGeometryRules"][0].Coordinate_System = "Relative"
    for surface in model.idfobjects["BuildingSurface:Detailed"]:
        surface.Name = f"{surface.Name} side"
    for window in model.idfobjects["FenestrationSurface:Detailed"]:
        window.Building_Surface_Name += " side"
    building = envsim.load_building(model, bridges={"overrides": [at_roof(0.5, on="south")]})
    assert lengths(building, "wall_roof")[0.5] == length
    assert f"'south' takes '{name} side'." in building.assumptions()


def test_adiabatic_surfaces_are_listed():
    terrace = envsim.load_building(BARE_CABIN).with_values({"surfaces.west.adiabatic": True})
    assert "These are adiabatic, and take no bridges: 'west'." in terrace.assumptions()


def test_a_verdict_and_a_warning_say_where():
    exposed = {"on": "east", "details": {"wall_roof": {"exposed_edge": True}}}
    house = cabin(exposed, **{"psi.wall_roof": "computed"})
    airs = {"inside": {"temperature": 20, "humidity": 0.5}, "outside": {"temperature": 0}}
    verdicts = house.check({"conditions": airs}).table.set_index("subject")
    assert verdicts["place"]["wall_roof"] == "wall meets roof, at east"
    unused = {"on": "east", "details": {"wall_roof": {"rim_insulation": {"thickness": 0.05}}}}
    with held_warnings() as warnings:
        cabin(unused, **{"psi.wall_roof": "computed"}).junctions()
    assert any("rim_insulation" in text and "It lies at east." in text for text in warnings)


def test_the_edge_of_a_low_roof_is_of_the_storey_that_it_covers():
    zones = ZONES | {"extension": ZONES["extension"] | {"storeys": [1]}}
    low = cabin(at_roof(0.7, on="extension", storey=1), zones=zones, **TWO_STOREYS)
    # Its three outer edges, and the one against the house.
    assert lengths(low, "wall_roof")[0.7] == 3 + 6 + 3 + 6


def test_walls_whose_names_are_codes_are_placed_by_their_directions(tmp_path):
    text = BUNGALOW.read_text("utf-8")
    for code, name in enumerate(("South", "East", "North", "West")):
        text = text.replace(f", {name},", f", 3fK{code},")
    (model := tmp_path / "coded.idf").write_text(text, "utf-8")
    bridges = {"psi": {"wall_roof": 0.1, "corner": 0.1}, "overrides": [at_roof(0.5, on="east")]}
    rows = envsim.load_building(model, bridges=bridges).junctions().query("type == 'line'")
    places = rows.set_index(["kind", "psi_w_per_mk"])["place"].to_dict()
    assert places["wall_roof", 0.5].endswith("at 3fK1, facing east")
    assert places["wall_roof", 0.1].endswith(", facing north/south/west")
    assert places["corner", 0.1].endswith(", on all sides")


def test_an_assumption_names_its_construction_unless_it_holds_for_all():
    leaves = [{"material": name, "thickness": 0.1} for name in ("block", "wool", "block")]
    values = {"constructions.cavity.layers": leaves, "surfaces.north.construction": "cavity"}
    windows = [WINDOW, WINDOW | {"on": "north"}]
    said = cabin(openings=windows, **values, **{"psi.jamb": "computed"}).assumptions()
    assert any(s.startswith("At openings of 'cavity',") and "closes the cavity" in s for s in said)
    assert any(s.startswith("At openings,") and "no foam joint" in s for s in said)


def test_where_two_walls_meet_at_a_floor_each_has_its_own_assumptions():
    leaves = [{"material": name, "thickness": 0.1} for name in ("block", "wool", "block")]
    values = {
        **TWO_STOREYS,
        "zones": {"low": {"storeys": [1]}, "high": {"storeys": [2]}},
        "constructions.cavity.layers": leaves,
        "psi.wall_floor": "computed",
    }
    for zone in ("low", "high"):
        said = cabin(**values, **{f"surfaces.{zone} north.construction": "cavity"}).assumptions()
        assert any(s.startswith("At wall_floor of 'cavity',") and "shelf" in s for s in said)
        assert any(s.startswith("At wall_floor, between 'cavity' and 'wall'") for s in said)


def test_two_walls_of_one_name_are_told_apart_by_their_places():
    with pytest.raises(envsim.InputError, match=r"'south' from \[0, 0\] to \[8, 0\], 0 to 2.7 m"):
        cabin(openings=[WINDOW | {"on": "walls"}]).junctions()


def test_a_study_in_place_of_its_building_is_named_so():
    with pytest.raises(envsim.InputError, match="is a study"):
        envsim.load_building(STUDIES / "thermal-bridges.toml")
