"""The heat that zones are given. A heater without losses gives them all the energy that it uses."""

import pytest

import envsim
from tests.support.files import SHARED, needs_shared
from tests.support.models import box, head, zone

pytestmark = pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")


def listed(kind, fields):
    return f"""ZoneControl:Thermostat, stat, Room, Dual, ThermostatSetpoint:DualSetpoint, Points;
    ZoneHVAC:EquipmentList, list, SequentialLoad, ZoneHVAC:{kind}, unit (1), 1, 1;
    ZoneHVAC:EquipmentConnections, Room, list, , , air;
    ZoneHVAC:{kind}, unit (1), {fields};"""


def on_loop(kind, fields, source, temperature):
    """The unit, alone on a loop of water that a district supplies by a pump without heat."""
    scheme = f"PlantEquipmentOperation:{'Cooling' if 'Cooling' in source else 'Heating'}Load"
    text = f"""{listed(kind, fields)}
    PlantLoop, loop, Water, , schemes, supply out, 99, 1, 0.001, 0, 0.01,
      supply in, supply out, supply, , demand in, demand out, demand, demand connectors;
    PlantEquipmentOperationSchemes, schemes, {scheme}, all, One;
    {scheme}, all, 0, 1e6, sources;
    PlantEquipmentList, sources, {source}, district;
    {source}, district, pumped, supply out, 1e5;
    Pump:VariableSpeed, pump, supply in, pumped, 0.001, 1, 0.01, 1, 0, 0, 1, 0, 0, 0, Intermittent;
    BranchList, supply, sourced;
    Branch, sourced, , Pump:VariableSpeed, pump, supply in, pumped,
      {source}, district, pumped, supply out;
    BranchList, demand, first, used, last;
    Branch, used, , ZoneHVAC:{kind}, unit (1), in, out;
    ConnectorList, demand connectors, Connector:Splitter, split, Connector:Mixer, mix;
    Connector:Splitter, split, first, used;
    Connector:Mixer, mix, last, used;
    Schedule:Constant, Water, , {temperature};
    SetpointManager:Scheduled, held, Temperature, Water, supply out;"""
    for name, nodes in (("first", "demand in, a"), ("last", "b, demand out")):
        text += (
            f"Pipe:Adiabatic, {name}, {nodes}; Branch, {name}, , Pipe:Adiabatic, {name}, {nodes};"
        )
    return text


SIZED = "HeatingDesignCapacity, 3000, , "
HEATERS = {
    "floor": listed(
        "LowTemperatureRadiant:Electric",
        f", Room, Room floor, {SIZED}, MeanAirTemperature, HalfFlowPower, 2, Heat",
    ),
    "glowing": listed(
        "HighTemperatureRadiant",
        f", Room, {SIZED}, Electricity, 1, 0.7, 0, 0, , 2, Heat, 0, Room floor, 1",
    ),
    "baseboard": listed(
        "Baseboard:RadiantConvective:Electric", f", {SIZED}, 1, 0.5, 0, Room floor, 1"
    ),
    "radiator": on_loop(
        "Baseboard:RadiantConvective:Water",
        "design, , in, out, 70, 0.063, 3000, 0.0002, Room floor, 1",
        "DistrictHeating:Water",
        70,
    )
    + "ZoneHVAC:Baseboard:RadiantConvective:Water:Design, design, , , , 0.001, 0.3, 0;",
}


def row_of(folder, equipment, multiplier=1):
    is_floor = "Room, Room floor" in equipment
    text = head() + zone("Room", heated=False, multiplier=multiplier) + equipment
    text += box("Room", behind={"floor": ("Ground", "", "Warm")} if is_floor else None)
    text += """Schedule:Constant, One, , 1; Construction, Warm, Wool, Block, Block;
    ConstructionProperty:InternalHeatSource, Cable, Warm, 2, 2, 1, 0.15;"""
    (folder / "room.idf").write_text(text)
    row = envsim.Study(folder / "room.idf", "chicago").run().table.iloc[0]
    assert row["status"] == "ok", row["message"]
    return row


@pytest.mark.parametrize("name", HEATERS)
@pytest.mark.slow
def test_radiant_heat_counts_once(tmp_path, name):
    row = row_of(tmp_path, HEATERS[name])
    assert row["heating_kwh"] > 1000
    assert row["zone_heating_kwh"] == pytest.approx(row["heating_kwh"], rel=0.005)


def test_a_cooling_panel_counts_once(tmp_path):
    fields = (
        "One, in, out, 10, 24, 0.063, CoolingDesignCapacity, 1000, , , 0.0002, MeanAirTemperature, "
        "2, Cool, Off, 1, 0.6, 0, Room floor, 1"
    )
    panel = on_loop("CoolingPanel:RadiantConvective:Water", fields, "DistrictCooling", 10)
    row = row_of(tmp_path, panel + "OtherEquipment, Gains, None, Room, One, EquipmentLevel, 600;")
    assert row["cooling_kwh"] > 1000
    assert row["zone_cooling_kwh"] == pytest.approx(row["cooling_kwh"], rel=0.005)


def test_a_heater_that_follows_the_outdoor_air_counts_in_each_copy_of_its_zone(tmp_path):
    heater = "ZoneBaseboard:OutdoorTemperatureControlled, heater, Room, One, 1000, -10, 0, 15;"
    row = row_of(tmp_path, heater, multiplier=3)
    assert row["site_electricity_kwh"] > 1000
    assert row["zone_heating_kwh"] == pytest.approx(row["site_electricity_kwh"])
    assert row["heating_kwh"] == pytest.approx(row["site_electricity_kwh"])


def test_a_ventilated_slab_counts_once(tmp_path):
    slab = listed(
        "VentilatedSlab",
        ", Room, Room floor, 0.3, FixedTemperature, 0, Zero, 0, Zero, SlabOnly, 0.05, 30, 20, "
        "MeanAirTemperature, Hot, Cool, Heat, Chill, Cool, Chill, Hotter, Hot, back, slab in, , "
        "fresh, relief, mixed, blown, fan, Heating, Coil:Heating:Electric, coil",
    )
    slab += """Fan:ConstantVolume, fan, One, 1, 0.001, 0.3, 1, 1, mixed, blown;
    Coil:Heating:Electric, coil, One, 1, 20000, blown, slab in; OutdoorAir:Node, fresh;
    Schedule:Constant, Zero, , 0; Schedule:Constant, Chill, , 18;
    Schedule:Constant, Hot, , 40; Schedule:Constant, Hotter, , 45;"""
    row = row_of(tmp_path, slab)
    assert row["heating_kwh"] > 1000
    assert row["zone_heating_kwh"] == pytest.approx(row["heating_kwh"], rel=0.005)


@needs_shared
@pytest.mark.slow
def test_a_floor_heater_adds_to_the_ideal_loads_next_door():
    study = SHARED / "faults" / "models" / "radiant-without-thermostat" / "study.toml"
    table = envsim.load_study(study).run().table
    assert list(table["zone_heating_kwh"]) == pytest.approx(list(table["heating_kwh"]), rel=0.002)
