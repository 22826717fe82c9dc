"""One surface's layers, its stud and junction losses, and the layers they fold into."""

from dataclasses import dataclass, replace
from functools import lru_cache

from envsim.building.bridge_values import BridgeValues
from envsim.building.computed import Details
from envsim.building.layout import Surface
from envsim.building.panel_joints import joint_length
from envsim.building.spec import BuildingSpec, LinearBridge, SurfaceSpec
from envsim.details.drawing import Drawn, drawable
from envsim.details.solved import figures, periodic_responses
from envsim.details.studs import draw_studs
from envsim.envelope.constructions import resolve_layers
from envsim.envelope.equivalent_wall import PERIOD_WEIGHTS, equivalent_wall
from envsim.envelope.folding import fold
from envsim.envelope.layers import Layers, resistance, u_value, with_frame_mass
from envsim.envelope.resistances import Films
from envsim.envelope.vacuum import VacuumPanel
from envsim.errors import InputError, located


@dataclass(frozen=True)
class Assembly:
    """A surface's layers and U-values [W/(m²·K)], in the building's convention."""

    surface: Surface
    films: Films
    layers: Layers
    folded: Layers
    studs: float = 0.0
    junctions: float = 0.0
    # The parts of `junctions`; None where only their sum was given.
    lines: float | None = 0.0
    points: float | None = 0.0
    # The stud section, where ΔU came from one.
    section: Drawn | None = None

    @property
    def clear(self) -> float:
        return u_value(self.layers, self.films)

    @property
    def total(self) -> float:
        return self.clear + self.studs + self.junctions


def given_values(spec: BuildingSpec, surface: Surface) -> SurfaceSpec:
    """What the surface's own entries say of bridges; nothing where all are to be computed."""
    return SurfaceSpec() if spec.method.bridge_values == "computed" else surface.given


def plain_assembly(surface: Surface, details: Details) -> Assembly:
    """The surface without any bridge."""
    spec, face = details.spec, surface.face
    given = given_values(spec, surface)

    def joints_per_area(panel: VacuumPanel) -> float:
        joints = given.panel_joints or joint_length(surface.faces, panel.width, panel.height)
        return joints / (given.panel_area or surface.area)

    with located(f"constructions.{face.construction}"):
        construction = spec.constructions[face.construction]
        layers = resolve_layers(
            construction, spec.materials, face.element, joints_per_area=joints_per_area
        )
    if given.frame_fraction is not None:
        framed = [index for index, layer in enumerate(layers) if layer.frame]
        if len(framed) != 1:
            raise InputError(
                f"surfaces.{surface.name}: frame_fraction needs exactly one layer with a frame "
                f"in '{face.construction}'. Mark one, or give fraction on each frame."
            )
        layers = tuple(
            replace(layer, frame=replace(layer.frame, fraction=given.frame_fraction))
            if layer.frame
            else layer
            for layer in layers
        )
    return Assembly(surface, details.films(face), layers, layers)


def with_studs(assembly: Assembly, values: BridgeValues, details: Details) -> Assembly:
    surface, face = assembly.surface, assembly.surface.face
    given = given_values(details.spec, surface)
    if given.gives_studs:
        return replace(assembly, studs=given.delta_u_studs or _spread(given.studs, surface))
    tabulated = values.delta_u(face) if details.spec.method.bridge_values == "given" else None
    if tabulated is not None:
        return replace(assembly, studs=tabulated)
    frames = [layer.frame for layer in assembly.layers if layer.frame]
    if not frames or not face.is_envelope:
        return assembly
    if not all(frame.stud for frame in frames):
        raise InputError(
            f"surfaces.{surface.name}: the frame in '{face.construction}' has no profile and the "
            "surface no delta_u_studs, so its studs would be left out. Give either."
        )
    section = draw_studs(face.construction, details.layers(face), assembly.films)
    details.name(section)
    return replace(assembly, studs=figures(section).delta_u or 0.0, section=section)


def with_junctions(assembly: Assembly, given: SurfaceSpec, lines: float, points: float) -> Assembly:
    """Add the surface's own figures or, if it has none, its share [W/K] from the take-off."""
    surface = assembly.surface
    if given.delta_u_junctions is not None:
        return replace(assembly, junctions=given.delta_u_junctions, lines=None, points=None)
    lines, points = lines / surface.area, points / surface.area
    if given.gives_junctions:
        listed = sum(point.chi * point.count * point.share for point in given.points or [])
        lines = given.delta_u_2d or _spread(given.lines, surface)
        points = given.delta_u_3d or listed / surface.area
    return replace(assembly, junctions=lines + points, lines=lines, points=points)


def folded(assembly: Assembly, spec: BuildingSpec, *, frame_mass: bool) -> Assembly:
    layers, method = assembly.layers, spec.method
    with located(f"surfaces.{assembly.surface.name}"):
        if frame_mass and method.folding == "dynamic" and any(layer.frame for layer in layers):
            layers = _dynamic(assembly)
        elif frame_mass:
            layers = with_frame_mass(layers, method.specific_heat)
        scale_all = method.folding == "all-layers"
        layers = fold(
            layers, assembly.total, assembly.films, "all-layers" if scale_all else "insulation"
        )
    return replace(assembly, folded=layers)


def _dynamic(assembly: Assembly) -> Layers:
    massive = with_frame_mass(assembly.layers, "mass")
    if not assembly.surface.face.is_envelope:
        return massive
    if assembly.section is None:
        raise InputError(
            'folding = "dynamic" needs the studs computed from a frame profile, not given as a '
            'number. Give the profile and set bridge_values = "computed", or fold another way.'
        )
    counted = [index for index, layer in enumerate(massive) if layer.counted]
    if counted != list(range(counted[0], counted[-1] + 1)):
        raise InputError(
            'folding = "dynamic" needs uncounted layers at an end. Move or count them.'
        )
    target = 1 / (assembly.clear + assembly.studs) - assembly.films.total
    core = drawable(assembly.surface.face.construction, massive)
    fitted = _fit(core, min(target, resistance(core)), assembly.section, assembly.films)
    return (*massive[: counted[0]], *fitted, *massive[counted[-1] + 1 :])


@lru_cache(maxsize=256)
def _fit(layers: Layers, target: float, section: Drawn, films: Films) -> Layers:
    responses = periodic_responses(section, tuple(PERIOD_WEIGHTS))
    return equivalent_wall(layers, target, responses, films)


def _spread(bridges: list[LinearBridge] | None, surface: Surface) -> float:
    """ΔU = Σψ·L·share/A"""
    return sum(one.psi * one.length * one.share for one in bridges or []) / surface.area
