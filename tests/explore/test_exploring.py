"""Exploring with the real engine, and its page in a real browser."""

import re
import warnings
from dataclasses import replace

import pandas as pd
import pytest

import envsim
from envsim.explore.fitting import fit
from envsim.report.factors import Factors
from envsim.report.page.findings import findings
from tests.support.browser import opened
from tests.support.files import CABIN, WINDOW, write_toml
from tests.support.models import BRIDGES, room

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")]
WALL, ROOF = (f"constructions.{name}.layers.wool.thickness" for name in ("wall", "roof"))
NAME = "</script><b>triple"
COSTS = {
    "heating": {"price": 0.12},
    "cooling": {"price": 0.1},
    "materials": {"wool": {"per_m3": 150}},
    "designs": {NAME: {"fixed": 100}},
}
STUDY = {
    "building": "cabin.toml",
    "weather": "chicago",
    "explore": {
        "max_runs": 32,
        "ranges": {WALL: ["40 mm", "300 mm"], ROOF: [0.04, 0.3]},
        "choices": {"design": ["double", NAME]},
    },
    "costs": COSTS,
    "limits": {"wall_thickness": "380 mm"},
}


@pytest.fixture(scope="module")
def explored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("explored")
    designs = {"double": {}, NAME: {"glazing.double.u_value": 0.7}}
    write_toml(folder / "cabin.toml", CABIN | {"openings": [WINDOW], "designs": designs})
    with warnings.catch_warnings(action="ignore"):
        envsim.load_study(write_toml(folder / "study.toml", STUDY)).explore(folder / "out")
    return envsim.load_results(folder / "out")


def test_only_real_runs_are_results_and_the_emulator_is_read_back(explored):
    table = explored.table
    assert len(table) <= 32 and "emulated" not in table and explored.failed.empty
    assert explored.accuracy["meets_tolerance"].all()
    predicted = explored.predict(table.loc[1:, [WALL, ROOF, "design", "weather"]])
    assert predicted.index.tolist() == table.index[1:].tolist() and predicted["emulated"].all()
    for name in ("total_kwh", "global_cost"):
        assert predicted[name].tolist() == pytest.approx(table[name][1:].tolist(), rel=0.003)
    assert (
        explored.best["global_cost"].item()
        == table.query("share_of_limit <= 1")["global_cost"].min()
    )
    assert set(explored.effects["key"]) == set(explored.near_best["key"]) == {WALL, ROOF, "design"}
    assert explored.front["investment"].is_monotonic_increasing


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({WALL: "310 mm"}, "outside the range that was explored"),
        ({"design": "quadruple"}, "unknown choice"),
        ({"psi.corner": 0.1}, "unknown explored key"),
        ({"weather": "tampa"}, "unknown weather"),
        ({ROOF: float("nan")}, "not a finite number"),
    ],
)
def test_predict_does_not_leave_what_was_explored(explored, change, message):
    with pytest.raises(envsim.InputError, match=message):
        explored.predict({WALL: 0.1, ROOF: 0.1, "design": "double"} | change)


def test_the_sliders_agree_with_python(explored):
    with opened(explored.folder / "report.html") as tab:
        for wall, roof, design in ((0.04, 0.3, "double"), (0.123, 0.077, NAME), (0.3, 0.2, NAME)):
            tab.fill("#input-0", str(wall))
            tab.fill("#input-1", str(roof))
            tab.select_option("#input-2", label=design)
            ours = explored.predict({WALL: wall, ROOF: roof, "design": design}).iloc[0]
            for name in ("heating_kwh", "cooling_kwh", "total_kwh", "investment", "global_cost"):
                assert float(tab.get_attribute(f"#{name}", "data-value")) == pytest.approx(
                    ours[name]
                )
            shown = float(tab.get_attribute("#total_kwh", "data-uncertainty"))
            assert shown == pytest.approx(ours["total_uncertainty_kwh"], rel=1e-3)
            assert f"{ours['total_kwh']:,.0f} ±" in tab.inner_text("#total_kwh")
            assert bool(tab.inner_text("#limits")) == (wall == 0.3)
        assert tab.locator("nav a").count() == tab.locator("h2[id]").count() > 5


def test_the_report_draws_the_best_design_and_says_which_case_that_is(explored):
    text, case = (explored.folder / "report.html").read_text("utf-8"), explored.best["case"].item()
    assert re.search(f"The best design: [^<]+, as in case {case}</h2>", text)
    headings = envsim.plot_u_values(explored).get_yticklabels()
    assert any(heading.get_text().endswith(f"as in case {case}") for heading in headings)
    assert f"Case {case}: Chicago" in text


def test_its_charts_can_be_had_alone(explored):
    assert envsim.plot_costs(explored).get_xlabel() == "Investment"
    assert envsim.plot_effect(explored, WALL).get_xlabel() == "wall wool thickness [mm]"


def test_the_recommended_design_is_as_cheap_as_the_best_of_a_full_grid(explored):
    sizes = [0.04, 0.1, 0.14, 0.18, 0.22, 0.28]
    vary = {"design": ["double", NAME], WALL: sizes, ROOF: sizes}
    house = explored.folder.with_name("cabin.toml")
    grid = envsim.Study(house, "chicago", vary=vary, costs=COSTS, limits=STUDY["limits"]).run()
    assert explored.best["global_cost"].item() <= 1.005 * grid.best["global_cost"].item()


def test_an_idf_is_explored_and_a_missed_tolerance_is_told(tmp_path, command):
    (tmp_path / "room.idf").write_text(room())
    write_toml(tmp_path / "bridges.toml", BRIDGES)
    ranges = {"constructions.Shell.layers.Wool.thickness": [0.01, 0.3], "psi.corner": [0, 0.3]}
    ranges["idf.Schedule:Constant.Heat.hourly_value"] = [5, 22]
    study = {"building": "room.idf", "bridges": "bridges.toml", "weather": "tampa"}
    study["explore"] = {"max_runs": 16, "tolerance": "0.01 %", "ranges": ranges}
    file = write_toml(tmp_path / "study.toml", study)
    status, said, complaints = command("explore", file, "--out", tmp_path / "out")
    assert status == 0 and "the least load is" in said
    assert "misses its tolerance of 0.01 %" in complaints
    assert "misses its tolerance" in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert len(pd.read_csv(tmp_path / "out" / "results.csv")) <= 16


def test_runs_are_added_if_the_confirming_ones_undo_the_tolerance(cabin_file, monkeypatch):
    """The real fit, but said to be 5 % off from the first confirming run until a further batch."""

    def fit_that_relapses(space, points, *rest):
        found = fit(space, points, *rest)
        error = 0.05 if 16 < len(points) < 24 else 0.0
        climates = {name: replace(one, error_95=error) for name, one in found.climates.items()}
        return replace(found, climates=climates)

    monkeypatch.setattr("envsim.explore.runs.fit", fit_that_relapses)
    request = {"max_runs": 32, "cheap_runs": False, "ranges": {WALL: [0.04, 0.3]}}
    found = envsim.Study(cabin_file, "chicago", exploration=request, costs=COSTS).explore()
    assert 24 < len(found.table) <= 32 and found.accuracy["meets_tolerance"].all()


MANY_RANGES = {
    WALL: [0.04, 0.3],
    ROOF: [0.04, 0.3],
    "glazing.double.u_value": [0.8, 2.8],
    "glazing.double.g_value": [0.3, 0.7],
    "operation.infiltration.air_changes": [0.1, 0.8],
}


def _with_many_ranges(folder, **request):
    file = write_toml(folder / "cabin.toml", CABIN | {"openings": [WINDOW]})
    request = {"max_runs": 48, "ranges": MANY_RANGES} | request
    study = envsim.Study(file, "chicago", exploration=request, costs=COSTS | {"designs": {}})
    return file, study.explore(folder / "out")


def test_cheap_runs_train_the_emulator_and_full_ones_are_its_results(tmp_path):
    """Against the engine: each result is that of an ordinary study, and fresh runs are met."""
    file, explored = _with_many_ranges(tmp_path, tolerance="2 %")
    accuracy = envsim.load_results(tmp_path / "out").accuracy.iloc[0]
    assert accuracy["cheap_runs"] >= 8 and accuracy["runs"] == len(explored.table) - 1
    assert f"{accuracy['cheap_runs']} had only a cheap run" in " ".join(findings(Factors(explored)))
    keys, space = list(MANY_RANGES), explored._fit.space
    cheap_only = space.frame(explored._fit.points[-4:])
    cases = pd.concat([explored.table[keys].tail(2), cheap_only], ignore_index=True)
    right = envsim.Study(file, "chicago", cases=cases).run(cache=False).table
    listed = explored.table["total_kwh"].tail(2).tolist()
    assert listed == pytest.approx(right["total_kwh"][:2].tolist(), rel=1e-3)
    for load in ("heating_kwh", "cooling_kwh"):
        missed = (explored.predict(right[keys])[load] - right[load]).abs() / right["total_kwh"]
        assert missed.max() < 0.005


def test_cheap_runs_are_not_used_where_they_do_not_follow(tmp_path):
    _, explored = _with_many_ranges(tmp_path, tolerance="0.01 %", max_runs=32)
    assert explored.accuracy["cheap_runs"].item() == 0 and len(explored.table) > 24
    assert "No cheap runs were used" in " ".join(findings(Factors(explored)))


def test_a_priced_choice_is_not_called_free_and_a_sample_has_short_labels(tmp_path):
    glazing = {"double": CABIN["glazing"]["double"], "triple": {"u_value": 0.7, "g_value": 0.5}}
    house = CABIN | {"openings": [WINDOW], "glazing": glazing, "operation": {"cooling": False}}
    request = {"max_runs": 16, "ranges": {WALL: [0.04, 0.3]}}
    request["choices"] = {"openings.1.glazing": ["double", "triple"]}
    prices = {"glazing": {"double": {"per_m2": 250}, "triple": {"per_m2": 330}}, "designs": {}}
    study = envsim.Study(house, "chicago", exploration=request, costs=COSTS | prices)
    explored = study.explore(tmp_path)
    assert not [note for note in explored.manifest["warnings"] if "no price follows" in note]
    labels = [label.get_text() for label in envsim.plot_overheating(explored).get_yticklabels()]
    assert "case 1" in labels and max(map(len, labels)) < 12


def test_an_ordinary_sample_gets_the_same_findings(cabin_file):
    sample = {"method": "sobol", "count": 16, "ranges": {WALL: [0.04, 0.3], "psi.corner": [0, 0.1]}}
    results = envsim.Study(cabin_file, "chicago", sample=sample, costs=COSTS).run()
    found = " ".join(findings(Factors(results)))
    assert "cost-optimal design" in found and "alone makes: wall wool thickness" in found


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "explore: is missing"),
        ({"exploration": {"ranges": {WALL: [0.2, 0.1]}}}, "the lower first"),
        ({"exploration": {"ranges": {WALL: [0.1, 0.2]}}, "set": {WALL: 0.1}}, "two places"),
    ],
)
def test_bad_input(cabin_file, fields, message):
    with pytest.raises(envsim.InputError, match=message):
        envsim.Study(cabin_file, "chicago", **fields).explore()
