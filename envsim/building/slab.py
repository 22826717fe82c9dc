"""A building's ground floors as one ISO 13370 slab, and the layers that stand for the soil."""

from collections.abc import Sequence
from dataclasses import dataclass

from envsim.building.assemblies import Assembly
from envsim.building.layout import Layout
from envsim.building.spec import BuildingSpec
from envsim.envelope.ground import Slab, floor_u, virtual_temperatures
from envsim.envelope.layers import Layer, Layers, thickness
from envsim.envelope.resistances import INSIDE
from envsim.errors import InputError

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


def building_slab(spec: BuildingSpec, layout: Layout, plain: list[Assembly]) -> Slab | None:
    """The heated ground floor, whose perimeter is exposed where a wall of the envelope stands."""
    floors = [one.surface for one in plain if one.surface.face.exposure == "ground"]
    if spec.ground.temperature is not None or not floors:
        return None
    heated = any(floor.zone.heated for floor in floors)
    area = sum(floor.area for floor in floors if floor.zone.heated == heated)
    perimeter = wall_section = 0.0
    for wall in plain:
        face = wall.surface.face
        heights = [z for _, _, z in face.vertices]
        on_slab = min(heights) == layout.levels[0] and wall.surface.zone.heated == heated
        if face.element == "wall" and face.is_envelope and on_slab:
            length = face.gross_area / max(heights)
            perimeter += length
            wall_section += length * thickness(wall.layers)
    if not perimeter:
        raise InputError(
            "ground: no outside wall stands on the ground floor, so ISO 13370 does not apply. "
            "Give ground.temperature, or make the floor adiabatic."
        )
    soil = spec.ground
    return Slab(area, perimeter, wall_section / perimeter, 0, soil.conductivity, soil.heat_capacity)
