"""Details from DXF, against the same detail typed in or against a hand calculation."""

import math
import random
import sys
import tomllib
import warnings

import ezdxf
import pytest
import shapely

import envsim
from envsim.conduction.shapes import polygons_of, visible_regions
from envsim.details.file import read_detail
from envsim.details.loading import load_detail
from envsim.layers.resistances import void_resistance
from tests.support.details import AIRS, MATERIALS, WALL_U, wall
from tests.support.files import SHARED, needs_shared, write_toml
from validation import error_trial


@pytest.fixture(autouse=True)
def warnings_fail():
    with warnings.catch_warnings(action="error", category=envsim.EnvsimWarning):
        yield


FILLS = {"WOOL": "wool", "BRICK": "brick", "ROOM": "inside", "AIR": "outside"}
LAYERS = {"AIR": (-100, 0), "WOOL": (0, 100), "BRICK": (100, 300), "ROOM": (300, 400)}


def rectangle(left, right, bottom=0, top=1000):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def polyline(space, layer, points):
    return space.add_lwpolyline(points, format="xyb", close=True, dxfattribs={"layer": layer})


def lines(space, layer, points):
    for start, end in zip(points, [*points[1:], points[0]], strict=True):
        space.add_line(start, end, dxfattribs={"layer": layer})


def old_polyline(space, layer, points):
    space.add_polyline2d(points, close=True, dxfattribs={"layer": layer})


def hatch(space, layer, *loops):
    made = space.add_hatch(dxfattribs={"layer": layer})
    for loop in loops:
        made.paths.add_polyline_path(loop)
    return made


def hatch_and_outline(space, layer, points):
    hatch(space, layer, points)
    polyline(space, layer, points)


def twice(space, layer, points):
    polyline(space, layer, points)
    polyline(space, layer, points[::-1])


def solid(space, layer, points):
    space.add_solid([points[i] for i in (0, 1, 3, 2)], dxfattribs={"layer": layer})


def mirrored(space, layer, points):
    """As a CAD program stores it: seen from behind."""
    polyline(space, layer, [(-x, y) for x, y in points]).dxf.extrusion = (0, 0, -1)


def in_blocks(space, layer, points):
    """A block on layer 0, turned, mirrored and stretched within another."""
    inner, outer = (space.doc.blocks.new(f"{layer} {name}") for name in ("inner", "outer"))
    polyline(inner, "0", [(-y / 2, -(x - 7)) for x, y in points])
    outer.add_blockref(inner.name, (0, 0), dxfattribs={"rotation": 90, "xscale": -2})
    space.add_blockref(outer.name, (7, 0), dxfattribs={"layer": layer})


def drawing(draw=polyline, layers=LAYERS, unit=4, scale=1, shift=0):
    document = ezdxf.new(units=unit)
    for layer, span in layers.items():
        points = [(x * scale + shift, y * scale + shift) for x, y in rectangle(*span)]
        draw(document.modelspace(), layer, points)
    return document


@pytest.fixture
def detail_of(tmp_path):
    """Saves a document and a detail file that names it."""

    def save(document, fills=FILLS, tables=None, **keys):
        if document:
            document.saveas(tmp_path / "wall.dxf")
        base = {"materials": MATERIALS, "environments": AIRS} | (tables or {})
        named = {"drawing": {"file": "wall.dxf", "fills": fills, **keys}}
        return write_toml(tmp_path / "wall.toml", base | named)

    return save


def coupling(detail):
    return envsim.solve_detail(detail).coupling["inside"]["outside"]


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
    assert len(given) == 2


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


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (
            lambda space: space.add_line((0, 0), (-50, 2000), dxfattribs={"layer": "WOOL"}),
            r"'WOOL' has 1 open line around no area.*\(-50, 2000\)",
        ),
        (
            lambda space: polyline(space, "WOOL", [(0, 1000), (90, 1200), (0, 1200), (90, 1000)]),
            r"crosses itself at \(45, 1100\)",
        ),
        (lambda space: polyline(space, "WOOL", rectangle(5000, 5100)), "2 separate groups"),
        (lambda space: space.add_region(dxfattribs={"layer": "WOOL"}), "cannot be read: REGION"),
        (lambda space: space.add_blockref("absent", (0, 0)), "'absent' is not in the file"),
    ],
)
def test_an_untidy_drawing_is_told_what_to_tidy(spoil, message, detail_of):
    document = drawing()
    spoil(document.modelspace())
    for region in document.modelspace().query("REGION"):
        region.sab = b"ACIS BinaryFile"
    with pytest.raises(envsim.InputError, match=f"(?s)wall.dxf.*{message}"):
        coupling(detail_of(document))


def test_a_mistyped_layer_or_fill_gets_the_nearest(detail_of):
    with pytest.raises(envsim.InputError, match=r"fills.WOL: unknown layer.*'WOOL'"):
        coupling(detail_of(drawing(), {"WOL": "wool"}))
    with pytest.raises(envsim.InputError, match=r"fills.WOOL: unknown fill.*'wool'"):
        coupling(detail_of(drawing(), {"WOOL": "woool"}))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda content: b"", "damaged"),
        (lambda content: content[: len(content) // 2], "damaged"),
        (lambda content: random.Random(0).randbytes(5000), "damaged"),
        (lambda content: content.replace(b"\n300.0\n", b"\nnan\n"), "damaged"),
        (lambda content: content.replace(b"\n300.0\n", b"\n3oo\n"), "damaged"),
        (lambda content: content.replace(b"AcDbPolyline\n", b"", 1), "damaged"),
        (lambda content: b"AC1032" + bytes(100), "is a DWG"),
        (lambda content: content + bytes(21_000_000), "limit of 20 MB"),
    ],
)
def test_a_damaged_or_oversized_file_is_refused(spoil, message, detail_of, tmp_path):
    detail, path = detail_of(drawing()), tmp_path / "wall.dxf"
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(envsim.InputError, match=f"wall.dxf: .*{message}"):
        coupling(detail)


@pytest.mark.parametrize(("within_itself", "message"), [(True, "itself"), (False, "50,000")])
def test_blocks_without_end_are_refused_before_they_are_set(within_itself, message, detail_of):
    document = drawing()
    polyline(document.blocks.new("b0"), "WOOL", rectangle(0, 1))
    for depth in range(1, 13):
        block = document.blocks.new(f"b{depth}")
        for _ in range(10):
            block.add_blockref(f"b{depth - 1}", (0, 0))
    if within_itself:
        document.blocks["b0"].add_blockref("b12", (0, 0))
    document.modelspace().add_blockref("b12", (0, 0))
    with pytest.raises(envsim.InputError, match=message):
        coupling(detail_of(document))


def test_without_the_extra_the_error_says_what_to_install(detail_of, monkeypatch):
    detail = detail_of(drawing())
    for name in list(sys.modules):
        if name.startswith("envsim.details.cad"):
            monkeypatch.delitem(sys.modules, name)
        elif name.startswith("ezdxf"):
            monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(envsim.InputError, match=r"envsim\[cad\]"):
        coupling(detail)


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


def test_a_draft_solves_once_it_is_completed_and_is_never_overwritten(command, tmp_path):
    odd = 'brick "B" $1'
    document = drawing(layers={"EPS": LAYERS["WOOL"], "BRICK": LAYERS["BRICK"]}, unit=0)
    source, out, picture = tmp_path / "wall.dxf", tmp_path / "sub" / "w.toml", tmp_path / "w.png"
    document.saveas(source)
    source.write_text(source.read_text().replace("BRICK", odd))
    status, _, complaints = command("draft", source, "-o", out)
    assert status == 0 and "states no unit" in complaints
    status, _, complaints = command("detail", out, "--plot", picture)
    assert status == 2 and "conductivity" in complaints and "shows what was read" in complaints
    assert picture.read_bytes().startswith(b"\x89PNG")
    lines = out.read_text("utf-8").replace("= {}", "= { conductivity = 0.4 }").splitlines()
    done = "\n".join(line.removeprefix("# ") if "# to the" in line else line for line in lines)
    out.write_text(done, "utf-8")
    # The library's EPS has a conductivity of 0.036.
    assert coupling(out) == pytest.approx(1 / (0.17 + 0.1 / 0.036 + 0.5))
    assert command("draft", source, "-o", out)[0] == 2
    assert out.read_text("utf-8") == done


def test_a_typed_detail_that_cannot_be_solved_is_still_drawn(command, tmp_path):
    detail = write_toml(tmp_path / "d.toml", wall({"fill": "steel", "box": [[3, 3], [4, 4]]}))
    status, _, complaints = command("detail", detail, "--plot", tmp_path / "d.svg")
    assert status == 2 and "touches no environment" in complaints
    assert "steel" in (tmp_path / "d.svg").read_text("utf-8")


def completed(name, folder, conductivities, places):
    tables = tomllib.loads(
        envsim.draft(SHARED / "dxf" / name, folder / "d.toml").read_text("utf-8")
    )
    tables["materials"] = {key: {"conductivity": value} for key, value in conductivities.items()}
    for air, place in zip(tables["environments"].values(), places, strict=True):
        air |= place
    return tables


@needs_shared
def test_the_hollow_core_floor_is_near_its_1d_value(tmp_path):
    conductivities = {"reinforced concrete": 2.3, "insulation": 0.035}
    places = [{"along": [[0, y], [1.2, y]]} for y in (0.34, 0)]
    tables = completed("vbi_insulated_floor_edge.dxf", tmp_path, conductivities, places)
    # 0.95 m has 132 mm of insulation and the rest 120 mm; the slab adds about 0.17 m²·K/W.
    expected = sum(width / (0.34 + d / 0.035) for width, d in ((0.95, 0.132), (0.25, 0.12)))
    assert coupling(write_toml(tmp_path / "d.toml", tables)) == pytest.approx(expected, rel=0.02)


@needs_shared
def test_the_window_frame_solves_and_conducts_more_with_its_real_gaps_closed(tmp_path):
    warnings.filterwarnings("ignore", ".*(overlaps|Gaps narrower)")
    places = [{"along": [[0, y], [0.04, y]]} for y in (0.1, 0)]
    conductivities = {"aluninium": 160, "rubber": 0.25}
    tables = completed("reynaers_sl38_frame.dxf", tmp_path, conductivities, places)
    assert len(load_detail(tables, tmp_path).detail.materials) > 10
    coarse, fine = (
        envsim.solve_detail(write_toml(tmp_path / "d.toml", tables | {"hairline": hairline}))
        for hairline in ("1 mm", "0.1 mm")
    )
    assert coarse.converged and fine.converged
    assert 1 < coarse.heat_flow["inside"] / fine.heat_flow["inside"] < 1.2


@needs_shared
def test_the_untidy_sheet_is_told_what_to_tidy(tmp_path):
    with pytest.warns(envsim.EnvsimWarning, match="(?s)no unit.*open lines.*separate groups"):
        envsim.draft(SHARED / "dxf" / "vbi_beam_block_floor_details.dxf", tmp_path / "d.toml")
