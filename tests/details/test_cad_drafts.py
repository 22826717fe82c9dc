"""Drawings that are not ready to solve: what is refused, and what a draft makes of them."""

import random
import sys
import tomllib
import warnings

import pytest

import envsim
from envsim.details.input.loading import load_detail
from tests.support.details import wall
from tests.support.drawings import LAYERS, coupling, drawing, polyline, rectangle
from tests.support.files import SHARED, needs_shared, write_toml

pytestmark = pytest.mark.usefixtures("warnings_fail")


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
        if name.startswith("envsim.details.input.cad"):
            monkeypatch.delitem(sys.modules, name)
        elif name.startswith("ezdxf"):
            monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(envsim.InputError, match=r"envsim\[cad\]"):
        coupling(detail)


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


def test_a_file_of_another_kind_gets_no_draft(tmp_path):
    with pytest.raises(envsim.InputError, match=r"ends in \.idf, \.epJSON, \.osm"):
        envsim.draft(tmp_path / "model.ifc")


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


@pytest.mark.slow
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
