"""What the solver is given: shapes filled with solids and environments."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import NDArray

Point = tuple[float, ...]
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# Coordinates closer than this are the same coordinate [m].
SNAP = 5e-7
# Air or nothing between two shapes, thinner than this, is taken for a mistake [m]. Assumed.
HAIRLINE = 1e-3
# A film's line may lie this far from the face that it is meant for [m]. Assumed.
ON_FACE = 5e-5
# The relative error allowed in a heat flow. Assumed.
DEFAULT_TOLERANCE = 0.005
# Each million takes about 1.2 GB.
DEFAULT_MAX_UNKNOWNS = 2_000_000
# The fill of a place that no shape covers. Solids count from 0, and environments follow them.
VOID = -1


@dataclass(frozen=True)
class SolidProperties:
    """Conductivity [W/(m·K)] and, for a periodic solution, ρ·c [J/(m³·K)]."""

    conductivity: float
    heat_capacity: float = 0.0


@dataclass(frozen=True)
class Film:
    """A straight stretch of a section's surface with a resistance of its own [m²·K/W]."""

    ends: tuple[Point, Point]
    resistance: float
    name: str = ""


@dataclass(frozen=True)
class Environment:
    """Air at a temperature [°C] behind a surface resistance [m²·K/W]; 0 fixes the surface.

    The resistances are for upright faces, faces that look up, and faces that look down.
    Up is the last axis.
    """

    temperature: float
    resistances: tuple[float, float, float]
    films: tuple[Film, ...] = ()

    def resistances_at(self, points: Floats, facings: Integers) -> Floats:
        """The resistance at points of the surface, each of which looks one of the three ways."""
        usual = np.array(self.resistances)[facings]
        if self.films:
            lines = shapely.STRtree(shapely.linestrings([film.ends for film in self.films]))
            at, on = lines.query_nearest(shapely.points(points), ON_FACE, all_matches=False)
            usual[at] = np.array([film.resistance for film in self.films])[on]
        return usual


@dataclass(frozen=True)
class Shape:
    """A box (two corners) or, in 2D, a polygon with holes."""

    fill: str
    box: tuple[Point, Point] | None = None
    polygon: tuple[Point, ...] = ()
    holes: tuple[tuple[Point, ...], ...] = ()
    name: str = ""

    @property
    def rings(self) -> tuple[tuple[Point, ...], ...]:
        """The outline and holes of a 2D shape."""
        if self.box:
            (left, bottom), (right, top) = self.box
            return (((left, bottom), (right, bottom), (right, top), (left, top)),)
        return (self.polygon, *self.holes)

    @property
    def points(self) -> tuple[Point, ...]:
        return self.box or tuple(point for ring in self.rings for point in ring)

    @property
    def is_rectilinear(self) -> bool:
        return self.box is not None or all(
            min(abs(a[0] - b[0]), abs(a[1] - b[1])) < SNAP
            for ring in self.rings
            for a, b in zip(ring, (*ring[1:], ring[0]), strict=True)
        )


@dataclass(frozen=True)
class Model:
    """A section or a 3D body to solve.

    Later shapes cover earlier ones. Faces that touch no environment are adiabatic.
    """

    solids: Mapping[str, SolidProperties]
    environments: Mapping[str, Environment]
    shapes: tuple[Shape, ...]
    probes: Mapping[str, Point] = field(default_factory=dict)
    # The section repeats without end along y, as a framed wall does.
    repeats: bool = False
    tolerance: float = DEFAULT_TOLERANCE
    max_unknowns: int = DEFAULT_MAX_UNKNOWNS
    hairline: float = HAIRLINE
    # Shapes before this one were made from a drawing or a point, and have no number in the file.
    first_listed: int = 0
    stated_temperature_tolerance: float | None = None

    @property
    def dimensions(self) -> int:
        return len(self.shapes[0].points[0])

    @property
    def is_rectilinear(self) -> bool:
        """Whether a grid can hold it. Films need triangles."""
        return not self.films and all(shape.is_rectilinear for shape in self.shapes)

    @property
    def films(self) -> list[Film]:
        return [film for air in self.environments.values() for film in air.films]

    @property
    def widest_hairline(self) -> float:
        """The widest gap that is refused [m]. A gap of just the hairline's size is allowed."""
        return 0.999 * self.hairline

    @property
    def fills(self) -> list[str]:
        return [*self.solids, *self.environments]

    @property
    def temperatures(self) -> Floats:
        return np.array([air.temperature for air in self.environments.values()])

    @property
    def temperature_tolerance(self) -> float:
        """The error allowed in a temperature [K]."""
        usual = self.tolerance / 2 * (float(np.ptp(self.temperatures)) or 1.0)
        return self.stated_temperature_tolerance or usual

    def shape_label(self, index: int) -> str:
        shape = self.shapes[index]
        if index < self.first_listed:
            return f"the piece of '{shape.name or shape.fill}' at {place(shape.points[0])} m"
        return f"shape {index - self.first_listed + 1} ('{shape.name or shape.fill}')"

    def shape_fills(self) -> Integers:
        """Each shape's fill as a number, then `VOID`, so that index -1 reads as no shape."""
        fills = self.fills
        return np.array([*(fills.index(shape.fill) for shape in self.shapes), VOID])

    def is_solid(self, fills: Integers) -> NDArray[np.bool_]:
        return (fills >= 0) & (fills < len(self.solids))

    def conductivities(self) -> Floats:
        """Conductivity by fill number, 0 for air and void."""
        solid = [solid.conductivity for solid in self.solids.values()]
        return np.array(solid + [0.0] * (len(self.environments) + 1))


def place(point: Point | Floats) -> str:
    return "(" + ", ".join(f"{value:.6g}" for value in point) + ")"
