"""The junctions and the frames of a building, as things that a measure can change."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from envsim.details.draw.parts import Part
from envsim.envelope.folding.apply import Bridged
from envsim.envelope.input_file import InputFile
from envsim.envelope.model import Envelope
from envsim.envelope.psi.losses import Loss, Source
from envsim.envelope.psi.parts import Parts
from envsim.envelope.takeoff.junctions import Line, LineKind
from envsim.errors import listed
from envsim.files.schema import find_name


@dataclass(frozen=True)
class JunctionTarget:
    """The computed lines that one table of `[details]`, or of an override's, describes."""

    # The kind or form of junction.
    name: str
    # The path of the narrowest override that gives them options, or "".
    override: str
    # What that override is for, in its own words.
    place: str
    # What the file states for them, by key: the path of the table that states it, and the value.
    stated: Mapping[str, tuple[str, Any]]
    # The walls, or else the roofs and floors, that they lie in; and what meets those.
    hosts: tuple[Part, ...]
    met: tuple[Part, ...]
    is_at_party: bool
    # What their drawings took for granted, each with the constructions that it is said of.
    assumed: Mapping[str, set[str]]

    @property
    def label(self) -> str:
        name = "openings" if self.name == LineKind.JAMB else self.name
        return f"{name} at {self.place}" if self.override else name

    def path(self, option: str, table: str = "") -> str:
        """The dotted path of an option. A part of a stated one is set where that is stated.

        A form's own `beam` would replace the whole of its kind's.
        """
        key, _, part = option.partition(".")
        if part and key in self.stated:
            return f"{self.stated[key][0]}.{option}"
        return ".".join(filter(None, [self.override, "details", table or self.name, option]))

    def value(self, key: str) -> Any:
        return self.stated[key][1] if key in self.stated else None


@dataclass(frozen=True)
class FrameTarget:
    """A construction whose frames or fixings are solved."""

    name: str
    part: Part
    # The dotted path of its layers, and what the file has there: a list, or changes by name.
    path: str
    layers: Any

    @property
    def label(self) -> str:
        return f"frame of {self.name}"

    def entries(self) -> Iterator[tuple[str, Mapping[str, Any]]]:
        """Each layer that the file speaks of, with its dotted path."""
        is_list = isinstance(self.layers, list)
        for key, entry in enumerate(self.layers, 1) if is_list else self.layers.items():
            yield f"{self.path}.{key}", entry


def table_of(line: Line) -> str:
    """The table of `[details]` for a line. Heads and sills take the jamb's."""
    return LineKind.JAMB.value if line.kind.is_reveal and not line.form else line.label


def junction_targets(bridged: Bridged) -> list[JunctionTarget]:
    """The tables that computed lines read. A threshold follows its floor's edge."""
    envelope, parts, targets = bridged.envelope, Parts(bridged.envelope), []
    by_table: dict[tuple[str, str], list[tuple[Line, Loss]]] = defaultdict(list)
    for loss in bridged.losses:
        line = loss.junction
        if isinstance(line, Line) and loss.source is Source.COMPUTED and not line.floor_edge:
            by_table[table_of(line), _override_of(line, envelope)].append((line, loss))
    for (name, override), members in by_table.items():
        lines = [line for line, _ in members]
        tables = [name] if lines[0].kind.is_reveal else lines[0].option_tables
        stated = {
            key: (path, getattr(options, key))
            for path, options in envelope.option_tables(lines[0], tables)
            for key in (options.model_fields_set if path else ())
        }
        hosts = dict.fromkeys(parts.of(line.faces[0]) for line in lines)
        met = dict.fromkeys(parts.of([*line.faces, *line.interior][-1]) for line in lines)
        assumed: dict[str, set[str]] = defaultdict(set)
        for line, loss in members:
            for text in (text for drawn in loss.drawings for text in drawn.assumed):
                assumed[text].add(line.faces[0].construction)
        at_party = any(line.is_at_party for line in lines)
        place = _place_of(override, envelope)
        targets.append(
            JunctionTarget(
                name, override, place, stated, (*hosts,), (*met,), at_party, dict(assumed)
            )
        )
    return targets


def _override_of(line: Line, envelope: Envelope) -> str:
    """The path of the narrowest override that has options for a line, or ""."""
    stating = [
        placed.path
        for placed in envelope.values.overrides_at(line)
        if placed.override.details.keys() & set(line.option_tables)
    ]
    return stating[-1] if stating else ""


def _place_of(path: str, envelope: Envelope) -> str:
    """An override's places in words. Its path is added where another has the same."""
    words = {}
    for placed in envelope.values.overrides:
        entry = placed.override
        names = [*entry.on, entry.surface, entry.construction]
        names += [f"storey {number}" for number in entry.storey]
        words[placed.path] = listed(filter(None, names), quoted=False, most=3)
    own = words.get(path, "")
    return f"{own} ({path})" if list(words.values()).count(own) > 1 else own


def frame_targets(file: InputFile, bridged: Bridged) -> list[FrameTarget]:
    parts, targets = Parts(bridged.envelope), {}
    for assembly in bridged.enclosing:
        face = assembly.surface.face
        if not (assembly.cells or any(layer.fixings for layer in assembly.surface.layers)):
            continue
        name = face.construction
        path = file.layers_path(name)
        layers = _below(file.data, "constructions", name, path.rpartition(".")[2])
        if name not in targets and layers:
            targets[name] = FrameTarget(name, parts.of(face), path, layers)
    return list(targets.values())


def _below(tables: Any, *keys: str) -> Any:
    for key in keys:
        tables = tables.get(find_name(key, tables) or key, {})
    return tables
