"""What a building file and an IDF's bridges file have in common: designs, and changes by path."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Literal, Self

from envsim.details.draw.options import materials_named
from envsim.envelope.folding.apply import Bridged, apply_bridges
from envsim.envelope.folding.assemblies import tabulated_delta_u
from envsim.envelope.inputs.schema import BridgeTables, Override, SurfaceBridges, bridge_mode
from envsim.envelope.model import Envelope
from envsim.envelope.psi.moved_windows import moved_window_warnings
from envsim.errors import InputError, collected_warnings, located, unknown, warn
from envsim.files.dotted import flatten, value_at, with_values
from envsim.files.keys import named_parts
from envsim.files.reads import Reads
from envsim.files.schema import Schema, choose, find_name, normalise_key
from envsim.files.shown_units import chosen_units
from envsim.files.unread import mark_read
from envsim.layers.materials import find_material, library_bases

Tables = Mapping[str, Any]
SizingCriterion = Literal["each-surface", "area-weighted"]

_USED_BY_DEFAULT = (
    *("wall", "roof", "floor", "intermediate_floor", "partition"),
    *("ceiling", "loft_roof", "basement_wall", "steel"),
)


def own_tables(tables: Any) -> Any:
    """A copy of a caller's tables, with NumPy's arrays and numbers as plain ones."""
    if isinstance(tables, Mapping):
        return {str(key): own_tables(value) for key, value in tables.items()}
    plain = tables.tolist() if hasattr(tables, "tolist") else tables
    if isinstance(plain, list | tuple):
        return [own_tables(value) for value in plain]
    return str(plain) if isinstance(plain, Path) else plain


def split_designs(tables: Tables, path: Path) -> tuple[dict[str, Any], dict[str, Tables]]:
    """A file's tables without its `[designs]`, and those."""
    data = dict(tables)
    designs = data.pop(find_name("designs", data) or "designs", {})
    if not isinstance(designs, dict) or not all(isinstance(d, dict) for d in designs.values()):
        raise InputError(f"{path}: designs: give each as a table, such as [designs.better].")
    return data, designs


@dataclass(frozen=True)
class InputFile(ABC):
    """A building file, or a model with its bridges file. Each change gives a new one."""

    path: Path
    data: Tables
    designs: Mapping[str, Tables]
    # The file before any design or change, if this is not it.
    as_read: Self | None = field(default=None, kw_only=True, compare=False, repr=False)
    # Whether its junctions are solved on one coarse mesh, as for an exploration's cheap runs.
    is_coarse: bool = field(default=False, kw_only=True)

    # The tables whose entries the user names, and the path of the key that has bridges computed.
    named_tables: ClassVar[tuple[str, ...]]
    computing_key: ClassVar[str]
    usual_sizing: ClassVar[SizingCriterion]

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def spec(self) -> BridgeTables: ...

    @property
    @abstractmethod
    def envelope(self) -> Envelope: ...

    @abstractmethod
    def sizable_layers(self, construction: str) -> list[str]:
        """The names of a construction's layers, with "" for one that has no thickness to vary."""

    def layers_path(self, construction: str) -> str:
        """The dotted path under which a construction's layers are changed."""
        return f"constructions.{construction}.layers"

    @property
    def files(self) -> list[Path]:
        """The files that were read, which must never be overwritten."""
        return [self.path]

    @property
    def origin(self) -> object:
        """What an error about the envelope calls this input."""
        return self.path

    @cached_property
    def reads(self) -> Reads:
        """The keys of `spec` that have been read in making the envelope."""
        return Reads()

    def mark_bridge_tables(self) -> None:
        """Count as read what only the bridges read, and the materials that their options name.

        Which of those keys no junction takes is found from the junctions, with no solving.
        """
        spec = self.spec
        tables: list[Schema] = [*spec.details.values(), *spec.extra_bridges]
        for override in spec.overrides:
            tables += override.values_of(*Override.model_fields).get("details", {}).values()
        tables += [balcony.options for balcony in self.envelope.balconies if balcony.options]
        for own in (surface.own for surface in self.envelope.surfaces if surface.takes_bridges):
            values = own.values_of(*SurfaceBridges.model_fields).values()
            tables += [part for value in values for _, part in named_parts(value)]
        for table in tables:
            mark_read(table, within=True)
            for name in materials_named(table):
                with suppress(InputError):
                    find_material(name, spec.materials, need_mass=False)
        for key in BridgeTables.model_fields.keys() - {"materials"}:
            self.reads.note(spec, key)

    def bridged(self, mode: str) -> Bridged:
        """The envelope with its bridges. They are worked out once, and warned of every time."""
        chosen, envelope = bridge_mode(mode), self.envelope
        for note in envelope.notes:
            warn(note)
        if known := self._bridged.get(key := (chosen, chosen_units())):
            bridged, notes = known
            for note in notes:
                warn(note)
            return bridged
        with collected_warnings() as notes, located(self.origin):
            bridged = apply_bridges(envelope, chosen, is_coarse=self.is_coarse)
        # A detail's file may be edited between two calls.
        if not bridged.solver.has_read_files:
            self._bridged[key] = bridged, notes
        return bridged

    @cached_property
    def _bridged(self) -> dict[object, tuple[Bridged, list[str]]]:
        """By mode, and by the units that its warnings are in."""
        return {}

    def value_at(self, path: str) -> tuple[Any, str]:
        """The value that a dotted path has once read, and its unit."""
        return value_at(self.spec, path)

    def changed(self, design: str | None, values: Tables) -> Self:
        """A copy with a design applied, and then dotted paths set."""
        result = self
        with located(self.path):
            if design is not None:
                edited = result.edited(self.design_values(design))
                for fault in result.unused_entries(edited.data).values():
                    warn(f"{self.path}: designs.{design}: adds what nothing uses: {fault}")
                result = result._checked(edited)
            if values:
                edited = result.edited(values)
                for fault in result.unused_entries(edited.data).values():
                    raise InputError(f"{fault} To add one, use it in the same change.")
                result = result._checked(edited)
        return result

    def edited(self, values: Tables) -> Self:
        """A copy with dotted paths set, and nothing checked."""
        materials = self.data.get(find_name("materials", self.data) or "")
        bases = library_bases(materials if isinstance(materials, Mapping) else {}, values)
        data = with_values(with_values(self.data, bases), values)
        return replace(self, data=data, as_read=self.as_read or self)

    def design_values(self, name: str, heirs: Sequence[str] = ()) -> dict[str, Any]:
        """The dotted paths that a design sets, with those of the designs that it extends."""
        name = choose("design", name, self.designs)
        if name in heirs:
            raise InputError(f"designs.{name}: extends itself, in the end. Remove one extends.")
        values = flatten(self.designs[name])
        parent = values.pop("extends", None)
        return (self.design_values(parent, [*heirs, name]) if parent else {}) | values

    def _checked(self, after: Self) -> Self:
        """Validate `after` and return it, with a warning if it has outgrown a tabulated ΔU."""
        if after.spec == self.spec:
            return after
        # A later change may yet mend an envelope that cannot be built now.
        with suppress(InputError):
            new = _tabulated(after.envelope)
            old = _tabulated(self.envelope) if new else {}
            stale = [n for n in new if n in old and old[n][0] == new[n][0] and old[n] != new[n]]
            for warning in moved_window_warnings(self.envelope, after.envelope):
                warn(f"{self.path}: {warning}")
            if stale:
                warn(
                    f"{self.path}: the layers of {', '.join(stale)[:900]} were changed but their "
                    "tabulated ΔU was not, so those bridge values no longer apply. Give new ones, "
                    f'or set {self.computing_key} = "computed".'
                )
        return after

    def unused_entries(self, after: Tables) -> dict[str, InputError]:
        """By path, the entries that `after` adds and nothing uses, as a mistyped name makes."""
        faults = {}
        for key, table in after.items():
            if normalise_key(key) in self.named_tables and isinstance(table, Mapping):
                for name in (name for name in table if name not in self.data.get(key, {})):
                    if normalise_key(name) not in map(
                        normalise_key, (*_USED_BY_DEFAULT, *_texts(after))
                    ):
                        known = self.data.get(key, {})
                        faults[f"{key}.{name}"] = unknown(f"entry of {key}", name, known)
        return faults


def _tabulated(envelope: Envelope) -> dict[str, tuple[object, object]]:
    """For each surface with a given ΔU: that value, and the layers that it stands for."""
    tabulated: dict[str, tuple[object, object]] = {}
    for surface in envelope.surfaces if envelope.method.bridge_values == "given" else ():
        given, delta_u = surface.own, tabulated_delta_u(surface, envelope)
        if given.gives_studs or given.gives_junctions or delta_u is not None:
            layers = [
                (layer.thickness, layer.resistance, layer.frame and layer.frame.stud)
                for layer in surface.typical_layers
            ]
            tabulated[surface.name] = (given, delta_u), layers
    return tabulated


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        parts = value.items() if isinstance(value, Mapping) else enumerate(value)
        # What a material is based on is the library's.
        for part in (part for key, part in parts if key != "based_on"):
            yield from _texts(part)
