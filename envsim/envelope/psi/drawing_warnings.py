"""What the user should look at before trusting the drawing of a junction."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from envsim.details.draw.drawing import GeneratedDetail
from envsim.details.draw.options import JunctionOptions
from envsim.details.draw.retrofit import ACROSS_THE_NEIGHBOUR
from envsim.details.draw.roles import is_air
from envsim.details.kinds.shelf_angles import NO_SHELF_ANGLE
from envsim.details.kinds.slabs import SlabOptions
from envsim.envelope.psi.detail_options import remedy
from envsim.envelope.psi.losses import Loss
from envsim.envelope.psi.parts import Parts
from envsim.envelope.takeoff.faces import Face
from envsim.envelope.takeoff.junctions import Line, LineKind

# A cut in the insulation that loses less than this is not worth a warning; assumed [W/(m·K)].
_LEAST_CUT = 0.05
# Just under a 100 mm block; assumed [m].
_THINNEST_BEARING_LEAF = 0.097
# Masonry seldom stands on its own footing for more storeys than this; assumed.
_MOST_UNSUPPORTED_STOREYS = 3
# Stands in a warning for the ψ of its lines, which is known only once all are solved.
ITS_PSI = "\0ψ"


def label_of(line: Line) -> str:
    """What warnings and assumptions call a line. All reveals in walls go by one name."""
    return "openings" if line.kind.is_reveal and not line.form else line.label


def drawing_warnings(
    line: Line,
    face: Face,
    drawn: GeneratedDetail,
    options: JunctionOptions,
    parts: Parts,
    psi_of: Callable[[GeneratedDetail], float],
) -> Iterator[str]:
    """Name options that drew nothing, a slab without a bearing, and a cut in the insulation.

    `face` is the one that the drawing is hosted by.
    """
    label, construction = label_of(line), face.construction
    for option in drawn.unused:
        yield f"at {label}, nothing is drawn for {option}."
    for part in map(parts.of, (*line.faces, *line.interior)):
        if part.element != "wall" and is_air(part.structure) and not part.structure.frame:
            yield (
                f"'{part.name}' is drawn with the air of '{part.structure.name}' as its structure. "
                "If joists stand in that layer, give it a frame."
            )
    party = line.interior[0] if line.is_at_party else None
    if party and party.construction == construction and parts.of(face).is_retrofit:
        yield (
            f"'{party.name}' is built as '{construction}', so it is drawn with the added layers "
            f"too. If that party {line.party_element} stays bare, give it a construction of its "
            "own."
        )
    if options.decides_the_cut:
        return
    if _is_infill(line, parts, options):
        yield (
            f"at {label}, the slab is drawn on a leaf of '{construction}' that seems too thin to "
            "bear it. If that wall fills a concrete frame, the bridge is far larger: give beam "
            f"under [details.{line.kind}]. If not, give that leaf structure = true."
        )
    if ACROSS_THE_NEIGHBOUR in drawn.assumed:
        yield (
            f"at a party {line.party_element}, the insulation of '{construction}' "
            "is drawn on across the neighbour's wall. If only this building has it, give that "
            f"layer added = true. If both do, give carry_on = true under [details.{line.kind}]."
        )
    host = parts.of(face)
    # That a retrofit is cut short is among the assumptions.
    if host.insulates and not host.is_retrofit and drawn.cut_by and psi_of(drawn) > _LEAST_CUT:
        # At a partition's foot, the way through starts in the floor's own screed.
        is_foot = line.kind is LineKind.PARTITION_GROUND
        cut_by = line.interior[0].construction if is_foot else drawn.cut_by
        yield (
            f"at {label} of '{construction}', '{cut_by}' is drawn through the insulation, so ψ is "
            f"{ITS_PSI} W/(m·K). If it is built otherwise, give {remedy(line, options)}."
        )


def _is_infill(line: Line, parts: Parts, options: JunctionOptions) -> bool:
    """Whether a solid slab would rest on an inner leaf that is no more than a partition."""
    has_beam = isinstance(options, SlabOptions) and options.beam
    if line.kind not in (LineKind.WALL_FLOOR, LineKind.WALL_ROOF) or has_beam:
        return False
    wall, slab = parts.of(line.faces[0]), parts.of([*line.faces, *line.interior][-1])
    is_thin = wall.outer_leaf is not None and wall.structure.thickness < _THINNEST_BEARING_LEAF
    is_guess = not (wall.structure.is_stated_structure or wall.is_framed or slab.is_framed)
    return is_thin and is_guess


def tall_veneer_warnings(losses: Iterable[Loss]) -> Iterator[str]:
    """Name each wall whose outer leaf is drawn without shelf angles over too many storeys."""
    floors: dict[str, dict[float, float]] = defaultdict(dict)
    for loss in losses:
        line = loss.junction
        if isinstance(line, Line) and any(
            NO_SHELF_ANGLE in drawn.assumed for drawn in loss.drawings
        ):
            by_level, level = floors[line.faces[0].construction], round(line.ends[0][2], 1)
            by_level[level] = max(by_level.get(level, 0.0), line.copies)
    for construction, by_level in floors.items():
        if (storeys := round(1 + sum(by_level.values()))) > _MOST_UNSUPPORTED_STOREYS:
            yield (
                f"the outer leaf of '{construction}' rises {storeys} storeys and is drawn with no "
                "shelf angle. So high a leaf mostly rests on one at each floor, which may lose 0.5 "
                "W/(m·K). Give shelf_angle under [details.wall_floor], or false if there is none."
            )
