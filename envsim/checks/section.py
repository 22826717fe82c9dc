"""One construction's temperatures, moisture and response to a daily cycle."""

import itertools
import tomllib
from dataclasses import dataclass, replace

import numpy as np

from envsim.checks import absolute_humidity
from envsim.checks.climate import Moist, Year
from envsim.checks.file import Conditions
from envsim.checks.glaser import Planes, yearly_balance
from envsim.checks.results import (
    Periodic,
    Section,
    Steady,
    SurfaceMoisture,
    VapourProfile,
    Verdict,
    at_least,
    at_most,
)
from envsim.details.studs import draw_studs, studs_in
from envsim.envelope.tables import layer_rows
from envsim.layers import moisture
from envsim.layers.layers import Layers, resistance, u_value, with_frame_mass
from envsim.layers.periodic import periodic_response
from envsim.layers.resistances import Films


@dataclass(frozen=True)
class Construction:
    name: str
    layers: Layers
    films: Films
    has_mass: bool = True
    area: float | None = None


def examine(
    construction: Construction, conditions: Conditions | None, year: Year | None
) -> tuple[Section, list[Verdict]]:
    name, layers, films = construction.name, construction.layers, construction.films
    steady = vapour = water = None
    verdicts = []
    if conditions:
        steady, vapour = _steady(construction, conditions)
        if surface := steady.surface:
            for check, limit in (
                ("surface condensation", surface.dew_point_c),
                ("mould", surface.mould_temperature_c),
            ):
                verdicts.append(at_least(name, check, surface.temperature_c, limit, "°C"))
        if vapour and conditions.method == "absolute-humidity":
            excess = float(np.subtract(vapour.vapour, vapour.saturation).max())
            verdicts.append(at_most(name, "humidity above saturation", excess, 0, "g/m³"))
    if year:
        water, vapour = yearly_balance(Planes.of(layers, films), year)
        left = water.left_kg_per_m2
        verdicts.append(at_most(name, "water left after a year", left, 0, "kg/m²"))
    massive = construction.has_mass and any(layer.heat_capacity for layer in layers)
    periodic = _periodic(layers, films) if massive else None
    total = resistance(layers)
    rows = [
        {**row, "resistance_share": row["resistance_m2k_per_w"] / total}
        for row in layer_rows(layers)
    ]
    return Section(name, rows, steady, water, vapour, periodic), verdicts


def _steady(construction: Construction, given: Conditions) -> tuple[Steady, VapourProfile | None]:
    layers, films, inside, outside = construction.layers, Films(), given.inside, given.outside
    if given.temperatures == "air":
        films = construction.films
    if given.inside_resistance is not None:
        films = replace(films, inside=given.inside_resistance)
    if given.method == "absolute-humidity":
        layers = absolute_humidity.with_own_cavities(layers)
    total = films.total + resistance(layers)
    flux = (inside.temperature - outside.temperature) / total
    passed = itertools.accumulate((layer.resistance for layer in layers), initial=films.outside)
    temperatures = [outside.temperature + flux * share for share in passed]
    surface = vapour = None
    if inside.humidity is not None:
        f_rsi = _at_studs(construction.name, layers, films) or 1 - films.inside / total
        surface = surface_moisture(given, inside.humidity, f_rsi, 1 - films.inside / total)
    if inside.humidity is not None and outside.humidity is not None:
        airs = (outside.temperature, outside.humidity), (inside.temperature, inside.humidity)
        if given.method == "absolute-humidity":
            held = (share * absolute_humidity.saturation(warmth) for warmth, share in airs)
            vapour = absolute_humidity.profile(layers, temperatures, *held)
        else:
            planes, (cold, warm) = Planes.of(layers, films), (Moist.of(*air) for air in airs)
            vapour = planes.profile("in steady conditions", cold, warm, 0 * planes.depths)
    flow = flux * construction.area if construction.area else None
    return Steady(total, flux, flow, temperatures, surface), vapour


def _at_studs(name: str, layers: Layers, films: Films) -> float | None:
    """f_Rsi at the coldest point of a framed construction."""
    if not studs_in(layers):
        return None
    from envsim.details.file import read_detail
    from envsim.details.results import evaluate

    coldest = evaluate(read_detail(tomllib.loads(draw_studs(name, layers, films).text)))
    return coldest.coldest_inside.f_rsi if coldest.coldest_inside else None


def surface_moisture(
    given: Conditions, humidity: float, f_rsi: float, clear: float
) -> SurfaceMoisture:
    inside, outside = given.inside.temperature, given.outside.temperature
    # When it is warmer outside, the coldest point lies between the studs.
    temperature = min(outside + factor * (inside - outside) for factor in (f_rsi, clear))
    if given.method == "absolute-humidity":
        held, dew_point = absolute_humidity.saturation(inside), absolute_humidity.dew_point
        wet, mouldy = (dew_point(humidity * held / at) for at in (1, moisture.MOULD_HUMIDITY))
    else:
        held = humidity * moisture.saturation_pressure(inside)
        wet, mouldy = (moisture.dew_point(held / at) for at in (1, moisture.MOULD_HUMIDITY))
    verdict = "condenses" if temperature < wet else "mould risk" if temperature < mouldy else "dry"
    return SurfaceMoisture(temperature, f_rsi, wet, mouldy, verdict)


def _periodic(layers: Layers, films: Films) -> Periodic:
    response = periodic_response(with_frame_mass(layers, "mass"), films)
    return Periodic(
        abs(response.transmittance),
        abs(response.transmittance) / u_value(layers, films),
        response.lag / 3600,
        abs(response.inside_admittance),
        abs(response.outside_admittance),
        response.inside_heat_capacity,
        response.outside_heat_capacity,
    )
