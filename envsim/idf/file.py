"""The user's model together with its bridges file."""

import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from envsim.envelope.input_file import InputFile, Tables, own_tables, split_designs
from envsim.envelope.model import Envelope
from envsim.errors import located, warn
from envsim.files.input_warnings import give_warnings
from envsim.files.reads import recording
from envsim.files.schema import find_name, normalise_key, validate
from envsim.files.toml import read_toml
from envsim.idf.envelope import ReadModel
from envsim.idf.inputs.added_objects import with_objects
from envsim.idf.inputs.field_changes import field_value, with_fields
from envsim.idf.inputs.field_warnings import field_warnings
from envsim.idf.inputs.layer_changes import Sizes
from envsim.idf.inputs.schema import BridgesFile
from envsim.idf.objects.construction_sets import (
    with_assigned_constructions,
    without_assigned_constructions,
)
from envsim.idf.objects.constructions import without_injection
from envsim.idf.objects.equipment import equipment_notes
from envsim.idf.objects.existing_bridges import without_bridges
from envsim.idf.objects.surfaces import check_fields_fit_version
from envsim.idf.objects.zones import is_ours
from envsim.idf.syntax.document import Document
from envsim.idf.upgrade.upgrader import Upgrader

_LEAVE_BRIDGES_ALONE = {"idf", "idf_objects", "size_on", "heated", "inside", "unheated", "check"}
_HOLDS_BRIDGES = (
    "keeps any bridges that envsim has folded into it, in every mode. They count in its loads, "
    "but not in H_TB or the junctions' loss."
)


@dataclass(frozen=True)
class IdfFile(InputFile):
    """A model with its bridges file, which `path`, `data` and dotted paths refer to."""

    model_path: Path
    # The model without any earlier injection, and as it was read if it had one.
    original: Document
    as_injected: Document | None
    has_bridges_file: bool
    # The massless layers' thicknesses as first stated, so that a later one changes the resistance.
    sizes: Sizes = field(default_factory=dict)
    # What takes it to the engine's version, if it is to be run.
    upgrader: Upgrader | None = None

    named_tables = ("materials",)
    computing_key = "bridge_values"
    # Such a model has slivers of wall whose U no insulation can bring down.
    usual_sizing = "area-weighted"

    @classmethod
    def of(cls, model: Path, document: Document, bridges: Path | Tables | None) -> "IdfFile":
        """Pair the model from this path with its bridges file, or that file's tables."""
        if isinstance(bridges, Path):
            path, tables = bridges, read_toml(bridges)
        else:
            path, tables = Path("bridges") if bridges else model, own_tables(bridges or {})
        with located(model):
            original = without_assigned_constructions(without_injection(document))
        as_injected = None if original is document else document
        return cls(
            path, *split_designs(tables, path), model, original, as_injected, bridges is not None
        )

    @property
    def name(self) -> str:
        return self.model_path.stem

    @cached_property
    def spec(self) -> BridgesFile:
        with located(self.path):
            return validate(BridgesFile, self.data)

    @property
    def _kept_injection(self) -> Document | None:
        """The model with its earlier bridges, unless anything is said of new ones."""
        says_more = self.has_bridges_file or self.spec.model_fields_set - _LEAVE_BRIDGES_ALONE
        return None if says_more else self.as_injected

    @cached_property
    def _with_fields(self) -> Document:
        """The model with the file's objects added and its fields set, before any upgrade."""
        with located(self.path):
            added = with_objects(
                self._kept_injection or self.original, self.spec.idf_objects, self.path.parent
            )
            changed = with_fields(added, self.spec.idf)
        for warning in field_warnings(added, changed, self.spec.idf):
            warn(f"{self.path}: {warning}")
        return changed

    @cached_property
    def document(self) -> Document:
        """The model with the fields that the file sets, and upgraded if it is to be."""
        document = self._with_fields
        with located(self.model_path):
            check_fields_fit_version(document)
            document = self.upgrader.upgraded(document).document if self.upgrader else document
            document = with_assigned_constructions(document)
        return without_bridges(document) if self.spec.existing_bridges == "replace" else document

    @cached_property
    def model(self) -> ReadModel:
        give_warnings(self.spec, self.path)
        with recording(self.reads):
            return ReadModel(self.model_path, self.document, self.spec, self.path, self.sizes)

    @cached_property
    def envelope(self) -> Envelope:
        with recording(self.reads):
            envelope = self.model.envelope
        notes = equipment_notes(self.document, names_heated_zones=bool(self.spec.heated))
        if holds_bridges := bool(self._kept_injection or is_ours(self.document)):
            on_top = " Those that are given now come on top." * self.has_bridges_file
            notes = [*notes, _HOLDS_BRIDGES + on_top]
        elif self.as_injected:
            notes = [*notes, "held bridges from an earlier injection, which these replace."]
        located_notes = (f"{self.model_path}: {note}" for note in notes)
        return replace(
            envelope,
            notes=(*located_notes, *envelope.notes),
            needs_no_psi=holds_bridges and not self.has_bridges_file,
        )

    @property
    def files(self) -> list[Path]:
        return [self.model_path, self.path]

    @property
    def origin(self) -> object:
        return self.path if self.path == self.model_path else f"{self.model_path} with {self.path}"

    def sizable_layers(self, construction: str) -> list[str]:
        return self.model.changes.sizable(construction)

    def layers_path(self, construction: str) -> str:
        key = "build_up" if self.model.changes.build_up(construction) else "layers"
        return f"constructions.{construction}.{key}"

    def value_at(self, path: str) -> tuple[Any, str]:
        table, _, rest = path.partition(".")
        if normalise_key(table) != "idf":
            return super().value_at(path)
        document = self._with_fields
        with located(path):
            return field_value(document, rest)

    def edited(self, values: Tables) -> Self:
        paths = [path for path in values if normalise_key(path).startswith("constructions")]
        if not paths:
            return super().edited(values)
        sizes = {**self.model.changes.massless_sizes, **self.sizes}
        prepared = replace(self, data=self._with_names(paths), sizes=sizes)
        return super(IdfFile, prepared).edited(values)

    def changed(self, design: str | None, values: Tables) -> Self:
        result = super().changed(design, values)
        if result.spec.constructions != self.spec.constructions:
            result._warn_of_new_sizes()
        return result

    def _with_names(self, paths: list[str]) -> dict[str, Any]:
        """The tables with an entry for each name in the paths, since a name may hold dots."""
        data = copy.deepcopy(dict(self.data))

        def entry(table: dict[str, Any], name: str) -> Any:
            return table.setdefault(find_name(name, table) or name, {})

        for path in map(normalise_key, paths):
            for construction in self.model.constructions.entries.values():
                if path.startswith(normalise_key(f"constructions.{construction.name}.")):
                    change = entry(entry(data, "constructions"), construction.name)
                    for layer in construction.values[1:]:
                        if layer and f".layers.{normalise_key(layer)}." in f"{path}.":
                            entry(entry(change, "layers"), layer)
        return data

    def _warn_of_new_sizes(self) -> None:
        for construction, index in self.model.changes.massless_sizes.keys() - self.sizes.keys():
            layer = self.model.constructions[construction].layers[index]
            warn(
                f"{self.model_path}: '{layer.name}' in '{construction}' has no thickness in the "
                f"model, so this one is only its size, and it keeps its {layer.resistance:.3g} "
                "m²·K/W. To vary that, state its present thickness in the bridges file."
            )
