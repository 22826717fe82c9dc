"""The detail file format."""

import itertools
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, model_validator

from envsim.conduction import model
from envsim.errors import InputError, located, unknown
from envsim.files.input_warnings import fahrenheit_warning
from envsim.files.keys import declare
from envsim.files.schema import (
    Coordinate,
    Length,
    Psi,
    Quantity,
    Resistance,
    Schema,
    Shorthand,
    Temperature,
    Thickness,
    UValue,
    choose,
    find_name,
    validate,
)
from envsim.files.shown_units import ShownUnits, units_key
from envsim.files.toml import read_toml
from envsim.layers.materials import Material, material_warnings
from envsim.layers.resistances import Flow, void_resistance

Cut = Literal["x_min", "x_max", "y_min", "y_max", "z_min", "z_max"]
_Point = Annotated[list[Coordinate], Field(min_length=2, max_length=3)]
_Pair = Annotated[list[_Point], Field(min_length=2, max_length=2)]
_PlanePoint = Annotated[list[Coordinate], Field(min_length=2, max_length=2)]
_Line = Annotated[list[_PlanePoint], Field(min_length=2)]
# More than this outgrows a workstation. Assumed.
_MOST_UNKNOWNS = 100_000_000
_STILL_AIR = 0.025  # W/(m·K)
_ROOMS = ("inside", "interior", "indoors", "room")
_Thick = Annotated[Thickness, Field(gt=0)]


class StillAir(Schema):
    """The air in a cavity: the way that heat crosses it, and its faces' emissivity."""

    standard: Literal["iso-6946", "iso-15099", "iso-10077-2"] = declare(
        "`iso-6946`, or for a [frame's cavity](details.md#frame-cavities) `iso-15099` or "
        "`iso-10077-2`",
        default="iso-6946",
    )
    flow: Flow = declare("The heat's direction: `horizontal`, `up` or `down`", default="horizontal")
    emissivity: Annotated[float, Quantity("", high=1, positive=True)] = declare(
        "Of the cavity's faces", default=0.9
    )
    ventilated: bool = declare("A frame's cavity is slightly ventilated", default=False)
    upright: bool = declare("For ISO 15099: the section is a plan, as a jamb's is", default=False)

    @property
    def is_iterated(self) -> bool:
        """Whether its conductivity follows from its own shape and temperatures."""
        return self.standard != "iso-6946"

    @model_validator(mode="after")
    def _suits_its_standard(self) -> "StillAir":
        others = {"flow", "thickness", "width"} if self.is_iterated else {"ventilated"}
        others |= set() if self.standard == "iso-15099" else {"upright"}
        if idle := sorted(others & self.model_fields_set):
            raise InputError(f"{idle[0]}: is not used by {self.standard}. Remove one of the two.")
        return self


class Cavity(StillAir):
    thickness: _Thick | None = declare(
        "Along the flow", default=None, absent="needed by ISO 6946", usual=(0.0005, 2)
    )
    width: Length | None = declare(
        "Across the flow", default=None, absent="wide", usual=(0.0005, 20)
    )

    @model_validator(mode="after")
    def _has_a_size(self) -> "Cavity":
        if not (self.thickness or self.is_iterated):
            raise InputError("thickness: is missing. Give it, or a frame cavity's standard.")
        return self


class DetailMaterial(Material):
    cavity: Cavity | None = declare("Still air, in place of a conductivity", default=None)

    @model_validator(mode="after")
    def _has_conductivity(self) -> "DetailMaterial":
        if self.cavity or not self.vacuum:
            self.require_one("conductivity", "cavity")
        return self

    def solid(self) -> model.SolidProperties:
        capacity = (self.density or 0.0) * (self.specific_heat or 0.0)
        if not (void := self.cavity):
            return model.SolidProperties(self.centre_conductivity, capacity)
        if not void.thickness:
            # Until it is iterated.
            return model.SolidProperties(_STILL_AIR, capacity)
        resistance = void_resistance(void.thickness, void.width, void.flow, void.emissivity)
        return model.SolidProperties(void.thickness / resistance, capacity)


class FacingResistances(Schema):
    """Surface resistances by the way that a face looks."""

    upright: Resistance = declare("Of upright faces", usual=(0, 10))
    facing_up: Resistance = declare("Of faces that look up", usual=(0, 10))
    facing_down: Resistance = declare("Of faces that look down", usual=(0, 10))


def _resistances(value: object) -> tuple[float, float, float]:
    if isinstance(value, Mapping):
        table = validate(FacingResistances, value)
        return table.upright, table.facing_up, table.facing_down
    same = Quantity("m²·K/W", 0, 100).read(value)
    return same, same, same


def _one_or_more(depth: int) -> Shorthand:
    """Take a single thing, which is lists nested `depth` deep, for a list of one."""

    def as_list(value: Any) -> Any:
        inner = value
        for _ in range(depth):
            inner = inner[0] if isinstance(inner, list | tuple) and inner else []
        return value if isinstance(inner, list | tuple) else [value]

    return Shorthand(as_list, ("array",))


class FaceSpec(Schema):
    """A stretch of the surface that has a film of its own."""

    name: str = declare("Its heat flow is given under this name", default="")
    along: _Line = declare("Its corners, which lie on the solid's outline")
    film: Annotated[float, Quantity("W/(m²·K)", 0, 1e6)] = declare(
        "Its coefficient; with `radiation`, that of convection alone", usual=(0, 10_000)
    )
    radiation: Literal["surroundings", "enclosure"] | None = declare(
        "To black `surroundings` as warm as the air; or in an `enclosure`, to those and to the "
        "other such faces, by view factors",
        default=None,
    )
    emissivity: Annotated[float, Quantity("", high=1, positive=True)] = declare(
        "For its radiation", default=0.9
    )

    @model_validator(mode="after")
    def _passes_heat(self) -> "FaceSpec":
        if not (self.film or self.radiation):
            raise InputError("film: is 0. To make a face adiabatic, keep the air away from it.")
        if "emissivity" in self.model_fields_set and not self.radiation:
            raise InputError("emissivity: counts only with radiation. Give that, or remove it.")
        return self

    def films(self) -> Iterator[model.Film]:
        for start, end in itertools.pairwise(map(tuple, self.along)):
            if start != end:
                # A film of 0 has radiation, which is added when the detail is settled.
                yield model.Film((start, end), 1 / (self.film or 1.0), self.name)


class EnvironmentSpec(Schema):
    temperature: Temperature = declare("Of its air", usual=(-60, 1200))
    surface_resistance: Annotated[
        tuple[float, float, float], Quantity("m²·K/W", usual=(0, 10)), PlainValidator(_resistances)
    ] = declare(
        "0 fixes the surface. It may be a table of `upright`, `facing_up` and `facing_down`"
    )
    at: Annotated[list[_PlanePoint], _one_or_more(1)] = declare(
        "Points in [air without shapes](details.md#air-without-shapes)", default=[]
    )
    along: Annotated[list[_Line], _one_or_more(2)] = declare(
        "Lines along the faces that it touches", default=[]
    )
    faces: list[FaceSpec] = declare(
        "Stretches with [films of their own](details.md#films-and-radiation)", default=[]
    )


def _cavities(value: object) -> str | StillAir:
    if isinstance(value, str):
        return value
    if not isinstance(value, Mapping):
        raise InputError('give a material, "adiabatic", or a table such as { flow = "up" }.')
    return validate(StillAir, value)


class DrawingSpec(Schema):
    file: str = declare(
        "A DXF of any version, as text or binary, or a [THERM file](therm.md). A DWG must be "
        "saved as DXF first"
    )
    unit: Literal["mm", "cm", "dm", "m", "in", "ft"] | None = declare(
        "`mm`, `cm`, `dm`, `m`, `in` or `ft`. Needed if the drawing states none",
        default=None,
        absent="the drawing's",
    )
    fills: dict[str, str] = declare("The material or environment of each layer", min_length=1)
    ignore: list[str] = declare(
        "Layers to leave out. Any other layer without a fill is named in a warning", default=[]
    )
    cavities: Annotated[str | StillAir | None, PlainValidator(_cavities)] = declare(
        'What fills the enclosed spaces: a material, `"adiabatic"`, or still air as a table '
        "with `flow` and `emissivity`. Without it they pass no heat, and a warning says so",
        default=None,
    )


class ShapeSpec(Schema):
    fill: str = declare("A material or an environment")
    name: str = declare("For messages", default="")
    box: _Pair | None = declare("Two opposite corners", default=None)
    polygon: list[_Point] | None = declare("In 2D, its corners, in place of `box`", default=None)
    holes: list[list[_Point]] = declare("Polygons that are cut out of it", default=[])

    @model_validator(mode="after")
    def _one_kind(self) -> "ShapeSpec":
        self.require_one("box", "polygon")
        if self.box and self.holes:
            raise InputError("only a polygon has holes. Cover the box with a later shape instead.")
        if self.box and len(self.box[0]) != len(self.box[1]):
            raise InputError("the box mixes 2D and 3D. Give both corners as many coordinates.")
        return self

    def shape(self, fills: list[str]) -> model.Shape:
        fill = find_name(self.fill, fills) or self.fill
        if self.box:
            corners = tuple(map(min, *self.box)), tuple(map(max, *self.box))
            return model.Shape(fill, box=corners, name=self.name)
        rings = [tuple(map(tuple, ring)) for ring in (self.polygon or [], *self.holes)]
        return model.Shape(fill, polygon=rings[0], holes=tuple(rings[1:]), name=self.name)


def _extent(value: object) -> float:
    is_area = isinstance(value, str) and value.strip().endswith(("2", "²")) and "m" in value
    return Quantity("m²" if is_area else "m", 0).read(value)


_Extent = Annotated[float, Quantity(""), PlainValidator(_extent)]


class Flanking(Schema):
    """An element or junction whose own heat flow ψ or χ is measured against."""

    name: str = declare("For tables", default="")
    u_value: UValue | None = declare("Its U, which is multiplied by its size", default=None)
    through: _Pair | None = declare("Two points, between which its layers give its U", default=None)
    psi: Psi | None = declare("For a line in a 3D detail, its ψ", default=None)
    cut: Cut | None = declare(
        "The cut end of a 3D detail whose section gives its flow", default=None
    )
    internal: _Extent | None = declare(
        "Its length or area, measured inside", default=None, usual=(0, 3000)
    )
    external: _Extent | None = declare("The same, measured outside", default=None, usual=(0, 3000))
    overlap: bool = declare("Whether it lies over other elements, and is taken off", default=False)

    @model_validator(mode="after")
    def _complete(self) -> "Flanking":
        self.require_one("u_value", "through", "psi", "cut")
        if self.internal is None and self.external is None:
            raise InputError("give its internal or external length or area, or both.")
        return self


class Detail(Schema):
    """The tables of a detail file."""

    title: str = declare("For the printout and pictures", default="")
    units: ShownUnits = units_key()
    materials: dict[str, DetailMaterial] = declare(
        "As in [constructions](constructions.md#materials), but none is taken from the library "
        "unless `based_on` says so"
    )
    environments: dict[str, EnvironmentSpec] = declare(
        "The airs around it, by name, below", min_length=1
    )
    drawing: DrawingSpec | None = declare("Shapes [from a DXF file](drawings.md)", default=None)
    shapes: list[ShapeSpec] = declare("The solids and airs, below", default=[])
    hairline: Annotated[float, Quantity("m", 0, 0.02, bare_high=0.02)] = declare(
        "A narrower gap between shapes is refused as a slip, or closed in a drawing",
        default=model.HAIRLINE,
    )
    probes: dict[str, _Point] = declare("Named points", default={})
    flanking: list[Flanking] = declare("What ψ or χ is measured against, below", default=[])
    paths: list[Flanking] = declare(
        "The same keys, for the area-weighted 1D value", default=[], absent="the flanking"
    )
    inside: list[str] | None = declare(
        "The environments that are indoors", default=None, absent="`inside`, or all but the coldest"
    )
    compare_with: dict[str, Annotated[float, Quantity("", 0, usual=(0, 1000))]] = declare(
        "Another program's heat flows through named faces [W/m], to print beside ours", default={}
    )
    repeats: bool = declare(
        "The section repeats without end along y; for boxes only", default=False
    )
    tolerance: Annotated[float, Quantity("", 1e-6, 0.2)] = declare(
        "For heat flows", default=model.DEFAULT_TOLERANCE
    )
    temperature_tolerance: Annotated[float, Quantity("K", 1e-6, 10)] | None = declare(
        "For temperatures. Without it, half of `tolerance` times their range", default=None
    )
    max_unknowns: int = declare(
        "A finer mesh is not tried", default=model.DEFAULT_MAX_UNKNOWNS, gt=0
    )

    @model_validator(mode="after")
    def _has_shapes(self) -> "Detail":
        if not (self.shapes or self.drawing):
            raise InputError("shapes: is missing. Add [[shapes]], or a [drawing].")
        named = {face.name for air in self.environments.values() for face in air.faces}
        for name in self.compare_with.keys() - named:
            raise InputError(f"compare_with: {unknown('face', name, sorted(named - {''}))}")
        return self

    def warnings(self) -> Iterator[tuple[str, str]]:
        yield from material_warnings(self.materials)
        for name, air in self.environments.items():
            if name.casefold() in _ROOMS and (warning := fahrenheit_warning(air.temperature)):
                yield f"environments.{name}.temperature", warning
        if self.drawing:
            for layer in (
                name for name in self.drawing.ignore if find_name(name, self.drawing.fills)
            ):
                yield (
                    "drawing.ignore",
                    f"'{layer}' has a fill too, which holds. Remove one of the two.",
                )
        if self.max_unknowns > _MOST_UNKNOWNS:
            yield "max_unknowns", f"{self.max_unknowns:,} may need more memory than there is."

    def model(self, first_listed: int = 0) -> model.Model:
        """The solver's model of the listed shapes. `load_detail` turns a drawing into shapes."""
        fills = [*self.materials, *self.environments]
        return model.Model(
            {name: material.solid() for name, material in self.materials.items()},
            {
                name: model.Environment(
                    air.temperature,
                    air.surface_resistance,
                    tuple(film for face in air.faces for film in face.films()),
                )
                for name, air in self.environments.items()
            },
            tuple(shape.shape(fills) for shape in self.shapes),
            {name: tuple(point) for name, point in self.probes.items()},
            self.repeats,
            self.tolerance,
            self.max_unknowns,
            self.hairline,
            first_listed,
            self.temperature_tolerance,
        )

    def inside_names(self) -> list[str]:
        """The environments that are indoors: as listed, or "inside", or all but the coldest."""
        if self.inside is not None:
            with located("inside"):
                return [choose("environment", name, self.environments) for name in self.inside]
        if len(self.environments) == 2 and (name := find_name("inside", self.environments)):
            return [name]
        coldest = min(air.temperature for air in self.environments.values())
        return [name for name, air in self.environments.items() if air.temperature > coldest]


def read_detail(source: Path | Mapping[str, Any]) -> Detail:
    if isinstance(source, Mapping):
        return validate(Detail, source)
    with located(source):
        return validate(Detail, read_toml(source))
