"""Solving a building with some values changed, beside the building as it is."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

import numpy as np

from envsim.checks.junction_mould import is_judged, mould_verdict, name_of
from envsim.checks.schema import Conditions
from envsim.details.draw.drawing import GeneratedDetail
from envsim.details.solve.surface_temperatures import temperature_factor
from envsim.envelope.folding.apply import Bridged
from envsim.envelope.heat_loss import bridge_coefficient
from envsim.envelope.input_file import InputFile
from envsim.envelope.psi.losses import Source
from envsim.envelope.psi.mould import f_rsi
from envsim.envelope.psi.places import where
from envsim.envelope.takeoff.faces import Face
from envsim.envelope.takeoff.junctions import Line, LineKind
from envsim.errors import InputError, held_warnings, listed

# A line's f_Rsi that falls by more than this has its corners judged too; assumed.
_COLDER = 0.002


@dataclass(frozen=True)
class TrialResult:
    """What a change does to a building."""

    # H_TB after it [W/K].
    h_tb: float
    # The fall in ΣU·A as it is simulated, by the side of the building [W/K].
    saved_by_side: Mapping[str, float]
    # The change in the junctions' loss, by the construction that they lie in [W/K].
    change_by_host: Mapping[str, float]
    # The lines and the framed constructions that are drawn otherwise, by name.
    redrawn: tuple[str, ...]
    # Where the redrawn lines lie, in words.
    place: str
    # The drawing whose loss falls most, before and after.
    drawings: tuple[GeneratedDetail, GeneratedDetail] | None
    # The warnings that the building does not give as it is.
    notes: tuple[str, ...]
    # The lowest f_Rsi of the redrawn lines, before and after.
    f_rsi: tuple[float | None, float | None] = None, None
    # The junctions whose failure for mould it ends, and those where it brings one.
    ends_mould: tuple[str, ...] = ()
    starts_mould: tuple[str, ...] = ()
    # Those whose failure it ends in some places, but not in all.
    ends_mould_in_part: tuple[str, ...] = ()

    @property
    def saved(self) -> float:
        return sum(self.saved_by_side.values())


@dataclass(frozen=True)
class _Member:
    """The lines, points, extra bridges or framed surfaces that share a name."""

    is_point: bool = False
    is_frame: bool = False
    # Each drawing, with the loss that it stands for [W/K].
    losses: dict[GeneratedDetail, float] = field(default_factory=lambda: defaultdict(float))
    # The drawings of each one, in the order of the take-off. A point has those of its lines too,
    # on which its f_Rsi depends.
    drawn: list[tuple[GeneratedDetail, ...]] = field(default_factory=list)


class Trials:
    """A building as it is, against which changes are solved."""

    def __init__(self, file: InputFile, conditions: Conditions) -> None:
        self.file, self._conditions = file, conditions
        self.bridged = file.bridged("all")
        self.h_tb = bridge_coefficient(self.bridged)
        self._members = _members(self.bridged)
        self._by_host = _by_host(self.bridged)
        self._transmission = _transmission(self.bridged)
        with held_warnings() as self.notes:
            file.edited({}).bridged("all")
        self._verdicts: dict[float, bool] = {}
        self._factors = {name: _factors(self.bridged, name) for name in self._members}
        self.failing = [name for name, own in self._factors.items() if any(map(self._fails, own))]

    def solve(self, values: Mapping[str, Any], *, with_mould: bool = True) -> TrialResult | str:
        """The outcome of setting these dotted paths, or why they cannot be drawn."""
        with held_warnings() as notes:
            try:
                after = self.file.changed(None, values).bridged("all")
            except InputError as error:
                return str(error)
            # Such a junction loses nothing, which would pass for a saving.
            if lost := _computed(self.bridged) - _computed(after):
                return f"{listed(lost)} can then not be drawn."
            members, transmission = _members(after), _transmission(after)
            changed = [
                name
                for name, member in members.items()
                if name in self._members and member.drawn != self._members[name].drawn
            ]
            redrawn = tuple(name for name in changed if not members[name].is_point)
            result = TrialResult(
                bridge_coefficient(after),
                {key: loss - transmission[key] for key, loss in self._transmission.items()},
                {host: loss - self._by_host[host] for host, loss in _by_host(after).items()},
                redrawn,
                self._place(after),
                self._most_changed(members, redrawn),
                (),
            )
            if with_mould:
                result = self._with_mould(result, after, {n: members[n] for n in changed})
        return replace(result, notes=tuple(note for note in notes if note not in self.notes))

    def _place(self, after: Bridged) -> str:
        lines = [
            new.junction
            for old, new in zip(self.bridged.losses, after.losses, strict=False)
            if isinstance(new.junction, Line) and new.drawings != old.drawings
        ]
        return where(lines, after.envelope) if lines else ""

    def _most_changed(
        self, members: Mapping[str, _Member], redrawn: Collection[str]
    ) -> tuple[GeneratedDetail, GeneratedDetail] | None:
        def fall(name: str) -> float:
            return sum(self._members[name].losses.values()) - sum(members[name].losses.values())

        for name in sorted(redrawn, key=fall, reverse=True):
            before = self._members[name]
            if pairs := _redrawn(before, members[name]):
                return max(pairs, key=lambda pair: abs(before.losses[pair[0]]))
        return None

    def _with_mould(
        self, result: TrialResult, after: Bridged, changed: Mapping[str, _Member]
    ) -> TrialResult:
        """Add f_Rsi and the verdicts. Points are slow, so are judged only where they may turn."""
        pairs = {
            (temperature_factor(old), temperature_factor(new))
            for name in result.redrawn
            if not changed[name].is_frame
            for old, new in _redrawn(self._members[name], changed[name])
        }
        known = [(old, new) for old, new in pairs if old is not None and new is not None]

        def by_place(name: str) -> list[tuple[float | None, float | None]]:
            # Both are in the order of the take-off.
            return list(zip_longest(self._factors[name], _factors(after, name)))

        is_colder = any(new < old - _COLDER for old, new in known)
        turns = {
            name: {(self._fails(old), self._fails(new)) for old, new in by_place(name)}
            for name in changed
            if is_colder or name in result.redrawn or name in self.failing
        }
        mended = [name for name in turns if (True, False) in turns[name]]
        still_failing = {name for name in turns if any(fails for _, fails in turns[name])}
        return replace(
            result,
            f_rsi=(
                min((old for old, _ in known), default=None),
                min((new for _, new in known), default=None),
            ),
            ends_mould=tuple(name for name in mended if name not in still_failing),
            ends_mould_in_part=tuple(name for name in mended if name in still_failing),
            starts_mould=tuple(name for name in turns if (False, True) in turns[name]),
        )

    def _fails(self, factor: float | None) -> bool:
        """Whether a junction with this f_Rsi fails for mould."""
        if factor is None or self._conditions.inside.humidity is None:
            return False
        if factor not in self._verdicts:
            self._verdicts[factor] = not mould_verdict("", factor, self._conditions).passed
        return self._verdicts[factor]


def _factors(bridged: Bridged, name: str) -> list[float | None]:
    """The f_Rsi of each junction of a name that is judged for mould."""
    some = _only(bridged, name)
    of_extras = [temperature_factor(extra.drawn) if extra.drawn else None for extra in some.extras]
    return [*map(f_rsi, filter(is_judged, some.losses)), *of_extras]


def _only(bridged: Bridged, name: str) -> Bridged:
    losses = [loss for loss in bridged.losses if name_of(loss) == name]
    return replace(bridged, losses=losses, extras=[e for e in bridged.extras if e.name == name])


def _redrawn(before: _Member, after: _Member) -> list[tuple[GeneratedDetail, GeneratedDetail]]:
    """Each drawing that another has taken the place of, with that other."""
    places = zip(before.drawn, after.drawn, strict=False)
    pairs = (pair for old, new in places for pair in zip(old, new, strict=False))
    return [(old, new) for old, new in dict.fromkeys(pairs) if old != new]


def _computed(bridged: Bridged) -> Counter[str]:
    return Counter(name_of(loss) for loss in bridged.losses if loss.source is Source.COMPUTED)


def _members(bridged: Bridged) -> dict[str, _Member]:
    members: dict[str, _Member] = {}
    for loss in bridged.losses:
        # A threshold only follows the floor's edge and the openings.
        is_point = loss.junction.kind is LineKind.THRESHOLD or not isinstance(loss.junction, Line)
        member = members.setdefault(name_of(loss), _Member(is_point))
        of_lines = (drawn for line in loss.meeting for drawn in line.drawings)
        member.drawn.append((*loss.drawings, *of_lines))
        for drawn in loss.drawings:
            # Of several drawings, the worse one is the one to show.
            is_shared = len(loss.drawings) > 1
            own = (
                bridged.solver.solved(drawn).bridge["internal"] if is_shared else loss.value or 0.0
            )
            member.losses[drawn] += own * loss.junction.quantity / len(loss.drawings)
    for extra in bridged.extras:
        if extra.drawn:
            member = members.setdefault(extra.name, _Member())
            member.drawn.append((extra.drawn,))
            member.losses[extra.drawn] += extra.value * extra.quantity
    for assembly in (assembly for assembly in bridged.enclosing if assembly.cells):
        surface = assembly.surface
        name = f"frame of {surface.face.construction}"
        member = members.setdefault(name, _Member(is_frame=True))
        member.drawn.append((assembly.cells[0].detail,))
        member.losses[assembly.cells[0].detail] += assembly.studs * surface.area
    return members


def _by_host(bridged: Bridged) -> dict[str, float]:
    losses: dict[str, float] = defaultdict(float)
    for loss in bridged.losses:
        losses[loss.junction.faces[0].construction] += loss.total
    return losses


def _transmission(bridged: Bridged) -> dict[str, float]:
    """ΣU·A of the opaque surfaces, by the side of the building [W/K]."""
    losses: dict[str, float] = defaultdict(float)
    for assembly in bridged.enclosing:
        surface = assembly.surface
        losses[_side(surface.face)] += (bridged.air_to_air_u(assembly) or 0.0) * surface.area
    return losses


def _side(face: Face) -> str:
    """What lies behind a face, or for one in the open the axis that it faces most."""
    if face.exposure != "outside":
        return face.exposure
    axis = int(np.argmax(np.abs(face.normal)))
    return "-+"[bool(face.normal[axis] > 0)] + "xyz"[axis]
