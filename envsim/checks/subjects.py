"""A construction file and a building, each as elements and constructions to be checked."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, cast

from envsim.building.assemblies import Assembly
from envsim.building.faces import polygon_area
from envsim.building.source import BuildingSource
from envsim.building.thermal import ThermalModel
from envsim.checks.file import ConstructionFile, Sizing
from envsim.checks.results import ElementValues
from envsim.checks.section import Construction
from envsim.checks.sizing import sized_index
from envsim.details.solved import figures
from envsim.details.studs import draw_studs
from envsim.envelope.constructions import ConstructionSpec, resolve_layers
from envsim.envelope.ground import Slab, basement_wall_u, floor_u
from envsim.envelope.layers import Layers, u_value
from envsim.envelope.resistances import Boundary, Element, films
from envsim.errors import InputError
from envsim.files.dotted import with_values
from envsim.files.schema import choose


class Subject(Protocol):
    @property
    def elements(self) -> list[ElementValues]: ...
    @property
    def constructions(self) -> list[tuple[Construction, Boundary]]: ...
    def resized(self, sizing: Sizing, thickness: float | None) -> list[ElementValues]:
        """The elements that hold the sized layer, with it this thick [m] or as it is."""


@dataclass(frozen=True)
class SingleConstruction:
    name: str
    file: ConstructionFile

    @property
    def elements(self) -> list[ElementValues]:
        file, studs = self.file, 0.0
        clear = file.u_value or 0.0
        for construction, _ in self.constructions:
            clear = u_value(construction.layers, construction.films)
            studs = _studs(construction) if file.delta_u is None else 0.0
        effective = clear + studs + (file.delta_u or 0.0)
        if effective <= 0:
            raise InputError("delta_u: brings U to 0 or less. Check its sign.")
        values = file.area, clear, effective, self._with_ground(effective)
        return [ElementValues(self.name, file.element, file.boundary, *values)]

    @cached_property
    def constructions(self) -> list[tuple[Construction, Boundary]]:
        file = self.file
        if not file.layers:
            return []
        element, spec = cast(Element, file.element), ConstructionSpec(layers=file.layers)
        try:
            layers, has_mass = resolve_layers(spec, file.materials, element), True
        except InputError:
            layers, has_mass = resolve_layers(spec, file.materials, element, need_mass=False), False
        layers = tuple(layer for layer in layers if layer.counted)
        surface = films(element, file.boundary)
        return [(Construction(self.name, layers, surface, has_mass, file.area), file.boundary)]

    def resized(self, sizing: Sizing, thickness: float | None) -> list[ElementValues]:
        if sizing.construction is not None:
            raise InputError("construction: is for buildings. Remove it.")
        layers = list(self.file.layers)
        index = sized_index(sizing, layers)
        if thickness is not None:
            layers[index] = layers[index].model_copy(update={"thickness": thickness})
        return replace(self, file=self.file.model_copy(update={"layers": layers})).elements

    def _with_ground(self, nominal: float) -> float | None:
        if not (ground := self.file.ground):
            return None
        sizes = ground.area, ground.perimeter, ground.wall_thickness, ground.depth
        slab = Slab(*sizes, ground.conductivity)
        if self.file.element == "floor":
            return floor_u(slab, nominal)
        return basement_wall_u(slab, nominal, ground.floor_u or nominal)


def _studs(construction: Construction) -> float:
    frames = [layer.frame for layer in construction.layers if layer.frame]
    if not frames:
        return 0.0
    if not all(frame.stud for frame in frames):
        raise InputError(
            "a frame has no profile and the file no delta_u, so its studs would be left out. "
            "Give either."
        )
    drawn = draw_studs(construction.name, construction.layers, construction.films)
    return figures(drawn).delta_u or 0.0


@dataclass(frozen=True)
class WholeBuilding:
    """A building's U-values by ISO 6946, whatever convention its file quotes them in."""

    source: BuildingSource

    @cached_property
    def model(self) -> ThermalModel:
        return self.source.thermal("all")

    @property
    def elements(self) -> list[ElementValues]:
        areas: dict[tuple[str, bool], float] = {}
        for one in self.model.envelope:
            for opening in one.surface.face.openings:
                key = opening.construction, opening.glazed
                areas[key] = areas.get(key, 0.0) + polygon_area(opening.vertices)
        found = [self._opaque(one) for one in self.model.envelope]
        for (name, glazed), area in areas.items():
            kind, u = "window" if glazed else "door", self.model.spec.opening_u(name, glazed)
            found.append(ElementValues(f"{kind} {name}", kind, "outside", area, u, u))
        return found

    @property
    def constructions(self) -> list[tuple[Construction, Boundary]]:
        found: dict[tuple[str, Element, Boundary], tuple[Construction, Boundary]] = {}
        for one in self.model.envelope:
            face, boundary = one.surface.face, _boundary(one)
            if (key := (face.construction, face.element, boundary)) not in found:
                again = any(other[0] == face.construction for other in found)
                name = f"{face.construction} ({one.surface.name})" if again else face.construction
                surface = films(face.element, boundary)
                found[key] = Construction(name, _all_counted(one.layers), surface), boundary
        return list(found.values())

    @property
    def volume(self) -> float:
        layout = self.model.layout
        return sum(layout.volume(zone) for zone in layout.zones if zone.heated)

    def resized(self, sizing: Sizing, thickness: float | None) -> list[ElementValues]:
        used = dict.fromkeys(one.surface.face.construction for one in self.model.envelope)
        if sizing.construction is None:
            raise InputError(f"construction: is missing. Give one of {', '.join(used)}.")
        name, building = choose("construction of the envelope", sizing.construction, used), self
        index = sized_index(sizing, self.model.spec.constructions[name].layers)
        if thickness is not None:
            change = {f"constructions.{name}.layers.{index + 1}.thickness": f"{thickness!r} m"}
            building = WholeBuilding(
                replace(self.source, data=with_values(self.source.data, change))
            )
        own = (one for one in building.model.envelope if one.surface.face.construction == name)
        return list(map(building._opaque, own))

    def _opaque(self, assembly: Assembly) -> ElementValues:
        face, boundary = assembly.surface.face, _boundary(assembly)
        clear, effective = (
            u_value(_all_counted(layers), films(face.element, boundary))
            for layers in (assembly.layers, assembly.folded)
        )
        floor = self.model.ground_floor(assembly)
        values = assembly.surface.area, clear, effective, floor.u_value if floor else None
        return ElementValues(face.name, face.element, boundary, *values)


def _boundary(assembly: Assembly) -> Boundary:
    return cast(Boundary, assembly.surface.face.exposure)


def _all_counted(layers: Layers) -> Layers:
    return tuple(replace(layer, counted=True) for layer in layers)
