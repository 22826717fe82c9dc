"""The inspector in a real browser. Figures are held against the building's own tables."""

import base64
import io
import re
import tomllib

import numpy as np
import pytest
from PIL import Image

import envsim
from envsim.report.page import sheets
from envsim.report.style.projection import view_axes
from tests.support.browser import opened
from tests.support.files import BARE_CABIN, CABIN, SHARED, WINDOW, needs_shared

pytestmark = pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
NAME = '</script><img src=x onerror="alert(1)"> {{ 7*7 }} Πέτρα'
TABLES = CABIN | {
    "name": NAME,
    "geometry": CABIN["geometry"] | {"storey_heights": [2.7, 2.7]},
    "constructions": BARE_CABIN["constructions"]
    | {"intermediate_floor": {"layers": [{"material": "block", "thickness": 0.2}]}}
    | {NAME: {"layers": [{"name": NAME, "material": "wool", "thickness": 0.2}]}},
    "surfaces": {"east": {"construction": NAME}},
    "psi": CABIN["psi"] | {"wall_floor": "computed", "head": 0.04, "sill": 0.04},
    "openings": [WINDOW],
}
# From the middle of the 8 × 6 × 5.4 m box.
MIDDLE = np.array([4, 3, 2.7])


@pytest.fixture(scope="module")
def building():
    return envsim.load_building(TABLES)


@pytest.fixture(scope="module")
def page(building, tmp_path_factory):
    return building.view(tmp_path_factory.mktemp("view") / "view.html")


def click(tab, point):
    """Click a point of the building, where the parallel projection of the first view puts it."""
    box = tab.locator("canvas").bounding_box()
    right, up, _ = view_axes(148, 22) @ (np.array(point) - MIDDLE)
    scale = min(box["width"], box["height"]) / 2 / np.linalg.norm(MIDDLE)
    place = {"x": box["width"] / 2 + scale * right, "y": box["height"] / 2 - scale * up}
    tab.locator("canvas").click(position=place)
    return tab.inner_text(".panel")


def pixels(tab):
    address = tab.evaluate("document.querySelector('canvas').toDataURL()")
    return np.array(Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))))


@pytest.mark.slow
def test_a_click_on_an_edge_shows_that_junction_and_one_on_a_face_its_layers(building, page):
    row = building.junctions().query("kind == 'wall_floor' and place.str.contains('south')").iloc[0]
    with opened(page) as tab:
        shown = click(tab, (6, 0, 2.7))
        assert f"{row['psi_w_per_mk']:.3f} W/(m·K)" in shown and f"{row['f_rsi']:.2f}" in shown
        assert tab.evaluate("document.querySelector('.panel img').naturalWidth") > 0
        assert "0.300 W/(m·K)" in click(tab, (4, 0, 5.4))
        assert "0.100 W/(m·K)" in click(tab, (8, 0, 1.3))
        layers = click(tab, (8, 2, 1.6))
        assert layers.startswith("east") and NAME in layers and "200.0" in layers
        # The floor's north edge lies behind the walls.
        assert "ψ" not in click(tab, (5, 6, 0))
        assert tab.inner_text("h1") == NAME


@pytest.mark.slow
def test_a_hidden_storey_is_neither_drawn_nor_clicked(page):
    with opened(page) as tab:
        before = (pixels(tab)[..., :3] < 250).any(axis=2).sum()
        tab.select_option("[name=highest]", "0")
        assert (pixels(tab)[..., :3] < 250).any(axis=2).sum() < 0.8 * before
        assert "0.300 W/(m·K)" not in click(tab, (4, 0, 5.4))


@pytest.mark.slow
def test_the_keyboard_turns_the_building_and_goes_through_its_junctions(building, page):
    with opened(page) as tab:
        first = pixels(tab)
        tab.focus("canvas")
        for key in ("ArrowLeft", "ArrowUp", "+"):
            before = pixels(tab)
            tab.keyboard.press(key)
            assert (pixels(tab) != before).any(), key
        tab.keyboard.press("Home")
        assert (pixels(tab) != first).mean() < 0.001
        tab.keyboard.press("n")
        assert f"{building.junctions()['loss_w_per_k'][0]:.2f} W/K" in tab.inner_text(".panel")
        tab.focus("tr[data-row='1'] button")
        tab.keyboard.press("Enter")
        assert f"{building.junctions()['loss_w_per_k'][1]:.2f} W/K" in tab.inner_text(".panel")
        tab.emulate_media(media="print")
        assert tab.is_visible(".still img") and not tab.is_visible("canvas")


@pytest.mark.slow
def test_without_webgl_there_is_a_still_picture_and_rows_can_be_clicked(page):
    with opened(page, 400, webgl=False) as tab:
        assert tab.is_visible(".still img") and not tab.is_visible("canvas")
        tab.click("tr[data-row='0'] button")
        assert "To change it" in tab.inner_text(".panel")
        assert tab.evaluate("document.documentElement.scrollWidth") <= 400


def test_each_line_of_the_offered_toml_is_accepted_and_a_value_changes_that_row_alone(building):
    from envsim.api.building import file_of
    from envsim.envelope.schedule import schedule_rows

    rows = schedule_rows(file_of(building).bridged("all"))
    row = next(row for row in rows if row["kind"] == "wall_floor" and "east" in row["place"])
    for line in re.findall("^# (.*)", row["toml"], re.MULTILINE):
        changed = building.with_values(tomllib.loads(f"{row['toml']}\n{line}")).junctions()
    given = changed.query("kind == 'wall_floor' and source == 'given'")
    assert list(given["length_m"]) == [6]


def test_a_sheets_figures_add_up(building, page):
    """L₂D − ΣU·l = ψ, with the wall's U by hand: 1/(0.13 + 2.6 + 0.04)."""
    text = page.read_text("utf-8")
    psi, whole, plain = map(
        float, re.search(r"ψ is (\S+) W.*?L₂D = (\S+) W.*?ΣU·l = (\S+) W", text).groups()
    )
    assert whole - plain == pytest.approx(psi, abs=0.0011)
    assert f">{1 / 2.77:.3f}<" in text
    assert round(psi, 3) in set(building.junctions()["psi_w_per_mk"].round(3))


def test_a_points_sheet_has_its_chi_and_inch_pound_toml_has_its_units(tmp_path):
    cabin = envsim.load_building(BARE_CABIN | {"chi": {"corner_roof": "computed"}})
    chi = cabin.junctions().set_index("kind").loc["corner_roof", "chi_w_per_k"]
    text = cabin.view(tmp_path / "view.html", units="ip").read_text("utf-8")
    assert f"χ is {chi / 0.5275279:.3f} Btu/(h·°F)" in text
    assert f"wall_roof = &#34;{0.3 / 1.730735:.3f} Btu/(h·ft·°F)&#34;" in text


def test_a_drawing_that_fails_leaves_a_note(building, tmp_path, monkeypatch, empty_cache):
    monkeypatch.setattr(sheets, "section_svg", lambda *_: 1 / 0)
    with pytest.warns(envsim.EnvsimWarning, match="could not be drawn"):
        page = building.view(tmp_path / "view.html")
    assert "This could not be drawn. ZeroDivisionError" in page.read_text("utf-8")


@needs_shared
@pytest.mark.slow
def test_the_view_of_the_large_office_is_under_five_megabytes(tmp_path):
    model = next(SHARED.glob("**/*large_office*.idf"))
    office = envsim.load_building(model, bridges=envsim.draft(model, tmp_path / "draft.toml"))
    assert office.view(tmp_path / "office.html").stat().st_size < 5e6


def test_the_pieces_of_one_surface_show_no_seam():
    """A rectangle of two triangles has four edges; two surfaces keep the edge between them."""
    from envsim.report.page.inspector import _edges_of_surfaces

    halves = [[0, 0, 0], [2, 0, 0], [2, 1, 0]], [[0, 0, 0], [2, 1, 0], [0, 1, 0]]
    for names, count in ((["roof", "roof"], 4), (["roof", "terrace"], 6)):
        faces = [{"name": n, "vertices": half} for n, half in zip(names, halves, strict=True)]
        assert len(_edges_of_surfaces(faces)) == count


def test_the_toml_of_one_window_or_storey_takes_no_other():
    from envsim.api.building import file_of
    from envsim.envelope.schedule import schedule_rows

    windows = [WINDOW | {"name": "lounge"}, WINDOW | {"name": "hall", "offset": 5}]
    own = [{"on": "lounge", "psi": {"head": 0.5}}, {"storey": 2, "psi": {"corner": 0.5}}]
    tables = TABLES | {"openings": windows, "psi": CABIN["psi"], "overrides": own}
    before = envsim.load_building(tables)
    rows = schedule_rows(file_of(before).bridged("all"))
    for row in (row for row in rows if row["psi_w_per_mk"] == 0.5):
        pasted = tomllib.loads(row["toml"].replace("# psi.", "psi."))["overrides"]
        after = before.with_values({"overrides": pasted}).junctions()
        assert after.query("psi_w_per_mk == 0.5")["length_m"].sum() == row["length_m"]
