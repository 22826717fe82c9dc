"""A floor or a buried wall in the ground of ISO 13370, and the layers that stand for the soil."""

from collections.abc import Sequence
from dataclasses import dataclass

from envsim.layers.ground import (
    Slab,
    basement_wall_u,
    floor_u,
    virtual_temperatures,
    wall_temperatures,
)
from envsim.layers.layers import Layer, Layers
from envsim.layers.resistances import INSIDE, Element

_SOIL_DEPTH = 0.5
_LEAST_RESISTANCE = 0.002


@dataclass(frozen=True)
class GroundContact:
    """A surface's layers against a slab of the building's size."""

    slab: Slab
    element: Element
    layers: Layers
    # Those of the basement's floor, on which a wall's U depends.
    floor_layers: Layers

    @property
    def nominal_u(self) -> float:
        return _nominal_u(self.element, self.layers)

    @property
    def u_value(self) -> float:
        """With the ground [W/(m²·K)]."""
        if self.element == "wall":
            return basement_wall_u(
                self.slab, self.nominal_u, _nominal_u("floor", self.floor_layers)
            )
        return floor_u(self.slab, self.nominal_u)

    @property
    def ground_resistance(self) -> float:
        """[m²·K/W]"""
        return max(1 / self.u_value - 1 / self.nominal_u, 2 * _LEAST_RESISTANCE)

    def with_soil(self) -> Layers:
        """On half a metre of soil and a virtual layer, as ISO 13370's annex has it."""
        slab, ground = self.slab, self.ground_resistance
        if slab.crawl_space:
            return Layer("crawl space", 0.0, ground), *self.layers
        soil = min(_SOIL_DEPTH / slab.soil_conductivity, ground - _LEAST_RESISTANCE)
        depth = soil * slab.soil_conductivity
        return (
            Layer("virtual ground", 0.0, ground - soil),
            Layer("soil", depth, soil, slab.soil_heat_capacity / 1000, 1000.0),
            *self.layers,
        )

    def temperatures(self, outside: Sequence[float]) -> list[float]:
        """Monthly temperatures behind the virtual layer [°C], from monthly means outside."""
        if self.element == "wall":
            floor = _nominal_u("floor", self.floor_layers)
            return wall_temperatures(self.slab, self.nominal_u, floor, outside)
        return virtual_temperatures(self.slab, self.nominal_u, outside)


def _nominal_u(element: Element, layers: Layers) -> float:
    return 1 / (INSIDE[element] + sum(layer.resistance for layer in layers))
