"""Each key of a building's use reaches the engine with the effect that physics gives it."""

import numpy as np
import pytest

import envsim
from tests.support.engine import report_rows, run_engine
from tests.support.files import WINDOW
from validation.house import house

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")


def loads(building, **cases):
    listed = [{"name": name, **values} for name, values in {"base": {}, **cases}.items()]
    return envsim.Study(building, "chicago", cases=listed).run().table.set_index("name")


def test_infiltration_costs_the_heat_of_its_air(cabin):
    table = loads(cabin, leaky={"operation.infiltration.air_changes": 1})
    # 129.6 m³/h of air at 0.34 Wh/(m³·K), over Chicago's 3,900 K·d to 20 °C.
    assert table["heating_kwh"].diff().iloc[1] == pytest.approx(129.6 * 0.34 * 93.6, rel=0.1)


def test_orientation_turns_the_plan_clockwise(cabin, tmp_path):
    cabin.with_values({"geometry.orientation": 30}).write_idf(tmp_path / "model.idf")
    content = (tmp_path / "model.idf").read_bytes() + b"Output:Surfaces:List, Details;"
    walls = report_rows(run_engine(content, tmp_path / "run", days=1)[1], "HeatTransfer Surface")
    azimuths = [float(walls[name]["Azimuth {deg}"]) for name in ("NORTH", "EAST", "SOUTH")]
    assert azimuths == pytest.approx([30, 120, 210])


@pytest.mark.slow
def test_a_bypass_cools_as_if_there_were_no_heat_recovery_and_keeps_it_in_winter(cabin):
    recovering = {"air_changes": 1, "heat_recovery": 0.9}
    sunny = cabin.with_values({"operation.ventilation": recovering, "openings": [WINDOW]})
    table = loads(
        sunny.with_values({"operation.gains": [{"power": 500}]}),
        bypass={"operation.ventilation.bypass_above": 23},
        never={"operation.ventilation.bypass_above": 40},
        plain={"operation.ventilation.heat_recovery": 0},
    )
    heating, cooling = table["heating_kwh"], table["sensible_cooling_kwh"]
    assert cooling["never"] == pytest.approx(cooling["base"], rel=1e-3)
    assert cooling["bypass"] < 0.8 * cooling["base"]
    assert heating["bypass"] - heating["base"] < 0.03 * (heating["plain"] - heating["base"])


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.slow
def test_a_weekend_schedule_holds_on_two_days_of_seven(cabin, tmp_path):
    empty_at_weekends = {"weekday": [1] * 24, "weekend": [0] * 24}
    changes = {"comfort_schedule": "office", "heating_setback": -20}
    office = cabin.with_values({"schedules.office": empty_at_weekends, "operation": changes})
    hourly = envsim.Study(office, "chicago", hourly=True).run(tmp_path / "out").hourly(1)
    unheated = np.flatnonzero(hourly["heating_w"].to_numpy()[: 28 * 24].reshape(28, 24).max(1) == 0)
    assert len(unheated) == 8 and len(set(unheated % 7)) == 2


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_interior_mass_is_both_faces_of_each_partition_and_damps_the_daily_swing(cabin, tmp_path):
    changes = {"geometry.partitions": [{"start": [4, 0], "end": [4, 6]}]}
    divided = cabin.with_values(changes | {"openings": [WINDOW | {"width": 6}]})
    areas = [float(one.Surface_Area) for one in divided.to_idf().idfobjects["InternalMass"]]
    assert areas == pytest.approx([6 * 2.7] * 2)
    free = divided.with_values({"operation": {"heating_setpoint": -30, "cooling_setpoint": 60}})
    vary = {"geometry.interior_mass": [True, False]}
    results = envsim.Study(free, "chicago", vary=vary, hourly=True).run(tmp_path / "out")
    heavy, light = (
        np.ptp(results.hourly(case).iloc[:, -1].to_numpy().reshape(-1, 24), axis=1).mean()
        for case in (1, 2)
    )
    assert heavy < 0.95 * light


def test_the_reference_house_needs_in_chicago_what_it_did_at_its_release():
    """No load is published for Chicago: these pin the model that meets the four cities' loads."""
    table = loads(house("vip"), unbridged={"bridges": "none"})
    assert table.loc["base", ["heating_kwh", "cooling_kwh"]].tolist() == pytest.approx(
        [1936.6, 301.2], rel=0.003
    )
    # The bridges' W/K over 3,900 K·d. Under control by air the engine loses about 82 % of that,
    # and less in the floor, which faces the ground.
    bridges, extra = -table[["transmission_w_per_k", "heating_kwh"]].diff().iloc[1]
    assert 0.4 < extra / (bridges * 93.6) < 0.82
