"""Any output of the engine, held against the weather file, the hourly series and the loads."""

from pathlib import Path

import numpy as np
import pytest

import envsim
from tests.support.models import BRIDGES, room

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")
FACE = "Surface Inside Face Temperature"
HEAT = "Zone Ideal Loads Supply Air Total Heating Energy"
SETPOINTS = {"operation.heating_setpoint": [16, 22]}


@pytest.mark.slow
def test_packed_cases_get_their_own_outputs_summed_or_averaged_as_the_engine_has_them(hut, packs):
    outputs = [
        {"name": FACE.lower(), "keys": ["SOUTH", "roof"]},
        f"{HEAT} [J]",
        "Site Outdoor Air Drybulb Temperature",
    ]
    results = envsim.Study(hut, "chicago", vary=SETPOINTS, outputs=outputs, hourly=True).run(
        "out", jobs=1, cache=False
    )
    table = envsim.load_results("out").outputs
    assert packs[-1] == 2 and list(table) == ["case", "name", "key", "unit", "month", "value"]
    assert (
        set(table.query("name == @FACE")["key"]) == {"south", "roof"} and len(table) == 2 * 4 * 12
    )
    assert list(table.query("name == @HEAT")["value"] / 3.6e6) == pytest.approx(
        list(results.monthly["heating_kwh"])
    )
    for case in (1, 2):
        hourly = results.hourly(case)[f"south: {FACE} [C]"]
        months = table.query("case == @case and key == 'south'")["value"]
        assert list(months) == pytest.approx(list(hourly.groupby(hourly.index.month).mean()))
    outside = table.query("case == 2 and key == 'Environment'")["value"]
    assert list(outside) == pytest.approx(
        results.manifest["weather"][0]["monthly_temperature_c"], abs=0.05
    )
    assert results.manifest["engine_messages"] == []


@pytest.mark.slow
def test_a_meter_is_never_the_sum_of_a_pack(hut):
    results = envsim.Study(
        hut, "chicago", vary=SETPOINTS, outputs={"DistrictHeatingWater:Facility": None}
    ).run(jobs=1)
    assert list(results.outputs["value"] / 3.6e6) == pytest.approx(
        list(results.monthly["heating_kwh"])
    )
    assert set(results.outputs["key"]) == {""} and set(results.outputs["unit"]) == {"J"}


@pytest.mark.slow
def test_a_series_that_no_case_of_a_pack_owns_makes_them_run_singly(hut, packs):
    study = envsim.Study(hut, "chicago", vary=SETPOINTS, outputs={"Schedule Value": "always on"})
    assert set(study.run(jobs=1, cache=False).outputs["value"]) == {1} and packs[-2:] == [1, 1]


@pytest.mark.slow
def test_a_list_for_hourly_is_taken_as_outputs(hut):
    results = envsim.Study(hut, "chicago", hourly=[FACE]).run("out")
    assert f"north: {FACE} [C]" in results.hourly(1)


@pytest.mark.parametrize(("output", "message"), [
    ("Surface Inside Temperature", f"no variable or meter .* nearest are '{FACE}'"),
    ("DistrictHeating:Facilty", "nearest are 'DistrictHeatingWater:Facility'"),
    ({"name": FACE, "key": "suoth"}, "has no key 'suoth'. The nearest are 'south'"),
    ({"name": "EnergyTransfer:Facility", "key": "south"}, "is a meter, which has no keys"),
])  # fmt: skip
def test_what_the_model_does_not_offer_is_refused_after_one_run(
    hut, packs, empty_cache, output, message
):
    with pytest.raises(envsim.InputError, match=f"outputs: .*{message}"):
        envsim.Study(hut, ["chicago", "tampa"], vary=SETPOINTS, outputs=[output]).run("out")
    assert packs == [1] and not Path("out").exists()


@pytest.mark.slow
def test_an_output_that_only_some_buildings_offer_is_taken_and_named(hut, cabin):
    sun = "Surface Window Transmitted Solar Radiation Energy"
    with pytest.warns(envsim.EnvsimWarning, match=f"1 of the cases have no '{sun}'"):
        results = envsim.Study([hut, cabin], "chicago", outputs=[sun]).run()
    assert set(results.outputs["case"]) == {1}


def test_the_junctions_loss_is_h_tb_times_the_degree_hours_and_about_what_they_add(hut):
    held = {"operation.control": "operative", "operation.heating_setpoint": 22}
    results = envsim.Study(hut, "chicago", set=held, vary={"bridges": ["none", "all"]}).run()
    without, bridged = (results.monthly.query("case == @case") for case in (1, 2))
    outside, h_tb = (
        results.manifest["weather"][0]["monthly_temperature_c"][0],
        results.table["h_tb_w_per_k"][1],
    )
    january = bridged["junction_loss_kwh"].iloc[0]
    assert january == pytest.approx(h_tb * (22 - outside) * 0.744, rel=0.01)
    # The sun on the folded walls and roof makes up for some of it.
    added = bridged["heating_kwh"].iloc[0] - without["heating_kwh"].iloc[0]
    assert 0.75 * january < added < january
    assert not without["junction_loss_kwh"].any()
    assert results.table["junction_loss_kwh"][1] == pytest.approx(
        bridged["junction_loss_kwh"].sum()
    )


def test_an_idfs_fuels_come_by_month():
    lamp = "Schedule:Constant, On, , 1; Lights, lamp, Room, On, LightingLevel, 100;"
    Path("room.idf").write_text(room() + lamp)
    monthly = envsim.Study("room.idf", "chicago", bridges=BRIDGES).run().monthly
    assert list(monthly["site_electricity_kwh"][:2]) == pytest.approx([74.4, 67.2])
    fuels = monthly.filter(like="site_").drop(columns="site_total_kwh")
    assert (
        np.allclose(fuels.sum(axis=1), monthly["site_total_kwh"])
        and monthly["junction_loss_kwh"][0] > 300
    )
