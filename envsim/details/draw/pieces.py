"""The pieces that are added to a junction of plain layers, and the place where they go."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from envsim.details.draw.drawing import Solid, Span
from envsim.details.draw.overlaps import Repeat
from envsim.details.draw.parts import Part
from envsim.errors import InputError
from envsim.layers.layers import Layer


class Continuation(StrEnum):
    """What the wall or the slab does beyond their junction."""

    PLAIN = "plain"
    BALCONY = "balcony"
    PARAPET = "parapet"
    # The wall or the partition carries on past a ceiling or a floor, into a cold loft or cellar.
    RUNS_ON = "runs on"
    # A pitched roof comes down over the edge of an insulated ceiling.
    EAVES = "eaves"


@dataclass(frozen=True)
class Piece:
    """A box, by its depths in the wall and its span along that. An infinite end is the cut's."""

    fill: Solid | str
    depths: Span
    along: Span
    # A stud, a track or the opening itself, which is there by design and is no cut.
    is_intended_bridge: bool = False
    # None for a piece that runs all along the junction.
    repeat: Repeat | None = None
    # Whether it fills the space round the tracks and rims, and so is drawn before them.
    is_packing: bool = False

    @property
    def marks(self) -> dict[str, Any]:
        """What its `Box` takes over from it."""
        return {"is_intended_bridge": self.is_intended_bridge, "repeat": self.repeat}

    def within(self, depths: Span, along: Span) -> list[Span]:
        """Its two spans, cut to these limits."""
        return [
            (min(max(first, low), high), min(max(last, low), high))
            for (first, last), (low, high) in ((self.depths, depths), (self.along, along))
        ]


@dataclass(frozen=True)
class Meeting:
    """Where a part of the envelope meets another part. The first is called the wall."""

    wall: Part
    other: Part
    # Where the structure of `other` lies along the wall [m].
    span: Span
    # Whether that structure bears on the wall's, or stops at it.
    bears: bool
    # Of inside air between the two [°].
    angle: float
    is_mitred: bool
    # These gather what the pieces take for granted, and the options that had nothing to act on.
    assumed: list[str]
    unused: list[str]


def end_members(part: Part, web: float, direction: int, squeeze: float = 1.0) -> Iterator[Piece]:
    """The plain channel or the plate in which a part's frame ends, with flanges in `direction`.

    `squeeze` shortens the flanges, but leaves a steel web as thick as it is.
    """
    if (frame := part.structure.frame) and not frame.stud:
        raise InputError(
            f"the construction '{part.name}' cannot be drawn: its frame has no profile. "
            "Give one, or give the junction as a number or a detail file."
        )
    if frame and (stud := frame.stud):
        face = part.structure_depths[1]
        for near, far, first, last in stud.end_member():
            last = last * squeeze if last == stud.flange else last
            along = web + direction * first, web + direction * max(last, first)
            yield Piece(Solid.of(frame), (face - far, face - near), along, is_intended_bridge=True)


def with_studs(layer: Layer) -> Solid:
    """A framed layer as one solid, which conducts as it does along its studs.

    Beyond the slab no ΔU holds them, and they carry heat up past the slab's insulation.
    """
    assert layer.frame
    stud, fill = layer.frame.stud, Solid.of(layer)
    share = replace(stud, height=None).volume_fraction(layer.thickness) if stud else 0.0
    mixed = fill.conductivity + share * (layer.frame.conductivity - fill.conductivity)
    return Solid(f"{fill.name} with studs", mixed)
