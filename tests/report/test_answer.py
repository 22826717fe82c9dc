"""What a report says first, and which variants it shows."""

import re

import openpyxl
import pytest

import envsim
from envsim.report.charts import comparisons
from envsim.report.factors import Factors
from envsim.report.page.findings import findings
from envsim.study.build.climates import town_of
from envsim.study.results.results import SEVERE_ERROR
from tests.support.browser import opened
from tests.support.files import BARE_CABIN, CABIN, WINDOW

pytestmark = pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
WOOL = "constructions.wall.layers.wool.thickness"
INSIDE = [{"material": "block", "thickness": 0.2}, {"material": "wool", "thickness": 0.02}]
HOUSE = CABIN | {
    "constructions": BARE_CABIN["constructions"] | {"wall": {"layers": INSIDE}},
    "psi": {"jamb": "computed", "corner": 0.1},
    "openings": [WINDOW],
    "check": {
        "conditions": {
            "inside": {"temperature": 20, "humidity": "50 %"},
            "outside": {"temperature": 0},
        }
    },
    "designs": {
        "as-is": {},
        "thin": {WOOL: 0.04, "details.jamb.frame_position": "insulation"},
        "thick": {WOOL: 0.2, "details.jamb.frame_position": 0.5},
        "odd": {"operation.heating_setpoint": 21, "psi.corner": 3.5},
    },
}


def run(folder, **fields):
    vary = {"design": ["as-is", "thin", "odd", "thick"]}
    results = envsim.Study(HOUSE, "chicago", vary=vary, **fields).run(folder)
    return results, (folder / "report.html").read_text("utf-8")


def headings(text):
    return re.findall(r"<h2[^>]*>(The .*?)</h2>", text)


@pytest.mark.slow
def test_the_best_design_is_drawn_and_its_failure_is_said_first(tmp_path):
    results, text = run(tmp_path)
    assert headings(text) == ["The baseline: as-is", "The best design: thick"]
    check = envsim.load_building(HOUSE, "thick").check()
    miss = -min(verdict.margin for verdict in check.verdicts)
    answer = re.search(r'class="answer">(.*?)</div>', text, re.DOTALL)[1]
    assert f"{miss:.1f} K under the limit" in answer and "“thick”, fails" in answer
    assert "the best that passes every check is case 2: thin" in answer
    assert "thermal bridges make" in answer and "Chicago" in answer
    # Charts can still be had of the first two variants.
    assert envsim.plot_section(results, "wall", 2).get_xlabel().startswith("R from")


@pytest.mark.slow
def test_named_variants_are_shown_and_a_wrong_name_is_refused(tmp_path):
    _, text = run(tmp_path, show=["odd", 2])
    assert headings(text) == ["The building: thin", "The building: odd"]
    with pytest.raises(envsim.InputError, match=r"show: .*Did you mean 'thick'"):
        run(tmp_path, show="thik")


@pytest.mark.slow
def test_a_warning_is_given_once_with_its_designs(tmp_path):
    warnings = run(tmp_path)[0].manifest["warnings"]
    (general,) = (text for text in warnings if "no ψ is given" in text)
    (own,) = (text for text in warnings if "psi.corner" in text)
    assert general.endswith("This holds in all designs.") and own.endswith("In 'odd'.")


@pytest.mark.slow
def test_named_cases_that_differ_in_their_bridges_give_the_share(tmp_path):
    cases = [{"name": "Without", "bridges": "none"}, {"name": "As built", "bridges": "all"}]
    none, full = envsim.Study(CABIN, "chicago", cases=cases).run(tmp_path).table["total_kwh"]
    share = f"Thermal bridges make {100 * (1 - none / full):.0f} %"
    assert share in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.slow
def test_a_chart_that_fails_leaves_a_note_in_its_place(tmp_path, monkeypatch, empty_cache):
    monkeypatch.setattr(comparisons, "plot_loads", lambda *_: [][0])
    with pytest.warns(envsim.EnvsimWarning, match="could not be drawn"):
        envsim.Study(CABIN, "chicago").run(tmp_path / "out")
    text = (tmp_path / "out/report.html").read_text("utf-8")
    assert "This could not be drawn. IndexError" in text and "Where the heat goes" in text


@pytest.mark.slow
def test_in_inch_pound_the_page_the_workbook_and_charts_change_and_the_csv_does_not(tmp_path):
    """A kWh is 3.412 kBtu."""
    results, text = run(tmp_path, units="ip")
    total = results.table["total_kwh"][0]
    prose = re.sub(
        r"<div id=.warnings.*?</div>|<script.*?</script>|<pre>.*?</pre>|base64,[^\"]*",
        "",
        text,
        flags=re.DOTALL,
    )
    assert re.findall(r".{30}(?:kWh|W/K|W/\(m|°C|\d mm\b|m²).{9}", prose) == []
    assert f">{3.412142 * total:,.0f}<" in text
    heads, first = list(openpyxl.load_workbook(tmp_path / "results.xlsx")["Results"].values)[:2]
    assert first[heads.index("total [kBtu]")] == pytest.approx(3.412142 * total)
    assert envsim.load_results(tmp_path).table["total_kwh"][0] == total
    ax = envsim.plot_loads(results)
    assert "[kBtu]" in ax.get_xlabel()
    assert ax.xaxis.get_major_formatter()(1000 / 3.4121416331).startswith("1,000")
    assert "kWh" in envsim.write_report(tmp_path, units="si").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "city", "town"),
    [
        ("chicago", "Chicago Ohare Intl Ap", "Chicago"),
        ("generated:hong-kong", "Hong Kong", "Hong Kong"),
        ("DEU_Frankfurt.am.Main.106370_IWEC", "FRANKFURT AM MAIN", "Frankfurt Am Main"),
        ("in", "Tampa International Ap", "Tampa"),
        ("site_2050", "-", "site_2050"),
    ],
)
def test_a_weather_goes_by_its_town(name, city, town):
    assert town_of(name, city) == town


@pytest.mark.slow
def test_a_design_that_is_best_in_one_weather_is_headed_so_and_no_row_is_cut(tmp_path):
    """Clearer glass saves heating in Golden, and costs cooling in Tampa."""
    house = CABIN | {"openings": [WINDOW], "psi": {"corner": 0.1}}
    house["overrides"] = [{"on": "east", "psi": {"corner": 0.2}}]
    vary = {"glazing.double.g_value": [0.2, 0.6]}
    results = envsim.Study(house, ["golden", "tampa"], vary=vary).run(tmp_path)
    assert results.best["variant"].tolist() == [2, 1]
    roles = [
        text.partition(":")[0] for text in headings((tmp_path / "report.html").read_text("utf-8"))
    ]
    assert roles == ["The baseline, and the best in Tampa", "The best design in Golden"]
    with opened(tmp_path / "report.html", 1200) as tab:
        inspector = tab.locator(".inspector").first
        assert inspector.locator("tr[data-row]:visible").count() == 8
        inspector.locator(".all-rows").click()
        assert inspector.locator("tr[data-row]:visible").count() > 8
        assert inspector.locator("tr[data-row]:not(:visible)").count() == 0


@pytest.mark.slow
def test_a_cold_junction_is_named_and_charts_say_no_more_than_is_there(tmp_path):
    house = {key: HOUSE[key] for key in HOUSE if key not in ("check", "designs")}
    house["psi"] = {"wall_roof": "computed", "corner": 0.1}
    house["constructions"] = HOUSE["constructions"] | {"wall": {"layers": INSIDE[:1]}}
    fields = {"set": {"operation.cooling": False}, "vary": {"bridges": ["none", "all"]}}
    results = envsim.Study(house, "chicago", **fields).run(tmp_path)
    assert "It is the wall roof: wall meets roof, at south" in findings(Factors(results))[1]
    assert [text.get_text() for text in envsim.plot_loads(results).get_legend().texts] == [
        "Heating"
    ]
    none, full = results.table["total_kwh"]
    (label,) = envsim.plot_bridge_shares(results).texts
    assert label.get_text() == f"{100 * (1 - none / full):.0f} %"


@pytest.mark.slow
def test_the_engines_own_words_stay_out_of_the_answer(tmp_path):
    results = envsim.Study(CABIN, "chicago").run(tmp_path)
    results.table["message"] = f"It runs free. {SEVERE_ERROR}: GetSurfaceData: ~~~ node"
    assert findings(Factors(results))[0].endswith(
        "It runs free. The engine went on after a severe error, which the appendix quotes."
    )


@pytest.mark.slow
@pytest.mark.parametrize("u_values", ["iso-6946", "surface-to-surface"])
def test_a_sweep_names_its_best_design_and_two_figures_for_junctions_are_explained(
    tmp_path, u_values
):
    house = CABIN | {"method": {"u_values": u_values}, "psi": {"corner": 0.5}}
    results = envsim.Study(house, "chicago", vary={WOOL: [0.03, 0.06, 0.04]}).run(tmp_path)
    text = (tmp_path / "report.html").read_text("utf-8")
    answer = re.search(r'class="answer">(.*?)</div>', text, re.DOTALL)[1]
    least = results.table["total_kwh"].min()
    assert f"the least load is {least:,.0f} kWh a year, in case 2: wall wool thickness 60" in answer
    assert ("its junctions differ from H_TB" in text) == (u_values == "surface-to-surface")


@pytest.mark.slow
def test_a_limit_on_mould_that_none_keeps_and_a_saver_that_fails_are_said(tmp_path):
    said = " ".join(findings(Factors(run(tmp_path, limits={"f_rsi": 0.95})[0])))
    assert "where mould may grow. The nearest is case" in said and "against 0.95" in said
    assert "It fails its checks." in " ".join(findings(Factors(run(tmp_path / "free")[0])))
    assert "without the soil or a crawl space" in (tmp_path / "report.html").read_text("utf-8")
