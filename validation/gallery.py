"""Redraw the pictures of docs/junctions.md, and the table of their figures.

`python -m validation.gallery [PICTURE]...`
"""

import io
import sys
import tomllib
from pathlib import Path

import pandas as pd
import shapely
from matplotlib.patches import Patch, Polygon
from PIL import Image

from envsim.conduction.shapes import visible_regions
from envsim.details.draw.pieces import Continuation
from envsim.details.input.schema import read_detail
from envsim.details.solve.cached import detail_values
from envsim.details.solve.surface_temperatures import temperature_factor
from envsim.report.style import style
from envsim.report.style.material_colours import material_colour
from validation.families import FAMILIES

FOLDER = Path(__file__).parent.parent / "docs" / "junctions"
TABLE = FOLDER / "figures.csv"
_BREAK = {"material": "break", "thickness": 0.08}
_BOARD = {"thickness": 0.04}
_FLOOR = "intermediate floor"
_AIRS = {"inside": "#FFF1E8", "outside": "#F0F7FC"}
# For each picture: how a family draws it, and the middle and the size of the view [m].
PICTURES = {
    "corner": (lambda f: f.junction("wall", "wall"), (0.1, 0.1), 1.2),
    "inner_corner": (lambda f: f.junction("wall", "wall", 270.0), (-0.4, -0.4), 1.2),
    "corner-135": (lambda f: f.junction("wall", "wall", 135.0), (0, 0), 1.2),
    "column": (
        lambda f: f.junction("wall", "wall", column={"insulation": _BOARD}),
        (0.1, 0.1),
        1.2,
    ),
    "partition": (lambda f: f.junction("wall", "partition"), (0.1, 0), 1.2),
    "partition_roof": (lambda f: f.junction("roof", "partition"), (0, 0), 1.2),
    "party-wall-loft": (
        lambda f: f.junction("ceiling", "partition", edge=Continuation.RUNS_ON),
        (0, 0),
        1.2,
    ),
    "partition_ground": (lambda f: f.junction("floor", "partition"), (0, 0), 1.2),
    "wall_floor": (lambda f: f.junction("wall", _FLOOR), (0.1, 0), 1.2),
    "beam": (lambda f: f.junction("wall", _FLOOR, beam={"insulation": _BOARD}), (0.1, -0.1), 1.2),
    "balcony": (lambda f: f.junction("wall", _FLOOR, edge=Continuation.BALCONY), (-0.2, 0), 1.4),
    "balcony-break": (
        lambda f: f.junction(
            "wall", _FLOOR, edge=Continuation.BALCONY, door=True, thermal_break=_BREAK
        ),
        (-0.2, 0),
        1.4,
    ),
    "wall_exposed_floor": (lambda f: f.junction("wall", "exposed floor"), (0.1, 0.1), 1.2),
    "wall_roof": (lambda f: f.junction("wall", "roof"), (0.1, -0.1), 1.2),
    "lower-roof": (lambda f: f.junction("wall", "roof", 270.0), (-0.4, 0.4), 1.2),
    "parapet": (lambda f: f.junction("wall", "roof", edge=Continuation.PARAPET), (0.1, 0.25), 1.3),
    "eaves-ceiling": (
        lambda f: f.junction("wall", "ceiling", edge=Continuation.EAVES),
        (0.1, -0.1),
        1.2,
    ),
    "gable-ceiling": (
        lambda f: f.junction("wall", "ceiling", edge=Continuation.RUNS_ON),
        (0.1, 0.1),
        1.2,
    ),
    "eaves-rafters": (lambda f: f.junction("wall", "rafters", 125.0), (0.1, 0), 1.2),
    "gable-rafters": (lambda f: f.junction("wall", "rafters"), (0.1, -0.1), 1.2),
    "ridge": (lambda f: f.junction("rafters", "rafters", 110.0), (0, 0), 1.2),
    "valley": (lambda f: f.junction("rafters", "rafters", 230.0), (0, 0.3), 1.2),
    "floor_fold": (lambda f: f.junction("exposed floor", "exposed floor", 160.0), (0, 0), 1.2),
    "wall_ground": (lambda f: f.ground(), (0, -0.35), 1.7),
    "raft": (lambda f: f.ground(foundation="raft"), (0, -0.35), 1.7),
    "footing-break": (
        lambda f: f.ground(
            foundation="strip",
            thermal_break=_BREAK,
            horizontal_insulation={"thickness": 0.06, "width": 0.5, "side": "outside"},
        ),
        (-0.2, -0.35),
        1.7,
    ),
    "threshold": (lambda f: f.ground(door=True), (0, -0.35), 1.7),
    "basement": (lambda f: f.ground(depth=1.2), (0, 0.4), 2.4),
    "jamb": (lambda f: f.reveal(), (-0.18, 0.1), 0.7),
    "jamb-setback": (
        lambda f: f.reveal(frame_position=0.5, reveal_insulation={"thickness": 0.02}),
        (-0.18, 0.1),
        0.7,
    ),
    "head": (lambda f: f.reveal("head"), (-0.18, 0.1), 0.7),
    "head-steel": (lambda f: f.reveal("head", lintel="steel"), (-0.18, 0.1), 0.7),
    "sill": (
        lambda f: f.reveal("sill", through_sill={"material": "stone", "thickness": 0.03}),
        (-0.18, -0.1),
        0.7,
    ),
}


def figures_of(name: str) -> list[dict]:
    """The rows of `TABLE` for one picture, one for each family."""
    drawings = {family: PICTURES[name][0](parts) for family, parts in FAMILIES.items()}
    return [
        {
            "picture": name,
            "family": family,
            "psi_w_per_mk": round(detail_values(drawn).bridge["internal"], 3) + 0.0,
            "f_rsi": round(temperature_factor(drawn), 3),
        }
        for family, drawn in drawings.items()
    ]


def draw(name: str) -> None:
    how, (x, y), size = PICTURES[name]
    entries = {}
    with style.new_figure(2.9, 12) as figure:
        for ax, (family, parts) in zip(figure.subplots(1, 6), FAMILIES.items(), strict=True):
            drawn = how(parts)
            model = read_detail(tomllib.loads(drawn.text)).model()
            view = shapely.box(x - size / 2, y - size / 2, x + size / 2, y + size / 2)
            _paint(ax, model, view, entries)
            psi, factor = detail_values(drawn).bridge["internal"], temperature_factor(drawn)
            ax.set_title(f"{family}\nψ {psi:z.3f}, f_Rsi {factor:.2f}", size=9)
            ax.set(xlim=view.bounds[::2], ylim=view.bounds[1::2], aspect="equal")
            ax.set_axis_off()
        shown = dict(sorted(entries.items(), key=lambda entry: entry[1][0]))
        patches = [Patch(fc=colour, ec=style.INK, linewidth=0.3) for _, colour in shown.values()]
        figure.legend(
            patches,
            shown,
            loc="outside lower center",
            ncols=len(shown),
            columnspacing=0.8,
            handlelength=1.2,
            frameon=False,
            fontsize=8,
        )
        picture = Image.open(io.BytesIO(style.rendered(figure, "png"))).convert("RGB")
    FOLDER.mkdir(exist_ok=True)
    picture.quantize(200, Image.Quantize.MAXCOVERAGE).save(FOLDER / f"{name}.png", optimize=True)


def _paint(ax, model, view, entries: dict) -> None:
    """Paint a drawing. `entries` gathers the legend, so that a name keeps its first colour."""
    regions = {}
    for shape, region in zip(model.shapes, visible_regions(model), strict=True):
        regions.setdefault(shape.fill, []).append(region.buffer(1e-6, join_style="mitre"))
    outlines = [
        (fill, part)
        for fill, parts in regions.items()
        for part in shapely.get_parts(shapely.union_all(parts).intersection(view))
        if part.area > 0
    ]
    # What lies in another's hole is smaller, so it is painted later.
    for fill, part in sorted(outlines, key=lambda one: -shapely.Polygon(one[1].exterior).area):
        if fill in _AIRS:
            ax.add_patch(Polygon(part.exterior.coords, color=_AIRS[fill], linewidth=0))
            continue
        conductivity = model.solids[fill].conductivity
        colour = "white" if fill == "opening" else material_colour(fill, conductivity)
        if not fill.startswith("joists in"):
            _, colour = entries.setdefault(fill, (conductivity, colour))
        width = 0.9 if colour == style.INK else 0.3
        ax.add_patch(Polygon(part.exterior.coords, fc=colour, ec=style.INK, linewidth=width))


if __name__ == "__main__":
    for picture in sys.argv[1:] or PICTURES:
        draw(picture)
    pd.DataFrame(row for name in PICTURES for row in figures_of(name)).to_csv(TABLE, index=False)
