"""A wall that carries on past the slab: as a parapet, or into a cold loft or cellar."""

import math
from collections.abc import Iterator
from typing import Annotated

from envsim.details.draw.drawing import millimetres
from envsim.details.draw.options import INSULATION, Board, BoardOption, Course, Mark, Size
from envsim.details.draw.parts import Band
from envsim.details.draw.pieces import Meeting, Piece, end_members, with_studs
from envsim.details.kinds.slabs import SlabOptions
from envsim.files.keys import declare

# Above the roof's surface; assumed [m].
_PARAPET_HEIGHT = 0.3
# The board on its top and its inner face; assumed [m].
_PARAPET_INSULATION = 0.08


class UpstandOptions(SlabOptions):
    usual_remedy = "thermal_break"

    def pieces(self, meeting: Meeting) -> Iterator[Piece]:
        yield from self._upstand(meeting)
        yield from super().pieces(meeting)

    def _upstand(self, meeting: Meeting) -> Iterator[Piece]:
        return self._wall_up_to(meeting, math.inf)

    def _wall_up_to(self, meeting: Meeting, top: float) -> Iterator[Piece]:
        """The wall's structure and outer layers, from the slab on."""
        wall, foot = meeting.wall, meeting.span[1]
        for solid, depths, band in wall.solids():
            if band is Band.STRUCTURE and wall.structure.frame:
                yield Piece(
                    with_studs(wall.structure), depths, (foot, top), is_intended_bridge=True
                )
            elif band <= Band.STRUCTURE:
                yield Piece(solid, depths, (foot, top))
        if self.tracks:
            yield from end_members(wall, foot, 1)

    def _break(self, meeting: Meeting, course: Course) -> list[Piece]:
        """The thermal break: the wall's first course, on the side where the slab is insulated."""
        wall, slab = meeting.wall, meeting.other
        if slab.is_lowest_floor:
            return self._first_course(meeting, course, outside=slab.outer_insulation is not None)
        if wall.insulation_line == wall.inner_insulation:
            return super()._break(meeting, course)
        return self._first_course(meeting, course, outside=True)


class ParapetOptions(UpstandOptions):
    usual_remedy = "inner_insulation, edge_insulation or thermal_break"
    height: Size | None = declare(
        "Above the roof's surface", default=None, absent="300 mm", usual=(0.05, 2.5)
    )
    inner_insulation: Annotated[BoardOption, Mark.DECIDES_THE_CUT] = declare(
        "A board on the face towards the roof",
        default=None,
        absent="80 mm, if the wall is insulated outside",
    )
    top_insulation: BoardOption = declare("A board on top", default=None, absent="the same")

    def _upstand(self, meeting: Meeting) -> Iterator[Piece]:
        top = meeting.other.thickness + (self.height or _PARAPET_HEIGHT)
        if self.height is None:
            meeting.assumed.append(f"it is {millimetres(_PARAPET_HEIGHT)} high")
        yield from self._wall_up_to(meeting, top)
        if self.tracks:
            yield from end_members(meeting.wall, top, -1)
        yield from self._wrap(meeting, top)

    def _wrap(self, meeting: Meeting, top: float) -> Iterator[Piece]:
        """The insulation on the face towards the roof, and on the top."""
        wall, roof = meeting.wall, meeting.other
        if (side := self.inner_insulation) is None:
            is_wrapped = wall.outer_insulation and roof.is_insulated
            side = Board(thickness=_PARAPET_INSULATION if is_wrapped else 0)
            wrap = f"wrapped in {millimetres(side.thickness)} of insulation"
            meeting.assumed.append(f"it is {wrap if is_wrapped else 'not wrapped'}")
        inner_face = wall.structure_depths[0]
        cap, back = self.top_insulation or side, inner_face - side.thickness
        # From the top of the roof's insulation, so that no screed or gravel runs between the two.
        foot = roof.outer_insulation[1] if roof.outer_insulation else roof.thickness
        yield Piece(self.solid(side.material, INSULATION), (back, inner_face), (foot, top))
        over = back, wall.thickness
        yield Piece(self.solid(cap.material, INSULATION), over, (top, top + cap.thickness))
