"""The format of a construction file, and of a building's `[check]` table."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field, PlainValidator, WithJsonSchema, model_validator

from envsim.checks.code import CodeChoice, CodeElement
from envsim.envelope.input_file import SizingCriterion
from envsim.errors import InputError
from envsim.files.input_warnings import fahrenheit_warning
from envsim.files.keys import declare
from envsim.files.schema import (
    Area,
    Conductivity,
    DeltaU,
    Length,
    Quantity,
    Resistance,
    Schema,
    Shorthand,
    Temperature,
    Thickness,
    UValue,
)
from envsim.files.shown_units import SaysUnits, ShownUnits, units_key
from envsim.files.units import has_unit, to_si
from envsim.layers.constructions import LayerSpec, layer_warnings
from envsim.layers.materials import Material, material_warnings
from envsim.layers.resistances import Boundary

# No air that is checked is this dry, so a figure below it is a mistake [%]. Assumed.
_DRIEST = 5
# A design cold lies no further than this below its coldest month [K]. Assumed.
_MILDEST_MONTH = 25
# Film coefficients start above this, and surface resistances end below it.
_LARGEST_FILM = 1.5


def read_humidity(value: object) -> float:
    """A relative humidity from 0 to 1, typed as 0.8, 80 or "80 %"."""
    number = to_si(value, "")
    percent = 100 * number if has_unit(value) or number < 1 else number
    if not _DRIEST <= percent <= 100:
        raise InputError(
            f"{value!r} is ambiguous or impossible as a relative humidity. "
            f'Write it in per cent, from {_DRIEST} to 100, such as "80 %".'
        )
    return percent / 100


_ALL_YEAR = Shorthand(lambda v: v if isinstance(v, list) else [v] * 12, ("number", "string"))
Humidity = Annotated[
    float,
    Quantity("", 0, 1),
    PlainValidator(read_humidity),
    # A bare number may be in per cent.
    WithJsonSchema({"type": ["number", "string"], "minimum": 0, "maximum": 100}),
]
AIR_TEMPERATURE = Quantity("°C", -70, 70)
_TWELVE = Field(min_length=12, max_length=12)


class Air(Schema):
    temperature: Temperature = declare("Of the air", usual=(-60, 1200))
    humidity: Humidity | None = declare("Its relative humidity", default=None)

    @model_validator(mode="after")
    def _humid_air_is_ambient(self) -> "Air":
        if self.humidity is not None:
            AIR_TEMPERATURE.read(self.temperature)
        return self


class Conditions(Schema):
    """The steady inside and outside air in which a construction is checked."""

    inside: Air = declare("Its `temperature`, and optionally `humidity`")
    outside: Air = declare("The same")
    coldest_month: Annotated[float, AIR_TEMPERATURE] | None = declare(
        "The outside air's mean in that month. Mould is judged at it, and dew at `outside`",
        default=None,
        absent="`outside.temperature`",
        usual=(-45, 30),
    )
    temperatures: Literal["air", "surface"] = declare(
        "Whether those are of the `air` or of the `surface`", default="air"
    )
    inside_resistance: Resistance | None = declare(
        "If it is given, it holds for mould too",
        default=None,
        absent="ISO 6946's; for mould 0.25",
        usual=(0.02, 1.5),
    )
    method: Literal["iso-13788", "absolute-humidity"] = declare(
        "`iso-13788` or `absolute-humidity`", default="iso-13788"
    )

    @model_validator(mode="after")
    def _consistent(self) -> "Conditions":
        humid = self.inside.humidity is not None
        if self.temperatures == "surface" and (humid or self.inside_resistance is not None):
            raise InputError(
                'humidity and inside_resistance need temperatures = "air". Remove them, or '
                "give the air's temperatures."
            )
        needs_humidity = self.method == "absolute-humidity" or self.coldest_month is not None
        if not humid and (needs_humidity or self.outside.humidity):
            raise InputError("inside.humidity is missing. Add it.")
        return self

    def warnings(self) -> Iterator[tuple[str, str]]:
        for side, air in (("inside", self.inside), ("outside", self.outside)):
            if self.temperatures == "air" and (warning := fahrenheit_warning(air.temperature)):
                yield f"{side}.temperature", warning
        warmest = min(self.inside.temperature, self.outside.temperature + _MILDEST_MONTH)
        if (month := self.coldest_month) is not None and month > warmest:
            yield (
                "coldest_month",
                f'{month:g} °C is no cold month here. For °F, write "{month:g} °F".',
            )
        if (film := self.inside_resistance or 0) > _LARGEST_FILM:
            yield (
                "inside_resistance",
                f"{film:g} m²·K/W looks like a film coefficient in W/(m²·K). If it is one, write "
                f"its inverse, {1 / film:.3g}.",
            )


class MonthlyAir(Schema):
    temperature: Annotated[list[Annotated[float, AIR_TEMPERATURE]], _TWELVE, _ALL_YEAR] = declare(
        "For each of 12 months, or one for all"
    )
    humidity: Annotated[list[Humidity], _TWELVE, _ALL_YEAR] = declare(
        "For each of 12 months, or one for all"
    )


class Interstitial(Schema):
    """Where the monthly airs for interstitial condensation come from."""

    weather: str | None = declare("The year that gives the outside air", default=None)
    table: str | None = declare("A table of monthly figures, in place of `weather`", default=None)
    outside: MonthlyAir | None = declare(
        "12 values of `temperature` and `humidity`, in place of `weather`", default=None
    )
    inside: MonthlyAir | None = declare(
        "The same for the inside, where one value stands for 12", default=None
    )
    occupancy: Literal["normal", "high"] | None = declare(
        "`normal` or `high`, in place of `inside`", default=None
    )
    roof_colder_by: Annotated[float, Quantity("K", 0, 15)] | None = declare(
        "How much colder than the air a roof is, under the sky. ISO 13788 takes 2 K. If it is "
        "not given, a roof that passes only without those 2 K gets a warning",
        default=None,
        absent="0",
    )
    water_limit: Annotated[float, Quantity("kg/m²", 0, 20)] | None = declare(
        "The most water that a construction may hold in any month, though it dries out",
        default=None,
        absent="no verdict",
        usual=(0, 5),
    )

    @model_validator(mode="after")
    def _complete(self) -> "Interstitial":
        self.require_one("weather", "table", "outside")
        if self.table is None or (self.inside and self.occupancy):
            self.require_one("inside", "occupancy")
        return self


class Sizing(Schema):
    """The layer whose least thickness is sought, and the U that it must meet."""

    layer: str = declare("The layer to size")
    construction: str | None = declare(
        "In a building or an IDF, the construction that holds it", default=None
    )
    target: UValue | None = declare(
        "For U with its bridges", default=None, absent="the code's limit", usual=(0.03, 6)
    )
    criterion: SizingCriterion | None = declare(
        "Whether `each-surface` of the construction must meet the target, or their "
        "`area-weighted` mean. Computed bridges are solved anew for each thickness that is "
        "tried",
        default=None,
        absent="the first; for an IDF the second",
    )
    step: Annotated[Thickness, Field(gt=0)] = declare(
        "What the thickness is rounded up to", default=0.01, usual=(0.0001, 0.1)
    )


class Requests(Schema):
    """What is to be checked."""

    code: CodeChoice | None = declare("The limits to check against", default=None)
    conditions: Conditions | None = declare(
        "The steady airs, for surface temperatures and mould", default=None
    )
    interstitial: Interstitial | None = declare(
        "The monthly airs, for condensation inside the construction", default=None
    )
    sizing: Sizing | None = declare("The thickness to find", default=None)

    @model_validator(mode="after")
    def _sizing_has_an_aim(self) -> "Requests":
        if self.sizing and self.sizing.target is None and self.code is None:
            raise InputError("sizing: needs a target U-value or a [code]. Add either.")
        return self

    def warnings(self) -> Iterator[tuple[str, str]]:
        steady = self.conditions
        if (
            self.interstitial
            and steady
            and steady.outside.humidity
            and steady.method == "iso-13788"
        ):
            yield (
                "conditions.outside.humidity",
                "counts for nothing, as the vapour profile is that of the year's wettest month.",
            )


class GroundSpec(Schema):
    """The slab or basement that a lone floor or wall is part of, for ISO 13370."""

    area: Area = declare("Of the floor")
    perimeter: Length = declare("Its exposed edge", usual=(1, 3000))
    depth: Annotated[float, Quantity("m", 0, 50)] = declare(
        "Of the floor below the ground", default=0.0, usual=(0, 15)
    )
    wall_thickness: Thickness = declare("Of the outer walls", default=0.3)
    conductivity: Conductivity = declare("Of the soil", default=2.0, usual=(0.3, 5))
    floor_u: UValue | None = declare(
        "For a basement wall, the U of its floor", default=None, absent="the wall's own"
    )


class ConstructionFile(Requests, SaysUnits):
    title: str = declare("For the printout", default="", absent="the file's name")
    units: ShownUnits = units_key()
    element: CodeElement = declare("`wall`, `roof`, `floor`, `window`, `door` or `glazed-facade`")
    boundary: Boundary = declare(
        "What it adjoins: `outside`, `unheated` or `ground`", default="outside"
    )
    layers: list[LayerSpec] = declare("See [constructions](constructions.md#layers)", default=[])
    materials: dict[str, Material] = declare(
        "See [constructions](constructions.md#materials)", default={}
    )
    u_value: UValue | None = declare("In place of `layers`", default=None)
    delta_u: DeltaU | None = declare(
        "What all its bridges add, apart from the `fixings` of its layers",
        default=None,
        absent="that of its studs",
    )
    area: Area | None = declare("For the heat flow", default=None, usual=(0.01, 20_000))
    ground: GroundSpec | None = declare("For ISO 13370, below", default=None)

    @model_validator(mode="after")
    def _complete(self) -> "ConstructionFile":
        opaque = self.element in ("wall", "roof", "floor")
        if bool(self.layers) == (self.u_value is not None) or (self.layers and not opaque):
            raise InputError("give either u_value or, for a wall, roof or floor, layers.")
        if not self.layers and (self.conditions or self.interstitial or self.sizing):
            raise InputError("conditions, interstitial and sizing need layers. Add them.")
        if self.ground and (self.boundary != "ground" or self.element not in ("wall", "floor")):
            raise InputError('ground: is for a wall or floor with boundary = "ground". Remove it.')
        if self.ground and self.element == "wall" and not self.ground.depth:
            raise InputError("ground.depth: a basement wall needs its depth below ground. Add it.")
        return self

    def warnings(self) -> Iterator[tuple[str, str]]:
        yield from super().warnings()
        yield from self.bare_number_warnings()
        yield from material_warnings(self.materials)
        yield from layer_warnings(self.layers, self.materials)
        if self.interstitial and self.interstitial.roof_colder_by and self.element != "roof":
            yield "interstitial.roof_colder_by", f"counts for nothing in a {self.element}."
