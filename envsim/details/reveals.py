"""The reveal of a window or door, drawn from its wall's layers."""

from functools import lru_cache

from envsim.details.drawing import AIR, Drawing, Drawn, cut_off
from envsim.details.layered_parts import JointSpec, Part
from envsim.errors import InputError
from envsim.layers.layers import u_value
from envsim.layers.resistances import films

_TOLERANCE = 0.004
# How much of the window is drawn [m]. It is uniform, so the field settles within a few depths.
_WINDOW = 0.4
# Single glazing may be quoted with a U that the surface resistances alone would not allow [m²·K/W].
_LEAST_LEAF = 0.002


@lru_cache(maxsize=64)
def draw_reveal(kind: str, wall: Part, opening_u: float, options: JointSpec) -> Drawn:
    """The wall above y = 0, and below it the opening as a slab with its U [W/(m²·K)].

    The wall's outermost and innermost layers return along the reveal as far as the frame.
    """
    depth = options.frame_depth
    if depth > wall.thickness:
        raise InputError(
            f"the reveal in '{wall.name}' cannot be drawn: the frame is deeper than the wall. "
            "Give a smaller frame_depth, or give the reveal as a number or a detail file."
        )
    drawing = Drawing(
        f"{kind}: {wall.name}",
        (wall.films.inside,) * 3,
        (wall.films.outside,) * 3,
        {"tolerance": _TOLERANCE},
    )
    core_inner, core_outer = wall.depths(wall.core_index)
    centre = core_outer - options.frame_position * (core_outer - core_inner)
    inner = min(max(centre - depth / 2, 0.0), wall.thickness - depth)
    outer = inner + depth
    reach, last = cut_off(wall.thickness), len(wall.layers) - 1

    def box(fill: str, depths: tuple[float, float], along: tuple[float, float]) -> None:
        drawing.box(fill, [(-depths[0], -depths[1]), along])

    box("outside", (inner, wall.thickness + AIR), (-_WINDOW, reach))
    box("inside", (-AIR, inner), (-_WINDOW, reach))
    for index, layer in enumerate(wall.layers):
        box(drawing.fill_of(layer), wall.depths(index), (0, reach))
    lining = 0.0
    for index, depths in ((0, (outer, wall.thickness)), (last, (0.0, inner))):
        layer = wall.layers[index]
        if index != wall.core_index:
            box(drawing.fill_of(layer), depths, (0, layer.thickness))
            lining = max(lining, layer.thickness)
    if (frame := wall.core.frame) and frame.stud and options.tracks:
        for near, far, first, end in frame.stud.channel(lipped=False):
            along = lining + first, lining + end
            box(drawing.fill_of(frame), (core_outer - far, core_outer - near), along)
    leaf = max(1 / opening_u - films("wall", "outside").total, _LEAST_LEAF)
    box(drawing.material("opening", depth / leaf), (inner, outer), (-_WINDOW, 0))
    drawing.flank(wall.name, reach, reach, u_value=u_value(wall.layers, wall.films))
    drawing.flank("opening", _WINDOW, _WINDOW, u_value=1 / (leaf + wall.films.total))
    return drawing.finish(f"{kind} {wall.name}")
