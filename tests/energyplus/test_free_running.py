"""A model that nothing heats or cools is told so before any long work, and has no loads."""

import warnings

import pytest

import envsim
from envsim.energyplus.runner import Runner
from envsim.envelope.folding import apply
from tests.support.models import box, head, room, zone

FREE = head() + zone("Room", heated=False) + box("Room")
THERMOSTAT = "ZoneControl:Thermostat, stat, Room, Dual, ThermostatSetpoint:DualSetpoint, Points;"
TOLD = "nothing heats or cools it|no zone has a thermostat"
BRIDGES = {"model_dimensions": "overall-internal", "psi": {"corner": "computed"}}
WAYS = {
    "run": lambda model: envsim.Study(model, "chicago", bridges=BRIDGES).run(),
    "inject": lambda model: envsim.inject(model, BRIDGES, model.with_name("out.idf")),
    "envelope": lambda model: envsim.load_building(model, bridges=BRIDGES).envelope(),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("text", [FREE, FREE + THERMOSTAT], ids=["bare", "thermostat"])
def test_the_warning_comes_before_details_and_runs(tmp_path, monkeypatch, way, text):
    started = []
    monkeypatch.setattr(apply, "junction_losses", lambda *_: started.append("details"))
    monkeypatch.setattr(Runner, "run", lambda *_: started.append("engine"))
    (tmp_path / "room.idf").write_text(text)
    with warnings.catch_warnings(action="error"), pytest.raises(envsim.EnvsimWarning, match=TOLD):
        WAYS[way](tmp_path / "room.idf")
    assert not started


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_a_free_running_model_has_no_loads_and_a_report(tmp_path):
    (tmp_path / "room.idf").write_text(FREE)
    vary = {"bridges": ["none", "all"]}
    study = envsim.Study(
        tmp_path / "room.idf", "chicago", bridges={"psi": {"corner": 1}}, vary=vary
    )
    with pytest.warns(envsim.EnvsimWarning, match=TOLD):
        table = study.run(tmp_path / "out").table
    assert set(table["status"]) == {"ok"} and set(table["total_kwh"]) == {0}
    assert "runs free" in table["message"][0] and (tmp_path / "out" / "report.html").is_file()


def test_a_heated_model_is_not_told(tmp_path):
    (tmp_path / "room.idf").write_text(room())
    with warnings.catch_warnings(record=True, action="always") as caught:
        envsim.inject(tmp_path / "room.idf", {"psi": {"corner": 0.1}}, tmp_path / "out.idf")
    assert not any("heats or cools" in str(warning.message) for warning in caught)
