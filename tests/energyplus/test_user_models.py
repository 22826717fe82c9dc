"""Studies of a user's own IDF, on the real engine."""

import pytest

import envsim
from tests.support.files import SHARED, needs_shared
from tests.support.models import BRIDGES, box, head, room

MODES = {"bridges": ["none", "all"]}
HEATER = """Zone, Room;
ZoneControl:Thermostat, stat, Room, Dual, ThermostatSetpoint:DualSetpoint, Points;
ZoneHVAC:Baseboard:Convective:Electric, heater, , HeatingDesignCapacity, 100, , , 0.5;
ZoneHVAC:EquipmentList, list, SequentialLoad, ZoneHVAC:Baseboard:Convective:Electric, heater, 1, 1;
ZoneHVAC:EquipmentConnections, Room, list, , , air;
"""


def study(path, text, **fields):
    path.write_text(text, "utf-8")
    return envsim.Study(path, "chicago", bridges=BRIDGES, **fields)


@pytest.mark.slow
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
    with pytest.warns(envsim.EnvsimWarning, match="misses its set points"):
        row = study(tmp_path / "room.idf", head() + HEATER + box("Room")).run().table.iloc[0]
    assert (row["basis"], row["peak_heating_w"]) == ("fuel", pytest.approx(100 / 0.5))


@pytest.mark.slow
def test_an_old_model_is_upgraded_in_memory_and_gives_its_twins_loads(tmp_path):
    with pytest.warns(envsim.EnvsimWarning, match=r"upgraded from 9\.3 to 25\.2, in memory"):
        old = study(tmp_path / "old.idf", room("9.3")).run().table
    assert (tmp_path / "old.idf").read_text("utf-8") == room("9.3")
    assert old["total_kwh"][0] == study(tmp_path / "new.idf", room()).run().table["total_kwh"][0]


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_a_newer_model_that_the_engine_cannot_read_names_both_versions(tmp_path):
    with pytest.raises(envsim.InputError, match=r"26\.1 model.*25\.2, cannot read.*--engine"):
        study(tmp_path / "new.idf", room("26.1") + "Unheard:Of, thing;").run()


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_zone_loads_and_the_sites_energy_stand_beside_fuel(tmp_path):
    heater = HEATER.replace("100, , , 0.5", "20000, , , 0.8")
    lamp = "Exterior:Lights, lamp, One, 100; Schedule:Constant, One, , 1;"
    row = study(tmp_path / "room.idf", head() + heater + lamp + box("Room")).run().table.iloc[0]
    assert row["zone_heating_kwh"] == pytest.approx(0.8 * row["heating_kwh"], rel=1e-3)
    assert row["site_electricity_kwh"] == pytest.approx(row["heating_kwh"] + 876, rel=1e-6)
    assert row["site_total_kwh"] == pytest.approx(row["site_electricity_kwh"])
    assert row["fans_kwh"] == 0


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_equipment_can_be_sized_on_the_weather(tmp_path):
    sizing = """SimulationControl, Yes, No, No, No, Yes;
    SizingPeriod:DesignDay, mild, 1, 21, WinterDesignDay, 12, 0, , , WetBulb, 12, , , , , 101325,
        3, 0, No, No, No, ASHRAEClearSky, , , , , 0;
    Sizing:Zone, Room, SupplyAirTemperature, 14, , SupplyAirTemperature, 40, , 0.008, 0.008;
    """
    model = head().replace("Cool, , 26", "Cool, , 60") + HEATER.replace("100,", "Autosize,")
    model += sizing + box("Room")
    both = {"size_on": ["model", "weather"]}
    mild, own = study(tmp_path / "room.idf", model, vary=both).run().table["unmet_hours"]
    # Chicago is under 12 °C for half the year. Its design day is passed in 0.4 % of the hours.
    assert mild > 2000 and own < 35


@pytest.mark.parametrize(
    ("objects", "message"),
    [
        ("GroundHeatTransfer:Control, ground, No, Yes;", "Slab or the Basement.*Foundation:Kiva"),
        ("Parametric:SetValueForRun, $a, 1, 2;", "parametric preprocessor"),
    ],
)
def test_what_needs_a_missing_preprocessor_is_refused_before_any_run(tmp_path, objects, message):
    with pytest.raises(envsim.InputError, match=message):
        study(tmp_path / "room.idf", room() + objects).run()


# The right values are those of ../shared/cases/README.md.
@pytest.mark.slow
@needs_shared
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.parametrize(
    ("case", "column", "right"),
    [
        ("ems-construction/study", "heating_kwh", 3897),
        ("water-heater/study", "heating_kwh", 3124),
        # With ISO 13370's soil, its floor has 12.04 W/K in place of 15.02.
        ("template-plenum/study", "transmission_w_per_k", 58.5 - 15.02 + 12.04),
        ("kept-site/study", "cooling_kwh", 2061),
        ("stated-floor-area/study", "heating_kwh_per_m2", 32.5),
    ],
)
def test_what_a_model_means_reaches_its_results(case, column, right):
    table = envsim.load_study(SHARED / "cases" / "models" / f"{case}.toml").run().table
    assert pytest.approx(right, rel=0.002) in table[column].tolist()


@needs_shared
def test_an_f_factor_floor_runs_in_a_generated_year():
    file = SHARED / "cases" / "models" / "f-factor-generated-year" / "ffactor.study.toml"
    assert set(envsim.load_study(file).run().table["status"]) == {"ok"}


@needs_shared
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.slow
def test_bare_steel_between_zones_loses_no_heat_in_silence():
    folder = SHARED / "cases" / "models" / "bare-steel-ceiling"
    with pytest.warns(envsim.EnvsimWarning, match="between zones"):
        heating = envsim.load_study(folder / "study.toml").run().table["heating_kwh"]
    # A millimetre of gypsum is as little a barrier as one of steel, and needed 3,545 kWh.
    assert heating.min() > 3545 and heating[0] == pytest.approx(heating[1], rel=1e-3)
    with pytest.warns(envsim.EnvsimWarning, match="parts two zones.*far too low"):
        envsim.load_study(folder / "study-idf.toml").run()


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
