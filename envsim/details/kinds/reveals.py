"""The reveal of a window or door, drawn from its wall's layers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Annotated, Literal

from pydantic import Field

from envsim.details.draw.drawing import (
    AIR,
    SECTION_TOLERANCE,
    DetailBuilder,
    GeneratedDetail,
    Solid,
    Span,
    cut_off,
    upright,
)
from envsim.details.draw.options import (
    CONCRETE,
    FALSE_IS_NONE,
    INSULATION,
    TIMBER,
    Board,
    BoardOption,
    Mark,
)
from envsim.details.draw.parts import Band, Part
from envsim.details.draw.pieces import Piece, end_members
from envsim.details.draw.roles import is_air, is_leaf
from envsim.details.draw.window_position import PlacedOpening, WindowPosition
from envsim.details.kinds.lintels import Lintel, LintelKind
from envsim.files.keys import declare
from envsim.files.schema import Quantity, Thickness
from envsim.layers.layers import u_value

# How much of the window is drawn [m]. It is uniform, so the field settles within a few depths.
_WINDOW = 0.4
# The most that a finish takes of the reveal; assumed [m].
_THICKEST_RETURN = 0.03
# How far a closer reaches along the cavity; assumed [m].
_CLOSER = 0.05
_MASONRY_CLOSER = 0.1
# A king stud and a jack stud stand at each side of an opening.
_JAMB_STUDS = 2


class RevealBoard(Board):
    # A thicker one would cover the glass.
    thickness: Thickness = declare("Of the board; 0 leaves it out", usual=(0, 0.08))


class JambOptions(WindowPosition):
    usual_remedy = 'frame_position = "insulation", lap or reveal_insulation'
    tracks: bool = declare("Whether a frame ends in its stud, plate or header", default=True)
    studs: Annotated[int, Field(ge=1, le=6)] | None = declare(
        "At each jamb of a framed wall", default=None, absent="2; in a SIP, 1"
    )
    joint: Annotated[
        Annotated[float, Quantity("m", 0, 0.06, bare_high=0.06)] | None, Mark.DECIDES_THE_CUT
    ] = declare(
        "The width of a foam joint between the frame and the wall. The opening's size is then "
        "the frame's",
        default=None,
    )
    reveal_insulation: Annotated[RevealBoard | None, FALSE_IS_NONE, Mark.DECIDES_THE_CUT] = declare(
        "A board along the reveal, on each side where the wall is insulated. It lies inside if the "
        "wall has no insulation, or the frame leaves it no room outside",
        default=None,
    )
    closer: Annotated[Literal["insulation", "timber", "masonry"] | None, Mark.DECIDES_THE_CUT] = (
        declare(
            "What closes a cavity; or `timber` or `masonry`", default=None, absent="`insulation`"
        )
    )

    @property
    def takes_usual_lap(self) -> bool:
        return self.lap is None and not self.reveal_insulation


class HeadOptions(JambOptions):
    lintel: Annotated[LintelKind | None, Mark.DECIDES_THE_CUT] = declare(
        "Under `head`; or `steel` or `timber`. An insulated one has insulation for a third of "
        "its thickness. With a masonry closer, a solid lintel spans the cavity",
        default=None,
        absent="`concrete` in ordinary masonry, `insulated` in insulating blocks, a header in a "
        "frame, else `none`",
    )


class SillOptions(JambOptions):
    through_sill: Annotated[BoardOption, Mark.DECIDES_THE_CUT] = declare(
        "Under `sill`: a board of stone or concrete that passes under the frame", default=None
    )


REVEALS: dict[str, type[JambOptions]] = {
    "jamb": JambOptions,
    "head": HeadOptions,
    "sill": SillOptions,
}


@lru_cache(maxsize=64)
def draw_reveal(wall: Part, opening_u: float, options: JambOptions) -> GeneratedDetail:
    """Draw a jamb, a head or a sill, as `options` are. The opening is a slab of this U [W/(m²·K)].

    A head or a sill with nothing of its own is the jamb's drawing.
    """
    reveal = _Reveal(wall, PlacedOpening.of(wall, opening_u, options), options)
    if isinstance(options, HeadOptions):
        kind, added = "head", list(reveal.lintel(options))
    elif isinstance(options, SillOptions):
        kind, added = "sill", list(reveal.through_sill(options))
    else:
        kind, added = "jamb", list(reveal.further_studs())
    pieces = [*reveal.plain(), *added, *reveal.returns()]
    name, reach = kind if added else "reveal", cut_off(wall.thickness)
    films = (wall.films.inside,) * 3, (wall.films.outside,) * 3
    drawing = DetailBuilder(
        f"{name}: {wall.name}", *films, {"tolerance": SECTION_TOLERANCE, "hairline": 0}
    )
    drawing.assumed, drawing.unused = reveal.assumed, reveal.unused
    limits = (-AIR, wall.thickness + AIR), (-_WINDOW, reach)
    for piece in pieces:
        drawing.box(piece.fill, piece.within(*limits), **piece.marks)
    drawing.flank(wall.name, reach, reach, u_value=u_value(wall.layers, wall.films))
    drawing.flank("opening", _WINDOW, _WINDOW, u_value=reveal.opening.u_value(wall))
    place = upright((-1, -1 if name == "sill" else 1))
    return drawing.finish_junction(f"{name} {wall.name}", place)


@dataclass
class _Reveal:
    """The pieces of a reveal. The wall lies along from 0 on, and the opening before it."""

    wall: Part
    opening: PlacedOpening
    options: JambOptions
    assumed: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)

    def plain(self) -> Iterator[Piece]:
        wall, whole = self.wall, (0.0, math.inf)
        self.assumed += self.opening.assumed
        yield Piece("outside", (0, math.inf), whole)
        yield Piece("inside", (-math.inf, 0), whole)
        for solid, depths, _ in wall.solids():
            yield Piece(solid, depths, whole)
        yield from self.opening.pieces(0, -math.inf)
        yield from self._closer()
        if self.options.tracks:
            yield from end_members(wall, self._start, 1)

    @property
    def _stone(self) -> float:
        """The thickness of a sill that runs through."""
        sill = self.options.through_sill if isinstance(self.options, SillOptions) else None
        return sill.thickness if sill else 0.0

    @property
    def _reveal_insulation(self) -> list[Piece]:
        """The boards from the frame to the wall's outer insulation, and from it to the room.

        A wall that is insulated only outside gets only the first, if its frame leaves room for it.
        """
        wall, board = self.wall, self.options.reveal_insulation
        if not (board and board.thickness):
            return []
        inner, outer = self.opening.depths
        face = wall.outer_insulation[1] if wall.outer_insulation else outer
        sides = [(outer, face)] if face - outer > 1e-9 else []
        sides += [(0.0, inner)] if wall.inner_insulation or not sides else []
        solid = self.options.solid(board.material, INSULATION)
        return [Piece(solid, (a, b), (-board.thickness, 0)) for a, b in sides if b - a > 1e-9]

    @property
    def _finishes(self) -> list[Piece]:
        """The outermost and the innermost layer, returning along a bare reveal to the frame."""
        wall, (inner, outer) = self.wall, self.opening.depths
        ends = [(len(wall.layers) - 1, Band.LINING, (0.0, inner))]
        is_insulated = self.opening.lap or (wall.outer_insulation and self._reveal_insulation)
        if not (wall.outer_leaf or is_insulated):
            ends.append((0, Band.CLADDING, (outer, wall.thickness)))
        return [
            Piece(Solid.of(layer), depths, (0, min(layer.thickness, _THICKEST_RETURN)))
            for index, band, depths in ([] if self._stone else ends)
            if wall.bands[index] is band and not is_leaf(layer := wall.layers[index])
        ]

    @property
    def _start(self) -> float:
        """Where a stud or a lintel begins, behind the finishes and the joint."""
        finishes = max((piece.along[1] for piece in self._finishes), default=self._stone)
        return max(finishes, self._stone + (self.options.joint or 0.0))

    @property
    def _cavity(self) -> Span | None:
        leaf = self.wall.outer_leaf
        return (self.wall.structure_depths[1], leaf[0]) if leaf else None

    def _closer(self) -> Iterator[Piece]:
        wall, closer = self.wall, self.options.closer
        if not (cavity := self._cavity):
            self.unused += [f"closer, as '{wall.name}' has no cavity"] if closer else []
            return
        if closer == "masonry":
            leaf = wall.structure if not wall.is_framed else next(filter(is_leaf, wall.layers))
            yield Piece(Solid.of(leaf), cavity, (0, _MASONRY_CLOSER))
        elif closer == "timber":
            yield Piece(TIMBER, cavity, (0, _CLOSER))
        else:
            self.assumed += [] if closer else ["insulation closes the cavity"]
            for index, layer in enumerate(wall.layers):
                inner, outer = wall.depths(index)
                if is_air(layer) and cavity[0] < (inner + outer) / 2 < cavity[1]:
                    yield Piece(INSULATION, (inner, outer), (0, _CLOSER))

    def returns(self) -> Iterator[Piece]:
        """The finishes, the joint, and the insulation that stands against the window's frame."""
        wall, options, insulated = self.wall, self.options, self._reveal_insulation
        yield from self._finishes
        yield from self.opening.lap_pieces(wall, 0, -math.inf) if not self._stone else ()
        yield from insulated
        if options.joint:
            foam = self._stone, self._stone + options.joint
            yield Piece(Solid("foam", INSULATION.conductivity), self.opening.depths, foam)
        elif options.joint is None:
            self.assumed.append("the frame has no foam joint")
        corner = min((board.along[0] for board in insulated if board.depths[0] == 0), default=0.0)
        yield self.opening.own_air(corner, -math.inf)
        if options.lap and not self.opening.lap:
            self.unused.append(f"lap, as '{wall.name}' has no insulation outside the frame")
        if options.reveal_insulation and options.reveal_insulation.thickness and not insulated:
            self.unused.append("reveal_insulation, as the frame leaves no reveal for it")

    def further_studs(self) -> Iterator[Piece]:
        """The studs of a jamb beyond the first, which is the frame's plain end."""
        frame, stated = self.wall.structure.frame, self.options.studs
        if not (frame and frame.stud and self.options.tracks):
            self.unused += [f"studs, as '{self.wall.name}' is drawn with none"] if stated else []
            return
        # A SIP's edge has one timber.
        count = stated or (1 if self.wall.is_sip else _JAMB_STUDS)
        if count > 1 and not stated:
            self.assumed.append("a king stud and a jack stud stand at each side")
        for number in range(1, count):
            yield from end_members(self.wall, self._start + number * frame.stud.flange, 1)

    def lintel(self, options: HeadOptions) -> Iterator[Piece]:
        lintel = Lintel(self.wall, self.opening.depths, self._start, options.closer == "masonry")
        if options.lintel:
            yield from lintel.of_kind(options.lintel)
        elif options.tracks or not self.wall.is_framed:
            yield from lintel.usual(self.assumed)

    def through_sill(self, options: SillOptions) -> Iterator[Piece]:
        """A slab of stone or concrete that passes under the frame from outside to inside."""
        if (sill := options.through_sill) and sill.thickness:
            solid = self.options.solid(sill.material, CONCRETE)
            yield Piece(solid, (0, self.wall.thickness), (0, sill.thickness))
