"""The tables of bridges, matched to the surfaces and the storeys of one envelope."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from envsim.envelope.inputs.schema import (
    STAND_INS,
    BridgeTables,
    Override,
    Value,
    check_detail_options,
)
from envsim.envelope.inputs.selection import Selector, Target, what_is_taken
from envsim.envelope.takeoff.faces import Face, Opening
from envsim.envelope.takeoff.junctions import Junction, Line
from envsim.envelope.takeoff.storeys import Storeys
from envsim.errors import InputError, listed, located
from envsim.files.schema import choose


@dataclass(frozen=True)
class PlacedOverride:
    override: Override
    # Its place in the file, such as "overrides.2".
    path: str
    # The names of the surfaces, windows and doors that it takes.
    names: frozenset[str]
    # The entry with the higher one wins, or else the later.
    narrowness: tuple[int, float]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class BridgeValues:
    tables: BridgeTables
    # The weakest first.
    overrides: list[PlacedOverride]
    storeys: Storeys
    delta_u_by_construction: dict[str, float]
    thickness: dict[str, float]

    @classmethod
    def of(
        cls,
        tables: BridgeTables,
        targets: Sequence[Target],
        constructions: Iterable[str],
        storeys: Storeys,
    ) -> "BridgeValues":
        check_detail_options(tables.details)
        constructions, selector, overrides = list(constructions), Selector(targets), []
        for number, override in enumerate(tables.overrides, 1):
            with located(path := f"overrides.{number}"):
                check_detail_options(override.details)
                overrides.append(_placed(override, path, selector, constructions, storeys))

        def matched(key: str, table: dict[str, float]) -> dict[str, float]:
            with located(key):
                return {choose("construction", name, constructions): table[name] for name in table}

        overrides.sort(key=lambda placed: placed.narrowness)
        delta_u, thickness = (
            matched("delta_u", tables.delta_u),
            matched("thickness", tables.thickness),
        )
        return cls(tables, overrides, storeys, delta_u, thickness)

    @property
    def assumptions(self) -> list[str]:
        return list(dict.fromkeys(note for placed in self.overrides for note in placed.notes))

    def overrides_at(self, junction: Junction) -> list[PlacedOverride]:
        """Those that hold at a junction, the weakest first. An opening's beat its wall's."""
        if not self.overrides:
            return []
        openings: list[Face | Opening] = []
        if isinstance(junction, Line) and junction.its_opening:
            openings.append(junction.its_opening)
        storey = self.storeys.of_junction(junction)
        return [
            placed
            for things in ([*junction.faces, *junction.interior], openings)
            for placed in self.overrides
            if any(thing.name in placed.names for thing in things)
            and storey in (placed.override.storey or [storey])
        ]

    def of_junction(self, junction: Junction) -> Value | None:
        """The value that the tables give a junction."""
        if not (entry := self.entry_of(junction)):
            return None
        source, table, key = entry
        return (source.psi if table == "psi" else source.chi)[key]

    def entry_of(self, junction: Junction) -> tuple[Override | BridgeTables, str, str] | None:
        """Where that value stands, with its table and key."""
        form = junction.form if isinstance(junction, Line) else None
        sources: list[Override | BridgeTables] = [self.tables]
        sources += [placed.override for placed in self.overrides_at(junction)]
        for source in reversed(sources):
            name, table = ("psi", source.psi) if isinstance(junction, Line) else ("chi", source.chi)
            for key in (form, junction.kind, STAND_INS.get(junction.kind)):
                if key and key in table:
                    return source, name, key
        return None

    def delta_u(self, face: Face | Opening) -> float | None:
        """The ΔU of studs or fixings on a face [W/(m²·K)], if one is given."""
        for placed in reversed(self.overrides):
            if placed.override.delta_u is not None and face.name in placed.names:
                storeys = placed.override.storey
                if not storeys or self.storeys.at(min(z for *_, z in face.vertices)) in storeys:
                    return placed.override.delta_u
        return self.delta_u_by_construction.get(face.construction)


def _placed(
    override: Override, path: str, selector: Selector, constructions: list[str], storeys: Storeys
) -> PlacedOverride:
    everything, notes, rank = selector.targets, list[str](), 1
    if override.construction is not None:
        name, rank = choose("construction", override.construction, constructions), 0
        taken = [target for target in everything if target.construction == name]
    elif override.surface is not None:
        names = dict.fromkeys(target.name for target in everything)
        name, rank = choose("surface", override.surface, names), 2
        taken = [target for target in everything if target.name == name]
    else:
        taken = [] if override.on else [target for target in everything if target.faces]
        for word in override.on:
            with located("on"):
                taken += (by_word := selector.take(word))
            notes += what_is_taken(word, dict.fromkeys(target.name for target in by_word))
    by_name = {target.name: target for target in taken}
    area = sum(target.area for target in by_name.values()) if rank == 1 else 0.0
    if override.storey:
        _check_storeys(override, list(by_name.values()), storeys)
        area *= len(set(override.storey)) / len(storeys.levels)
    return PlacedOverride(override, path, frozenset(by_name), (rank, -round(area, 6)), tuple(notes))


def _check_storeys(override: Override, taken: list[Target], storeys: Storeys) -> None:
    chosen, count = set(override.storey), len(storeys.levels)
    if max(chosen) > count:
        raise InputError(f"storey: there is no storey {max(chosen)}. Give 1 to {count}.")
    spans = {target.name: set(_storeys_of(target, storeys)) for target in taken if target.faces}
    if spans and not any(span & chosen for span in spans.values()):
        found = listed(map(str, sorted(set().union(*spans.values()))), quoted=False)
        raise InputError(f"storey: none of its places lies there. They lie on storey {found}.")
    parted = [name for name, span in spans.items() if span & chosen and span - chosen]
    if override.delta_u is not None and parted:
        raise InputError(
            f"delta_u: holds for whole surfaces, and {listed(parted)} go beyond that storey. Give "
            "the storey a zone of its own."
        )


def _storeys_of(target: Target, storeys: Storeys) -> Iterator[int]:
    return (number for face in target.faces for number in storeys.of_face(face))
