"""Vacuum insulation panels: conductivity at the centre, with age, and with edge loss."""

import math
from typing import Annotated, Literal

from envsim.files.keys import declare
from envsim.files.schema import Conductivity, Fraction, Length, Quantity, Schema

STEFAN_BOLTZMANN = 5.670374e-8  # W/(m²·K⁴)
_AIR_CONDUCTIVITY = 0.0257  # W/(m·K), still air at 20 °C
_ATMOSPHERE = 101_325.0  # Pa
_CORE_TEMPERATURE = 293.15  # K, assumed

# Assumed, within the ranges that Manolitsis (2015) gives: Pa a year, and kg/kg a year.
_YEARLY_RISE = {"aluminium-laminate": (100.0, 0.0002), "metallised-film": (300.0, 0.003)}


class VacuumPanel(Schema):
    """A panel's size, envelope, age and core. The core's defaults are for fumed silica."""

    width: Length = declare(
        "Of one panel, from which the joints follow", default=0.6, usual=(0.05, 3)
    )
    height: Length = declare("Of one panel", default=1.0, usual=(0.05, 3.5))
    edge_psi: Annotated[float, Quantity("W/(m·K)", 0, 1)] = declare(
        "Loss along a joint", default=0.0078, usual=(0, 0.2)
    )
    envelope: Literal["aluminium-laminate", "metallised-film"] = declare(
        "`metallised-film` or `aluminium-laminate`", default="metallised-film"
    )
    age: Annotated[float, Quantity("years", 0, 200)] = declare("Since it was made", default=0.0)
    punctured: Fraction = declare("The share of panels that have lost their vacuum", default=0.0)
    pressure: Annotated[float, Quantity("Pa", 0, _ATMOSPHERE)] = declare(
        "When new", default=100.0, usual=(0, 20_000)
    )
    pressure_rise: Annotated[float, Quantity("Pa", 0)] | None = declare(
        "How much the pressure rises in a year; assumed",
        default=None,
        absent="300; laminate 100",
        usual=(0, 5000),
    )
    moisture_rise: Fraction | None = declare(
        "The water that a new core takes up in a year, as a share of its mass; assumed",
        default=None,
        absent="0.003; laminate 0.0002",
    )
    moisture_limit: Annotated[float, Quantity("", high=1, positive=True)] = declare(
        "What moisture tends to; assumed", default=0.04
    )
    moisture_conductivity: Annotated[float, Quantity("W/(m·K)", 0, 1)] = declare(
        "How much moisture raises the conductivity: B in the [method](methods.md#vacuum-panels)",
        default=0.05,
    )
    solid_conductivity: Conductivity = declare(
        "Of the dry core", default=0.003, usual=(0.0005, 0.03)
    )
    porosity: Fraction = declare("Of the core, ε", default=0.9)
    half_pressure: Annotated[float, Quantity("Pa", positive=True)] = declare(
        "At which the gas in the pores conducts half as well as free air, p½",
        default=60_000.0,
        usual=(1, 200_000),
    )
    extinction: Annotated[float, Quantity("1/m", positive=True)] = declare(
        "Of radiation in the core, E", default=8000.0, usual=(500, 100_000)
    )


def core_conductivity(panel: VacuumPanel, pressure: float, moisture: float) -> float:
    """Conductivity of the core at a pressure [Pa] and moisture content [kg/kg] [W/(m·K)].

    λ = (λ_dry + B·u) + 16·n²·σ·T³/(3·E) + ε·λ_air/(1 + p½/p), with n = 1
    """
    solid = panel.solid_conductivity + (moisture and panel.moisture_conductivity * moisture)
    radiation = 16 * STEFAN_BOLTZMANN * _CORE_TEMPERATURE**3 / (3 * panel.extinction)
    gas = panel.porosity * _AIR_CONDUCTIVITY * pressure / (pressure + panel.half_pressure)
    return solid + radiation + gas


def centre_conductivity(panel: VacuumPanel, declared: float | None = None) -> float:
    """Centre conductivity at the panel's age, averaged over intact and punctured [W/(m·K)].

    A `declared` conductivity stands for the new panel, and ageing adds to it.
    """
    # Each key is read only where it counts, so that an idle one is named.
    if declared is None:
        intact = core_conductivity(panel, *_aged(panel))
    elif panel.age:
        new = core_conductivity(panel, panel.pressure, 0.0)
        intact = core_conductivity(panel, *_aged(panel)) + (declared - new)
    else:
        intact = declared
    if not panel.punctured:
        return intact
    vented = max(intact, core_conductivity(panel, _ATMOSPHERE, panel.moisture_limit))
    return intact + panel.punctured * (vented - intact)


def _aged(panel: VacuumPanel) -> tuple[float, float]:
    """The core's pressure [Pa] and moisture content [kg/kg] at the panel's age."""
    if not panel.age:
        return panel.pressure, 0.0
    usual_pressure, usual_moisture = _YEARLY_RISE[panel.envelope]
    pressure_rise = usual_pressure if panel.pressure_rise is None else panel.pressure_rise
    moisture_rise = usual_moisture if panel.moisture_rise is None else panel.moisture_rise
    pressure = min(panel.pressure + pressure_rise * panel.age, _ATMOSPHERE)
    moisture = -panel.moisture_limit * math.expm1(-moisture_rise * panel.age / panel.moisture_limit)
    return pressure, moisture


def effective_conductivity(
    centre: float, edge_psi: float, thickness: float, joint_length: float, area: float
) -> float:
    """Conductivity with the edge loss spread over the face [W/(m·K)].

    λ_eff = λ_centre + ψ·d·L/A, where L [m] is one panel's perimeter or all of a wall's joints.
    """
    return centre + edge_psi * thickness * joint_length / area
