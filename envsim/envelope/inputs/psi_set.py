"""Published sets of ψ: reading one, and finding each junction's entry in it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated

from envsim.envelope.inputs.schema import STAND_INS, DimensionSystem
from envsim.envelope.takeoff.junctions import Form, Line, LineKind
from envsim.errors import located, unknown
from envsim.files.input_warnings import give_warnings
from envsim.files.keys import declare
from envsim.files.schema import KnownKeys, Psi, Schema, bare_is, validate
from envsim.files.text import named_path
from envsim.files.toml import read_toml

_SHIPPED = Path(__file__).with_name("psi_sets")
# What may follow a kind or a form in a set's key, such as eaves_at_ceiling.
_PARTY = "party"
_DOOR = "door"
_AT_CEILING = "at_ceiling"
_INVERTED = "inverted"
_PARTY_AT_CEILING = f"{_PARTY}_{_AT_CEILING}"
_CASES = _PARTY, _DOOR, _AT_CEILING, _PARTY_AT_CEILING, _INVERTED
# No junction, but an extra bridge.
CLADDING_SUPPORT_KEY = "cladding_support"
_KEYS = (
    *(f"{name}{case}" for name in (*LineKind, *Form) for case in ("", *(f"_{c}" for c in _CASES))),
    CLADDING_SUPPORT_KEY,
)


class SetEntry(Schema):
    value: Psi = declare("Its ψ")
    entry: str = declare("What the source calls it", default="")
    dimensions: DimensionSystem | None = declare(
        "How it is measured", default=None, absent="as the set"
    )


_Entries = Annotated[
    dict[str, Annotated[SetEntry, bare_is("value")]],
    KnownKeys("kind of junction", _KEYS),
]


class SetFile(Schema):
    title: str = declare("For tables")
    source: str = declare("Where its figures come from")
    dimensions: DimensionSystem = declare("How they are measured")
    psi: _Entries = declare("By kind or form of junction", default={})
    grades: dict[str, _Entries] = declare("Tables that are laid over `psi`, by name", default={})


@dataclass(frozen=True)
class FoundEntry:
    """A set's entry as the take-off counts it."""

    value: float
    entry: str
    dimensions: DimensionSystem | None
    # 2 at a party line. The take-off gives this side half of that, and a set the whole.
    sides: int

    @classmethod
    def of(cls, entry: SetEntry, sides: int = 1) -> "FoundEntry":
        return cls(sides * entry.value, entry.entry, entry.dimensions, sides)


@dataclass(frozen=True)
class PsiSet:
    title: str
    source: str
    dimensions: DimensionSystem
    entries: dict[str, SetEntry]

    def entry_for(self, line: Line, *, under_loft: bool) -> FoundEntry | None:
        """The narrowest entry that fits a line: its form before its kind, each by case first."""
        cases = list(_cases(line, under_loft))
        for name in filter(None, (line.form, line.kind, STAND_INS.get(line.kind))):
            for case in cases:
                if entry := self.entries.get(f"{name}_{case}"):
                    return FoundEntry.of(entry, 2 if case.startswith(_PARTY) else 1)
            if entry := self.entries.get(name):
                return FoundEntry.of(entry)
        return None


def _cases(line: Line, under_loft: bool) -> Iterator[str]:
    if line.is_at_party:
        yield from (_PARTY_AT_CEILING, _PARTY) if under_loft else (_PARTY,)
    if line.door or (line.opening and not line.opening.glazed):
        yield _DOOR
    if under_loft:
        yield _AT_CEILING
    if line.angle > 180:
        yield _INVERTED


def find_set(name: str, folder: Path) -> PsiSet:
    """Read a shipped set, or the user's by the path of its file. A grade follows a slash."""
    if as_path := re.fullmatch(r"(.*?\.toml)(?:/(.*))?", name.strip(), re.IGNORECASE):
        sets, wanted = _sets_in(named_path(as_path[1], folder), as_path[1]), name.strip()
    else:
        sets, wanted = _shipped_sets(), name
    for known, psi_set in sets.items():
        if _letters(known) == _letters(wanted):
            return psi_set
    raise unknown("set", name, sets)


@cache
def _shipped_sets() -> dict[str, PsiSet]:
    files = sorted(_SHIPPED.glob("*.toml"), reverse=True)
    return {name: psi_set for path in files for name, psi_set in _sets_in(path, path.stem).items()}


def _sets_in(path: Path, name: str) -> dict[str, PsiSet]:
    with located(path):
        file = validate(SetFile, read_toml(path))
    give_warnings(file, path)
    if not file.grades:
        return {name: PsiSet(file.title, file.source, file.dimensions, file.psi)}
    return {
        f"{name}/{grade}": PsiSet(
            f"{file.title} {grade}", file.source, file.dimensions, file.psi | psi
        )
        for grade, psi in file.grades.items()
    }


def _letters(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.casefold())
