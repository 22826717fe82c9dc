"""The walls, floors and roofs around a building's zones, before names and constructions."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from envsim.building.plan import PLAN_TOLERANCE, Edge, Prism, convex_pieces, edges_of
from envsim.envelope.faces import Polygon
from envsim.layers.resistances import Element


@dataclass(frozen=True)
class Side:
    """A zone's side towards one neighbour or the outside. Normals point out of the zone."""

    zone: Prism
    neighbour: Prism | None
    element: Element
    polygons: tuple[Polygon, ...]
    storeys: range
    # The foot of a wall.
    edge: Edge | None = None

    @property
    def on_ground(self) -> bool:
        return self.element == "floor" and self.storeys[0] == 1


def upright(edge: Edge, bottom: float, top: float) -> Polygon:
    return (*edge.start, top), (*edge.start, bottom), (*edge.end, bottom), (*edge.end, top)


def horizontal(region: shapely.Geometry, height: float, *, facing_up: bool) -> tuple[Polygon, ...]:
    return tuple(
        tuple((x, y, height) for x, y in (piece if facing_up else piece[::-1]))
        for piece in convex_pieces(region)
    )


def zone_sides(zones: list[Prism], levels: list[float]) -> list[Side]:
    """Every side once. One between two zones belongs to the heated, the lower or the first."""
    sides = []
    for zone in zones:
        others = [other for other in zones if other is not zone]
        for side in (*_walls(zone, others, levels), *_caps(zone, others, levels)):
            other = side.neighbour
            if other is None or (zone.heated and not other.heated):
                sides.append(side)
            elif zone.heated == other.heated:
                first = zones.index(zone) < zones.index(other)
                if side.element == "roof" or (side.element == "wall" and first):
                    sides.append(side)
    return sides


def _walls(zone: Prism, others: list[Prism], levels: list[float]) -> Iterator[Side]:
    for edge in edges_of(zone.footprint):
        # A stretch with the same neighbour on storeys in a row is one wall.
        stretches: dict[tuple[float, float, int], list[list[int]]] = defaultdict(list)
        for storey in zone.storeys:
            for stretch in _stretches(edge, others, storey):
                runs = stretches[stretch]
                if runs and runs[-1][-1] == storey - 1:
                    runs[-1].append(storey)
                else:
                    runs.append([storey])
        for (low, high, neighbour), runs in stretches.items():
            foot = Edge(edge.at(low), edge.at(high))
            for run in runs:
                polygon = upright(foot, levels[run[0] - 1], levels[run[-1]])
                other = others[neighbour] if neighbour >= 0 else None
                yield Side(zone, other, "wall", (polygon,), range(run[0], run[-1] + 1), foot)


def _stretches(edge: Edge, others: list[Prism], storey: int) -> list[tuple[float, float, int]]:
    """The edge cut up by what lies behind it: the index of a zone, or -1 for outdoors."""
    shared = sorted(
        (*overlap, index)
        for index, other in enumerate(others)
        if storey in other.storeys
        for other_edge in edges_of(other.footprint)
        if (overlap := edge.overlap(other_edge))
    )
    bounds = [0.0, *itertools.chain.from_iterable(stretch[:2] for stretch in shared), edge.length]
    gaps = zip(bounds[::2], bounds[1::2], strict=True)
    return sorted(shared + [(low, high, -1) for low, high in gaps if high - low > PLAN_TOLERANCE])


def _caps(zone: Prism, others: list[Prism], levels: list[float]) -> Iterator[Side]:
    ends: tuple[tuple[Element, int, int], ...] = (
        ("floor", zone.storeys[0], -1),
        ("roof", zone.storeys[-1], 1),
    )
    for element, storey, step in ends:
        beyond = [other for other in others if storey + step in other.storeys]
        regions: list[tuple[Prism | None, shapely.Geometry]] = [
            (other, zone.footprint.intersection(other.footprint)) for other in beyond
        ]
        covered = shapely.union_all([other.footprint for other in beyond])
        regions.append((None, zone.footprint.difference(covered) if beyond else zone.footprint))
        height = levels[storey if step > 0 else storey - 1]
        for neighbour, region in regions:
            if polygons := horizontal(region, height, facing_up=step > 0):
                yield Side(zone, neighbour, element, polygons, range(storey, storey + 1))
