"""Placing windows and doors, by position or by ratio."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import shapely

from envsim.building.plan import Edge
from envsim.building.roof_windows import RoofPlane
from envsim.building.schema import BuildingSpec, OpeningSpec
from envsim.building.zone_sides import Side, upright
from envsim.envelope.takeoff.faces import Opening, Polygon
from envsim.errors import InputError, located, unknown
from envsim.files.schema import choose, normalise_key

# Wall left around a window that is placed by ratio [m]. Assumed.
_MARGIN = 0.025
# Allowed for rounding [m].
_SLACK = 1e-6
# Left, right, bottom and top [m].
_Rectangle = tuple[float, float, float, float]


@dataclass
class Wall:
    """An outside wall that takes openings."""

    side: Side
    # What `on` may call it, each with the line from whose left end offsets run.
    labels: dict[str, Edge]
    rectangles: list[_Rectangle] = field(default_factory=list)
    openings: list[Opening] = field(default_factory=list)

    @property
    def foot(self) -> Edge:
        assert self.side.edge
        return self.side.edge

    def polygons(self) -> list[tuple[Polygon, tuple[Opening, ...]]]:
        """The wall's convex pieces, each with its openings."""
        placed = list(zip(self.openings, self.rectangles, strict=True))
        return [
            (
                polygon,
                tuple(
                    opening for opening, place in placed if self._piece_holding(place) == polygon
                ),
            )
            for polygon in self.side.polygons
        ]

    def holds(self, rectangle: _Rectangle) -> bool:
        return self._piece_holding(rectangle) is not None

    def _piece_holding(self, rectangle: _Rectangle) -> Polygon | None:
        left, right, bottom, top = rectangle
        inner = shapely.box(left + _SLACK, bottom + _SLACK, right - _SLACK, top - _SLACK)
        for polygon in self.side.polygons:
            if shapely.Polygon([(self.foot.along((x, y)), z) for x, y, z in polygon]).covers(inner):
                return polygon
        return None


def place_openings(
    spec: BuildingSpec, walls: list[Wall], roofs: list[RoofPlane], levels: list[float]
) -> dict[Opening, OpeningSpec]:
    """Put each opening into its wall or roof. Returns them with the entries they came from."""
    placed: dict[Opening, OpeningSpec] = {}
    by_label: dict[str, list[tuple[Wall, Edge]]] = defaultdict(list)
    for wall in walls:
        for label, line in wall.labels.items():
            by_label[normalise_key(label)].append((wall, line))
    # Openings with a position go first, so that those by ratio can keep clear of them.
    for number, entry in sorted(enumerate(spec.openings, 1), key=lambda o: o[1].ratio is not None):
        name = entry.name or f"{'window' if entry.glazing else 'door'} {number}"
        with located(f"openings.{entry.name or number}"):
            kind = (
                choose("glazing", entry.glazing, spec.glazing)
                if entry.glazing
                else choose("door", entry.door, spec.doors)
            )
            if entry.storey is not None and not 1 <= entry.storey < len(levels):
                raise InputError(f"storey: give a number from 1 to {len(levels) - 1}.")
            chosen = by_label.get(normalise_key(entry.on))
            if planes := [roof for roof in roofs if any(_is(n, entry) for n in roof.labels)]:
                openings = [roof.place(entry, name, kind) for roof in _roofs_for(entry, planes)]
            elif chosen:
                openings = list(_in_walls(entry, name, kind, chosen, levels))
            else:
                labels = [
                    label for hosts in (walls, roofs) for host in hosts for label in host.labels
                ]
                raise unknown("outside wall or roof", entry.on, dict.fromkeys(labels))
            placed |= dict.fromkeys(openings, entry)
    return placed


def _roofs_for(spec: OpeningSpec, roofs: list[RoofPlane]) -> list[RoofPlane]:
    if spec.overhang or spec.fins:
        raise InputError("overhang and fins are for openings in walls. Remove them.")
    if not (roofs := [roof for roof in roofs if spec.storey in (None, *roof.side.storeys)]):
        raise InputError(f"storey: '{spec.on}' does not cover storey {spec.storey}. Remove it.")
    if spec.ratio is not None:
        heated = [roof for roof in roofs if roof.side.zone.heated]
        return (heated or roofs) if spec.ratio else []
    if len(roofs) > 1:
        names = ", ".join(roof.labels[0] for roof in roofs)
        raise InputError(f"on: '{spec.on}' is several roofs. Name one of {names}.")
    return roofs


def _in_walls(
    spec: OpeningSpec, name: str, kind: str, walls: list[tuple[Wall, Edge]], levels: list[float]
) -> Iterator[Opening]:
    placing = _by_position if spec.ratio is None else _by_ratio
    for wall, (left, right, bottom, top) in list(placing(spec, walls, levels)):
        polygon = upright(Edge(wall.foot.at(left), wall.foot.at(right)), bottom, top)
        wall.rectangles.append((left, right, bottom, top))
        wall.openings.append(Opening(name, polygon, 1.0, kind, bool(spec.glazing)))
        yield wall.openings[-1]


def _is(label: str, opening: OpeningSpec) -> bool:
    return normalise_key(label) == normalise_key(opening.on)


_Placed = Iterator[tuple[Wall, _Rectangle]]


def _with_its_place(wall: Wall) -> str:
    """Its name, with the foot and the heights that tell it from another."""
    assert wall.side.edge
    start, end = (f"[{x:g}, {y:g}]" for x, y in (wall.side.edge.start, wall.side.edge.end))
    low, high = wall.side.heights
    return f"'{next(iter(wall.labels))}' from {start} to {end}, {low:g} to {high:g} m up"


def _by_position(spec: OpeningSpec, walls: list[tuple[Wall, Edge]], levels: list[float]) -> _Placed:
    assert spec.offset is not None and spec.sill is not None and spec.width and spec.height
    if len({line for _, line in walls}) > 1:
        names = dict.fromkeys(_with_its_place(wall) for wall, _ in walls)
        raise InputError(f"on: '{spec.on}' is several walls. Name one of {'; '.join(names)}.")
    usual = len(levels) - 1 if walls[0][0].side.zone.is_loft else 1
    bottom = levels[(spec.storey or usual) - 1] + spec.sill
    top = bottom + spec.height
    if bottom < -_SLACK:
        raise InputError(
            f"sill: it lies {-bottom:g} m below the ground, and light wells are not modelled. "
            f"Give at least {spec.sill - bottom:g} m, or a higher storey."
        )
    for wall, line in walls:
        if wall.side.heights[1] < bottom:
            continue
        left = spec.offset - (line.locate(wall.foot.start) or 0.0)
        if not wall.holds((left, right := left + spec.width, bottom, top)):
            continue
        for (a, b, c, d), other in zip(wall.rectangles, wall.openings, strict=True):
            if min(min(b, right) - max(a, left), min(d, top) - max(c, bottom)) > _SLACK:
                raise InputError(f"overlaps '{other.name}'. Move or shrink one of them.")
        yield wall, (max(left, 0.0), min(right, wall.foot.length), bottom, top)
        return
    height = max(wall.side.heights[1] for wall, _ in walls)
    raise InputError(
        f"lies outside its wall, or across two zones: it spans {spec.offset:g} to "
        f"{spec.offset + spec.width:g} m from the left and {bottom:g} to {top:g} m up, and "
        f"'{spec.on}' is {walls[0][1].length:g} m wide and at most {height:g} m high. "
        "Move or shrink it."
    )


def _by_ratio(spec: OpeningSpec, walls: list[tuple[Wall, Edge]], levels: list[float]) -> _Placed:
    """Place one window a storey in each wall's widest free stretch, between ground and eaves."""
    if not spec.ratio:
        return
    heated = [wall for wall, _ in walls if wall.side.zone.heated]
    places = [
        (wall, storey)
        for wall in heated or [wall for wall, _ in walls]
        for storey in wall.side.storeys
        if spec.storey in (None, storey) and levels[storey] > max(levels[storey - 1], 0.0)
    ]
    if not places:
        raise InputError(
            f"storey: '{spec.on}' has no wall between the ground and the eaves on storey "
            f"{spec.storey or len(levels) - 1}. Change it, or place the window by position."
        )
    for wall, storey in places:
        bottom, top = max(levels[storey - 1], 0.0), levels[storey]
        left, right = _widest_free_stretch(wall, bottom, top)
        area = spec.ratio * wall.foot.length * (top - bottom)
        room = max(right - left - 2 * _MARGIN, 0.0), max(top - bottom - 2 * _MARGIN, 0.0)
        if area > room[0] * room[1]:
            raise InputError(
                f"ratio: {spec.ratio:g} of '{next(iter(wall.labels))}' does not fit on storey "
                f"{storey} beside its other openings. Lower it, or place windows by position."
            )
        width, height = (side * math.sqrt(area / (room[0] * room[1])) for side in room)
        across, up = (left + right) / 2, (bottom + top) / 2
        yield wall, (across - width / 2, across + width / 2, up - height / 2, up + height / 2)


def _widest_free_stretch(wall: Wall, bottom: float, top: float) -> tuple[float, float]:
    taken = sorted((a, b) for a, b, c, d in wall.rectangles if c < top - _SLACK and d > bottom)
    free, reached = [], 0.0
    for left, right in [*taken, (wall.foot.length, wall.foot.length)]:
        free.append((reached, left))
        reached = max(reached, right)
    return max(free, key=lambda stretch: stretch[1] - stretch[0])
