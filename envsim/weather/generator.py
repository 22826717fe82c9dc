"""An hourly year from monthly figures.

Days follow Knight, Klein and Duffie (1991): each month gets evenly spaced quantiles of each
daily variable, put in the order of an autoregressive series. So any seed gives the same spread.
"""

from functools import cache

import numpy as np
import pandas as pd
import pvlib
from numpy.typing import NDArray
from scipy import optimize, signal, stats

from envsim.errors import InputError
from envsim.weather.design import ground_header
from envsim.weather.monthly import MonthlyClimate
from envsim.weather.sun import zenith_angles
from envsim.weather.year import COLUMNS, GENERATED_PREFIX, HOURS, Weather

Series = NDArray[np.float64]

_MONTH = np.asarray(HOURS.month) - 1
_DAY_MONTH = _MONTH[::24]
# How much of one day's departure from the mean is left the next day. Assumed.
_PERSISTENCE = {"temperature": 0.7, "clearness": 0.3, "wind": 0.5}
# Amplitude and phase of the four harmonics of Erbs, Klein and Beckman (1983).
_DAILY_CYCLE = ((0.4632, 3.805), (0.0984, 0.360), (0.0168, 0.822), (0.0138, 3.513))
# The shape of the daily winds' Weibull distribution. Assumed.
_WIND_SHAPE = 2.5
# Thin cloud lets the sky's cold through; about this share of all cloud is opaque. Assumed.
_OPAQUE_SHARE = 0.75


def generate(climate: MonthlyClimate, seed: int = 0) -> Weather:
    """A year with the table's monthly means. The same seed gives the same year."""
    site, random = climate.site, np.random.default_rng(seed)
    figures = {str(name): column.to_numpy() for name, column in climate.figures.items()}
    ranks = {name: _daily_quantiles(random, keep) for name, keep in _PERSISTENCE.items()}
    sun = _sun(climate, ranks["clearness"])
    clear = np.repeat(ranks["clearness"], 24) - 0.5
    daily = _smooth(stats.norm.ppf(ranks["temperature"])) * figures["daily_mean_sd_k"][_MONTH]
    # Clear days swing more than overcast ones.
    swing = figures["daily_range_k"][_MONTH] * (1 + 0.8 * _smooth(ranks["clearness"] - 0.5))
    solar_hour = np.asarray(HOURS.hour) + 1 + site.longitude / 15 - site.time_zone
    angle = 2 * np.pi * (solar_hour - 1) / 24
    cycle = sum(a * np.cos(n * angle - phase) for n, (a, phase) in enumerate(_DAILY_CYCLE, 1))
    dry_bulb = _with_monthly_means(daily + swing * cycle, figures["mean_temperature_c"])
    dew_point = _with_monthly_means(daily, figures["dew_point_c"])
    for _ in range(20):
        capped = np.minimum(dew_point, dry_bulb)
        dew_point = _with_monthly_means(capped, figures["dew_point_c"])
    dew_point = np.minimum(dew_point, dry_bulb)
    gusts = _smooth(stats.weibull_min.ppf(ranks["wind"], _WIND_SHAPE)) * (1 + 0.4 * cycle)
    cover = figures["sky_cover_tenths"][_MONTH]
    cover = cover - 2 * clear * np.minimum(cover, 10 - cover)
    values = {
        "dry_bulb_c": dry_bulb.round(2),
        "dew_point_c": dew_point.round(2),
        "relative_humidity_percent": (100 * _saturation(dew_point) / _saturation(dry_bulb)).round(
            1
        ),
        "pressure_pa": round(pvlib.atmosphere.alt2pres(site.elevation)),
        "wind_direction_deg": np.repeat(random.integers(0, 360, 365), 24),
        "wind_speed_m_per_s": _scaled(gusts, figures["wind_speed_m_s"]).clip(0, 40).round(2),
        "total_sky_cover_tenths": cover.round(),
        "opaque_sky_cover_tenths": (_OPAQUE_SHARE * cover).round(),
        **sun,
    }
    hourly = pd.DataFrame(values, HOURS, [column.name for column in COLUMNS], dtype=float)
    name = GENERATED_PREFIX + site.city + (f"@{seed}" if seed else "")
    header = {"GROUND TEMPERATURES": ground_header(figures["mean_temperature_c"])}
    origin = f"generated from monthly figures, seed {seed}"
    return Weather(name, site, hourly, origin=origin, _header=header)


def _daily_quantiles(random: np.random.Generator, persistence: float) -> Series:
    series = signal.lfilter([1], [1, -persistence], random.normal(size=365))
    by_month = pd.Series(series).groupby(_DAY_MONTH)
    return np.asarray((by_month.rank() - 0.5) / by_month.transform("size"))


def _smooth(daily: Series) -> Series:
    """Daily values joined from noon to noon."""
    return np.asarray(
        np.interp(np.arange(len(HOURS)), np.arange(365) * 24 + 12, daily, period=8760)
    )


def _monthly_means(hourly: Series) -> Series:
    return np.asarray(np.bincount(_MONTH, hourly) / np.bincount(_MONTH))


def _with_monthly_means(hourly: Series, means: Series) -> Series:
    """Add the curve through the months' middles that brings each month to its mean."""
    tents, effects = _tents()
    return np.asarray(hourly + np.linalg.solve(effects, means - _monthly_means(hourly)) @ tents)


@cache
def _tents() -> tuple[Series, Series]:
    """For each month, the curve that is 1 at its middle, and what it adds to the monthly means."""
    middles = _monthly_means(np.arange(len(HOURS), dtype=float))
    tents = [np.interp(np.arange(len(HOURS)), middles, unit, period=8760) for unit in np.eye(12)]
    return np.array(tents), np.column_stack([_monthly_means(tent) for tent in tents])


def _scaled(hourly: Series, means: Series) -> Series:
    return np.asarray(hourly * (means / np.maximum(_monthly_means(hourly), 1e-9))[_MONTH])


def _sun(climate: MonthlyClimate, quantiles: Series) -> dict[str, Series]:
    zenith = zenith_angles(climate.site)
    height = np.cos(np.radians(zenith)).clip(0)
    above_air = (
        np.asarray(pvlib.irradiance.get_extra_radiation(np.asarray(HOURS.day_of_year))) * height
    )
    wanted = climate.figures["global_horizontal_kwh_m2_day"].to_numpy() / 0.024
    clearness = wanted / np.maximum(_monthly_means(above_air), 1e-9)
    if impossible := np.flatnonzero((clearness > 0.85) & (wanted > 1)).tolist():
        raise InputError(
            f"global_horizontal_kwh_m2_day: month {impossible[0] + 1} has more sun than reaches "
            f"latitude {climate.site.latitude:g}. Check the latitude, and that it is kWh/m² a day."
        )
    daily = np.concatenate(
        [
            _daily_clearness(mean, quantiles[month == _DAY_MONTH])
            for month, mean in enumerate(clearness)
        ]
    )
    # A low sun shines through more air: the hours take the shape of a clear day.
    clear_day = pvlib.clearsky.haurwitz(pd.Series(zenith))["ghi"].to_numpy().reshape(-1, 24)
    totals = daily * above_air.reshape(-1, 24).sum(axis=1)
    shaped = clear_day * (totals / np.maximum(clear_day.sum(axis=1), 1e-9))[:, None]
    total = _scaled(shaped.ravel(), wanted)
    split = pvlib.irradiance.erbs(total, zenith, np.asarray(HOURS.day_of_year))
    return {
        "global_horizontal_w_per_m2": total.round(1),
        "direct_normal_w_per_m2": np.round(split["dni"], 1),
        "diffuse_horizontal_w_per_m2": np.round(split["dhi"], 1),
    }


def _daily_clearness(mean: float, quantiles: Series) -> Series:
    """Quantiles of the exponential distribution of Bendt, Collares-Pereira and Rabl (1981)."""
    low, high = 0.05, 0.6313 + 0.267 * mean - 11.9 * (mean - 0.75) ** 8
    if not low + 0.02 < mean < high - 0.02:
        return np.full_like(quantiles, mean)

    def days(shape: float) -> Series:
        shape = shape or 1e-9
        return np.asarray(low + np.log1p(quantiles * np.expm1(shape * (high - low))) / shape)

    return days(optimize.brentq(lambda shape: days(shape).mean() - mean, -200, 200))


def _saturation(temperatures: np.ndarray) -> np.ndarray:
    """The saturation pressure, relative to that at 0 °C (WMO No. 8).

    Below 0 °C it is over ice, as the engine reads it.
    """
    slope, offset = np.where(temperatures[:, None] < 0, (22.46, 272.62), (17.62, 243.12)).T
    return np.asarray(np.exp(slope * temperatures / (offset + temperatures)))
