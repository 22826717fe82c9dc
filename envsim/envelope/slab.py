"""A floor on an ISO 13370 slab, and the layers that stand for the soil."""

from collections.abc import Sequence
from dataclasses import dataclass

from envsim.layers.ground import Slab, floor_u, virtual_temperatures
from envsim.layers.layers import Layer, Layers
from envsim.layers.resistances import INSIDE

_SOIL_DEPTH = 0.5
_LEAST_RESISTANCE = 0.002


@dataclass(frozen=True)
class GroundFloor:
    """A floor's layers on a slab of the building's size."""

    slab: Slab
    layers: Layers

    @property
    def nominal_u(self) -> float:
        return 1 / (INSIDE["floor"] + sum(layer.resistance for layer in self.layers))

    @property
    def u_value(self) -> float:
        """With the ground [W/(m²·K)]."""
        return floor_u(self.slab, self.nominal_u)

    @property
    def ground_resistance(self) -> float:
        """[m²·K/W]"""
        return max(1 / self.u_value - 1 / self.nominal_u, 2 * _LEAST_RESISTANCE)

    def with_soil(self) -> Layers:
        """The floor on half a metre of soil and a virtual layer, as ISO 13370's annex has it."""
        slab, ground = self.slab, self.ground_resistance
        soil = min(_SOIL_DEPTH / slab.soil_conductivity, ground - _LEAST_RESISTANCE)
        depth = soil * slab.soil_conductivity
        return (
            Layer("virtual ground", 0.0, ground - soil),
            Layer("soil", depth, soil, slab.soil_heat_capacity / 1000, 1000.0),
            *self.layers,
        )

    def temperatures(self, outside: Sequence[float]) -> list[float]:
        """Monthly temperatures under the virtual layer [°C], from monthly means outside."""
        return virtual_temperatures(self.slab, self.nominal_u, outside)
