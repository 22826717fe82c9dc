"""The figures of docs/validation.md. Their sources are named in `validation/`."""

import importlib

import pytest

from tests.support.files import ROOT, SHARED, assert_all_pass, needs_shared
from validation import (
    bay,
    bridges,
    catalogues,
    checks,
    conduction,
    house,
    masonry_room,
    room,
    stud_walls,
    user_models,
)
from validation.comparison import reference
from validation.headlines import headlines

pytestmark = pytest.mark.filterwarnings("ignore:.*unbounded")


@pytest.mark.parametrize(
    "table",
    [
        *(house.u_values, house.panels_and_frames, house.generated_means),
        *(conduction.iso_10211, conduction.sections, conduction.fin),
        *(bridges.studs, bridges.aisi_walls, bridges.dynamic_wall),
        *(checks.layered_walls, checks.ground_table, checks.condensation, checks.periodic),
        pytest.param(conduction.bestest_ground, marks=pytest.mark.slow),
        pytest.param(stud_walls.held_walls, marks=pytest.mark.slow),
        pytest.param(bay.framed_bays, marks=pytest.mark.slow),
        pytest.param(room.both_rooms, marks=pytest.mark.slow),
        pytest.param(masonry_room.masonry_room, marks=pytest.mark.slow),
    ],
)
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_reference_figures(table):
    assert_all_pass(table())


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.parametrize("source", catalogues.LIMITS)
def test_a_published_psi_is_held_just_where_it_agrees(source):
    figures = catalogues.figures(source)
    assert figures
    assert [(one.design, one.row()) for one in figures if one.held != one.comparison.passes] == []


def test_every_outside_reference_has_its_input_and_every_input_a_reference():
    named = {*reference("catalogues")["file"], *reference("stud-walls")["file"]}
    assert named == {path.name for path in stud_walls.INPUTS.glob("*.toml")}
    assert set(reference("catalogues")["source"]) == set(catalogues.LIMITS)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("table", [house.annual_loads, house.vip_savings, house.generated_weather])
def test_loads_in_the_four_cities(table, monkeypatch):
    monkeypatch.setenv("ENVSIM_WEATHER_DIR", str(SHARED / "weather" / "cities"))
    assert_all_pass(table())


@needs_shared
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_an_upgraded_office_equals_its_official_twin():
    assert_all_pass(user_models.upgraded_twin())


@needs_shared
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.parametrize("path", user_models.shared_models(), ids=lambda path: path.stem)
def test_a_real_model_is_upgraded_takes_its_bridges_and_runs(path):
    asked, gained, _, fault = user_models.injected_and_run(path)
    assert (gained, fault) == (pytest.approx(asked, rel=0.001), "")


@pytest.mark.parametrize("package", ["benchmarks", "validation"])
def test_the_scripts_behind_the_manuals_figures_still_import(package):
    names = [path.stem for path in (ROOT / package).glob("[a-z]*.py")]
    assert all(importlib.import_module(f"{package}.{name}") for name in names) and names


def test_the_readmes_figures_are_those_of_the_validation():
    assert f"<!-- headlines -->\n{headlines()}<!-- end -->" in (ROOT / "README.md").read_text(
        "utf-8"
    )
