"""The edge of a floor or a roof in a wall. Either is called the slab, however it is built."""

from collections.abc import Iterator
from typing import Annotated

from envsim.details.draw.drawing import Solid, Span, millimetres
from envsim.details.draw.options import (
    CONCRETE,
    INSULATION,
    STEEL,
    BoardOption,
    Course,
    EdgeInsulationOption,
    Mark,
    Size,
    ThermalBreak,
)
from envsim.details.draw.parts import Part
from envsim.details.draw.pieces import Meeting, Piece
from envsim.details.draw.roles import is_leaf
from envsim.details.kinds.columns import ConcreteMember
from envsim.details.kinds.meetings import MeetingOptions
from envsim.details.kinds.shelf_angles import NO_SHELF_ANGLE, ShelfAngleOption
from envsim.errors import InputError
from envsim.files.keys import declare
from envsim.files.schema import TRUE_IS_USUAL

# A slab bears on two thirds of an insulating block, and the rest is insulation; assumed.
_INSULATED_SHARE = 1 / 3


class Beam(ConcreteMember):
    height: Size = declare("From the top of the slab down", default=0.5, usual=(0.1, 2))


class SlabOptions(MeetingOptions):
    usual_remedy = "thermal_break, edge_insulation or through"
    exposed_edge: Annotated[bool, Mark.DECIDES_THE_CUT] = declare(
        "The slab runs out to the outside air, as in many old buildings", default=False
    )
    edge_insulation: EdgeInsulationOption = declare(
        "A board on the slab's edge", default=None, absent="as above"
    )
    thermal_break: ThermalBreak = declare(
        "A board in the slab, in line with the wall's insulation. In a parapet, a gable or a "
        "wall on an exposed floor, it is the wall's first course",
        default=None,
    )
    beam: Annotated[Beam | None, TRUE_IS_USUAL] = declare(
        "A ring beam: as a `column`, with `height` (500 mm) in place of width", default=None
    )
    rim_insulation: Annotated[BoardOption, Mark.DECIDES_THE_CUT] = declare(
        "A board behind the rim of joists that have no insulation between them",
        default=None,
        absent="see below",
    )
    shelf_angle: ShelfAngleOption = declare("See below", default=None)

    @property
    def remedy(self) -> str:
        return "beam.insulation" if self.beam else self.usual_remedy

    def pieces(self, meeting: Meeting) -> Iterator[Piece]:
        yield from self._rim_insulation(meeting)
        yield from self._leaf_over_roof(meeting)
        yield from self._slab_edge(meeting)
        yield from self._beam(meeting)
        yield from self._cantilever(meeting)
        yield from self._shelf_angle(meeting)
        if self.thermal_break and self.thermal_break.thickness:
            yield from self._break(meeting, self.thermal_break)

    def _rim_insulation(self, meeting: Meeting) -> Iterator[Piece]:
        """Insulation between the ends of bare joists, which carries the wall's own past them."""
        wall, joists, board = meeting.wall, meeting.other.structure, self.rim_insulation
        inner, outer = wall.structure_depths
        # Hung joists end on the wall's inner face, where only inside insulation meets them.
        end = outer if meeting.bears else inner
        is_bare = joists.frame and not joists.insulation
        if not is_bare or meeting.angle > 180 or meeting.is_mitred:
            if board and board.thickness:
                meeting.unused.append("rim_insulation, as no bare joists end in the wall")
        elif board:
            stud = joists.frame and joists.frame.stud
            # A timber rim takes some of the depth, and a steel one holds the board.
            rim = stud.flange if stud and stud.is_solid and self.tracks else 0.0
            solid, depths = (
                self.solid(board.material, INSULATION),
                (end - rim - board.thickness, end),
            )
            yield Piece(solid, depths, meeting.span, is_packing=True)
        elif wall.before_retrofit.insulates and (start := wall.insulation_line[0]) < end:
            meeting.assumed.append("insulation fills the joists' ends behind the rim")
            solid = Solid.of(wall.structure) if wall.structure.insulation else INSULATION
            yield Piece(solid, (start, end), meeting.span, is_packing=True)

    def _leaf_over_roof(self, meeting: Meeting) -> Iterator[Piece]:
        """A masonry leaf above a lower roof, which cannot stand on that roof's insulation."""
        if not (leaf := _leaf_above(meeting)) or self.through == "roof":
            return
        wall, roof = meeting.wall, meeting.other
        if not self.thermal_break:
            masonry = "outer leaf" if wall.outer_leaf else "wall"
            meeting.assumed.append(f"the {masonry} goes down through the lower roof's insulation")
        # Joists cannot bear it, so it stands on a lintel or a wall under them.
        foot = meeting.span[0] if roof.is_framed else meeting.span[1]
        yield Piece(_solid_at(wall, leaf), leaf, (foot, roof.thickness))

    def _shelf_angle(self, meeting: Meeting) -> Iterator[Piece]:
        if (angle := self.shelf_angle) and angle.sheet:
            yield from angle.pieces(meeting, self.solid(angle.material, STEEL))
        elif not angle and meeting.wall.masonry_veneer and meeting.other.interior:
            meeting.assumed.extend([] if self._carries_outer_leaf else [NO_SHELF_ANGLE])

    @property
    def _carries_outer_leaf(self) -> bool:
        return self.exposed_edge or bool(self.beam and not self.beam.behind_insulation)

    def _slab_edge(self, meeting: Meeting) -> Iterator[Piece]:
        """The slab run out to the outside, or held back behind insulation."""
        if meeting.angle > 180:
            # It runs on past the wall, and has no edge here.
            return
        wall = meeting.wall
        inner_face, face = wall.structure_depths
        if self.exposed_edge:
            face = wall.thickness
            yield Piece(Solid.of(meeting.other.structure), (inner_face, face), meeting.span)
        if board := self.edge_insulation:
            if (thickness := board.thickness) is None or board.depth is not None:
                raise InputError(
                    "edge_insulation: on a slab's edge, give a thickness and no depth."
                )
            if thickness >= face - inner_face:
                raise InputError(
                    f"edge_insulation: leaves the slab nothing of '{wall.name}' to bear on. Give "
                    f"less than {millimetres(face - inner_face)}."
                )
        elif self._needs_edge_insulation(meeting):
            thickness = _INSULATED_SHARE * (face - inner_face)
            meeting.assumed.append(f"the slab's edge has {millimetres(thickness)} of insulation")
        else:
            return
        solid = self.solid(board.material if board else None, INSULATION)
        yield Piece(solid, (face - thickness, face), meeting.span)

    def _needs_edge_insulation(self, meeting: Meeting) -> bool:
        is_solid_slab = meeting.bears and not meeting.other.is_framed
        is_stated = self.exposed_edge or self.beam
        return meeting.wall.is_insulating_block and is_solid_slab and not is_stated

    def _beam(self, meeting: Meeting) -> Iterator[Piece]:
        """The ring beam, with its top level with the slab's."""
        if not (beam := self.beam):
            return
        wall, slab, span = meeting.wall, meeting.other, meeting.span
        back, face, front = beam.depths(wall)
        top, downward = (span[0], 1) if slab.is_lowest_floor else (span[1], -1)
        along = top, top + downward * beam.height
        yield Piece(self.solid(beam.material, CONCRETE), (back, face), along)
        if beam.insulation:
            yield Piece(self.solid(beam.insulation.material, INSULATION), (face, front), along)
        if not slab.is_framed and back > wall.structure_depths[0]:
            yield Piece(Solid.of(slab.structure), (wall.structure_depths[0], back), span)

    def _cantilever(self, meeting: Meeting) -> Iterator[Piece]:
        """What the slab carries on outside the wall."""
        yield from ()

    def _break(self, meeting: Meeting, course: Course) -> list[Piece]:
        """The thermal break: in the slab, in a leaf over it, or in a wall on the lowest floor."""
        if leaf := _leaf_above(meeting):
            along = meeting.other.in_line_with_insulation(course.thickness)
            return self.break_pieces(course, leaf, along, _solid_at(meeting.wall, leaf))
        if meeting.other.is_lowest_floor and not meeting.bears:
            # The wall runs past the floor, so its course lies level with that.
            foot = (sum(meeting.span) - course.thickness) / 2
            along, wall = (foot, foot + course.thickness), meeting.wall
            return self.break_pieces(course, wall.structure_depths, along, Solid.of(wall.structure))
        if meeting.other.is_lowest_floor:
            return self._first_course(meeting, course, outside=False)
        depths = meeting.wall.in_line_with_insulation(course.thickness)
        if self.beam:
            face = self.beam.depths(meeting.wall)[1]
            depths = face, face + course.thickness
        return self.break_pieces(course, depths, meeting.span, Solid.of(meeting.other.structure))

    def _first_course(self, meeting: Meeting, course: Course, *, outside: bool) -> list[Piece]:
        """The break as the wall's first course on one side of the slab."""
        foot, direction = (meeting.span[1], 1) if outside else (meeting.span[0], -1)
        along = foot, foot + direction * course.thickness
        wall = meeting.wall
        return self.break_pieces(course, wall.structure_depths, along, Solid.of(wall.structure))


def _leaf_above(meeting: Meeting) -> Span | None:
    """The depths of the masonry that passes a lower roof, which meets its wall from outside.

    That is the outer leaf, or a wall's only one if the roof has no slab to bear it.
    """
    wall, roof = meeting.wall, meeting.other
    is_lower_roof = roof.element == "roof" and not roof.interior
    if not is_lower_roof or meeting.angle <= 180 or meeting.is_mitred:
        return None
    needs_bearing = roof.is_framed and is_leaf(wall.structure)
    return wall.outer_leaf or (wall.structure_depths if needs_bearing else None)


def _solid_at(wall: Part, depths: Span) -> Solid:
    return next(solid for solid, its_depths, _ in wall.solids() if its_depths == depths)


class ExposedFloorOptions(SlabOptions):
    usual_remedy = "thermal_break"


class FloorWithoutSoilOptions(MeetingOptions):
    """The options of a ground floor's edge where no soil is drawn, as over a crawl space."""

    usual_remedy = "thermal_break"
    thermal_break: ThermalBreak = declare(
        "The wall's first course, where no soil is drawn", default=None
    )
