"""A building file's geometry as named surfaces with constructions and openings."""

import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from envsim.building.faces import Exposure, Face, Polygon
from envsim.building.openings import Wall, place_openings
from envsim.building.plan import Edge, Prism, facades, footprint_of, prisms, storey_range
from envsim.building.shell import Panel, level, shell, upright
from envsim.building.spec import BuildingSpec, SurfaceSpec
from envsim.envelope.resistances import Element
from envsim.errors import InputError, located, unknown
from envsim.files.schema import choose, find_name, plain, validate


@dataclass(frozen=True)
class Surface:
    name: str
    zone: Prism
    neighbour: Prism | None
    faces: tuple[Face, ...]
    # The `[surfaces]` entries that apply to it, merged.
    given: SurfaceSpec

    @property
    def face(self) -> Face:
        return self.faces[0]

    @property
    def area(self) -> float:
        """Without openings [m²]."""
        return sum(face.net_area for face in self.faces)

    @property
    def encloses_heated_space(self) -> bool:
        return self.zone.heated and self.face.is_envelope


@dataclass(frozen=True)
class Layout:
    zones: list[Prism]
    # The height of each storey's floor, then of the top [m].
    levels: list[float]
    surfaces: list[Surface]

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
    panels = shell(zones, levels)
    labels = _labels(spec, panels)
    given = _given(spec, labels)
    walls = {
        index: Wall(panel, {label: line for label, line in labels[index].items() if line})
        for index, panel in enumerate(panels)
        if panel.edge and not panel.neighbour and not given[index].adiabatic
    }
    place_openings(spec, list(walls.values()), levels)
    surfaces = []
    for index, panel in enumerate(panels):
        name, exposure = next(iter(labels[index])), _exposure(panel, given[index])
        with located(f"surfaces.{name}"):
            construction = _construction(spec, given[index].construction or _role(panel))
        openings = tuple(walls[index].openings) if index in walls else ()
        faces = tuple(
            Face(name, panel.zone.name, panel.element, exposure, construction, polygon, openings)
            for polygon in panel.polygons
        )
        surfaces.append(Surface(name, panel.zone, panel.neighbour, faces, given[index]))
        if surfaces[-1].area < 1e-4:
            raise InputError(f"openings: they leave nothing of the wall '{name}'. Shrink one.")
    return Layout(zones, levels, surfaces + list(_within_zones(spec, zones, levels)))


def _labels(spec: BuildingSpec, panels: list[Panel]) -> list[dict[str, Edge | None]]:
    """What each panel may be called, its own name first and then ever wider groups."""
    sides = facades(footprint_of(spec.geometry.footprint))
    several = len({panel.zone.name for panel in panels}) > 1
    groups: list[dict[str, Edge | None]] = []
    for panel in panels:
        zone, foot = panel.zone.name, panel.edge
        if panel.neighbour:
            groups.append({f"{zone} to {panel.neighbour.name}": None})
        elif foot:
            compass = foot.compass
            on = (n for n, side in sides.items() if side.compass == compass and side.overlap(foot))
            facade = next(on, None)
            line = sides[facade] if facade else foot
            own: dict[str, Edge | None] = {f"{zone} {facade or compass}": foot} if several else {}
            groups.append({**own, facade or compass: line, compass: line, "walls": line})
        else:
            own = {f"{zone} {panel.element}": None} if several else {}
            groups.append({**own, panel.element: None})
    counts = Counter(next(iter(group)) for group in groups)
    seen: Counter[str] = Counter()
    for index, group in enumerate(groups):
        if counts[name := next(iter(group))] > 1:
            seen[name] += 1
            groups[index] = {f"{name} ({seen[name]})": group[name], **group}
    return groups


def _given(spec: BuildingSpec, labels: list[dict[str, Edge | None]]) -> list[SurfaceSpec]:
    """For each panel the entries that name it, with the narrower laid over the wider."""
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


def _exposure(panel: Panel, given: SurfaceSpec) -> Exposure:
    if panel.neighbour:
        return "unheated" if panel.zone.heated != panel.neighbour.heated else "interior"
    return "interior" if given.adiabatic else "ground" if panel.on_ground else "outside"


def _role(panel: Panel) -> str:
    """The name of the construction that a panel takes unless told otherwise."""
    if panel.neighbour and panel.neighbour.heated == panel.zone.heated:
        return "partition" if panel.element == "wall" else "intermediate_floor"
    return panel.element


def _construction(spec: BuildingSpec, name: str) -> str:
    if found := find_name(name, spec.constructions):
        return found
    error = unknown("construction", name, spec.constructions)
    raise InputError(f"{error} Add [constructions.{name}], or name another.")


def _within_zones(spec: BuildingSpec, zones: list[Prism], levels: list[float]) -> Iterator[Surface]:
    """The intermediate floors and partitions that do not part two zones."""

    def surface(
        name: str, zone: Prism, element: Element, construction: str, polygons: list[Polygon]
    ) -> Surface:
        name = f"{zone.name} {name}" if len(zones) > 1 else name
        faces = tuple(
            Face(name, zone.name, element, "interior", construction, polygon, within_zone=True)
            for polygon in polygons
        )
        return Surface(name, zone, None, faces, SurfaceSpec())

    for zone in (zone for zone in zones if len(zone.storeys) > 1):
        with located(f"the floor between the storeys of '{zone.name}'"):
            construction = _construction(spec, "intermediate_floor")
        floors = [level(zone.footprint, levels[s], facing_up=True) for s in zone.storeys[:-1]]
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
