"""The building file format."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from envsim.building.operation import Operation, Schedule, Simulation
from envsim.details.options import ThermalBreak
from envsim.envelope.bridge_values import BridgeTables, OwnBridges, ValueSource
from envsim.envelope.model import FoldingMethod
from envsim.errors import InputError
from envsim.files.schema import (
    Area,
    Conductivity,
    Fraction,
    Length,
    Quantity,
    Schema,
)
from envsim.layers.constructions import ConstructionSpec
from envsim.layers.framing import SpecificHeatRule
from envsim.layers.glazing import Door, Glazing
from envsim.layers.resistances import Convention

_PlanCoordinate = Annotated[float, Quantity("m", -1e4, 1e4, bare_high=1000)]
_PlanPoint = Annotated[list[_PlanCoordinate], Field(min_length=2, max_length=2)]
_Footprint = Annotated[list[_PlanPoint], Field(min_length=3, max_length=500)]
_Size = Annotated[float, Quantity("m", 0.05, 1000, bare_high=50)]
_Offset = Annotated[float, Quantity("m", 0, 1000)]


class Method(Schema):
    u_values: Convention
    folding: FoldingMethod = "insulation"
    specific_heat: SpecificHeatRule = "mass"
    bridge_values: ValueSource = "given"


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


class BalconySpec(Schema):
    name: str | None = None
    on: str
    storey: int
    offset: _Offset
    width: _Size
    depth: Annotated[float, Quantity("m", 0.05, 10, bare_high=10)]
    thermal_break: ThermalBreak = None


class SurfaceSpec(OwnBridges):
    on: list[str] | None = None
    construction: str | None = None
    adiabatic: bool | None = None
    frame_fraction: Fraction | None = None
    panel_area: Area | None = None
    panel_joints: Length | None = None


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
    balconies: list[BalconySpec] = []
    constructions: dict[str, ConstructionSpec]
    glazing: dict[str, Glazing] = {}
    doors: dict[str, Door] = {}
    surfaces: dict[str, SurfaceSpec] = {}
    ground: Ground = Ground()
    operation: Operation = Operation()
    schedules: dict[str, Schedule] = {}
    simulation: Simulation = Simulation()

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
