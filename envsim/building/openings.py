"""Placing windows and doors in outside walls, by position or by ratio."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from envsim.building.plan import Edge
from envsim.building.spec import BuildingSpec, OpeningSpec
from envsim.building.zone_sides import Side, upright
from envsim.envelope.faces import Opening
from envsim.errors import InputError, located, unknown
from envsim.files.schema import choose, plain

# Wall left around a window that is placed by ratio [m].
_MARGIN = 0.025
_SLACK = 1e-6


@dataclass
class Wall:
    """An outside wall that takes openings. Rectangles are left, right, bottom, top [m]."""

    side: Side
    # What `on` may call it, each with the line from whose left end offsets run.
    labels: dict[str, Edge]
    rectangles: list[tuple[float, float, float, float]] = field(default_factory=list)
    openings: list[Opening] = field(default_factory=list)

    @property
    def foot(self) -> Edge:
        assert self.side.edge
        return self.side.edge


def place_openings(spec: BuildingSpec, walls: list[Wall], levels: list[float]) -> None:
    # Those with a position go first, so that those by ratio can keep clear of them.
    for number, opening in sorted(
        enumerate(spec.openings, 1), key=lambda o: o[1].ratio is not None
    ):
        name = opening.name or f"{'window' if opening.glazing else 'door'} {number}"
        with located(f"openings.{opening.name or number}"):
            kind = (
                choose("glazing", opening.glazing, spec.glazing)
                if opening.glazing
                else choose("door", opening.door, spec.doors)
            )
            if opening.storey is not None and not 1 <= opening.storey < len(levels):
                raise InputError(f"storey: give a number from 1 to {len(levels) - 1}.")
            chosen = [(w, line) for w in walls for n, line in w.labels.items() if _is(n, opening)]
            if not chosen:
                labels = dict.fromkeys(label for wall in walls for label in wall.labels)
                raise unknown("outside wall", opening.on, labels)
            placing = _by_position if opening.ratio is None else _by_ratio
            for wall, (left, right, bottom, top) in list(placing(opening, chosen, levels)):
                wall.rectangles.append((left, right, bottom, top))
                foot = Edge(wall.foot.at(left), wall.foot.at(right))
                polygon = upright(foot, bottom, top)
                wall.openings.append(Opening(name, polygon, 1.0, kind, bool(opening.glazing)))


def _is(label: str, opening: OpeningSpec) -> bool:
    return plain(label) == plain(opening.on)


_Placed = Iterator[tuple[Wall, tuple[float, float, float, float]]]


def _by_position(spec: OpeningSpec, walls: list[tuple[Wall, Edge]], levels: list[float]) -> _Placed:
    assert spec.offset is not None and spec.sill is not None and spec.width and spec.height
    if len({line for _, line in walls}) > 1:
        names = dict.fromkeys(next(iter(wall.labels)) for wall, _ in walls)
        raise InputError(f"on: '{spec.on}' is several walls. Name one of {', '.join(names)}.")
    bottom = levels[(spec.storey or 1) - 1] + spec.sill
    top = bottom + spec.height
    for wall, line in walls:
        left = spec.offset - (line.locate(wall.foot.start) or 0.0)
        right, storeys = left + spec.width, wall.side.storeys
        beyond = (-left, right - wall.foot.length, levels[storeys[0] - 1] - bottom)
        if max(*beyond, top - levels[storeys[-1]]) > _SLACK:
            continue
        for (a, b, c, d), other in zip(wall.rectangles, wall.openings, strict=True):
            if min(min(b, right) - max(a, left), min(d, top) - max(c, bottom)) > _SLACK:
                raise InputError(f"overlaps '{other.name}'. Move or shrink one of them.")
        yield wall, (max(left, 0.0), min(right, wall.foot.length), bottom, top)
        return
    height = max(levels[wall.side.storeys[-1]] for wall, _ in walls)
    raise InputError(
        f"lies outside its wall, or across two zones: it spans {spec.offset:g} to "
        f"{spec.offset + spec.width:g} m from the left and {bottom:g} to {top:g} m up, and "
        f"'{spec.on}' is {walls[0][1].length:g} m wide and {height:g} m high. Move or shrink it."
    )


def _by_ratio(spec: OpeningSpec, walls: list[tuple[Wall, Edge]], levels: list[float]) -> _Placed:
    """One window a storey in each wall, centred in the widest stretch that is free."""
    if not spec.ratio:
        return
    heated = [wall for wall, _ in walls if wall.side.zone.heated]
    places = [
        (wall, storey)
        for wall in heated or [wall for wall, _ in walls]
        for storey in wall.side.storeys
        if spec.storey in (None, storey)
    ]
    if not places:
        raise InputError(f"storey: '{spec.on}' has no wall on storey {spec.storey}. Change it.")
    for wall, storey in places:
        bottom, top = levels[storey - 1], levels[storey]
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
