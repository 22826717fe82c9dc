"""A masonry room as the sum of its surfaces and junctions, and as one 3D solution.

The 3D model is drawn here from the room's sizes, with none of the code that draws junctions.
"""

from pathlib import Path

import envsim
from validation.comparison import Comparison

_WIDTH, _DEPTH, _HEIGHT = 4.0, 3.0, 5.0
_MASONRY, _EPS, _SLAB = 0.2, 0.12, 0.2
_WALL = _MASONRY + _EPS
_ROOF_TOP = _HEIGHT + _SLAB + 0.16
_PARAPET_TOP, _WRAP = _ROOF_TOP + 0.4, 0.06
_FLOOR = (2.4, 2.6)
_WINDOW, _WINDOW_U, _FRAME, _LAP, _LINTEL = ((1.4, 2.6), (0.7, 1.8)), 1.25, 0.07, 0.03, 0.15


def room() -> envsim.Building:
    return envsim.load_building(Path(__file__).with_suffix(".toml"))


def masonry_room() -> list[Comparison]:
    window = _WINDOW_U * 1.2 * 1.1
    summed, clear = (room().envelope(m)["ua_w_per_k"].sum() + window for m in ("junctions", "none"))
    whole = round(envsim.solve_detail(_whole_room()).coupling["inside"]["outside"], 3)
    return [
        Comparison("in masonry: ΣU·A + Σψ·L + Σχ [W/K]", whole, summed, 0.02, True),
        Comparison("in masonry: ΣU·A alone [W/K]", whole, clear, None, True),
    ]


def _plan(outward, bottom, top):
    return [(-outward, _WIDTH + outward), (-outward, _DEPTH + outward), (bottom, top)]


def _window():
    """In the north wall: the frame behind the insulation, which laps over it, and a lintel."""
    (left, right), (sill, head) = _WINDOW
    face = _DEPTH + _MASONRY
    return [
        ("concrete", [(left, right), (_DEPTH, face), (head, head + _LINTEL)]),
        ("inside", [(left, right), (_DEPTH, face - _FRAME), (sill, head)]),
        ("window", [(left, right), (face - _FRAME, face), (sill, head)]),
        ("outside", [(left + _LAP, right - _LAP), (face, face + _EPS), (sill + _LAP, head - _LAP)]),
    ]


def _whole_room():
    underside = -_SLAB - _EPS
    boxes = [
        ("outside", _plan(2, underside - 0.1, _PARAPET_TOP + 0.2)),
        ("eps", _plan(_WALL, underside, _PARAPET_TOP + _WRAP)),
        ("masonry", _plan(_MASONRY, 0, _PARAPET_TOP)),
        ("eps", _plan(0, _HEIGHT, _PARAPET_TOP)),
        ("outside", _plan(-_WRAP, _ROOF_TOP, _PARAPET_TOP + _WRAP)),
        ("inside", _plan(0, 0, _HEIGHT)),
        *(
            ("concrete", _plan(_MASONRY, *z))
            for z in ((-_SLAB, 0), _FLOOR, (_HEIGHT, _HEIGHT + _SLAB))
        ),
        ("concrete", [(0.8, 3.2), (-_WALL - 1.2, 0), _FLOOR]),
        *_window(),
    ]
    conductivities = {"eps": 0.035, "masonry": 0.8, "concrete": 2.3}
    conductivities["window"] = _FRAME / (1 / _WINDOW_U - 0.17)
    inside = {"upright": 0.13, "facing_up": 0.17, "facing_down": 0.10}
    return {
        "tolerance": 0.005,
        "max_unknowns": 2_500_000,
        "materials": {name: {"conductivity": value} for name, value in conductivities.items()},
        "environments": {
            "inside": {"temperature": 20, "surface_resistance": inside},
            "outside": {"temperature": 0, "surface_resistance": 0.04},
        },
        "shapes": [
            {"fill": fill, "box": [list(end) for end in zip(*spans, strict=True)]}
            for fill, spans in boxes
        ],
    }
