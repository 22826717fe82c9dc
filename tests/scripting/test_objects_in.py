"""Dictionaries and eppy models go wherever files do, and give what the files give."""

import copy
import io
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import envsim
from tests.support.files import CABIN, write_toml
from tests.support.models import BRIDGES, room

pytestmark = pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
LOADS = ["heating_kwh", "cooling_kwh"]


@pytest.fixture
def model():
    Path("room.idf").write_text(room())
    return envsim.load_building("room.idf").to_idf("none")


def test_a_dictionary_is_read_as_its_file_is_and_stays_the_callers(cabin):
    tables = copy.deepcopy(CABIN)
    tables["geometry"]["footprint"] = np.array(tables["geometry"]["footprint"])
    buildings = envsim.load_building(tables), envsim.Building(tables)
    assert "name" not in tables
    tables["psi"]["corner"] = 5
    for building in buildings:
        pd.testing.assert_frame_equal(building.envelope(), cabin.envelope())
    assert envsim.check(CABIN).elements == envsim.check(cabin).elements == cabin.check().elements


def test_a_model_in_memory_is_read_as_its_file_is_and_is_never_changed(model):
    envsim.upgrade("room.idf", "room.epJSON")
    tables, before = json.loads(Path("room.epJSON").read_text()), model.idfstr()
    from_file = envsim.load_building("room.idf", bridges=BRIDGES).bridge_figures()
    for source in (model, tables):
        assert envsim.load_building(source, bridges=BRIDGES).bridge_figures() == pytest.approx(
            from_file
        )
        assert envsim.inject(source, BRIDGES).added_w_per_k == pytest.approx(
            from_file["h_tb_w_per_k"]
        )
        assert envsim.upgrade(source, "same.idf").to_version == "25.2"
        assert envsim.check(source).elements
    assert "[psi]" in envsim.draft(model, "drafted.toml").read_text()
    assert model.idfstr() == before and model.idfname is None


def test_a_model_of_the_users_own_eppy_class_is_read():
    from eppy.modeleditor import IDF

    from envsim.energyplus.engine import find_engine

    own = type("Own", (IDF,), dict.fromkeys(("iddname", "idd_info", "block")))
    own.setiddname(str(find_engine().folder / "Energy+.idd"))
    done = envsim.inject(own(io.StringIO(room())), {"psi": {"corner": 0.1}})
    assert done.added_w_per_k == pytest.approx(1.08)
    assert any("envsim-" in one.Name for one in done.to_idf().idfobjects["Construction"])
    assert json.dumps(done.to_dict()) and list(Path().iterdir()) == []


def test_what_to_idf_gives_saves_copies_and_runs():
    zones = {"σαλόνι": {}}
    model = envsim.load_building(CABIN | {"zones": zones}).to_idf(weather="chicago")
    model.idfobjects["RunPeriod"][0].End_Month = 1
    for twin in (copy.deepcopy(model), model.copyidf(), pickle.loads(pickle.dumps(model))):
        assert twin.idfstr() == model.idfstr() and twin.epw == model.epw
        twin.idfobjects["Zone"][0].Multiplier = 2
    assert model.idfobjects["Zone"][0].Multiplier != 2
    model.run(output_directory="out", verbose="q")
    assert "Completed Successfully" in Path("out/eplusout.end").read_text()
    with pytest.raises(envsim.InputError, match="saveas"):
        model.save()
    model.saveas("saved.idf")
    model.save()
    assert "σαλόνι" in Path("saved.idf").read_text("utf-8")


def test_a_model_without_weather_says_so(cabin):
    with pytest.raises(envsim.InputError, match="has no weather"):
        cabin.to_idf().run()


@pytest.mark.slow
@pytest.mark.parametrize("written_for", ["chicago", None])
@pytest.mark.parametrize("depth", [0, 2])
def test_a_building_and_its_model_have_the_same_loads_in_any_climate(cabin, written_for, depth):
    building = cabin.with_values({"ground.temperature": None, "geometry.depth": depth})
    both = {"file": building, "model": building.to_idf(weather=written_for)}
    table = envsim.Study(both, ["tampa", "golden"]).run().table.set_index("building")
    assert table.loc["model", LOADS].to_numpy() == pytest.approx(
        table.loc["file", LOADS].to_numpy(), rel=0.005
    )


def test_a_bridged_model_keeps_its_bridges_unless_it_is_given_others(model):
    def transmission(building):
        return building.envelope()["ua_w_per_k"].sum()

    bridged = envsim.inject(model, BRIDGES).to_idf()
    expected = transmission(envsim.load_building(model, bridges=BRIDGES))
    kept = envsim.load_building(bridged)
    assert transmission(
        kept.with_values({"idf.Timestep.number_of_timesteps_per_hour": 2})
    ) == pytest.approx(expected)
    with pytest.warns(envsim.EnvsimWarning, match="earlier injection"):
        assert transmission(kept.with_values(BRIDGES)) == pytest.approx(expected)


@pytest.mark.slow
def test_a_study_file_takes_several_buildings_and_labels_its_weather(command):
    write_toml(Path("in/cabin.toml"), CABIN)
    write_toml(Path("in/bridges.toml"), BRIDGES)
    Path("in/room.idf").write_text(room())
    buildings = {"ours": "cabin.toml", "theirs": {"model": "room.idf", "bridges": "bridges.toml"}}
    weather = {"Cold, windy": "chicago", "Made up": "generated:athens"}
    write_toml(Path("in/study.toml"), {"building": buildings, "weather": weather})
    assert command("run", "in/study.toml", "-o", "out")[0] == 0
    results = envsim.load_results("out")
    assert results.table[["weather", "building"]].values.tolist() == [
        [label, building] for label in weather for building in buildings
    ]
    by_hand = 0.1 * 10.8 + 0.7 * 28
    assert list(results.table["h_tb_w_per_k"][:2]) == pytest.approx([by_hand, by_hand + 0.16])
    assert "not measured: Made up" in Path("out/report.html").read_text("utf-8")


def test_cases_may_choose_among_the_buildings(hut, cabin):
    cases = [{"building": "cabin", "psi.corner": 0}, {"building": "building", "psi.corner": 1}]
    assert envsim.Study([hut, cabin], "chicago", cases=cases).estimate().cases == 2
    assert envsim.Study([hut, cabin], "chicago", vary={"psi.corner": [0, 1]}).estimate().cases == 4


@pytest.mark.parametrize(("call", "message"), [
    (lambda: envsim.load_building(42), "building: is of the type int. Give a building file"),
    (lambda: envsim.Building(None), "building: is of the type NoneType"),
    (lambda: envsim.load_building({"name": "x"}), "geometry: is missing"),
    (lambda: envsim.inject(CABIN, {}), "model: is of the type dict"),
    (lambda: envsim.inject("room.idf", 3), "bridges: is of the type int"),
    (lambda: envsim.upgrade([], "x.idf"), "model: is of the type list"),
    (lambda: envsim.draft(3.5), "a float: give a model"),
    (lambda: envsim.check(3), "building: is of the type int"),
    (lambda: envsim.Study(pd.DataFrame(), "chicago").estimate(), "type DataFrame"),
    (lambda: envsim.Study({"a": CABIN, "b": 1}, "chicago").estimate(), "building.b: .* type int"),
    (lambda: envsim.Study([CABIN, CABIN], "chicago").estimate(), "two are called 'building'"),
    (lambda: envsim.Study([], "chicago").estimate(), "building: is empty"),
    (lambda: envsim.Study(CABIN, 5).estimate(), "weather: one is of the type int"),
    (lambda: envsim.Study(CABIN, {"a": ["chicago"]}).estimate(), "weather: .* type list"),
    (lambda: envsim.Study(CABIN, "chicago", edit="f").estimate(), "edit: is of the type str"),
    (lambda: envsim.Study(CABIN, "chicago", set={"edit.x": 1}).estimate(), "edit.x: goes to"),
    (lambda: envsim.Study(CABIN, "chicago", outputs=[3]).estimate(), "outputs.1"),
    (lambda: envsim.Study(CABIN, "chicago", outputs="a; Zone").estimate(), "name of one variable"),
], ids=lambda value: value if isinstance(value, str) else "")  # fmt: skip
def test_any_other_kind_of_object_is_told_what_to_give(call, message):
    with pytest.raises(envsim.InputError, match=message):
        call()


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.slow
def test_a_written_model_reads_back_with_its_floor_area_and_its_ground(cabin):
    values = {"geometry.storey_heights": [2.7] * 3, "ground.temperature": None}
    values["ground.crawl_space"] = {}
    values["constructions.intermediate_floor"] = CABIN["constructions"]["intermediate_floor"]
    building = cabin.with_values(values)
    model = envsim.load_building(building.to_idf(bridges="none", weather="chicago"))
    both = {"file": building, "model": model}
    own, read = (one.heat_loss("none").set_index("part")["loss_w_per_k"] for one in both.values())
    assert read["floor"] == pytest.approx(own["floor"], rel=0.001)
    assert any("taken as one storey" in text for text in model.assumptions())
    study = envsim.Study(both, "chicago", set={"bridges": "none"})
    first, second = study.run().table["total_kwh_per_m2"]
    assert second == pytest.approx(first, rel=0.005)
