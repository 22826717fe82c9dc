"""The ψ, χ and ΔU tables that bridges files and building files share."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, cast

from pydantic import BeforeValidator, PlainValidator, model_validator

from envsim.building.faces import Face
from envsim.building.takeoff import LINE_KINDS, POINT_KINDS, Junction
from envsim.errors import InputError, located
from envsim.files.schema import DeltaU, Quantity, Schema, Thickness, choose, plain

DimensionSystem = Literal["internal", "overall-internal", "external"]
BridgeMode = Literal["none", "studs", "junctions", "all"]
BRIDGE_MODES: tuple[BridgeMode, ...] = ("none", "studs", "junctions", "all")

COMPUTED = "computed"
# A number, COMPUTED, or the path of a detail file.
Value = float | str

# Kinds that take another kind's value unless they have their own.
_STAND_INS = {"head": "jamb", "sill": "jamb", "apex": "corner"} | {
    f"{corner}_{level}": "corner"
    for corner in ("corner", "inner_corner")
    for level in ("roof", "ground")
}


def bridge_mode(typed: object) -> BridgeMode:
    return cast(BridgeMode, choose("bridge mode", typed, BRIDGE_MODES))


def _value_reader(unit: str) -> Callable[[object], Value]:
    def read(value: object) -> Value:
        if isinstance(value, str) and plain(value) == COMPUTED:
            return COMPUTED
        if isinstance(value, str) and value.strip().lower().endswith(".toml"):
            return value
        return Quantity(unit, -10, 10).read(value)

    return read


def known_keys(what: str, kinds: Iterable[str]) -> BeforeValidator:
    def tidy(table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        tidied = {choose(what, key, kinds): value for key, value in table.items()}
        if len(tidied) < len(table):
            raise InputError(f"a {what} is given twice. Remove one.")
        return tidied

    return BeforeValidator(tidy)


_PsiTable = Annotated[
    dict[str, Annotated[Value, Quantity("W/(m·K)"), PlainValidator(_value_reader("W/(m·K)"))]],
    known_keys("kind of junction", LINE_KINDS),
]
_ChiTable = Annotated[
    dict[str, Annotated[Value, Quantity("W/K"), PlainValidator(_value_reader("W/K"))]],
    known_keys("kind of point", ("corner", *POINT_KINDS)),
]


class Override(Schema):
    surface: str | None = None
    construction: str | None = None
    psi: _PsiTable = {}
    chi: _ChiTable = {}
    delta_u: DeltaU | None = None

    @model_validator(mode="after")
    def _one_target(self) -> "Override":
        self.require_one("surface", "construction")
        return self


class BridgeTables(Schema):
    psi: _PsiTable = {}
    chi: _ChiTable = {}
    delta_u: dict[str, DeltaU] = {}
    overrides: list[Override] = []
    psi_dimensions: DimensionSystem | None = None
    thickness: dict[str, Thickness] = {}
    share_with_ground: bool = False


@dataclass(frozen=True)
class BridgeValues:
    """The tables with their names matched to a model's surfaces and constructions."""

    tables: BridgeTables
    # Weakest first: by construction, then by surface, each in the order of the file.
    overrides: list[tuple[Literal["construction", "name"], str, Override]]
    delta_u_by_construction: dict[str, float]
    thickness: dict[str, float]

    @classmethod
    def of(
        cls, tables: BridgeTables, surfaces: Iterable[str], constructions: Iterable[str]
    ) -> "BridgeValues":
        surfaces, constructions = list(surfaces), list(constructions)
        overrides: list[tuple[Literal["construction", "name"], str, Override]] = []
        with located("overrides"):
            for one in tables.overrides:
                if one.construction is not None:
                    name = choose("construction", one.construction, constructions)
                    overrides.append(("construction", name, one))
            for one in tables.overrides:
                if one.surface is not None:
                    overrides.append(("name", choose("surface", one.surface, surfaces), one))

        def matched(key: str, table: dict[str, float]) -> dict[str, float]:
            with located(key):
                return {choose("construction", name, constructions): table[name] for name in table}

        delta_u = matched("delta_u", tables.delta_u)
        return cls(tables, overrides, delta_u, matched("thickness", tables.thickness))

    def of_junction(self, junction: Junction) -> Value | None:
        faces = [*(face for face, _ in junction.shares), *junction.interior]
        sources: list[Override | BridgeTables] = [
            override
            for attribute, name, override in reversed(self.overrides)
            if any(getattr(face, attribute) == name for face in faces)
        ]
        for source in (*sources, self.tables):
            table = source.psi if len(junction.ends) == 2 else source.chi
            for kind in (junction.kind, _STAND_INS.get(junction.kind)):
                if kind in table:
                    return table[kind]
        return None

    def delta_u(self, face: Face) -> float | None:
        """The ΔU of studs or fixings on a face [W/(m²·K)], if one is given."""
        for attribute, name, override in reversed(self.overrides):
            if override.delta_u is not None and getattr(face, attribute) == name:
                return override.delta_u
        return self.delta_u_by_construction.get(face.construction)
