"""A floor or a buried wall in the ground of ISO 13370, and the layers that stand for the soil."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from envsim.layers.ground import (
    YEAR,
    Slab,
    basement_wall_u,
    floor_u,
    virtual_temperatures,
    wall_temperatures,
)
from envsim.layers.layers import Layer, Layers, resistance
from envsim.layers.periodic import slab_response
from envsim.layers.resistances import INSIDE, Element

# The soil that ISO 13370's annex puts under a floor in a dynamic model [m].
_SOIL_DEPTH = 0.5
# Twice the least that the engine takes for a layer without mass [m²·K/W].
_LEAST_RESISTANCE = 0.002
# Behind layers of this resistance a room feels only the year's swing of the soil; assumed [m²·K/W].
_HIDES_SOIL = 0.5

# The layer that stands for a crawl space and all the ground under it.
CRAWL_SPACE = "crawl space"


@dataclass(frozen=True)
class GroundContact:
    """A surface's layers against a slab of the building's size."""

    slab: Slab
    element: Element
    layers: Layers
    # The layers of the basement's floor, on which a wall's U depends.
    floor_layers: Layers

    @property
    def nominal_u(self) -> float:
        return _nominal_u(self.element, self.layers)

    @property
    def u_value(self) -> float:
        """The surface's U together with the ground [W/(m²·K)]."""
        if self.element == "wall":
            return basement_wall_u(
                self.slab, self.nominal_u, _nominal_u("floor", self.floor_layers)
            )
        return floor_u(self.slab, self.nominal_u)

    @property
    def ground_resistance(self) -> float:
        """The resistance that the ground adds behind the layers [m²·K/W]."""
        return max(1 / self.u_value - 1 / self.nominal_u, 2 * _LEAST_RESISTANCE)

    def with_soil(self) -> Layers:
        """The layers to simulate. Soil behind insulation is a resistance without mass.

        The engine's transfer functions cannot hold both the soil's weeks and a screed's minutes.
        They then take steps of up to three hours, and loads jump by 1 % between like floors.
        """
        if self.slab.crawl_space:
            return Layer(CRAWL_SPACE, 0.0, self.ground_resistance), *self.layers
        if resistance(self.layers) >= _HIDES_SOIL:
            return Layer("virtual ground", 0.0, self.ground_resistance), *self.layers
        return self._on_soil()

    def temperatures(self, outside: Sequence[float]) -> list[float]:
        """Monthly temperatures behind the virtual layer [°C], from monthly means outside.

        Where the soil is simulated without its mass, they carry the delay that it would make.
        """
        if self.element == "wall":
            floor = _nominal_u("floor", self.floor_layers)
            virtual = wall_temperatures(self.slab, self.nominal_u, floor, outside)
        else:
            virtual = virtual_temperatures(self.slab, self.nominal_u, outside)
        if self.slab.crawl_space:
            return virtual
        spectrum = np.fft.rfft(virtual)
        spectrum[1] *= self._passed_on(self._on_soil()) / self._passed_on(self.with_soil())
        return [float(month) for month in np.fft.irfft(spectrum, len(virtual))]

    def yearly_wave(self) -> tuple[float, float]:
        """The share of the air's yearly swing that `temperatures` has, and its delay [months].

        These and the air's yearly mean give those temperatures in any climate.
        """
        air = np.cos(np.arange(12) * math.tau / 12)
        gain = complex(np.fft.rfft(self.temperatures(air.tolist()))[1] / np.fft.rfft(air)[1])
        return abs(gain), -cmath.phase(gain) * 12 / math.tau

    def _on_soil(self) -> Layers:
        """The layers on half a metre of soil and a virtual layer, as ISO 13370's annex has it."""
        slab, ground = self.slab, self.ground_resistance
        soil = min(_SOIL_DEPTH / slab.soil_conductivity, ground - _LEAST_RESISTANCE)
        depth = soil * slab.soil_conductivity
        return (
            Layer("virtual ground", 0.0, ground - soil),
            Layer("soil", depth, soil, slab.soil_heat_capacity / 1000, 1000.0),
            *self.layers,
        )

    def _passed_on(self, layers: Layers) -> complex:
        """The flow into the room for a yearly swing of 1 K behind the layers [W/(m²·K)]."""
        slabs = [(layer.resistance, layer.heat_capacity) for layer in layers]
        return slab_response([*slabs, (INSIDE[self.element], 0.0)], YEAR).transmittance


def _nominal_u(element: Element, layers: Layers) -> float:
    return 1 / (INSIDE[element] + sum(layer.resistance for layer in layers))
