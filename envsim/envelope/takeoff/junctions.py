"""The lines and points where surfaces meet, and their kinds."""

import math
from dataclasses import dataclass
from enum import StrEnum, auto

from envsim.details.kinds.catalogue import StatedOptions
from envsim.envelope.takeoff.faces import Face, Opening, Vertex


class LineKind(StrEnum):
    CORNER = auto()
    INNER_CORNER = auto()
    WALL_ROOF = auto()
    WALL_GROUND = auto()
    WALL_EXPOSED_FLOOR = auto()
    WALL_FLOOR = auto()
    # The edge of a suspended ceiling or a raised floor.
    CEILING = auto()
    PARTITION = auto()
    PARTITION_ROOF = auto()
    PARTITION_GROUND = auto()
    RIDGE = auto()
    VALLEY = auto()
    FLOOR_FOLD = auto()
    HEAD = auto()
    SILL = auto()
    JAMB = auto()
    # What a door adds to the edge of the floor that it stands on.
    THRESHOLD = auto()

    @property
    def is_reveal(self) -> bool:
        """Whether it is the edge of a window or door."""
        return self in (LineKind.HEAD, LineKind.SILL, LineKind.JAMB)


class Form(StrEnum):
    """A way in which a kind of line is built. What is not given for it is its kind's."""

    EAVES = auto()
    GABLE = auto()
    PARAPET = auto()
    BALCONY = auto()
    BASEMENT = auto()
    ROOF_WINDOW = auto()


class PointKind(StrEnum):
    CORNER_ROOF = auto()
    CORNER_GROUND = auto()
    CORNER_FLOOR = auto()
    INNER_CORNER_ROOF = auto()
    INNER_CORNER_GROUND = auto()
    INNER_CORNER_FLOOR = auto()
    PARTITION_ROOF = auto()
    PARTITION_GROUND = auto()
    PARTITION_FLOOR = auto()
    APEX = auto()


# The point where an upright line meets a horizontal one, in order of precedence.
POINT_BETWEEN: dict[LineKind, dict[LineKind, PointKind]] = {
    upright: {
        LineKind.WALL_ROOF: at_roof,
        LineKind.WALL_GROUND: at_ground,
        LineKind.WALL_EXPOSED_FLOOR: at_ground,
        LineKind.WALL_FLOOR: at_floor,
    }
    for upright, (at_roof, at_ground, at_floor) in {
        LineKind.CORNER: (PointKind.CORNER_ROOF, PointKind.CORNER_GROUND, PointKind.CORNER_FLOOR),
        LineKind.INNER_CORNER: (
            PointKind.INNER_CORNER_ROOF,
            PointKind.INNER_CORNER_GROUND,
            PointKind.INNER_CORNER_FLOOR,
        ),
        LineKind.PARTITION: (
            PointKind.PARTITION_ROOF,
            PointKind.PARTITION_GROUND,
            PointKind.PARTITION_FLOOR,
        ),
    }.items()
}


@dataclass(frozen=True)
class Burial:
    """How the wall that stands on a floor's edge lies in the ground."""

    wall: Face
    # The wall that goes on above the ground, if one does.
    wall_above: Face | None
    # The buried wall's height, and how far the floor's finish lies below the ground [m].
    height: float
    floor_depth: float


@dataclass(frozen=True, kw_only=True)
class _Meeting:
    # The envelope faces that meet here, each with its share of the junction.
    shares: tuple[tuple[Face, float], ...]
    # The partitions, floors and party walls that meet here.
    interior: tuple[Face, ...] = ()
    # Below 1 where the junction is valued partly as one build and partly as another.
    portion: float = 1.0

    @property
    def faces(self) -> list[Face]:
        return [face for face, _ in self.shares]

    @property
    def copies(self) -> float:
        """How many there are in the whole building, with multipliers."""
        return self.portion * sum(share * face.multiplier for face, share in self.shares)


@dataclass(frozen=True)
class Line(_Meeting):
    kind: LineKind
    ends: tuple[Vertex, Vertex]
    # The inside angle between two envelope faces [°].
    angle: float = 180.0
    # The window or door whose reveal it is.
    opening: Opening | None = None
    # A door or a window that stands right on this edge of a floor.
    door: Opening | None = None
    # For a threshold, the edge of the floor that its door stands on.
    floor_edge: "Line | None" = None
    form: Form | None = None
    burial: Burial | None = None
    # The pitch of the roof over a cold loft, where the model has one [°].
    loft_pitch: float | None = None
    # The options that this line alone has, such as one balcony's.
    options: StatedOptions | None = None
    # For a bend in a faceted curve, how far it turns, in right angles.
    turn: float = 1.0

    @property
    def length(self) -> float:
        """The length of one copy [m]."""
        return math.dist(*self.ends)

    @property
    def is_at_party(self) -> bool:
        """Whether it is the edge of a party wall or floor, of which only half is counted."""
        return bool(self.interior) and len(self.shares) == 1

    @property
    def option_tables(self) -> list[str]:
        """The entries of `[details]` that apply, the weakest first."""
        if self.form is Form.ROOF_WINDOW:
            return [self.form]
        if self.kind.is_reveal:
            return list(dict.fromkeys([LineKind.JAMB, self.kind]))
        if self.floor_edge:
            return [*self.floor_edge.option_tables, LineKind.THRESHOLD]
        return [self.kind, *filter(None, [self.form])]

    @property
    def its_opening(self) -> Opening | None:
        """The window or door whose reveal or threshold it is."""
        return self.opening or (self.floor_edge.door if self.floor_edge else None)

    @property
    def party_element(self) -> str:
        """What parts it from a neighbour. A ceiling under one is a party floor too."""
        return "wall" if all(face.element == "wall" for face in self.interior[:1]) else "floor"

    @property
    def label(self) -> str:
        return (self.form or self.kind).value

    @property
    def quantity(self) -> float:
        """Length in the whole building [m]."""
        return self.length * self.copies


@dataclass(frozen=True)
class Point(_Meeting):
    kind: PointKind
    place: Vertex
    # The kinds of the upright and the horizontal line that meet here. An apex has none.
    lines: tuple[LineKind, LineKind] | None = None
    # How far the plan turns here, in right angles.
    turn: float = 1.0

    @property
    def quantity(self) -> float:
        """Count in the whole building."""
        return self.copies


Junction = Line | Point
