"""The building file format."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from envsim.building.bridge_values import BridgeTables, known_keys
from envsim.building.operation import Operation, Schedule, Simulation
from envsim.building.takeoff import LINE_KINDS
from envsim.details.parts import JointSpec
from envsim.envelope.constructions import ConstructionSpec
from envsim.envelope.framing import SpecificHeatRule
from envsim.envelope.glazing import Door, Glazing
from envsim.envelope.materials import Material
from envsim.envelope.resistances import Convention
from envsim.errors import InputError
from envsim.files.schema import (
    Area,
    Chi,
    Conductivity,
    DeltaU,
    Fraction,
    Length,
    Psi,
    Quantity,
    Schema,
)

_PlanCoordinate = Annotated[float, Quantity("m", -1e4, 1e4, bare_high=1000)]
_PlanPoint = Annotated[list[_PlanCoordinate], Field(min_length=2, max_length=2)]
_Footprint = Annotated[list[_PlanPoint], Field(min_length=3, max_length=500)]
_Size = Annotated[float, Quantity("m", 0.05, 1000, bare_high=50)]
_Offset = Annotated[float, Quantity("m", 0, 1000)]


class Method(Schema):
    u_values: Convention
    folding: Literal["insulation", "all-layers", "dynamic"] = "insulation"
    specific_heat: SpecificHeatRule = "mass"
    bridge_values: Literal["given", "computed"] = "given"


class Partition(Schema):
    name: str | None = None
    start: _PlanPoint
    end: _PlanPoint
    storeys: list[int] | None = None
    construction: str = "partition"


class Geometry(Schema):
    footprint: _Footprint
    storey_heights: list[_Size] = Field(min_length=1, max_length=200)
    orientation: Annotated[float, Quantity("°", -360, 360)] = 0.0
    dimensions: Literal["overall-internal", "external"] = "overall-internal"
    partitions: list[Partition] = []
    interior_mass: bool = True


class Zone(Schema):
    footprint: _Footprint | None = None
    storeys: list[int] | None = None
    heated: bool = True
    operation: Operation = Operation()


class OpeningSpec(Schema):
    name: str | None = None
    on: str
    glazing: str | None = None
    door: str | None = None
    ratio: Annotated[float, Quantity("", 0, 1)] | None = None
    storey: int | None = None
    offset: _Offset | None = None
    sill: _Offset | None = None
    width: _Size | None = None
    height: _Size | None = None

    @model_validator(mode="after")
    def _complete(self) -> "OpeningSpec":
        self.require_one("glazing", "door")
        position = [self.offset, self.sill, self.width, self.height]
        if position.count(None) != (0 if self.ratio is None else 4):
            raise InputError("give either ratio, or all of offset, sill, width and height.")
        return self


class LinearBridge(Schema):
    name: str | None = None
    psi: Psi
    length: Length
    share: Fraction = 1.0


class PointBridge(Schema):
    name: str | None = None
    chi: Chi
    count: Annotated[float, Quantity("", 0)] = 1.0
    share: Fraction = 1.0


class SurfaceSpec(Schema):
    on: list[str] | None = None
    construction: str | None = None
    adiabatic: bool | None = None
    delta_u_studs: DeltaU | None = None
    delta_u_junctions: DeltaU | None = None
    delta_u_2d: DeltaU | None = None
    delta_u_3d: DeltaU | None = None
    studs: list[LinearBridge] | None = None
    lines: list[LinearBridge] | None = None
    points: list[PointBridge] | None = None
    frame_fraction: Fraction | None = None
    panel_area: Area | None = None
    panel_joints: Length | None = None

    @model_validator(mode="after")
    def _nothing_twice(self) -> "SurfaceSpec":
        for one, others in {
            "delta_u_studs": ["studs"],
            "delta_u_2d": ["lines"],
            "delta_u_3d": ["points"],
            "delta_u_junctions": ["delta_u_2d", "delta_u_3d", "lines", "points"],
        }.items():
            for other in others:
                if getattr(self, one) is not None and getattr(self, other) is not None:
                    raise InputError(f"{one} and {other} count the same bridges. Remove one.")
        return self

    @property
    def gives_studs(self) -> bool:
        return self.delta_u_studs is not None or self.studs is not None

    @property
    def gives_junctions(self) -> bool:
        given = (self.delta_u_junctions, self.delta_u_2d, self.delta_u_3d, self.lines, self.points)
        return any(value is not None for value in given)


class Ground(Schema):
    temperature: Annotated[float, Quantity("°C", -30, 50)] | None = None
    conductivity: Conductivity = 2.0
    heat_capacity: Annotated[float, Quantity("J/(m³·K)", 2e5, 5e6)] = 2.0e6


class BuildingSpec(BridgeTables):
    name: str = "Building"
    method: Method
    geometry: Geometry
    zones: dict[str, Zone] = {}
    openings: list[OpeningSpec] = []
    materials: dict[str, Material] = {}
    constructions: dict[str, ConstructionSpec]
    glazing: dict[str, Glazing] = {}
    doors: dict[str, Door] = {}
    surfaces: dict[str, SurfaceSpec] = {}
    details: Annotated[dict[str, JointSpec], known_keys("kind of junction", LINE_KINDS)] = {}
    ground: Ground = Ground()
    operation: Operation = Operation()
    schedules: dict[str, Schedule] = {}
    simulation: Simulation = Simulation()
    # Read by the checks, which lie above this package.
    check: dict[str, Any] | None = None

    def zone_operation(self, zone: str) -> Operation:
        """The building's operation with the zone's own values laid over it."""
        own = self.zones[zone].operation if zone in self.zones else Operation()
        base = self.operation
        if zone in self.zones and not self.zones[zone].heated:
            base = Operation(infiltration=base.infiltration)
        update = {key: getattr(own, key) for key in own.model_fields_set}
        for key in update.keys() & {"infiltration", "ventilation"}:
            changed = {name: getattr(update[key], name) for name in update[key].model_fields_set}
            update[key] = getattr(base, key).model_copy(update=changed)
        return base.model_copy(update=update)

    def opening_u(self, name: str, glazed: bool) -> float:
        """Air to air [W/(m²·K)]."""
        return (self.glazing[name] if glazed else self.doors[name]).air_to_air_u
