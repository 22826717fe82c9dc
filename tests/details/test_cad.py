"""Details from DXF, against the same detail typed in or against a hand calculation."""

import math
import random
import warnings
from collections import Counter

import ezdxf
import pytest
import shapely

import envsim
from envsim.conduction.shapes import polygons_of, visible_regions
from envsim.details.input.loading import load_detail
from envsim.details.input.schema import read_detail
from envsim.layers.resistances import void_resistance
from tests.support.details import AIRS, MATERIALS, WALL_U, wall
from tests.support.drawings import (
    FILLS,
    LAYERS,
    coupling,
    drawing,
    hatch,
    hatch_and_outline,
    in_blocks,
    lines,
    mirrored,
    old_polyline,
    pierced_wall,
    polyline,
    rectangle,
    solid,
    twice,
)
from validation import error_trial

pytestmark = pytest.mark.usefixtures("warnings_fail")


@pytest.mark.parametrize(
    "draw",
    [polyline, old_polyline, lines, hatch, hatch_and_outline, twice, solid, mirrored, in_blocks],
)
def test_a_wall_has_its_1d_u_however_it_is_drawn(draw, detail_of):
    assert coupling(detail_of(drawing(draw))) == pytest.approx(WALL_U, rel=1e-6)


@pytest.mark.parametrize(("code", "scale"), [(1, 1 / 25.4), (2, 1 / 304.8), (5, 0.1), (6, 0.001)])
def test_the_drawings_unit_counts(code, scale, detail_of):
    assert coupling(detail_of(drawing(unit=code, scale=scale))) == pytest.approx(WALL_U, rel=1e-6)


def test_a_missing_unit_is_asked_for_and_a_contrary_one_is_named(detail_of):
    with pytest.raises(envsim.InputError, match=r'states no unit.*unit = "mm"'):
        coupling(detail_of(drawing(unit=0)))
    assert coupling(detail_of(drawing(unit=0), unit="mm")) == pytest.approx(WALL_U)
    with pytest.warns(envsim.EnvsimWarning, match="states m as its unit, but is read in mm"):
        assert coupling(detail_of(drawing(unit=6), unit="mm")) == pytest.approx(WALL_U)
    with pytest.warns(envsim.EnvsimWarning, match="1,000 m across.*drawing.unit"):
        coupling(detail_of(drawing(unit=6)))


def test_a_drawing_on_a_national_grid_is_moved_to_the_origin(detail_of):
    with pytest.warns(envsim.EnvsimWarning, match="far from the origin"):
        assert coupling(detail_of(drawing(shift=5.4e9))) == pytest.approx(WALL_U, rel=1e-6)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("ANSI_1252", "ANSI_1253").encode("cp1253"),
        lambda text: text.replace("Μαλλί", "".join(f"\\U+{ord(c):04X}" for c in "Μαλλί")).encode(),
        lambda text: text.replace("\n", "  \n").encode(),
        None,
    ],
    ids=["marked", "UTF-16", "Greek", "escaped", "padded", "binary"],
)
def test_any_encoding_gives_the_layers_names(save, detail_of, tmp_path):
    document = drawing(layers={name.replace("WOOL", "Μαλλί"): x for name, x in LAYERS.items()})
    path = tmp_path / "wall.dxf"
    document.saveas(path, fmt="asc" if save else "bin")
    if save:
        version = document.dxfversion
        path.write_bytes(save(path.read_text("utf-8").replace(version, "AC1015")))
    fills = {name.replace("WOOL", "Μαλλί").lower(): fill for name, fill in FILLS.items()}
    assert coupling(detail_of(None, fills)) == pytest.approx(WALL_U)


def circle(space, layer, radius):
    space.add_circle((0, 0), radius, dxfattribs={"layer": layer})


def bulges(space, layer, radius):
    polyline(space, layer, [(-radius, 0, 1), (radius, 0, 1)])


def arcs(space, layer, radius):
    for start in (0, 120, 240):
        space.add_arc((0, 0), radius, start, start + 120, dxfattribs={"layer": layer})


def ellipse(space, layer, radius):
    space.add_ellipse((0, 0), (radius, 0), 1, dxfattribs={"layer": layer})


@pytest.mark.parametrize("draw", [circle, bulges, arcs, ellipse, None])
def test_an_insulated_pipe_has_the_shape_factor_of_a_cylinder(draw, detail_of):
    document = ezdxf.new(units=4)
    space = document.modelspace()
    if draw:
        draw(space, "WOOL", 20)
        draw(space, "WOOL", 60)
    else:
        ring = hatch(space, "WOOL")
        for radius in (20, 60):
            ring.paths.add_edge_path().add_arc((0, 0), radius)
    space.add_point((0, 0), dxfattribs={"layer": "ROOM"})
    airs = AIRS | {"outside": AIRS["outside"] | {"at": [1, 1]}}
    detail = detail_of(document, {"WOOL": "wool", "ROOM": "inside"}, {"environments": airs})
    resistance = (0.13 / 0.02 + math.log(3) / 0.04 + 0.04 / 0.06) / math.tau
    assert coupling(detail) == pytest.approx(1 / resistance, rel=0.002)


def test_lines_on_an_environments_layer_run_along_its_faces(detail_of):
    document = drawing(layers={name: LAYERS[name] for name in ("WOOL", "BRICK")})
    for layer, x in (("AIR", -5), ("ROOM", 300)):
        document.modelspace().add_line((x, 0), (x, 1000), dxfattribs={"layer": layer})
    assert coupling(detail_of(document)) == pytest.approx(WALL_U, rel=1e-6)


def test_typed_shapes_lie_over_the_drawing_and_small_pieces_over_large(detail_of):
    rib = {"fill": "steel", "box": [[0, 0.4], [0.2, 0.402]]}
    bar = {"fill": "wool", "box": [[0.15, 0.3], [0.25, 0.5]]}
    document = drawing()
    polyline(document.modelspace(), "WOOL", rectangle(150, 250, 300, 500))
    found = coupling(detail_of(document, tables={"shapes": [rib]}))
    assert found == pytest.approx(coupling(wall(bar, rib)), rel=0.001)


def test_air_that_is_drawn_as_one_large_shape_lies_under_the_solid(detail_of):
    layers = LAYERS | {"AIR": (-5, 20), "ROOM": (200, 900)}
    assert coupling(detail_of(drawing(layers=layers))) == pytest.approx(WALL_U, rel=1e-6)


def test_an_array_of_blocks_is_set_in_every_place(detail_of):
    document = drawing()
    polyline(document.blocks.new("tie"), "BRICK", rectangle(0, 100, 0, 20))
    document.modelspace().add_blockref("tie", (0, 100)).grid(size=(3, 1), spacing=(300, 0))
    ties = [{"fill": "brick", "box": [[0, y], [0.1, y + 0.02]]} for y in (0.1, 0.4, 0.7)]
    assert coupling(detail_of(document)) == pytest.approx(coupling(wall(*ties)), rel=0.001)


def test_a_hollow_core_is_a_hole_until_it_is_filled(detail_of):
    document = drawing()
    polyline(document.modelspace(), "BRICK", rectangle(150, 250, 100, 900))
    polyline(document.modelspace(), "BRICK", rectangle(190, 210, 400, 600))

    def typed(material):
        core = {"fill": "core", "box": [[0.15, 0.1], [0.25, 0.9]]}
        island = {"fill": "brick", "box": [[0.19, 0.4], [0.21, 0.6]]}
        return coupling(wall(core, island) | {"materials": MATERIALS | {"core": material}})

    assert coupling(detail_of(document, cavities="wool")) == pytest.approx(
        typed(MATERIALS["wool"]), rel=0.002
    )
    # The rectangle of the same area and proportions is √(1 − 0.004/0.08) times as large.
    air = {"cavity": {"thickness": 0.1 * 0.95**0.5, "width": 0.8 * 0.95**0.5}}
    assert coupling(detail_of(document, cavities={})) == pytest.approx(typed(air), rel=0.0002)
    document.modelspace().delete_entity(document.modelspace()[-1])
    with pytest.warns(envsim.EnvsimWarning, match="Enclosed spaces with no fill: 1"):
        empty = coupling(detail_of(document))
    assert coupling(detail_of(document, cavities="adiabatic")) == empty < 0.8 * WALL_U


def test_hairline_gaps_go_to_the_thicker_solid_or_to_the_air_and_are_told(detail_of):
    layers = {"AIR": (-100, -0.3), "WOOL": (0, 100), "BRICK": (100.6, 300), "ROOM": (300.2, 400)}
    with pytest.warns(envsim.EnvsimWarning, match="narrower than 1 mm were closed: 3.*1.1e.03 mm²"):
        assert coupling(detail_of(drawing(layers=layers))) == pytest.approx(WALL_U, rel=1e-6)


def test_an_outline_that_all_but_closes_is_closed_and_told(detail_of):
    document = drawing(layers={name: x for name, x in LAYERS.items() if name != "WOOL"})
    document.modelspace().add_lwpolyline(
        [*rectangle(0, 100), (0, 0.4)], dxfattribs={"layer": "WOOL"}
    )
    with pytest.warns(envsim.EnvsimWarning, match="1 between the ends of lines"):
        assert coupling(detail_of(document)) == pytest.approx(WALL_U, rel=1e-6)


@pytest.mark.parametrize("gap", [3, 50])
def test_a_cavity_that_runs_from_cut_to_cut_is_one(gap, detail_of):
    document = drawing(layers=LAYERS | {"BRICK": (100 + gap, 300)})
    still = void_resistance(gap / 1000, 1, "horizontal", 0.9)
    expected = 1 / (1 / WALL_U - gap / 1000 / 0.4 + still)
    assert coupling(detail_of(document, cavities={})) == pytest.approx(expected, rel=1e-4)
    with pytest.warns(envsim.EnvsimWarning, match="no fill|no heat flows") as given:
        coupling(detail_of(document))
    assert len([one for one in given if "nothing uses" not in str(one.message)]) == 2


def test_a_cavity_that_turns_a_corner_has_the_resistance_of_its_thickness(detail_of):
    document = ezdxf.new(units=4)
    for a, b in ((0, 100), (150, 300)):
        leg = [(a, a), (2000, a), (2000, b), (b, b), (b, 2000), (a, 2000)]
        polyline(document.modelspace(), "BRICK", leg)
    airs = {
        name: air | {"at": [at, at]} for (name, air), at in zip(AIRS.items(), (1, -1), strict=True)
    }
    flanking = [{"through": [[-1, 1.9], [1, 1.9]], "internal": 3.4}]
    tables = {"environments": airs, "flanking": flanking}
    result = envsim.solve_detail(detail_of(document, {"BRICK": "brick"}, tables, cavities={}))
    # ISO 6946 tabulates 0.18 m²·K/W for 50 mm.
    total = 1 / result.u_value["internal"].area_weighted
    assert total - 0.17 - 0.25 / 0.4 == pytest.approx(0.18, abs=0.005)


def test_what_is_left_out_is_named(detail_of):
    document = drawing()
    space = document.modelspace()
    space.add_text("wool", dxfattribs={"layer": "NOTES"})
    space.add_line((0, 0), (900, 0), dxfattribs={"layer": "GRID"})
    polyline(space, "BRICK", rectangle(0, 100, 0, 200)).dxf.invisible = 1
    assert coupling(detail_of(document, ignore=["grid"])) == pytest.approx(WALL_U)
    with pytest.warns(envsim.EnvsimWarning, match="Layers left out: 'GRID'. "):
        coupling(detail_of(document))
    space.add_line((10, 10), (90, 90), dxfattribs={"layer": "WOOL"})
    with pytest.warns(envsim.EnvsimWarning, match="'WOOL': 1 open line within its areas"):
        assert coupling(detail_of(document, ignore=["GRID"])) == pytest.approx(WALL_U)
    with pytest.warns(envsim.EnvsimWarning, match="'WOOL' overlaps 'BRICK' by 5e.04 mm²"):
        coupling(detail_of(drawing(layers=LAYERS | {"WOOL": (0, 150)})))


def drawn_from(typed, noise, chance):
    """Each visible piece of a typed detail as a hatch, with every corner off by some `noise`."""
    document, model = ezdxf.new(units=4), read_detail(typed).model()
    for region, shape in zip(visible_regions(model), model.shapes, strict=True):
        for piece in polygons_of(region):
            loops = [
                [[1000 * value + chance.uniform(-noise, noise) for value in xy] for xy in ring]
                for ring in (ring.coords[:-1] for ring in shapely.get_rings(piece))
            ]
            hatch(document.modelspace(), shape.fill, *loops)
    return document


@pytest.mark.slow
@pytest.mark.parametrize("noise", [0, 0.002], ids=["exact", "rounded"])
@pytest.mark.parametrize("seed", [0, 2, 3, 5, 9, 11, 12, 15, 16, 23])
def test_a_random_detail_from_dxf_equals_the_same_typed_in(seed, noise, detail_of):
    warnings.filterwarnings("ignore", "Gaps narrower")
    typed = error_trial.case(seed).detail | {"tolerance": 0.005}
    document = drawn_from(typed, noise, random.Random(seed))
    fills = {entity.dxf.layer: entity.dxf.layer for entity in document.modelspace()}
    rest = {key: value for key, value in typed.items() if key not in ("shapes", "probes")}
    drawn = envsim.solve_detail(detail_of(document, fills, rest))
    assert drawn.converged
    assert drawn.heat_flow == pytest.approx(envsim.solve_detail(typed).heat_flow, rel=0.005)


def test_a_building_follows_its_drawing_and_writes_details_that_need_none(detail_of, cabin_file):
    def junctions(document):
        detail_of(document, tables={"flanking": [{"u_value": 0.3, "internal": 1}]})
        building = envsim.load_building(cabin_file).with_values({"psi.corner": "wall.toml"})
        table = building.junctions()
        return building, table[table["kind"] == "corner"]["psi_w_per_mk"].iloc[0]

    assert junctions(drawing())[1] == pytest.approx(WALL_U - 0.3, abs=1e-4)
    building, psi = junctions(drawing(layers=LAYERS | {"WOOL": (0, 50), "BRICK": (50, 300)}))
    assert psi == pytest.approx(1 / (0.17 + 0.05 / 0.04 + 0.25 / 0.4) - 0.3, abs=1e-4)
    (written,) = building.write_details(cabin_file.parent / "elsewhere")
    assert envsim.solve_detail(written).psi["internal"] == pytest.approx(psi, abs=1e-4)


def test_many_inserts_and_holes_keep_their_areas(tmp_path):
    # By hand: 20 squares of 24 mm, or circles of 12 mm radius, in brick of 200 by 160 mm.
    for shape, hole, wool in (("square", 24**2, 20 * 24**2), ("round", math.pi * 12**2, 0)):
        model = load_detail(pierced_wall(tmp_path / "wall.dxf", 4, shape), tmp_path).model
        areas = Counter()
        for region, drawn in zip(visible_regions(model), model.shapes, strict=True):
            areas[drawn.fill] += 1e6 * region.area
        assert areas["brick"] == pytest.approx(200 * 160 - 20 * hole, rel=1e-3)
        assert areas["wool"] == pytest.approx(100 * 160 + wool)
