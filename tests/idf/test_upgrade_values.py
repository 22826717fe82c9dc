"""Upgrades that do more than move a field. The facts are those of EnergyPlus's rule files."""

import json

import pytest

import envsim
from tests.support.models import room


@pytest.fixture
def upgrade(tmp_path):
    def run(text):
        (tmp_path / "old.idf").write_text(text)
        notes = envsim.upgrade(tmp_path / "old.idf", tmp_path / "new.epJSON").notes
        return json.loads((tmp_path / "new.epJSON").read_text()), notes

    return run


def test_repeats_of_a_run_period_become_years_that_start_on_its_weekday(upgrade):
    model, _ = upgrade(
        "Version, 8.9; RunPeriod, , 1, 1, 12, 31, Tuesday, Yes, Yes, No, Yes, Yes, 3;"
    )
    (period,) = model["RunPeriod"].values()
    # 1 January 2002 was a Tuesday.
    assert (period["begin_year"], period["end_year"]) == (2002, 2004)


def test_a_shading_control_names_its_windows(upgrade):
    text = room("8.9").replace("RunPeriod, year, 1, 1, , 12, 31;", "")
    text += "WindowProperty:ShadingControl, Blind, InteriorShade, Shaded, AlwaysOn;"
    for name in "ab":
        text += f"Window, {name}, Double, Room south, Blind, , 1, 1, 1, 1, 1;"
    model, _ = upgrade(text)
    (control,) = model["WindowShadingControl"].values()
    assert (control["zone_name"], control["shading_type"]) == ("Room", "InteriorShade")
    assert [one["fenestration_surface_name"] for one in control["fenestration_surfaces"]] == [*"ab"]
    assert model["Window"]["a"]["multiplier"] == 1


def test_an_uncontrolled_terminal_gains_an_inlet_and_a_distribution_unit(upgrade):
    model, _ = upgrade("""Version, 9.1;
    AirTerminal:SingleDuct:Uncontrolled, Direct, , In, 0.3;
    ZoneHVAC:EquipmentList, List, SequentialLoad, AirTerminal:SingleDuct:Uncontrolled, Direct, 1, 1;
    AirLoopHVAC:ZoneSplitter, Splitter, Supply, In;""")
    terminal = model["AirTerminal:SingleDuct:ConstantVolume:NoReheat"]["Direct"]
    (fed,) = model["AirLoopHVAC:ZoneSplitter"]["Splitter"]["nodes"]
    (listed,) = model["ZoneHVAC:EquipmentList"]["List"]["equipment"]
    unit = model["ZoneHVAC:AirDistributionUnit"][listed["zone_equipment_name"]]
    assert fed["outlet_node_name"] == terminal["air_inlet_node_name"] != "In"
    assert (
        unit["air_distribution_unit_outlet_node_name"] == terminal["air_outlet_node_name"] == "In"
    )
    assert terminal["maximum_air_flow_rate"] == 0.3


def test_a_heat_exchanger_keeps_its_effectiveness_at_part_flow(upgrade):
    model, _ = upgrade("""Version, 23.2; HeatExchanger:AirToAir:SensibleAndLatent, HX, , 1,
    0.7, 0.6, 0.75, 0.6, 0.7, 0.6, 0.7, 0.6, a, b, c, d;""")
    exchanger = model["HeatExchanger:AirToAir:SensibleAndLatent"]["HX"]
    (name, table), *others = model["Table:Lookup"].items()
    assert not others and exchanger["sensible_effectiveness_of_heating_air_flow_curve_name"] == name
    assert [one["output_value"] for one in table["values"]] == [0.75, 0.7]
    assert table["normalization_divisor"] == 0.7 and exchanger["supply_air_inlet_node_name"] == "a"


RADIANT = "ZoneHVAC:LowTemperatureRadiant:VariableFlow"
AS_IN_9_3 = f"{RADIANT}, Floor, , Room, Slab, 0.012, 400, MeanAirTemperature, , 900, , , 1e-4, in;"


@pytest.mark.parametrize("version", ["9.3", "9.4"])
def test_an_object_of_the_version_before_is_read_as_that_and_named(upgrade, version):
    model, notes = upgrade(f"Version, {version}; {AS_IN_9_3}")
    floor = model[RADIANT]["Floor"]
    design = model[f"{RADIANT}:Design"][floor["design_object"]]
    assert (floor["hydronic_tubing_length"], floor["heating_design_capacity"]) == (400, 900)
    assert design["hydronic_tubing_inside_diameter"] == 0.012
    assert any("is read as in 9.3" in note for note in notes) == (version == "9.4")


def test_values_that_fit_no_version_are_not_moved(upgrade):
    with pytest.raises(
        envsim.InputError, match=r"'Floor': 'long' stands in hydronic_tubing_length"
    ):
        upgrade("Version, 9.3;" + AS_IN_9_3.replace("400", "long"))
