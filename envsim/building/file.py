"""A building file as read."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from envsim.building.envelope import envelope_of
from envsim.building.in_use import check_operation
from envsim.building.layout import Layout, lay_out
from envsim.building.schema import BuildingSpec
from envsim.building.side_constructions import with_usual_covering
from envsim.envelope.input_file import InputFile, Tables, own_tables, split_designs
from envsim.envelope.model import Envelope
from envsim.errors import InputError, located
from envsim.files.input_warnings import give_warnings
from envsim.files.reads import recording
from envsim.files.schema import find_name, validate
from envsim.files.toml import read_toml


@dataclass(frozen=True)
class BuildingFile(InputFile):
    """A building file, with the layout and the envelope that follow from it."""

    named_tables = ("materials", "constructions", "glazing", "doors", "schedules")
    computing_key = "method.bridge_values"
    usual_sizing = "each-surface"

    @classmethod
    def read(cls, path: Path) -> "BuildingFile":
        tables = read_toml(path)
        if "building" in tables and "geometry" not in tables:
            raise InputError(f"{path}: is a study. Give the building file that it names.")
        return cls.of(path, tables)

    @classmethod
    def of(cls, path: Path, tables: Tables) -> "BuildingFile":
        """A building from its tables. `path` names it in messages, and its folder starts paths."""
        data, designs = split_designs(own_tables(tables), path)
        return cls(path, data if find_name("name", data) else {"name": path.stem, **data}, designs)

    @cached_property
    def _completed(self) -> tuple[BuildingSpec, list[str]]:
        with located(self.path):
            return with_usual_covering(validate(BuildingSpec, self.data))

    @property
    def spec(self) -> BuildingSpec:
        return self._completed[0]

    @property
    def name(self) -> str:
        return self.spec.name

    @cached_property
    def layout(self) -> Layout:
        with located(self.path):
            with recording(self.reads):
                layout = lay_out(self.spec)
            with recording(None):
                check_operation(self.spec, layout)
            return layout

    @cached_property
    def envelope(self) -> Envelope:
        give_warnings(self.spec, self.path)
        with located(self.path), recording(self.reads):
            return envelope_of(self.spec, self.layout, self.path.parent, self._completed[1])

    def sizable_layers(self, construction: str) -> list[str]:
        layers = self.spec.constructions[construction].layers
        return [layer.label if layer.material else "" for layer in layers]
