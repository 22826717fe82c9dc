"""What a building's sides are called, and which `[surfaces]` entries apply to each."""

import math
from collections import Counter

from envsim.building.plan import Edge, facades, footprint_of
from envsim.building.schema import BuildingSpec, SurfaceSpec
from envsim.building.zone_sides import Side
from envsim.errors import located
from envsim.files.schema import choose, normalise_key, validate

# A side's name, then those of ever wider groups. For a wall, each has the line that it runs along.
Labels = dict[str, Edge | None]


def labels_of(spec: BuildingSpec, sides: list[Side]) -> list[Labels]:
    all_facades = facades(footprint_of(spec.geometry.footprint))
    several = len({side.zone.name for side in sides if not side.zone.is_loft}) > 1
    groups = [_labels(side, all_facades, several) for side in sides]
    counts = Counter(next(iter(group)) for group in groups)
    seen: Counter[str] = Counter()
    for index, group in enumerate(groups):
        if counts[name := next(iter(group))] > 1:
            seen[name] += 1
            groups[index] = {f"{name} ({seen[name]})": group[name], **group}
    return groups


def _labels(side: Side, all_facades: dict[str, Edge], several: bool) -> Labels:
    zone, foot = side.zone.name, side.edge
    if side.neighbour and not side.neighbour.is_loft:
        return {f"{zone} to {side.neighbour.name}": None}
    shared: Labels
    if foot:
        shared = _facade_labels(foot, all_facades)
    elif side.neighbour:
        shared = {"ceiling": None, "roof": None}
    else:
        slopes = (side.slope, side.slope.split("-")[0]) if side.slope else ()
        shared = dict.fromkeys([*(f"roof {slope}" for slope in slopes), side.element])
    if side.zone.is_loft:
        return {f"{zone} {label}": line for label, line in shared.items()}
    if foot and (side.on_ground or side.under_floor):
        shared = {f"{label} buried": None for label in shared}
    return {f"{zone} {next(iter(shared))}": foot, **shared} if several else shared


def _facade_labels(foot: Edge, all_facades: dict[str, Edge]) -> Labels:
    compass = foot.compass
    on = (n for n, line in all_facades.items() if line.compass == compass and line.overlap(foot))
    facade = next(on, None)
    line = all_facades[facade] if facade else foot
    return {facade or compass: line, compass: line, "walls": line}


def given_for(spec: BuildingSpec, sides: list[Side], labels: list[Labels]) -> list[SurfaceSpec]:
    """Merge the entries that name each side, with the narrower laid over the wider."""
    known = dict.fromkeys(label for group in labels for label in group)
    entries: dict[str, list[SurfaceSpec]] = {}
    for key, entry in spec.surfaces.items():
        with located(f"surfaces.{key}"):
            for label in entry.on or [key]:
                entries.setdefault(normalise_key(choose("surface", label, known)), []).append(entry)

    def naming(group: Labels) -> list[SurfaceSpec]:
        return [
            entry for label in reversed(group) for entry in entries.get(normalise_key(label), [])
        ]

    all_facades = facades(footprint_of(spec.geometry.footprint))
    merged = []
    for side, group in zip(sides, labels, strict=True):
        applying = naming(group)
        if side.edge and (side.zone.is_loft or side.on_ground):
            # A party wall goes on up through the loft and down into the ground. Its bridges do not.
            keys = {"adiabatic", "construction"} if side.zone.is_loft else {"adiabatic"}
            wider = naming(_labels_of_its_wall(side, sides, labels, all_facades))
            applying = [SurfaceSpec(**entry.values_of(*keys)) for entry in wider] + applying
        with located(f"surfaces.{next(iter(group))}"):
            merged.append(applying[0] if len(applying) == 1 else _laid_over(applying))
    return merged


def _labels_of_its_wall(
    part: Side, sides: list[Side], labels: list[Labels], all_facades: dict[str, Edge]
) -> Labels:
    """The names of the outer wall that goes on as this part, in a loft or in the ground."""
    assert part.edge
    groups = [group for side, group in zip(sides, labels, strict=True) if _goes_on_as(side, part)]
    # A name holds only if all the walls that it continues go by that name.
    shared = {n: None for group in groups for n in group if all(n in other for other in groups)}
    return {**shared, **_facade_labels(part.edge, all_facades)}


def _goes_on_as(wall: Side, part: Side) -> bool:
    """Whether an outer wall lies right under this part in a loft, or over it in the ground."""
    if not (wall.edge and part.edge) or wall.neighbour or wall.zone.is_loft or wall.on_ground:
        return False
    lower, upper = (wall, part) if part.zone.is_loft else (part, wall)
    touches = math.isclose(lower.heights[1], upper.heights[0], abs_tol=1e-6)
    return touches and bool(wall.edge.overlap(part.edge))


def _laid_over(entries: list[SurfaceSpec]) -> SurfaceSpec:
    """One entry, with each key from the last that states it. Only those count as read."""
    last = {key: entry for entry in entries for key in entry.model_fields_set}
    return validate(SurfaceSpec, {key: getattr(entry, key) for key, entry in last.items()})
