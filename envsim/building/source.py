"""A building file as read, its designs, and changes made to it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from envsim.building.bridge_values import BridgeValues, bridge_mode
from envsim.building.layout import lay_out
from envsim.building.spec import BuildingSpec
from envsim.building.thermal import ThermalModel, thermal_model
from envsim.envelope.constructions import resolve_layers
from envsim.errors import InputError, located, unknown, warn
from envsim.files.dotted import flatten, with_values
from envsim.files.schema import choose, find_name, plain, validate
from envsim.files.toml import read_toml

_NAMED_TABLES = ("materials", "constructions", "glazing", "doors", "schedules")
_USED_BY_DEFAULT = ("wall", "roof", "floor", "intermediate_floor", "partition", "steel")


@dataclass(frozen=True)
class BuildingSource:
    path: Path
    data: Mapping[str, Any]
    designs: Mapping[str, Mapping[str, Any]]

    @classmethod
    def read(cls, path: Path) -> "BuildingSource":
        data = read_toml(path)
        designs = data.pop(find_name("designs", data) or "designs", {})
        if not isinstance(designs, dict) or not all(isinstance(d, dict) for d in designs.values()):
            raise InputError(f"{path}: designs: give each as a table, such as [designs.better].")
        return cls(
            path, {"name": path.stem, **data} if not find_name("name", data) else data, designs
        )

    @cached_property
    def spec(self) -> BuildingSpec:
        with located(self.path):
            return validate(BuildingSpec, self.data)

    def changed(self, design: str | None, values: Mapping[str, Any]) -> "BuildingSource":
        """A copy with a design applied, and then dotted paths set."""
        result = self
        with located(self.path):
            if design is not None:
                result = result._with(self._design(design, []))
            if values:
                _refuse_unused_entries(result.data, with_values(result.data, values))
                result = result._with(values)
        return result

    def thermal(self, mode: str) -> ThermalModel:
        chosen = bridge_mode(mode)
        with located(self.path):
            return thermal_model(self.spec, chosen, self.path.parent)

    def _design(self, name: str, heirs: list[str]) -> dict[str, Any]:
        name = choose("design", name, self.designs)
        if name in heirs:
            raise InputError(f"designs.{name}: extends itself, in the end. Remove one extends.")
        values = flatten(self.designs[name])
        parent = values.pop("extends", None)
        return (self._design(parent, [*heirs, name]) if parent else {}) | values

    def _with(self, values: Mapping[str, Any]) -> "BuildingSource":
        if not values:
            return self
        result = replace(self, data=with_values(self.data, values))
        if result.spec.method.bridge_values == "given" and (
            (result.spec.constructions, result.spec.materials)
            != (self.spec.constructions, self.spec.materials)
        ):
            _warn_of_stale_values(self, result)
        return result

    @cached_property
    def _tabulated(self) -> dict[str, tuple[object, object]]:
        """For each surface with a given ΔU: that value, and the layers it stands for."""
        spec, found = self.spec, {}
        surfaces = lay_out(spec).surfaces
        values = BridgeValues.of(spec, (one.name for one in surfaces), spec.constructions)
        for surface in surfaces:
            given, face = surface.given, surface.face
            if given.gives_studs or given.gives_junctions or values.delta_u(face) is not None:
                construction = spec.constructions[face.construction]
                with located(f"constructions.{face.construction}"):
                    layers = resolve_layers(construction, spec.materials, face.element)
                conduction = [
                    (one.thickness, one.resistance, one.frame and one.frame.stud) for one in layers
                ]
                found[surface.name] = ((given, values.delta_u(face)), conduction)
        return dict(found)


def _refuse_unused_entries(before: Mapping[str, Any], after: Mapping[str, Any]) -> None:
    """A mistyped name would make an entry that nothing uses, so the change would do nothing."""
    for key, table in after.items():
        if plain(key) in _NAMED_TABLES and isinstance(table, Mapping):
            for name in table.keys() - before.get(key, {}).keys():
                if plain(name) not in map(plain, (*_USED_BY_DEFAULT, *_texts(after))):
                    error = unknown(f"entry of {key}", name, before.get(key, {}))
                    raise InputError(f"{error} To add one, use it in the same change.")


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for part in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(part)


def _warn_of_stale_values(before: BuildingSource, after: BuildingSource) -> None:
    stale = [
        name
        for name, (given, layers) in after._tabulated.items()
        if (old := before._tabulated.get(name)) and old[0] == given and old[1] != layers
    ]
    if stale:
        warn(
            f"{after.path}: the layers of {', '.join(stale)} were changed but their tabulated ΔU "
            "was not, so those bridge values no longer apply. Give new ones, or set "
            'method.bridge_values = "computed".'
        )
