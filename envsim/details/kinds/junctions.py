"""Junctions of two or three elements, drawn from their layers.

Each element is square to one axis. Where envelope elements overlap, the layer that stands further
out wins, so like layers join round the corner and one structure runs through; in an inner corner
the layer further in wins. One rule serves 2D and 3D, so a corner's cut ends are the 2D junctions.
"""

import itertools
import math
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from envsim.details.draw.domain import JunctionDomain, is_slanted
from envsim.details.draw.drawing import AIR, DetailBuilder, GeneratedDetail, Solid, Span, cut_off
from envsim.details.draw.parts import Part, Rank
from envsim.details.draw.pieces import Continuation, Meeting, Piece, end_members
from envsim.details.draw.retrofit import (
    ACROSS_THE_NEIGHBOUR,
    ends_of_added_layers,
    has_outside_insulation,
    neighbours_side,
)
from envsim.details.draw.slants import ON_THE_MITRE, is_mitred
from envsim.details.draw.window_position import PlacedOpening
from envsim.details.kinds.catalogue import options_between
from envsim.details.kinds.eaves import EavesOptions
from envsim.details.kinds.meetings import MeetingOptions
from envsim.details.kinds.partitions import into_the_loft
from envsim.errors import InputError, unknown
from envsim.layers.layers import thickness


@lru_cache(maxsize=256)
def draw_junction(
    kind: str,
    parts: tuple[Part, ...],
    options: tuple[MeetingOptions, ...],
    angle: float = 90.0,
    continuation: Continuation = Continuation.PLAIN,
    door: PlacedOpening | None = None,
    neighbour: int = 0,
) -> GeneratedDetail:
    """Draw the junction of `parts`, walls first, whose first two enclose `angle` [°] of inside air.

    `options` has an entry for each pair of parts: (0, 1), and in 3D also (0, 2) and (1, 2).
    `continuation` is that of the walls with the roof or the floor. A `door` takes the wall's place
    above a floor. Where the second part is a party wall or floor, `neighbour` is the sign of the
    side that is theirs.
    """
    if any(some.carry_on for some in options):
        parts, neighbour = tuple(part.as_new for part in parts), 0
    by_pair = dict(zip(itertools.combinations(range(len(parts)), 2), options, strict=True))
    return _Junction(kind, parts, by_pair, angle, continuation, door, neighbour).draw()


@dataclass
class _Junction:
    kind: str
    parts: tuple[Part, ...]
    options: dict[tuple[int, int], MeetingOptions]
    angle: float
    continuation: Continuation
    door: PlacedOpening | None
    neighbour: int
    _assumed: list[str] = field(default_factory=list)
    _unused: list[str] = field(default_factory=list)

    def draw(self) -> GeneratedDetail:
        domain = self._domain
        self._box("outside", {})
        for region in domain.inward_of(dict.fromkeys(domain.envelope, 0.0)):
            self._box("inside", region)
        for axis in domain.envelope:
            self._envelope_layers(axis)
        for axis in (axis for axis in domain.axes if self.parts[axis].interior):
            self._interior_layers(axis)
        self._add_pieces(packing=True)
        for axis, other in itertools.permutations(domain.axes, 2):
            if not (self.parts[axis].interior and self.parts[other].interior):
                self._strip(axis, other)
                self._members(axis, other)
        self._add_pieces(packing=False)
        domain.flank(self._drawing)
        self._add_door()
        self._add_neighbour()
        self._assumed += ends_of_added_layers(self.parts, at_eaves=self._ends_at_eaves)
        on_top = []
        if self.continuation is Continuation.EAVES:
            (wall, ceiling), top = self.parts, domain.extent(1)[1]
            eaves = self._options(0, 1).read_as(EavesOptions)
            on_top = [eaves.air_above(wall, ceiling, top, self._assumed)]
        self._drawing.assumed += dict.fromkeys(self._assumed)
        self._drawing.unused += dict.fromkeys(self._unused)
        names = dict.fromkeys(part.name for part in self.parts)
        return self._drawing.finish_junction(" ".join([self.kind, *names]), domain.place, on_top)

    def _options(self, axis: int, other: int) -> MeetingOptions:
        return self.options[min(axis, other), max(axis, other)]

    @cached_property
    def _is_mitred(self) -> bool:
        return is_slanted(self.parts, self.angle) and is_mitred(self.parts, self.angle)

    @cached_property
    def _domain(self) -> JunctionDomain:
        """The region to draw in, large enough for every cover strip, beam and balcony."""
        strips = [strip for options in self.options.values() if (strip := options.drawn_strip)]
        inward = max((strip.width / 2 for strip in strips), default=0.0)
        outward = [max((strip.thickness for strip in strips), default=0.0)] * len(self.parts)
        for (axis, other), pieces in self._pieces.items():
            for piece in pieces:
                for index, span in ((axis, piece.depths), (other, piece.along)):
                    part, ends = self.parts[index], [end for end in span if math.isfinite(end)]
                    if part.interior:
                        inward = max(inward, *(abs(end) - part.thickness / 2 for end in ends))
                    else:
                        inward = max(inward, -min(ends))
                        outward[index] = max(outward[index], max(ends) - part.thickness)
        outward = [beyond + AIR for beyond in outward]
        if self.continuation is Continuation.RUNS_ON:
            outward[-1] = cut_off(*(part.thickness for part in self.parts))
        return JunctionDomain(self.parts, self.angle, inward, outward)

    @cached_property
    def _drawing(self) -> DetailBuilder:
        names = ", ".join(part.name for part in self.parts)
        return self._domain.new_drawing(f"{self.kind}: {names}")

    def _box(self, fill: Solid | str, spans: dict[int, Span], **marks: Any) -> None:
        """Add a box that ends with the domain, and fills it along any axis left out."""
        placed = []
        for axis in self._domain.axes:
            low, high = self._domain.extent(axis)
            placed.append([min(max(end, low), high) for end in spans.get(axis, (low, high))])
        self._drawing.box(fill, [(first, last) for first, last in placed], **marks)

    @property
    def _ends_at_eaves(self) -> bool:
        """Whether what is added outside the wall ends under the roof's overhang."""
        return self.kind == "eaves" and self.parts[0].element == "wall" and not self._is_mitred

    def _rank(self, axis: int, index: int) -> Rank:
        part = self.parts[axis]
        tie_break = axis + 1
        if axis and part.element != "wall" and self._runs_through(axis, 0):
            tie_break = 0
        is_flipped = self.angle > 180 and len(self.parts) == 2 and self.parts[1].element != "wall"
        return part.rank(index, -tie_break if is_flipped else tie_break)

    def _stop(self, axis: int, index: int, other: int) -> float:
        """The depth in envelope part `other` at which a layer of part `axis` ends."""
        part, host = self.parts[axis], self.parts[other]
        if not part.interior:
            if axis == 0 and self._ends_at_eaves and part.added_sides[index] < 0:
                return 0.0
            rank = self._rank(axis, index)
            layers = enumerate(host.layers)
            return sum(layer.thickness for i, layer in layers if self._rank(other, i) > rank)
        if self._options(axis, other).decoupled:
            return 0.0
        if index != part.structure_index:
            return 0.0 if part.layers[index].added else host.added_thickness(1)
        inner_face, outer_face = host.structure_depths
        return outer_face if self._runs_through(axis, other) else inner_face

    def _runs_through(self, axis: int, host: int) -> bool:
        """Whether the structure of a partition, a floor or a roof passes through its host's."""
        options, part = self._options(axis, host), self.parts[axis]
        if options.decoupled:
            return False
        if part.element == "wall":
            return options.through == "partition"
        if options.through:
            return options.through != "wall"
        wall = self.parts[host]
        if wall.is_sandwich_panel:
            return False
        # Joists hang on masonry that carries on past them or down to its footing, or rest in its
        # pockets.
        is_upstand = self.continuation in (Continuation.PARAPET, Continuation.RUNS_ON)
        wall_carries_on = part.interior or part.is_lowest_floor or is_upstand
        return not (wall_carries_on and part.is_framed and not wall.is_framed)

    def _alongside(self, axis: int, index: int, others: list[int]) -> dict[int, Span]:
        """How far a layer runs along other axes, where it lines a junction."""
        spans = {}
        for other in others:
            if not self.parts[other].interior:
                stop = self._stop(axis, index, other)
                spans[other] = (
                    (stop, math.inf) if self._domain.is_reflex(other) else (-math.inf, stop)
                )
        return spans

    def _envelope_layers(self, axis: int) -> None:
        part, domain = self.parts[axis], self._domain
        others = [other for other in domain.envelope if other != axis]
        for index, (solid, depths, _) in enumerate(part.solids()):
            if self._is_mitred:
                self._box(solid, {axis: depths}, side=axis)
            elif domain.is_reflex(axis):
                self._box(solid, {**self._alongside(axis, index, others), axis: depths})
            else:
                for region in domain.inward_of(
                    {other: self._stop(axis, index, other) for other in others}
                ):
                    self._box(solid, {**region, axis: depths})

    def _interior_layers(self, axis: int) -> None:
        for index, layer in enumerate(self.parts[axis].layers):
            depths = {other: self._stop(axis, index, other) for other in self._domain.envelope}
            for region in self._domain.inward_of(depths):
                self._box(Solid.of(layer), {**region, axis: self._span(axis, index)})

    def _span(self, axis: int, index: int) -> Span:
        part = self.parts[axis]
        inner, outer = part.depths(index)
        shift = part.thickness / 2 if part.interior else 0.0
        return inner - shift, outer - shift

    def _members(self, axis: int, other: int) -> None:
        """Draw the tracks, rims and end studs of part `axis`, where it meets `other`."""
        part, met, options = self.parts[axis], self.parts[other], self._options(axis, other)
        if not (frame := part.structure.frame) or not options.tracks:
            return
        flange = frame.stud.flange if frame.stud else 0.0
        if self._is_mitred:
            for piece in end_members(part, -flange / 2, 1) if axis == 0 else ():
                self._box(piece.fill, {0: piece.depths, 1: piece.along}, side=ON_THE_MITRE)
            return
        low, high = self._span(other, met.structure_index)
        if not met.interior:
            outward = self._domain.is_reflex(axis) and self._domain.is_reflex(other)
            ends = [(self._stop(axis, part.structure_index, other), 1 if outward else -1)]
        elif self._runs_through(other, axis):
            ends = [(low, -1), (high, 1)]
        elif met.element == part.element == "wall" and not options.decoupled:
            ends = [((low + high - flange) / 2, 1)]
        else:
            ends = []
        third = [a for a in self._domain.axes if a not in (axis, other)]
        spans = self._alongside(axis, part.structure_index, third)
        shift = part.thickness / 2 if part.interior else 0.0
        # On a slant a flange keeps its length along the part, and a web its thickness.
        squeeze = math.sin(self._domain.slant.turn) if self._domain.slant else 1.0
        for web, direction in ends:
            for piece in end_members(part, web, direction, squeeze):
                spans[axis] = piece.depths[0] - shift, piece.depths[1] - shift
                self._box(piece.fill, {**spans, other: piece.along}, is_intended_bridge=True)

    def _strip(self, axis: int, other: int) -> None:
        """Draw a cover strip in or on envelope part `axis`, centred on the structure of `other`."""
        part, met, options = self.parts[axis], self.parts[other], self._options(axis, other)
        strip = options.drawn_strip
        if not strip or part.interior or (part.element != "wall" and not met.interior):
            return
        start = part.thickness
        if strip.layer is not None:
            # A layer whose material was swapped still goes by its name in the model.
            names = [
                strip.layer if layer.origin == strip.layer else layer.name for layer in part.listed
            ]
            if strip.layer not in names:
                raise unknown(f"layer of '{part.name}' for the strip", strip.layer, names)
            start = thickness(part.listed[names.index(strip.layer) + 1 :])
            if strip.thickness > part.listed[names.index(strip.layer)].thickness + 1e-9:
                raise InputError(
                    f"the strip is thicker than the layer '{strip.layer}' of '{part.name}'. "
                    "Make it thinner, or leave layer out to put it on the outside."
                )
        solid = options.strip_solid(strip)
        depths = start, start + strip.thickness
        if self._is_mitred:
            if axis == 0:
                self._box(
                    solid, {0: depths, 1: (-strip.width / 2, strip.width / 2)}, side=ON_THE_MITRE
                )
            return
        index = next(i for i in range(len(part.layers)) if part.depths(i)[0] < start + 1e-9)
        spans = self._alongside(axis, index, [a for a in self._domain.axes if a != axis])
        low, high = spans.get(other, (-math.inf, math.inf))
        centre = sum(self._span(other, met.structure_index)) / 2
        spans[other] = max(low, centre - strip.width / 2), min(high, centre + strip.width / 2)
        if spans[other][0] < spans[other][1]:
            self._box(solid, {**spans, axis: depths})

    @cached_property
    def _pieces(self) -> dict[tuple[int, int], list[Piece]]:
        """What the options add, by the axes of an envelope part and of the part that it meets."""
        pieces = {}
        for (axis, other), options in self.options.items():
            part, met = self.parts[axis], self.parts[other]
            if part.interior:
                continue
            span = self._span(other, met.structure_index)
            bears = self._runs_through(other, axis)
            if self._is_mitred:
                span = (span[0] - span[1]) / 2, (span[1] - span[0]) / 2
            # At a point, the roof or the floor is square to both walls.
            angle = self.angle if other == 1 else 90.0
            meeting = Meeting(
                part, met, span, bears, angle, self._is_mitred, self._assumed, self._unused
            )
            rises = part.element == "roof" and met.interior and len(self.parts) == 2
            rises = rises and self.continuation is Continuation.RUNS_ON
            kind = options_between(
                part.element, met.element, self.continuation, second_is_interior=met.interior
            )
            pieces[axis, other] = [
                *(into_the_loft(meeting, is_stated=bool(options.through)) if rises else ()),
                *options.read_as(kind).pieces(meeting),
                *options.return_pieces(meeting),
            ]
        return pieces

    def _add_pieces(self, *, packing: bool) -> None:
        """Draw the pieces. In 3D two walls' go on in step, so that each makes a ring round the
        corner.
        """
        in_step = sorted(
            (other, number, axis, piece)
            for (axis, other), pieces in self._pieces.items()
            for number, piece in enumerate(pieces)
            if piece.is_packing == packing
            # What recurs along a line is no part of the point at its end.
            if not (piece.repeat and len(self.parts) == 3)
        )
        for other, _, axis, piece in in_step:
            spans = {axis: piece.depths, other: piece.along}
            for third in (a for a in self._domain.envelope if a not in spans):
                if self.parts[third].element != "wall":
                    spans[third] = -math.inf, self.parts[third].structure_depths[1]
                elif self._domain.is_reflex(third):
                    spans[third] = min(piece.depths), math.inf
                else:
                    spans[third] = -math.inf, max(piece.depths)
            side = ON_THE_MITRE if self._is_mitred else None
            self._box(piece.fill, spans, side=side, **piece.marks)

    def _add_neighbour(self) -> None:
        """End the added layers at the party line, and measure only our side of it."""
        if not self.neighbour:
            return
        host, party = self.parts
        if not (host.is_retrofit or self._options(0, 1).return_insulation):
            self._assumed += [ACROSS_THE_NEIGHBOUR] if has_outside_insulation(host) else []
            return
        for piece in neighbours_side(host, party, self.neighbour):
            self._box(piece.fill, {0: piece.depths, 1: piece.along})
        flank = self._drawing.flanking[0]
        flank |= {kind: round(flank[kind] / 2, 9) for kind in ("internal", "external")}
        self._assumed.append("the neighbour's side is as it was, and as warm; ψ is our side's")

    def _add_door(self) -> None:
        """Draw the door in place of the wall above the floor's finish."""
        if not (door := self.door):
            return
        wall, floor = self.parts
        low, high = self._domain.extent(1)
        level, top = (floor.thickness / 2, high) if floor.interior else (0.0, low)
        finish = 0 if floor.interior else len(floor.layers) - 1
        for piece in door.on_floor(wall, floor, finish, self._span(1, finish), level, top):
            self._box(
                piece.fill,
                {0: piece.depths, 1: piece.along},
                is_intended_bridge=piece.is_intended_bridge,
            )
        door.take_place_of_wall(self._drawing, wall, abs(top - level))
