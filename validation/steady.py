"""How much of the W/K that is folded in the engine loses, in weather that never changes."""

from dataclasses import replace
from pathlib import Path

import envsim
from envsim.layers.vacuum import STEFAN_BOLTZMANN
from validation.comparison import STUDIES

INSIDE, OUTSIDE = 20.0, 0.0  # °C
CONTROLS = {
    "Air": {},
    "Operative, radiant share 0.5": {"operation.control": "operative"},
    "Operative, radiant share 0.66": {
        "operation.control": "operative",
        "operation.radiant_share": 0.66,
    },
}


def steady_year() -> envsim.Weather:
    """No sun, a wind of 4 m/s, and a sky as warm as the air."""
    year = envsim.load_weather("chicago")
    light = [name for name in year.hourly if name.startswith(("global", "direct", "diffuse"))]
    hourly = year.hourly.assign(
        **dict.fromkeys([*light, "snow_depth_cm", "rain_mm", "present_weather_codes"], 0),
        dry_bulb_c=OUTSIDE,
        dew_point_c=OUTSIDE - 5,
        relative_humidity_percent=69,
        wind_speed_m_per_s=4,
        present_weather_observed=9,
        sky_infrared_w_per_m2=STEFAN_BOLTZMANN * (OUTSIDE + 273.15) ** 4,
    )
    return replace(year, name="steady", hourly=hourly)


def shares_lost(building: envsim.Building, controls: dict[str, dict]) -> dict[str, float]:
    """For each way of control, the bridges' heating over their W/K times the difference."""
    still = {"ground.temperature": OUTSIDE, "operation.heating_setpoint": INSIDE}
    cases = [{"name": name, **values} for name, values in controls.items()]
    vary = {"bridges": ["none", "all"]}
    table = envsim.Study(building, steady_year(), cases=cases, vary=vary, set=still).run().table
    added = table.groupby("name")[["heating_kwh", "transmission_w_per_k"]].agg(
        lambda pair: pair.iloc[1] - pair.iloc[0]
    )
    expected = added["transmission_w_per_k"] * (INSIDE - OUTSIDE) * 8.76
    return (added["heating_kwh"] / expected).to_dict()


def control_in_steady_weather() -> list[dict[str, str]]:
    buildings = STUDIES / "house.toml", Path(__file__).with_name("masonry_room.toml")
    shares = {one.name: shares_lost(one, CONTROLS) for one in map(envsim.load_building, buildings)}
    return [
        {"Control": control, **{name: f"{100 * of[control]:.0f} %" for name, of in shares.items()}}
        for control in CONTROLS
    ]
