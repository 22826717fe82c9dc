"""Roofs and basements. Every expected figure is worked by hand from the 8 × 6 × 2.7 m cabin."""

import math
import re

import numpy as np
import pytest
import shapely
from shapely.affinity import rotate

import envsim
from envsim.api.building import file_of
from envsim.envelope.takeoff.faces import polygon_area
from envsim.envelope.takeoff.takeoff import take_off
from tests.support.engine import engine_geometry
from tests.support.files import L_SHAPE, WINDOW

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")

# A slope of 3 in 4, so that each metre of the plan has 1.25 m of roof.
PITCH = math.degrees(math.atan(0.75))
GABLE, SHED, HIP = ({"roof": {"shape": s, "pitch": PITCH}} for s in ("gable", "shed", "hip"))
LOFT = {"roof.insulated": "ceiling"}
ELL = {"geometry.footprint": L_SHAPE}
BASEMENT = {"geometry.storey_heights": [2.5, 2.7], "geometry.depth": 2.0}
SKYLIGHT = WINDOW | {"on": "roof south", "width": 1}
U_SHAPE = [[0, 0], [14, 0], [14, 9], [10, 9], [10, 6], [3, 6], [3, 11], [0, 11]]
HIP_OF_BOX, HIP_OF_ELL = math.hypot(3, 3, 2.25), math.hypot(2, 2, 1.5)

# Changes; then areas [m²], volumes [m³] and the lengths of junctions [m].
SHAPES = {
    "gable": (
        GABLE,
        {"roof south": 30, "roof north": 30, "east": 16.2 + 6.75, "south": 21.6},
        {"building": 129.6 + 6.75 * 8},
        {"eaves": 16, "gable": 15, "ridge": 8, "corner": 10.8, "wall_ground": 28},
    ),
    "gable across": (
        GABLE | {"roof.ridge": "y"},
        {"roof east": 30, "south": 21.6 + 12, "east": 16.2},
        {"building": 129.6 + 12 * 6},
        {"eaves": 12, "gable": 20, "ridge": 6, "corner": 10.8, "wall_ground": 28},
    ),
    "shed": (
        SHED | {"roof.falls_to": "north"},
        {"roof north": 60, "south": 8 * 7.2, "north": 21.6, "east": 16.2 + 13.5},
        {"building": 129.6 + 13.5 * 8},
        {"eaves": 16, "gable": 15, "corner": 2 * 2.7 + 2 * 7.2, "wall_ground": 28},
    ),
    "hip": (
        HIP,
        {"roof south": 18.75, "roof east": 11.25, "east": 16.2},
        {"building": 129.6 + 6.75 * 2 + 36 * 2.25 / 3},
        {"eaves": 28, "ridge": 2 + 4 * HIP_OF_BOX, "corner": 10.8, "wall_ground": 28},
    ),
    # At a distance d from the eaves, 56 − 36·d + 4·d² m² of the plan are left.
    "hipped L": (
        HIP | ELL,
        {"roof south": 20, "roof west": 15, "roof north-1": 15, "roof east-2": 10},
        {"building": 56 * 2.7 + 0.75 * (112 - 72 + 32 / 3)},
        {"eaves": 36, "ridge": 10 + 5 * HIP_OF_ELL, "valley": HIP_OF_ELL, "corner": 13.5}
        | {"inner_corner": 2.7, "wall_ground": 36},
    ),
    # The ridge, 3 m up, runs along the wall in the notch.
    "gabled L": (
        GABLE | ELL,
        {"roof south": 50, "roof north": 20, "north-1": 6 * 5.7, "west": 21.6 + 12},
        {"building": 56 * 2.7 + 56 * 1.5},
        {"eaves": 20, "gable": 20, "ridge": 4, "corner": 4 * 2.7 + 5.7, "inner_corner": 5.7}
        | {"wall_ground": 36},
    ),
    "gable over a loft": (
        GABLE | LOFT,
        {"ceiling": 48, "loft roof south": 30, "loft east": 6.75, "east": 16.2},
        {"building": 129.6, "loft": 54},
        {"eaves": 16, "gable": 12, "corner": 10.8, "wall_ground": 28},
    ),
    "hip over a loft": (
        HIP | LOFT,
        {"ceiling": 48, "loft roof south": 18.75, "loft roof west": 11.25},
        {"building": 129.6, "loft": 40.5},
        {"eaves": 28, "corner": 10.8, "wall_ground": 28},
    ),
    "parapet": (
        {"roof.parapet": 0.6},
        {"roof": 48, "east": 16.2},
        {"building": 129.6},
        {"parapet": 28, "corner": 10.8, "wall_ground": 28},
    ),
    "basement": (
        BASEMENT,
        {"south buried": 16, "south": 8 * 3.2, "east buried": 12, "floor": 48},
        {"building": 48 * 5.2},
        {"basement": 28, "wall_floor": 28, "wall_roof": 28, "corner": 20.8},
    ),
}


def lengths(building):
    lines = building.junctions().query("type == 'line'")
    return lines["length_m"].groupby(lines["form"].where(lines["form"] != "", lines["kind"])).sum()


def ours_to_fix(warnings):
    return [text for text in warnings if not re.search("[Ww]eather file location", text)]


@pytest.mark.parametrize("shape", SHAPES)
def test_areas_volumes_and_lengths_are_those_worked_by_hand_and_the_engines(cabin, shape, tmp_path):
    changes, areas, volumes, junctions = SHAPES[shape]
    building = cabin.with_values(changes)
    layout = file_of(building).layout
    ours = {one.name: one.area for one in layout.surfaces}
    assert {name: ours[name] for name in areas} == pytest.approx(areas, abs=1e-3)
    assert {z.name: layout.massing.volume(z) for z in layout.zones} == pytest.approx(volumes, 1e-5)
    assert lengths(building).to_dict() == pytest.approx(junctions, abs=1e-3)
    engine_areas, engine_volumes, warnings = engine_geometry(building, tmp_path)
    for name, area in areas.items():
        pieces = [a for n, a in engine_areas.items() if re.fullmatch(rf"{name}( \d+)?", n)]
        assert sum(pieces) == pytest.approx(area, abs=0.02)
    assert engine_volumes == pytest.approx(volumes, abs=0.01)
    assert ours_to_fix(warnings) == []


ODD = {
    "U": {"geometry.footprint": U_SHAPE},
    "U askew": {"geometry.footprint": rotate(shapely.Polygon(U_SHAPE), 27).exterior.coords[:-1]},
    "T in millimetres": {
        "geometry.footprint": np.round(
            rotate(shapely.box(0, 0, 12, 5).union(shapely.box(4, 5, 8, 11)), 61).exterior.coords, 3
        ).tolist()
    },
    "pentagon": {"geometry.footprint": [[0, 0], [9, -1], [11, 4], [5, 8], [-1, 5]]},
    "square": {"geometry.footprint": [[0, 0], [7, 0], [7, 7], [0, 7]]},
    "zones": {
        "geometry": {"footprint": U_SHAPE, "storey_heights": [2.7, 2.4]},
        "geometry.partitions": [{"start": [0, 3], "end": [14, 3]}],
        "zones": {
            "west": {"footprint": [[0, 0], [6, 0], [6, 6], [3, 6], [3, 11], [0, 11]]},
            "middle": {"footprint": [[6, 0], [14, 0], [14, 6], [6, 6]]},
            "garage": {"footprint": [[10, 6], [14, 6], [14, 9], [10, 9]], "storeys": [1]},
        },
        "zones.garage.heated": False,
    },
}


@pytest.mark.slow
@pytest.mark.parametrize("insulated", ["rafters", "ceiling"])
@pytest.mark.parametrize("shape", ["shed", "gable", "hip"])
@pytest.mark.parametrize("plan", ODD)
def test_a_roof_closes_over_any_plan(cabin, plan, shape, insulated, tmp_path):
    """Whatever its shape, a roof of one pitch has the plan's area over that pitch's cosine."""
    roof = {"shape": shape, "pitch": PITCH, "insulated": insulated, "overhang": 0.4}
    building = cabin.with_values(ODD[plan] | {"roof": roof, "geometry.orientation": 20})
    layout = file_of(building).layout
    top = len(building._spec.geometry.storey_heights)
    covered = shapely.union_all([zone.footprint for zone in layout.zones if top in zone.storeys])
    slopes = [one.area for one in layout.surfaces if one.side and one.side.slope]
    assert sum(slopes) == pytest.approx(1.25 * covered.area, rel=1e-3)
    ring = covered.buffer(0.4, join_style="mitre").area - covered.area
    assert sum(polygon_area(s.vertices) for s in layout.shades) == pytest.approx(1.25 * ring, 3e-3)
    assert take_off(layout.heated_faces).open_edges == {}
    _, volumes, warnings = engine_geometry(building, tmp_path)
    assert volumes == pytest.approx({z.name: layout.massing.volume(z) for z in layout.zones}, 2e-3)
    assert ours_to_fix(warnings) == []


def test_a_roof_window_takes_its_area_from_the_slope_and_has_a_form_of_its_own(cabin, tmp_path):
    changes = {"openings": [SKYLIGHT], "psi.roof_window": 0.2}
    building = cabin.with_values(GABLE | changes)
    assert building.envelope().set_index("surface")["area_m2"]["roof south"] == pytest.approx(29)
    reveals = building.junctions().query("form == 'roof_window'").set_index("kind")
    assert reveals["length_m"].to_dict() == pytest.approx({"jamb": 2, "head": 1, "sill": 1})
    assert reveals["loss_w_per_k"].sum() == pytest.approx(0.8)
    (window,) = file_of(building).layout.openings
    # 1 m up the slope is 0.8 m in and 0.6 m up.
    assert window.vertices[1] == pytest.approx((1, 0.8, 3.3))
    areas, _, warnings = engine_geometry(building, tmp_path)
    assert areas["window 1"] == 1 and ours_to_fix(warnings) == []


@pytest.mark.parametrize("on", ["roof", "roof south"])
def test_a_roof_window_may_lie_anywhere_in_a_roof_that_is_not_convex(cabin, on, tmp_path):
    roof = {} if on == "roof" else SHED
    places = [(x, y) for x in (0.2, 1.5, 2.8) for y in (0.2, 1.5, 3.3)]
    windows = [SKYLIGHT | {"on": on, "offset": x, "sill": y} for x, y in places]
    building = cabin.with_values(ELL | roof | {"openings": windows})
    area = building.envelope().set_index("surface")["area_m2"][on]
    assert area == pytest.approx(56 * (1.25 if roof else 1) - 9, abs=1e-3)
    assert lengths(building)["roof_window"] == pytest.approx(36, abs=1e-3)
    assert ours_to_fix(engine_geometry(building, tmp_path)[2]) == []


def test_windows_go_into_a_gable_and_above_the_ground_and_by_ratio_into_slopes(cabin):
    in_gable = WINDOW | {"on": "east", "storey": 2, "offset": 2.5, "sill": 2.9, "width": 1}
    ratios = [{"on": on, "glazing": "double", "ratio": 0.2} for on in ("south", "roof")]
    building = cabin.with_values(GABLE | BASEMENT | {"openings": [in_gable, *ratios]})
    areas = building.envelope().set_index("surface")["area_m2"]
    assert areas["east"] == pytest.approx(6 * 3.2 + 6.75 - 1)
    assert areas[["south", "roof north", "south buried"]].tolist() == pytest.approx([20.48, 24, 16])


def test_a_party_wall_goes_on_through_the_loft_and_the_basement_but_its_bridges_do_not(cabin):
    own = {"east": {"adiabatic": True}, "west": {"lines": [{"psi": 1, "length": 3}]}}
    building = cabin.with_values(GABLE | LOFT | BASEMENT | {"surfaces": own, "psi": {}})
    surfaces = {one.name: one for one in file_of(building).envelope.surfaces}
    assert {surfaces[n].face.exposure for n in ("east", "loft east", "east buried")} == {"interior"}
    table = building.envelope()
    assert (table["delta_u_junctions_w_per_m2k"] * table["area_m2"]).sum() == pytest.approx(3)


def test_a_loft_takes_the_constructions_that_the_file_has_and_says_what_it_assumes(cabin):
    def built(building):
        return [
            one.face.construction
            for name in ("ceiling", "loft roof south")
            for one in file_of(building).layout.surfaces
            if one.name == name
        ]

    plain = cabin.with_values(GABLE | LOFT)
    assert built(plain) == ["roof", "loft_roof"]
    assert re.search("tiles.*ridge runs along x.*3 air changes", " ".join(plain.assumptions()))
    layers = {"layers": [{"material": "wool", "thickness": 0.3}]}
    both = plain.with_values({"constructions.ceiling": layers})
    assert built(both) == ["ceiling", "roof"]
    with pytest.warns(envsim.EnvsimWarning, match="loft's roof is built as 'roof'"):
        both.envelope()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"roof.shape": "gable"}, "roof: pitch: is missing"),
        (
            HIP | {"geometry.footprint": [[0, 0], [9, 0], [9, 4], [5, 4], [3, 8], [0, 8]]},
            'roof: shape: a hip roof needs .* give "gable"',
        ),
        (SHED | {"roof.ridge": "x", "roof.falls_to": "east"}, "falls_to: .* Give south or north"),
        (SHED | {"roof.pitch": 85}, "pitch: at 85° the roof would rise 69 m"),
        (GABLE | LOFT | {"zones.Loft": {}}, "zones.Loft: .* Rename or remove it"),
        (GABLE | {"openings": [SKYLIGHT | {"sill": 3}]}, "outside its roof: .* 3.75 m long"),
        (GABLE | {"openings": [SKYLIGHT | {"on": "roof"}]}, "several roofs. Name one of roof n"),
        (GABLE | {"openings": [SKYLIGHT, SKYLIGHT]}, "overlaps 'window 1'"),
        (GABLE | {"openings": [SKYLIGHT | {"overhang": 1}]}, "for openings in walls"),
        (GABLE | {"openings": [WINDOW | {"on": "east", "sill": 3}]}, "outside its wall"),
        (BASEMENT | {"openings": [WINDOW]}, "sill: it lies 1 m below .* Give at least 2 m"),
        ({"geometry.depth": 3}, "geometry.depth: 3 m buries the whole building"),
        (
            GABLE | {"constructions.roof.layers": [{"roof_space": "bare-tiles"}]},
            "constructions.roof: its roof_space",
        ),
    ],
)
def test_what_cannot_stand_is_refused_with_its_key_and_the_fix(cabin, changes, message):
    with pytest.raises(envsim.InputError, match=message):
        cabin.with_values(changes).envelope()


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({"roof.pitch": 30}, "roof.pitch"),
        (HIP | {"roof.ridge": "x", "roof.parapet": 0.5}, "roof.ridge, roof.parapet"),
        (GABLE | {"roof.loft_air_changes": 1}, "roof.loft_air_changes"),
    ],
)
def test_a_key_that_this_roof_cannot_use_is_named(cabin, changes, keys):
    with pytest.warns(envsim.EnvsimWarning, match=f"has no use for {keys}."):
        cabin.with_values(changes).envelope()
