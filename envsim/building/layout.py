"""A building file's geometry as named surfaces with constructions and openings."""

import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from envsim.building.balconies import place_balconies
from envsim.building.openings import Wall, place_openings
from envsim.building.plan import Edge, Prism, facades, footprint_of, prisms, storey_range
from envsim.building.spec import BuildingSpec, SurfaceSpec
from envsim.building.zone_sides import Side, horizontal, upright, zone_sides
from envsim.envelope.faces import Exposure, Face, Polygon
from envsim.envelope.model import Balcony
from envsim.errors import InputError, located, unknown
from envsim.files.schema import choose, find_name, plain, validate
from envsim.layers.resistances import Element


@dataclass(frozen=True)
class PlacedSurface:
    name: str
    zone: Prism
    neighbour: Prism | None
    faces: tuple[Face, ...]
    # The `[surfaces]` entries that apply to it, merged.
    given: SurfaceSpec
    # All that it may be called.
    labels: tuple[str, ...] = ()

    @property
    def face(self) -> Face:
        return self.faces[0]

    @property
    def area(self) -> float:
        """Without openings [m²]."""
        return sum(face.net_area for face in self.faces)


@dataclass(frozen=True)
class Layout:
    zones: list[Prism]
    # The height of each storey's floor, then of the top [m].
    levels: list[float]
    surfaces: list[PlacedSurface]
    balconies: list[Balcony]

    def volume(self, zone: Prism) -> float:
        height = self.levels[zone.storeys[-1]] - self.levels[zone.storeys[0] - 1]
        return float(zone.footprint.area * height)

    @property
    def heated_floor_area(self) -> float:
        return sum(zone.floor_area for zone in self.zones if zone.heated)

    @property
    def heated_faces(self) -> tuple[Face, ...]:
        return tuple(face for one in self.surfaces if one.zone.heated for face in one.faces)


def lay_out(spec: BuildingSpec) -> Layout:
    zones = prisms(spec)
    levels = [round(z, 9) for z in itertools.accumulate(spec.geometry.storey_heights, initial=0.0)]
    sides = zone_sides(zones, levels)
    labels = _labels(spec, sides)
    given = _given(spec, labels)
    walls = {
        index: Wall(side, {label: line for label, line in labels[index].items() if line})
        for index, side in enumerate(sides)
        if side.edge and not side.neighbour and not given[index].adiabatic
    }
    place_openings(spec, list(walls.values()), levels)
    surfaces = []
    for index, side in enumerate(sides):
        name, exposure = next(iter(labels[index])), _exposure(side, given[index])
        with located(f"surfaces.{name}"):
            construction = _construction(spec, given[index].construction or _role(side))
        openings = tuple(walls[index].openings) if index in walls else ()
        faces = tuple(
            Face(name, side.zone.name, side.element, exposure, construction, polygon, openings)
            for polygon in side.polygons
        )
        surfaces.append(
            PlacedSurface(
                name, side.zone, side.neighbour, faces, given[index], tuple(labels[index])
            )
        )
        if surfaces[-1].area < 1e-4:
            raise InputError(f"openings: they leave nothing of the wall '{name}'. Shrink one.")
    taken = {plain(surface.name) for surface in surfaces}
    surfaces += _within_zones(spec, zones, levels, taken)
    return Layout(zones, levels, surfaces, place_balconies(spec, list(walls.values()), levels))


def _labels(spec: BuildingSpec, sides: list[Side]) -> list[dict[str, Edge | None]]:
    """What each side may be called, its own name first and then ever wider groups."""
    all_facades = facades(footprint_of(spec.geometry.footprint))
    several = len({side.zone.name for side in sides}) > 1
    groups: list[dict[str, Edge | None]] = []
    for side in sides:
        zone, foot = side.zone.name, side.edge
        if side.neighbour:
            groups.append({f"{zone} to {side.neighbour.name}": None})
        elif foot:
            compass = foot.compass
            on = (
                n
                for n, line in all_facades.items()
                if line.compass == compass and line.overlap(foot)
            )
            facade = next(on, None)
            line = all_facades[facade] if facade else foot
            own: dict[str, Edge | None] = {f"{zone} {facade or compass}": foot} if several else {}
            groups.append({**own, facade or compass: line, compass: line, "walls": line})
        else:
            own = {f"{zone} {side.element}": None} if several else {}
            groups.append({**own, side.element: None})
    counts = Counter(next(iter(group)) for group in groups)
    seen: Counter[str] = Counter()
    for index, group in enumerate(groups):
        if counts[name := next(iter(group))] > 1:
            seen[name] += 1
            groups[index] = {f"{name} ({seen[name]})": group[name], **group}
    return groups


def _given(spec: BuildingSpec, labels: list[dict[str, Edge | None]]) -> list[SurfaceSpec]:
    """For each side the entries that name it, with the narrower laid over the wider."""
    known = dict.fromkeys(label for group in labels for label in group)
    entries: dict[str, list[SurfaceSpec]] = {}
    for key, entry in spec.surfaces.items():
        with located(f"surfaces.{key}"):
            for label in entry.on or [key]:
                entries.setdefault(plain(choose("surface", label, known)), []).append(entry)
    merged = []
    for group in labels:
        applying = [entry for label in reversed(group) for entry in entries.get(plain(label), [])]
        values = {key: getattr(one, key) for one in applying for key in one.model_fields_set}
        with located(f"surfaces.{next(iter(group))}"):
            merged.append(applying[0] if len(applying) == 1 else validate(SurfaceSpec, values))
    return merged


def _exposure(side: Side, given: SurfaceSpec) -> Exposure:
    if given.adiabatic:
        return "interior"
    if side.neighbour:
        return "unheated" if side.zone.heated != side.neighbour.heated else "interior"
    return "ground" if side.on_ground else "outside"


def _role(side: Side) -> str:
    """The name of the construction that a side takes unless told otherwise."""
    if side.neighbour and side.neighbour.heated == side.zone.heated:
        return "partition" if side.element == "wall" else "intermediate_floor"
    return side.element


def _construction(spec: BuildingSpec, name: str) -> str:
    if found := find_name(name, spec.constructions):
        return found
    error = unknown("construction", name, spec.constructions)
    raise InputError(f"{error} Add [constructions.{name}], or name another.")


def _within_zones(
    spec: BuildingSpec, zones: list[Prism], levels: list[float], taken: set[str]
) -> Iterator[PlacedSurface]:
    """The intermediate floors and partitions that do not part two zones, under free names."""

    def surface(
        name: str, zone: Prism, element: Element, construction: str, polygons: list[Polygon]
    ) -> PlacedSurface:
        wanted = f"{zone.name} {name}" if len(zones) > 1 else name
        numbered = (f"{wanted} ({count})" for count in itertools.count(2))
        name = next(one for one in itertools.chain([wanted], numbered) if plain(one) not in taken)
        taken.add(plain(name))
        faces = tuple(
            Face(name, zone.name, element, "interior", construction, polygon, within_zone=True)
            for polygon in polygons
        )
        return PlacedSurface(name, zone, None, faces, SurfaceSpec())

    for zone in (zone for zone in zones if len(zone.storeys) > 1):
        with located(f"the floor between the storeys of '{zone.name}'"):
            construction = _construction(spec, "intermediate_floor")
        floors = [horizontal(zone.footprint, levels[s], facing_up=True) for s in zone.storeys[:-1]]
        polygons = [polygon for floor in floors for polygon in floor]
        yield surface("intermediate floor", zone, "roof", construction, polygons)
    for number, partition in enumerate(spec.geometry.partitions, 1):
        with located(f"geometry.partitions.{partition.name or number}"):
            construction = _construction(spec, partition.construction)
            storeys = storey_range(partition.storeys, len(levels) - 1)
            line = shapely.LineString([partition.start, partition.end])
            found = {zone.name: list(_partition(line, zone, storeys, levels)) for zone in zones}
            if not any(found.values()):
                raise InputError("lies in no zone. Move its start and end inside the footprint.")
        name = partition.name or f"partition {number}"
        for zone in (zone for zone in zones if found[zone.name]):
            yield surface(name, zone, "wall", construction, found[zone.name])


def _partition(
    line: shapely.LineString, zone: Prism, storeys: range, levels: list[float]
) -> Iterator[Polygon]:
    for part in shapely.get_parts(line.intersection(zone.footprint)):
        if part.length > 0.05 and zone.footprint.exterior.distance(part.centroid) > 0.01:
            foot = Edge(part.coords[0], part.coords[-1])
            for storey in (storey for storey in storeys if storey in zone.storeys):
                yield upright(foot, levels[storey - 1], levels[storey])
