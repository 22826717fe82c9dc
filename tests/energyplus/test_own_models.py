"""Studies of a user's own IDF, on the real engine."""

import pytest

import envsim
from tests.support.files import SHARED, needs_shared
from tests.support.models import BRIDGES, box, head, room

MODES = {"bridges": ["none", "all"]}


def study(path, text, **fields):
    path.write_text(text, "utf-8")
    return envsim.Study(path, "chicago", bridges=BRIDGES, **fields)


def test_an_idf_runs_across_bridge_modes_and_follows_its_schedule_file(tmp_path):
    (tmp_path / "τιμές").mkdir()
    model = room().replace(
        "Schedule:Constant, Heat, , 20;", r"Schedule:File, Heat, , τιμές\heat.csv, 1, 0;"
    )
    tables = []
    for setpoint in (20, 22):
        (tmp_path / "τιμές" / "heat.csv").write_text(f"{setpoint}\n" * 8760)
        tables.append(study(tmp_path / "room.idf", model, vary=MODES).run().table)
    assert set(tables[0]["basis"]) == {"zone load"}
    assert tables[0]["heating_kwh"][0] < tables[0]["heating_kwh"][1] < tables[1]["heating_kwh"][1]
    assert tables[0]["transmission_w_per_k"].diff()[1] == pytest.approx(
        0.1 * 10.8 + 0.7 * 28 + 8 * 0.02
    )
    assert tables[0]["total_kwh_per_m2"][0] == pytest.approx(tables[0]["total_kwh"][0] / 48)


def test_a_real_heater_gives_fuel_and_one_too_small_says_so(tmp_path):
    heater = """Zone, Room;
    ZoneControl:Thermostat, stat, Room, Dual, ThermostatSetpoint:DualSetpoint, Points;
    ZoneHVAC:Baseboard:Convective:Electric, heater, , HeatingDesignCapacity, 100, , , 0.5;
    ZoneHVAC:EquipmentList, list, SequentialLoad,
        ZoneHVAC:Baseboard:Convective:Electric, heater, 1, 1;
    ZoneHVAC:EquipmentConnections, Room, list, , , air;
    """
    with pytest.warns(envsim.EnvsimWarning, match="misses its set points"):
        row = study(tmp_path / "room.idf", head() + heater + box("Room")).run().table.iloc[0]
    assert (row["basis"], row["peak_heating_w"]) == ("fuel", pytest.approx(100 / 0.5))


def test_a_model_that_the_engine_cannot_read_names_both_versions(tmp_path):
    with pytest.raises(envsim.InputError, match=r"9\.3 model.*25\.2, cannot read.*--engine"):
        study(tmp_path / "old.idf", room("9.3")).run()


@needs_shared
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.parametrize(
    "name",
    [
        "v25.2_doe_midrise_apartment",
        "v25.2_doe_small_office",
        "v25.2_kalamata_school_room",
        "v9.6_honeybee_shoebox",
    ],
)
def test_real_models_still_run_and_need_more_heating(name):
    results = envsim.Study(
        SHARED / "idf" / f"{name}.idf", "chicago", bridges=BRIDGES, vary=MODES
    ).run()
    before, after = results.table.to_dict("records")
    assert after["heating_kwh"] > before["heating_kwh"]
    assert (
        after["message"].partition("severe error")[2]
        == before["message"].partition("severe error")[2]
    )
