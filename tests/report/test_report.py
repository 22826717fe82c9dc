import shutil
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import envsim
from envsim.report.page import page
from envsim.report.style import style
from envsim.report.style.projection import View, view_axes
from envsim.workers import Workers
from tests.support.browser import opened
from tests.support.files import CABIN, STUD, WINDOW, write_toml
from tests.support.models import box_faces

NAME = '=1+1 <img src=x onerror="alert(1)"> $a_$ ../../Πέτρα'
WOOL = "constructions.roof.layers.wool.thickness"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    wall = {
        "layers": [
            {"name": NAME, "material": "wool", "thickness": 0.1, "frame": STUD},
            {"material": "block", "thickness": 0.1},
        ]
    }
    check = {
        "code": {"name": "kenak", "zone": "D", "category": "new"},
        "conditions": {
            "inside": {"temperature": 20, "humidity": 50},
            "outside": {"temperature": 0},
        },
    }
    building = CABIN | {
        "constructions": CABIN["constructions"] | {NAME: wall},
        "surfaces": {"walls": {"construction": NAME}},
        "psi": CABIN["psi"] | {"corner": "computed"},
        "openings": [WINDOW],
        "check": check,
        "designs": {
            "plain": {},
            NAME: {WOOL: 0.3},
            "broken": {WOOL: "5 m", "materials.wool.density": 20_000},
        },
    }
    cases = [
        {"design": design, "bridges": mode}
        for design in ("plain", NAME)
        for mode in ("none", "all")
    ]
    cases.append({"design": "broken", "bridges": "none"})
    study = envsim.Study(
        write_toml(folder / "cabin.toml", building), "generated:frankfurt", cases=cases, title=NAME
    )
    with pytest.warns(envsim.EnvsimWarning, match="5 m of insulation"):
        return study.run(folder / "out")


def axes():
    return Figure().add_subplot()


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_findings_are_computed_from_the_table(results):
    none, full, better_none, better, _ = results.table["total_kwh"]
    text = (results.folder / "report.html").read_text("utf-8")
    for expected in (
        f"{100 * (1 - better / full):.1f} %",
        f"{max(full - none, better - better_none):,.0f} kWh",
        "1 of 5 cases have no result",
        "not measured",
        "Some checks fail",
    ):
        assert expected in text


def test_names_stay_text_everywhere(results):
    assert (
        "<img src=x"
        not in (results.folder / "report.html").read_text("utf-8") + results._repr_html_()
    )
    assert pd.read_csv(results.folder / "results.csv")["design"][2] == f"'{NAME}"
    assert results.table["design"][2] == NAME
    book = openpyxl.load_workbook(results.folder / "results.xlsx")
    assert (
        book["Results"]["C4"].value == NAME
        and book["Results"]["H2"].value == results.table["total_kwh"][0]
    )
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert sorted(path.name for path in results.folder.parent.iterdir()) == ["cabin.toml", "out"]


def test_each_chart_is_saved_both_ways_and_a_moved_folder_rebuilds_the_same_page(results, tmp_path):
    charts = results.folder / "charts"
    stems = {path.stem for path in charts.glob("*.png")}
    assert (
        stems
        == {path.stem for path in charts.glob("*.svg")}
        >= {"loads", "bridge-shares", "savings", "u-values", "building-2"}
    )
    moved = shutil.copytree(results.folder, tmp_path / "moved")
    (moved / "report.html").unlink()
    assert envsim.write_report(moved).read_bytes() == (results.folder / "report.html").read_bytes()
    assert envsim.load_results(moved).table.equals(results.table)


def test_bars_show_the_tables_figures_in_the_fixed_colours(results):
    ax = envsim.plot_loads(results, axes())
    for bars, use, colour in zip(
        ax.containers, ("heating", "cooling"), (style.HEATING, style.COOLING), strict=True
    ):
        assert list(bars.datavalues) == pytest.approx(results.table[f"{use}_kwh"][:4])
        assert to_hex(bars[0].get_facecolor()) == colour.lower()
    assert (
        "[kWh]" in ax.get_xlabel() and ax.get_yticklabels()[0].get_text() == "generated:frankfurt"
    )


def test_a_view_hides_what_lies_behind():
    view = View(list(box_faces().values()), view_axes(150, 20))
    assert view.visible_part(((0, 0, 1), (8, 0, 1))).length > 6
    assert view.visible_part(((0, 6, 1), (8, 6, 1))).length < 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("sampled", [False, True])
def test_two_thousand_cases_make_charts_of_a_readable_size(results, tmp_path, sampled):
    """The figures are made up: only the layout is under test."""
    table = results.table.iloc[[1] * 2000].reset_index(drop=True).assign(case=range(1, 2001))
    table = table.assign(
        weather=np.repeat(list("abcdefghij"), 200),
        design=np.tile(np.repeat(list("klmnopqrst"), 20), 10),
    )
    table[WOOL] = np.tile(np.linspace(0.05, 0.3, 20), 100)
    table["total_kwh"] += np.arange(2000)
    study = {"cases": [], "sample": {"ranges": {WOOL: []}} if sampled else None}
    manifest = results.manifest | {
        "cases": 2000,
        "varied": {"design": "", WOOL: "m"},
        "study": study,
    }
    shown = [
        {key: part for key, part in results._shown_variants[0].items() if key != "inspected"}
        | {"details": {}, "sections": [], "values": {"design": "k", WOOL: 0.05}}
    ]
    envelope = results.envelope.assign(**{WOOL: 0.05})
    junctions = results.junctions.assign(detail="")
    page.write_report(
        replace(
            results,
            table=table,
            monthly=pd.concat(results.monthly.head(12).assign(case=n) for n in range(1, 2001, 200)),
            manifest=manifest,
            envelope=envelope,
            junctions=junctions,
            _shown_variants=shown,
        ),
        tmp_path,
        Workers(1),
    )
    from PIL import Image

    assert list((tmp_path / "charts").glob("samples-*" if sampled else "sweep-*"))
    assert max(Image.open(path).height for path in (tmp_path / "charts").glob("*.png")) < 1600


@pytest.mark.slow
@pytest.mark.parametrize("width", [400, 660, 1400])
def test_the_page_in_a_real_browser(results, width):
    with opened(results.folder / "report.html", width) as tab:
        tab.click("#unfold")
        assert tab.inner_text("h1") == NAME
        assert tab.evaluate("document.documentElement.scrollWidth") <= width
        # No table has a part that must be scrolled to sideways.
        hidden = (
            "[...document.querySelectorAll('.scroll')].some(t => t.scrollWidth > t.clientWidth)"
        )
        tab.wait_for_function(f"!{hidden}", timeout=5000)
        assert tab.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        ascending = [
            *map(str, results.table.dropna(subset="total_kwh").sort_values("total_kwh")["case"])
        ]
        for expected in (ascending, ascending[::-1]):
            tab.locator("#cases th", has_text="Total").first.click()
            assert tab.locator("#cases td:first-child").all_inner_texts() == [*expected, "5"]
        assert "Severe" in tab.inner_text("#failures")


@pytest.mark.slow
def test_only_charts_whose_content_changed_are_drawn_again(results, tmp_path, monkeypatch):
    shutil.copytree(results.folder, tmp_path / "out")
    drawn, rendered = [], style.rendered
    monkeypatch.setattr(style, "rendered", lambda *given: drawn.append(1) or rendered(*given))

    def charts(of):
        page.write_report(of, tmp_path / "out", Workers(1))
        return {path.stem: path.read_bytes() for path in (tmp_path / "out/charts").glob("*.png")}

    before = charts(results)
    assert not drawn
    after = charts(replace(results, monthly=results.monthly.assign(heating_kwh=5.0)))
    changed = {stem for stem in before if before[stem] != after[stem]}
    assert changed == {"monthly-frankfurt"}
    of_variants = [stem for stem in before if stem.startswith(("section", "detail", "check"))]
    assert 0 < len(drawn) <= 2 * (len(before) - len(of_variants))
