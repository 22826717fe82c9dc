"""Partitions, where they meet a wall, a roof or a floor."""

from collections.abc import Iterator

from envsim.details.draw.drawing import Solid, cut_off
from envsim.details.draw.options import ThermalBreak
from envsim.details.draw.parts import Part
from envsim.details.draw.pieces import Meeting, Piece, with_studs
from envsim.details.draw.roles import is_leaf
from envsim.details.kinds.columns import ColumnOptions
from envsim.details.kinds.meetings import MeetingOptions
from envsim.files.keys import declare


class PartitionEndOptions(MeetingOptions):
    """The options of a partition's head or foot."""

    usual_remedy = "decoupled or thermal_break"
    thermal_break: ThermalBreak = declare(
        "A board in the partition, in line with the insulation", default=None
    )

    def pieces(self, meeting: Meeting) -> Iterator[Piece]:
        if (course := self.thermal_break) and course.thickness:
            depths = meeting.wall.in_line_with_insulation(course.thickness)
            cut = Solid.of(meeting.other.structure)
            yield from self.break_pieces(course, depths, meeting.span, cut)


class PartitionOptions(PartitionEndOptions, ColumnOptions):
    """The options of a partition's edge against a wall."""

    def pieces(self, meeting: Meeting) -> Iterator[Piece]:
        yield from self.column_in_wall(meeting.wall, sum(meeting.span) / 2)
        yield from super().pieces(meeting)


def with_footing(
    options: MeetingOptions, parts: tuple[Part, ...], *, is_party: bool
) -> tuple[MeetingOptions, list[str]]:
    """A junction's options, and what was assumed, where masonry may meet a framed lowest floor.

    Joists cannot bear a party wall, so it passes them.
    """
    floor, wall = parts[0], parts[-1]
    is_masonry = wall.interior and wall.element == "wall" and is_leaf(wall.structure)
    is_open = not (options.through or options.decoupled)
    if not (is_open and is_masonry and floor.is_lowest_floor and floor.is_framed):
        return options, []
    if not is_party:
        return options, ["a solid partition stands on the framed floor"]
    passing = options.model_copy(update={"through": "partition"})
    return passing, ["a party wall goes down through the framed floor"]


def into_the_loft(meeting: Meeting, *, is_stated: bool) -> Iterator[Piece]:
    """A partition without its linings, from the ceiling up through all of its insulation."""
    ceiling, partition = meeting.wall, meeting.other
    if not is_stated:
        meeting.assumed.append("a party wall rises through the ceiling into the loft")
    leaves = [index for index, layer in enumerate(partition.layers) if is_leaf(layer)]
    leaves.append(partition.structure_index)
    top = ceiling.thickness + cut_off(partition.thickness)
    depths, middle = (ceiling.structure_depths[0], top), partition.thickness / 2
    for index in range(min(leaves), max(leaves) + 1):
        layer, (inner, outer) = partition.layers[index], partition.depths(index)
        solid = with_studs(layer) if layer.frame else Solid.of(layer)
        along = inner - middle, outer - middle
        yield Piece(solid, depths, along, is_intended_bridge=bool(layer.frame))
