"""The envelope as frozen data: all that bridges, tables, checks and pictures need to know."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal

from envsim.details.options import JointSpec
from envsim.envelope.bridge_values import BridgeValues, DimensionSystem, OwnBridges, ValueSource
from envsim.envelope.faces import Face, Opening, Vertex
from envsim.layers.framing import SpecificHeatRule
from envsim.layers.ground import Slab
from envsim.layers.layers import Layers, u_value
from envsim.layers.resistances import Convention, Films, films

FoldingMethod = Literal["insulation", "all-layers", "dynamic"]
# A surface with less opaque area than this can take no loss [m²].
LEAST_AREA = 1e-3


@dataclass(frozen=True)
class Surface:
    """A wall, roof or floor with one construction. Its name is unlike any other's."""

    faces: tuple[Face, ...]
    # Opaque, of all its copies [m²].
    area: float
    # From outside to inside. There are none where the construction is not made of layers.
    layers: Layers
    # The same for drawing, with any vacuum panels as in a wall without end.
    typical_layers: Layers
    films: Films
    # None if a layer hides part of it [m].
    thickness: float | None
    heated: bool
    # False for an adiabatic surface, and for the back of another.
    takes_bridges: bool = True
    # Why its layers cannot be changed, if they cannot.
    obstacle: str = ""
    own: OwnBridges = field(default_factory=OwnBridges)
    # Its other side, if that has a name and a construction of its own.
    back: Face | None = None
    # Of the ground beneath its layers, where that is known [m²·K/W].
    ground_resistance: float = 0.0
    # The groups that it belongs to, such as "south".
    labels: tuple[str, ...] = ()

    @property
    def face(self) -> Face:
        return self.faces[0]

    @property
    def name(self) -> str:
        return self.face.name

    @property
    def encloses_heated_space(self) -> bool:
        return self.heated and self.face.is_envelope

    @property
    def clear_u(self) -> float | None:
        """Without any bridge [W/(m²·K)]."""
        return u_value(self.layers, self.films) if self.layers else None


@dataclass(frozen=True)
class Balcony:
    name: str
    # Where it meets its wall, from left to right as seen from outside.
    ends: tuple[Vertex, Vertex]
    depth: float
    # Those that are its own.
    options: JointSpec


@dataclass(frozen=True)
class Method:
    u_values: Convention
    folding: FoldingMethod
    specific_heat: SpecificHeatRule
    bridge_values: ValueSource
    # How the faces were measured.
    dimensions: DimensionSystem
    # Whether a junction that cannot be drawn is an error, or is listed and adds no loss.
    undrawable: Literal["refuse", "list"] = "refuse"


@dataclass(frozen=True)
class Envelope:
    name: str
    surfaces: tuple[Surface, ...]
    # The faces of the heated zones, among which junctions are found.
    faces: tuple[Face, ...]
    method: Method
    values: BridgeValues
    # Air to air, by the opening's construction and whether it is glazed; None if not known.
    opening_u_values: Mapping[tuple[str, bool], float | None]
    # Of the heated zones [m² and m³].
    floor_area: float | None
    volume: float
    # Where the paths of detail files start.
    folder: Path
    # The ground floors as one slab by ISO 13370; None where the ground is given another way.
    slab: Slab | None = None
    balconies: tuple[Balcony, ...] = ()
    # Where the file states it [W/(m·K)].
    soil_conductivity: float | None = None
    # What was assumed in reading it, for whoever uses its figures.
    notes: tuple[str, ...] = ()

    @cached_property
    def _by_name(self) -> dict[str, Surface]:
        return {surface.name: surface for surface in self.surfaces}

    def surface_of(self, face: Face) -> Surface:
        return self._by_name[face.name]

    def opening_u(self, opening: Opening) -> float | None:
        """[W/(m²·K)]"""
        return self.opening_u_values[opening.construction, opening.glazed]


def films_of(face: Face, convention: Convention = "iso-6946") -> Films:
    """An interior face has still air on both sides, as one to an unheated space has."""
    boundary = "unheated" if face.exposure == "interior" else face.exposure
    return films(face.element, boundary, convention)
