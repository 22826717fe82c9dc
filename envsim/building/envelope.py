"""The envelope of a building file."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from envsim.building.layout import Layout, PlacedSurface
from envsim.building.spec import BuildingSpec, SurfaceSpec
from envsim.envelope.bridge_values import BridgeValues
from envsim.envelope.model import Envelope, Method, Surface, films_of
from envsim.envelope.panel_joints import joint_length
from envsim.envelope.slab import GroundFloor
from envsim.errors import InputError, located
from envsim.layers.constructions import resolve_layers
from envsim.layers.ground import Slab
from envsim.layers.layers import Layers, thickness
from envsim.layers.vacuum import VacuumPanel


def envelope_of(spec: BuildingSpec, layout: Layout, folder: Path) -> Envelope:
    """`folder` is where the building's relative paths start."""
    values = BridgeValues.of(spec, (one.name for one in layout.surfaces), spec.constructions)
    surfaces = [_surface(placed, spec) for placed in layout.surfaces]
    if slab := _slab(spec, layout, surfaces):
        surfaces = [
            replace(one, ground_resistance=GroundFloor(slab, one.layers).ground_resistance)
            if one.face.exposure == "ground"
            else one
            for one in surfaces
        ]
    ground = spec.ground
    return Envelope(
        name=spec.name,
        surfaces=tuple(surfaces),
        faces=layout.heated_faces,
        method=Method(**dict(spec.method), dimensions=spec.geometry.dimensions),
        values=values,
        opening_u_values={
            **{(name, True): glazing.air_to_air_u for name, glazing in spec.glazing.items()},
            **{(name, False): door.air_to_air_u for name, door in spec.doors.items()},
        },
        floor_area=layout.heated_floor_area,
        volume=sum(layout.volume(zone) for zone in layout.zones if zone.heated),
        folder=folder,
        slab=slab,
        balconies=tuple(layout.balconies),
        soil_conductivity=ground.conductivity
        if "conductivity" in ground.model_fields_set
        else None,
        notes=tuple(_set_aside(spec)),
    )


def _set_aside(spec: BuildingSpec) -> Iterator[str]:
    """A note of each figure under `[surfaces]` that computing takes no account of."""
    if spec.method.bridge_values != "computed":
        return
    named = []
    for surface, entry in spec.surfaces.items():
        keys = []
        for key, value in entry:
            if value is not None and key not in ("on", "construction", "adiabatic"):
                names = [one.name for one in value if one.name] if isinstance(value, list) else []
                keys.append(f"{key} ({', '.join(names)})" if names else key)
        named += [f"surfaces.{surface}: {', '.join(keys)}"] if keys else []
    if named:
        yield (
            f"{spec.name}: computing sets aside {'; '.join(named)}. What is to count beside the "
            "computed bridges belongs under [[extra_bridges]]."
        )


def _surface(placed: PlacedSurface, spec: BuildingSpec) -> Surface:
    face = placed.face
    given = SurfaceSpec() if spec.method.bridge_values == "computed" else placed.given

    def joints_per_area(panel: VacuumPanel) -> float:
        joints = given.panel_joints or joint_length(placed.faces, panel.width, panel.height)
        return joints / (given.panel_area or placed.area)

    with located(f"constructions.{face.construction}"):
        construction = spec.constructions[face.construction]
        typical = resolve_layers(construction, spec.materials, face.element)
        layers = resolve_layers(
            construction, spec.materials, face.element, joints_per_area=joints_per_area
        )
    if given.frame_fraction is not None:
        layers = _with_frame_fraction(layers, given.frame_fraction, placed)
    return Surface(
        faces=placed.faces,
        area=placed.area,
        layers=layers,
        typical_layers=typical,
        films=films_of(face, spec.method.u_values),
        thickness=thickness(layers),
        heated=placed.zone.heated,
        takes_bridges=not placed.given.adiabatic,
        own=given,
        labels=placed.labels,
    )


def _with_frame_fraction(layers: Layers, fraction: float, placed: PlacedSurface) -> Layers:
    if sum(layer.frame is not None for layer in layers) != 1:
        raise InputError(
            f"surfaces.{placed.name}: frame_fraction needs exactly one layer with a frame "
            f"in '{placed.face.construction}'. Mark one, or give fraction on each frame."
        )
    return tuple(
        replace(layer, frame=replace(layer.frame, fraction=fraction)) if layer.frame else layer
        for layer in layers
    )


def _slab(spec: BuildingSpec, layout: Layout, surfaces: list[Surface]) -> Slab | None:
    """The heated ground floor, whose perimeter is exposed where a wall of the envelope stands."""
    floors = [surface for surface in surfaces if surface.face.exposure == "ground"]
    if spec.ground.temperature is not None or not floors:
        return None
    heated = any(floor.heated for floor in floors)
    area = sum(floor.area for floor in floors if floor.heated == heated)
    perimeter = wall_section = 0.0
    for wall in surfaces:
        face = wall.face
        heights = [z for _, _, z in face.vertices]
        on_slab = min(heights) == layout.levels[0] and wall.heated == heated
        if face.element == "wall" and face.is_envelope and on_slab:
            length = face.gross_area / max(heights)
            perimeter += length
            wall_section += length * thickness(wall.layers)
    if not perimeter:
        raise InputError(
            "ground: no outside wall stands on the ground floor, so ISO 13370 does not apply. "
            "Give ground.temperature, or make the floor adiabatic."
        )
    soil = spec.ground
    return Slab(area, perimeter, wall_section / perimeter, 0, soil.conductivity, soil.heat_capacity)
