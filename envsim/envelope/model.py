"""The envelope as frozen data: all that bridges, tables, checks and pictures need to know."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from envsim.details.kinds.catalogue import StatedOptions
from envsim.envelope.folded_frame import FoldedFrame
from envsim.envelope.ground_contact import CRAWL_SPACE, GroundContact
from envsim.envelope.inputs.psi_set import PsiSet, find_set
from envsim.envelope.inputs.schema import (
    COMPUTED,
    JUNCTION_TOLERANCE,
    DimensionSystem,
    SurfaceBridges,
    ValueSource,
)
from envsim.envelope.inputs.values import BridgeValues
from envsim.envelope.takeoff.faces import Face, Opening, Polygon, Vertex
from envsim.envelope.takeoff.junctions import Junction, Line, LineKind
from envsim.envelope.takeoff.takeoff import take_off
from envsim.errors import located
from envsim.layers.framing import SpecificHeatRule
from envsim.layers.ground import Slab
from envsim.layers.layers import Layer, Layers, u_value
from envsim.layers.resistances import Convention, Films, films

FoldingMethod = Literal["insulation", "all-layers", "dynamic"]
# A surface with less opaque area than this can take no loss; assumed [m²].
LEAST_AREA = 1e-3


@dataclass(frozen=True)
class Surface:
    """A wall, roof or floor with one construction. Its name is unlike any other's."""

    faces: tuple[Face, ...]
    # Opaque, of all its copies [m²].
    area: float
    # From outside to inside. There are none where the construction is not made of layers.
    layers: Layers
    # The layers that details are drawn with: any vacuum panels lie as in a wall without end.
    typical_layers: Layers
    films: Films
    # None if one of its layers has no known thickness [m].
    thickness: float | None
    heated: bool
    # False for an adiabatic surface, and for the back of another.
    takes_bridges: bool = True
    # Why its layers cannot be changed, if they cannot.
    why_not_derated: str = ""
    own: SurfaceBridges = field(default_factory=SurfaceBridges)
    # Its other side, if that has a name and a construction of its own.
    back: Face | None = None
    # The resistance of the ground behind its layers, where that is known [m²·K/W].
    ground_resistance: float = 0.0
    # The resistance of counted layers that seem to stand for soil [m²·K/W].
    unmarked_soil: float = 0.0
    # Its U from air to air, where a model gives that in place of layers [W/(m²·K)].
    u_with_ground: float | None = None
    # What in the model holds the loss at this floor's edge already, if anything does.
    edge_held_by: str = ""
    # The frame that a model has folded into its layers, which only junctions are drawn with.
    folded_frame: FoldedFrame | None = None
    # The groups that it belongs to, such as "south".
    labels: tuple[str, ...] = ()
    adiabatic: bool = False
    # For a floor on the ground: its slab, if that is not the building's, and how its edge is built.
    slab: Slab | None = None
    edge_options: StatedOptions | None = None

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
        """Its U without any bridge [W/(m²·K)]."""
        return u_value(self.layers, self.films) if self.layers else None


@dataclass(frozen=True)
class Balcony:
    name: str
    # Where it meets its wall, from left to right as seen from outside.
    ends: tuple[Vertex, Vertex]
    depth: float
    # The options that this balcony alone has.
    options: StatedOptions


@dataclass(frozen=True)
class Method:
    """How an envelope's U-values are quoted, and how its bridges are found and folded."""

    u_values: Convention
    folding: FoldingMethod
    specific_heat: SpecificHeatRule
    bridge_values: ValueSource
    # How the faces were measured.
    dimensions: DimensionSystem
    # The error allowed in the sum of the computed junctions, as a share of it.
    junction_tolerance: float = JUNCTION_TOLERANCE
    # Whether a junction that cannot be drawn is an error, or is listed and adds no loss.
    undrawable: Literal["refuse", "list"] = "refuse"


@dataclass(frozen=True)
class Envelope:
    """All the surfaces of a building, with what is given of their bridges."""

    name: str
    surfaces: tuple[Surface, ...]
    # The faces of the heated zones, among which junctions are found.
    faces: tuple[Face, ...]
    method: Method
    values: BridgeValues
    # U from air to air, by the opening's construction and whether it is glazed; None if not known.
    opening_u_values: Mapping[tuple[str, bool], float | None]
    # The floor area and the volume of the heated zones [m² and m³].
    floor_area: float | None
    volume: float
    # Where the paths of detail files start.
    folder: Path
    # The ground floors as one slab by ISO 13370; None where the ground is given another way.
    slab: Slab | None = None
    # Whether heat loss figures add ISO 13370's soil, though the ground is simulated another way.
    adds_soil: bool = False
    # The slab of the unheated zones in the ground, where they have one of their own.
    cellar: Slab | None = None
    balconies: tuple[Balcony, ...] = ()
    # Overhangs, parapets and the like, which are only drawn.
    shades: tuple[Polygon, ...] = ()
    # How the file's own shape has some junctions built, under what `[details]` says of them.
    built: Mapping[str, StatedOptions] = field(default_factory=dict)
    # None unless the file states it [W/(m·K)].
    soil_conductivity: float | None = None
    # Warnings from reading it, for whoever uses its figures.
    notes: tuple[str, ...] = ()
    # What was chosen for the user and needs no warning.
    assumptions: tuple[str, ...] = ()
    # Whether bridges were folded into its layers before it was read, and no more are given.
    needs_no_psi: bool = False
    # The heat that air exchange takes, where that is known [W/K].
    air_loss: float | None = None

    @cached_property
    def _by_name(self) -> dict[str, Surface]:
        return {surface.name: surface for surface in self.surfaces}

    def surface_of(self, face: Face) -> Surface:
        return self._by_name[face.name]

    def is_under_loft(self, line: Line) -> bool:
        """Whether a line runs along a ceiling with a cold space over it."""
        roof = line.faces[-1]
        has_roof_space = any(layer.is_roof_space for layer in self.surface_of(roof).layers)
        return roof.element == "roof" and (roof.exposure == "unheated" or has_roof_space)

    def option_tables(
        self, junction: Junction, names: Sequence[str]
    ) -> Iterator[tuple[str, StatedOptions]]:
        """The options under these names that hold at a junction, the weakest first.

        Each comes with its path in the file, or with "" if it follows from the building's shape.
        """
        if LineKind.WALL_GROUND in names and junction.faces:
            edge = self.surface_of(junction.faces[-1]).edge_options
            yield from [("", edge)] if edge else ()
        stated = self.values.tables.details
        for name in names:
            yield from [("", self.built[name])] if name in self.built else ()
            yield from [(f"details.{name}", stated[name])] if name in stated else ()
        for placed in self.values.overrides_at(junction):
            for name in (name for name in names if name in placed.override.details):
                yield f"{placed.path}.details.{name}", placed.override.details[name]

    def options_at(self, line: Line, names: Sequence[str] = ()) -> StatedOptions:
        """A line's options, from the tables of these names or else from all that apply."""
        merged = StatedOptions()
        for _, options in self.option_tables(line, names or line.option_tables):
            merged = options.over(merged)
        own = (line.floor_edge or line).options
        return own.over(merged) if own else merged

    @property
    def computes_junctions(self) -> bool:
        return COMPUTED in (self.method.bridge_values, *self.values.tables.all_values)

    @cached_property
    def psi_set(self) -> PsiSet | None:
        name = self.values.tables.psi_set
        with located("psi_set"):
            return find_set(name, self.folder) if name else None

    def ground_contact(self, surface: Surface, layers: Layers) -> GroundContact | None:
        """The surface, made of these layers, in the ground of ISO 13370, if it lies in that."""
        slab = surface.slab or (self.slab if surface.heated else self.cellar or self.slab)
        if not (slab and surface.face.exposure == "ground"):
            return None
        return GroundContact(slab, surface.face.element, layers, self._floor_layers)

    def air_to_air_u(self, surface: Surface, layers: Layers) -> float | None:
        """A surface's U in these layers, with ISO 6946's films and any ground [W/(m²·K)]."""
        if ground := self.ground_contact(surface, layers):
            return ground.u_value
        if not (resistance := sum(layer.resistance for layer in layers)):
            return surface.u_with_ground
        if self.adds_soil and surface.face.exposure == "ground":
            resistance += self._missing_soil(surface, resistance)
        return 1 / (films_of(surface.face).total + resistance)

    def _missing_soil(self, surface: Surface, resistance: float) -> float:
        """What ISO 13370's soil adds to that which the layers stand for already [m²·K/W]."""
        has_crawl_space = any(layer.name.lower().endswith(CRAWL_SPACE) for layer in surface.layers)
        if has_crawl_space or not (slab := self.slab_of_faces):
            return 0.0
        modelled = surface.ground_resistance + surface.unmarked_soil
        built = (Layer("built", 0.0, max(resistance - modelled, 0.0)),)
        ground = GroundContact(slab, surface.face.element, built, self._floor_layers or built)
        if surface.face.element == "wall":
            heights = [z for _, _, z in surface.face.vertices]
            ground = replace(
                ground, slab=replace(slab, depth=slab.depth or max(heights) - min(heights))
            )
        return max(ground.ground_resistance - modelled, 0.0)

    @cached_property
    def slab_of_faces(self) -> Slab | None:
        """The floors on the ground as one slab, for an envelope that has none of its own."""
        buried = [face for face in self.faces if face.exposure == "ground"]
        floors, walls = (
            sum(face.gross_area * face.multiplier for face in buried if face.element == element)
            for element in ("floor", "wall")
        )
        takeoff = take_off(self.faces)
        # The length of each edge with its wall's thickness. A floor's open edges have walls too.
        edges = [
            (line.quantity, self.surface_of(line.faces[0]).thickness)
            for line in takeoff.lines
            if line.kind is LineKind.WALL_GROUND
        ]
        edges += [
            (takeoff.open_edges.get(face.name, 0.0) * face.multiplier, None)
            for face in buried
            if face.element == "floor"
        ]
        if not (floors and (perimeter := sum(length for length, _ in edges))):
            return None
        thickness = (
            sum(length * (size or Slab.wall_thickness) for length, size in edges) / perimeter
        )
        return Slab(floors, perimeter, thickness, depth=walls / perimeter)

    @cached_property
    def _floor_layers(self) -> Layers:
        """The layers of the lowest floor on the ground."""
        floors = (
            s for s in self.surfaces if (s.face.element, s.face.exposure) == ("floor", "ground")
        )
        lowest = min(floors, key=lambda floor: floor.face.vertices[0][2])
        return tuple(layer for layer in lowest.layers if not layer.soil)

    def opening_u(self, opening: Opening) -> float | None:
        """A window's or a door's U from air to air, if it is known [W/(m²·K)]."""
        return self.opening_u_values[opening.construction, opening.glazed]


def films_of(face: Face, convention: Convention = "iso-6946") -> Films:
    """A face's surface resistances. An interior face has still air on both sides."""
    boundary = "unheated" if face.exposure == "interior" else face.exposure
    return films(face.element, boundary, convention)
