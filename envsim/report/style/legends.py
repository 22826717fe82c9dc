"""Legends that stay inside the picture however long the labels are."""

import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.transforms import blended_transform_factory

# The share of a plot's part of the picture that its legend may take.
_WIDEST = 0.97
_LINE = 32  # letters, of a label that is too wide even alone


def legend_above(ax: Axes, handles: Sequence[Any], labels: Sequence[str], columns: int) -> None:
    left, right = _span(ax)
    place = {"loc": "lower left", "bbox_to_anchor": (0, 1)}
    add = partial(ax.legend, handles, **place, borderaxespad=0.2, columnspacing=1.2)
    _add_within((right - left) * ax.figure.bbox.width, add, labels, columns)


def legend_below(
    figure: Figure, handles: Sequence[Any], labels: Sequence[str], columns: int
) -> None:
    add = partial(figure.legend, handles, loc="outside lower center")
    _add_within(figure.bbox.width, add, labels, columns)


def _add_within(
    width: float, add: Callable[..., Legend], labels: Sequence[str], most_columns: int
) -> None:
    """Add a legend in as many columns as fit the width [pixels]."""
    for columns in range(most_columns, 0, -1):
        legend = add(labels, ncols=columns, frameon=False)
        if legend.get_window_extent().width <= _WIDEST * width:
            return
        legend.remove()
    add([textwrap.fill(label, _LINE) for label in labels], frameon=False)


def move_clipped_legends(figure: Figure) -> bool:
    """Move left each legend that passes its plot's part of a figure. Returns whether any did."""
    moved = False
    for ax in figure.axes:
        # A plot that is drawn to scale takes its place only now.
        ax.apply_aspect()
        edge = _span(ax)[1] * figure.bbox.x1
        if (legend := ax.get_legend()) and legend.get_window_extent().x1 > edge:
            above = blended_transform_factory(figure.transFigure, ax.transAxes)
            legend.set_bbox_to_anchor((_span(ax)[0], 1), above)
            moved = True
    return moved


def _span(ax: Axes) -> tuple[float, float]:
    """Where the plot's columns start and end, as shares of the figure's width."""
    if not (place := ax.get_subplotspec()):
        return 0, 1
    columns = place.get_gridspec().ncols
    return place.colspan.start / columns, place.colspan.stop / columns
