"""The user's own edit, and files of objects. A steady gain of P watts adds 8.76·P kWh a year."""

import traceback
from pathlib import Path

import pytest

import envsim
from envsim.errors import held_warnings
from tests.support.files import CABIN, STUDIES, write_toml
from tests.support.models import room

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")
GAIN = "Zone Other Equipment Total Heating Energy"


def add_gain(model, case):
    model.newidfobject("Schedule:Constant", Name="On", Hourly_Value=1)
    model.newidfobject(
        "OtherEquipment",
        Name="Gain",
        Zone_or_ZoneList_or_Space_or_SpaceList_Name=model.idfobjects["Zone"][0].Name,
        Schedule_Name="On",
        Design_Level=case["edit.watts"],
    )


def gains(results):
    return list(results.outputs.groupby("case")["value"].sum() / 3.6e6 / 8.76)


def with_gains(building, watts, edit=add_gain, **fields):
    return envsim.Study(
        building, "chicago", vary={"edit.watts": watts}, edit=edit, outputs=[GAIN], **fields
    )


@pytest.mark.slow
def test_an_edit_that_adds_gains_is_packed_and_gives_what_single_runs_do(hut, packs):
    study = with_gains(hut, [0, 100, 300])
    packed = study.run(jobs=1, cache=False)
    assert packs[-1] == 3 and gains(packed) == pytest.approx([0, 100, 300])
    single = study.run(cache=False, pack=False).table
    assert list(packed.table["heating_kwh"]) == pytest.approx(list(single["heating_kwh"]), rel=1e-3)
    assert packed.table["heating_kwh"].is_monotonic_decreasing


@pytest.mark.slow
def test_an_idf_is_edited_after_its_bridges_are_folded_in():
    seen = []

    def edit(model, case):
        seen.append((dict(case), model.idfobjects["BuildingSurface:Detailed"][0].Construction_Name))
        add_gain(model, case)

    Path("room.idf").write_text(room())
    study = with_gains("room.idf", [50], edit, bridges={}, set={"psi.corner": "100 mW/(m·K)"})
    assert gains(study.run()) == pytest.approx([50])
    assert seen[-1][0] == {"weather": "chicago", "psi.corner": 0.1, "edit.watts": 50}
    assert "envsim-" in seen[-1][1]


@pytest.mark.slow
def test_a_changed_function_never_gets_a_stale_result(hut):
    def scaled(factor):
        return lambda model, case: add_gain(model, {"edit.watts": factor * case["edit.watts"]})

    assert [
        gains(with_gains(hut, [10], scaled(factor)).run())[0] for factor in (1, 2)
    ] == pytest.approx([10, 20])
    assert with_gains(hut, [20]).estimate().cached == 1


def test_an_edit_that_does_nothing_shares_the_unedited_result(hut):
    envsim.Study(hut, "chicago").run()
    assert envsim.Study(hut, "chicago", edit=lambda model, case: None).estimate().cached == 1


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_a_changed_field_stays_with_its_own_case_in_a_pack(hut, packs):
    def multiply(model, case):
        model.idfobjects["Zone"][0].Multiplier = case["edit.copies"]

    table = (
        envsim.Study(hut, "chicago", vary={"edit.copies": [1, 3]}, edit=multiply)
        .run(jobs=1, cache=False)
        .table
    )
    assert packs == [2] and table["heating_kwh"][1] == pytest.approx(
        3 * table["heating_kwh"][0], rel=1e-3
    )


@pytest.mark.slow
def test_an_edit_that_could_reach_other_cases_runs_alone_and_keeps_its_figures(hut, packs):
    def shade(model, case):
        corners = {
            "Starting_X_Coordinate": -5,
            "Starting_Y_Coordinate": -1,
            "Starting_Z_Coordinate": 0,
        }
        model.newidfobject(
            "Shading:Site",
            Name="wall",
            Azimuth_Angle=180,
            Length=20,
            Height=case["edit.height"],
            **corners,
        )

    warm = hut.with_values({"operation.cooling": False})
    study = envsim.Study(warm, "tampa", vary={"edit.height": [0.1, 10]}, edit=shade)
    table, plain = study.run(jobs=1, cache=False).table, envsim.Study(warm, "tampa").run().table
    assert packs[:2] == [1, 1] and table["overheating_hours"][1] < table["overheating_hours"][0]
    figures = ["heating_kwh", "overheating_hours", "junction_loss_kwh"]
    assert list(table.loc[0, figures]) == pytest.approx(list(plain.loc[0, figures]), rel=0.01)


@pytest.mark.slow
def test_a_closure_works_on_all_cores_and_on_a_cluster(hut, client, with_workers, empty_cache):
    factor = 2

    def doubled(model, case):
        add_gain(model, {"edit.watts": factor * case["edit.watts"]})

    results = with_gains(hut, [1, 2, 3, 4], doubled).run("out", scheduler=client, jobs=2)
    assert gains(results) == pytest.approx([2, 4, 6, 8])
    assert results.manifest["inputs"]["edit"].endswith("doubled")


@pytest.mark.slow
def test_its_keys_are_sampled_listed_in_a_table_and_priced(hut):
    sample = {"method": "latin-hypercube", "count": 2, "ranges": {"edit.watts": [0, 100]}}
    results = envsim.Study(hut, "chicago", sample=sample, edit=add_gain, outputs=GAIN).run()
    assert gains(results) == pytest.approx(list(results.table["edit.watts"]))
    Path("cases.csv").write_text("name;edit.watts\nlow;0\nhigh;2,5\n")
    energy = {"price": 0.1}
    costs = {"years": 10, "discount_rate": 0, "heating": energy, "cooling": energy}
    costs["values"] = {"edit.watts": {"per_unit": 4}}
    table = envsim.Study(hut, "chicago", cases="cases.csv", edit=add_gain, costs=costs).run().table
    assert list(table["investment"]) == pytest.approx([0, 10])


@pytest.mark.slow
def test_its_keys_are_explored(hut):
    study = envsim.Study(hut, "chicago", edit=add_gain, set={"operation.cooling": False})
    study.exploration = {"ranges": {"edit.watts": [0, 200]}}
    assert study.explore().best["edit.watts"].item() == 200


def test_an_exception_names_its_case_and_keeps_its_traceback(hut):
    def faulty(model, case):
        return 1 / case["edit.x"] if case["weather"] == "tampa" else None

    study = envsim.Study(hut, ["chicago", "tampa"], vary={"edit.x": [1, 0]}, edit=faulty)
    with pytest.raises(
        envsim.EnvsimError, match=r"case 4, with weather = tampa, edit.x = 0"
    ) as caught:
        study.run()
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    assert "in faulty" in "".join(traceback.format_exception(caught.value))


def test_a_key_that_the_edit_never_reads_and_an_output_that_it_adds_are_named(hut):
    def edit(model, case):
        model.newidfobject("Output:Variable", Key_Value="*", Variable_Name=GAIN)

    with pytest.warns(envsim.EnvsimWarning) as caught:
        envsim.Study(
            hut, "chicago", set={"edit.a": 1}, vary={"edit.b": [1, 2]}, edit=edit
        ).estimate()
    said = " ".join(str(warning.message) for warning in caught)
    assert "edit.a, as edit never reads it" in said and "edit.b, as edit changes nothing" in said
    assert "adds OUTPUT:VARIABLE".lower() in said.lower()


OBJECTS = "Schedule:Constant, On, , 1;\nOtherEquipment, Gain, None, {}, On, EquipmentLevel, 70;\n"


def test_a_building_file_names_objects_to_add(packs):
    tables = CABIN | {"zones": {"Room": {}}, "idf_objects": "gain.idf"}
    path = write_toml(Path("in/cabin.toml"), tables)
    Path("in/gain.idf").write_bytes(OBJECTS.format("room").encode("utf-16"))
    results = envsim.Study(path, "chicago", vary={"psi.corner": [0, 0.1]}, outputs=GAIN).run(
        jobs=1, cache=False
    )
    assert gains(results) == pytest.approx([70, 70]) and packs[-1] == 2
    assert len(envsim.load_building(path).to_idf().idfobjects["OtherEquipment"]) == 1


@pytest.mark.filterwarnings("ignore:.*earlier injection")
def test_a_bridges_files_objects_replace_those_that_they_would_clash_with():
    Path("room.idf").write_text(room())
    Path("more.idf").write_text("Version, 25.2;\nTimestep, 2;\n" + OBJECTS.format("Room"))
    bridges = {"idf_objects": "more.idf", "psi": {"corner": 0.1}}
    envsim.inject("room.idf", bridges, "once.idf")
    twice = envsim.inject("once.idf", bridges).to_idf().idfobjects
    assert [len(twice[kind]) for kind in ("Version", "Timestep", "OtherEquipment")] == [1, 1, 1]
    assert twice["Timestep"][0].Number_of_Timesteps_per_Hour == 2


@pytest.mark.parametrize(("text", "message"), [
    (None, "idf_objects: .*more.idf: no such file"),
    ("Lihgts, a;", "no type of object 'LIHGTS'"),
    ("Version, 9.4; Timestep, 2;", "is for EnergyPlus 9.4"),
    ("Timestep, 2", "no semicolon"),
    ("! nothing", "holds no object"),
])  # fmt: skip
def test_a_faulty_file_of_objects_is_refused(text, message):
    if text:
        Path("more.idf").write_text(text)
    with pytest.raises(envsim.InputError, match=message):
        envsim.load_building(CABIN | {"idf_objects": "more.idf"}).write_idf("out.idf")


def warnings_of_edit(edit, **fields):
    study = envsim.Study(STUDIES / "own-model" / "bungalow.idf", "tampa", edit=edit, **fields)
    study.bridges = {"psi": {"corner": 0.1}}
    with held_warnings() as warnings:
        study.estimate()
    return [warning for warning in warnings if warning.startswith("edit: ")]


def test_an_edit_of_a_material_that_the_bridged_walls_have_copies_of_is_named():
    def thicken(name):
        return lambda model, case: setattr(model.getobject("Material", name), "Thickness", 0.2)

    (warning,) = warnings_of_edit(thicken("EPS"))
    assert "changes 'EPS'" in warning and "stay as they are" in warning
    assert warnings_of_edit(thicken("EPS"), set={"bridges": "none"}) == []
    assert warnings_of_edit(thicken("Screed")) == []


@pytest.mark.parametrize(
    ("kind", "field", "value", "warns"),
    [
        ("Zone", "Multiplier", 2, True),
        ("Zone", "Multiplier", 1, False),
        ("BuildingSurface:Detailed", "Construction_Name", "Flat Roof", True),
        ("FenestrationSurface:Detailed", "Vertex_1_Zcoordinate", 2.3, True),
        ("BuildingSurface:Detailed", "Sun_Exposure", "NoSun", False),
    ],
)
def test_an_edit_that_outdates_the_envelopes_figures_is_named(kind, field, value, warns):
    found = warnings_of_edit(lambda model, case: setattr(model.idfobjects[kind][0], field, value))
    assert ["Figures per m²" in warning for warning in found] == [True] * warns


def test_what_an_edit_does_to_its_values_reaches_no_other_case(hut):
    tables, seen = [{"watts": 100}], []
    study = envsim.Study(hut, ["chicago", "tampa"], vary={"edit.table": tables})
    study.edit = lambda model, case: seen.append(case["edit.table"].pop("watts", 0))
    study.estimate()
    assert set(seen) == {100} and tables == [{"watts": 100}]
