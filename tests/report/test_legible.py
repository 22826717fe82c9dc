"""Labels can be read, and told apart."""

import io
import re
import warnings

import matplotlib
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import envsim
from envsim.report.style import style
from envsim.report.style.fonts import choose_fonts
from envsim.report.style.legends import legend_below, move_clipped_legends


def test_labels_that_differ_only_in_the_middle_still_differ():
    stem, choice = "USA_IL_Chicago-OHare.Intl.AP.725300_TMY3", "the wall with more insulation in it"
    assert len(set(style.literals([f"{stem}, {choice}", f"{stem} (2), {choice}"]))) == 2


def test_a_font_that_has_the_script_is_found():
    # Of the fonts that come with Matplotlib, cmss10 has no Greek.
    with matplotlib.rc_context({"font.family": "cmss10"}), warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        (figure := Figure()).text(0, 0, "Μόνωση")
        choose_fonts(figure)
        figure.savefig(io.BytesIO(), format="png")
    assert len(figure.texts[0].get_fontfamily()) > 1


def test_letters_that_no_font_has_are_named():
    (figure := Figure()).text(0, 0, "\U00016a40")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", envsim.EnvsimWarning)
        choose_fonts(figure)
    # Either this machine has a font for the Mro script, or the user is told.
    assert (len(figure.texts[0].get_fontfamily()) > 1) != (
        "No font here" in str(caught and caught[0].message)
    )


def test_a_long_label_stays_inside_the_svg_that_is_laid_out_as_a_png():
    with style.new_figure(2) as figure:
        figure.add_subplot().set_yticks([0], ["vip envelope aluminium-laminate, vip age 50 years"])
        _, svg = (style.rendered(figure, kind) for kind in ("png", "svg"))
    left = re.search(rb"vip age 50 years -->\s*<g [^>]*translate\((-?[\d.]+)", svg)
    assert float(left[1]) > 0


def assert_inside(legend, figure):
    box = legend.get_window_extent()
    assert 0 <= box.x0 < box.x1 <= figure.bbox.x1 and box.y1 <= figure.bbox.y1


def bars_with(ax, row, names):
    style.legend(ax, {name: ax.barh([0], [1]) for name in names})
    style.rows_axis(ax, [0], [row], "U")
    return ax


LONG_ROW = "Exterior Wall EPS thickness 200 mm, with all bridges"
KINDS = ["Clear", "Studs", "2D junctions", "3D junctions"]
CLIMATES = [f"USA_IL_Chicago-OHare.Intl.AP.72530{number}_TMY3: mean and range" for number in "123"]


@pytest.mark.parametrize(
    ("width", "row", "names", "aspect"),
    [
        (7.5, LONG_ROW, KINDS, "auto"),
        (7.5, "South", CLIMATES, "auto"),
        (3.9, "South", CLIMATES, "auto"),
        (3.9, "South", KINDS, 5),
    ],
    ids=["long rows", "long entries", "narrow picture", "narrow plot"],
)
def test_a_legend_stays_inside_the_picture(width, row, names, aspect):
    with style.new_figure(4, width) as figure:
        ax = bars_with(figure.add_subplot(aspect=aspect), row, names)
        style.rendered(figure, "png")
        assert_inside(ax.get_legend(), figure)
    assert len(ax.get_legend().get_texts()) == len(names)


def test_a_legend_stays_inside_a_chart_that_the_user_saves():
    ax = style.legible(lambda: bars_with(style.axes_or_new(None), LONG_ROW, KINDS))()
    ax.figure.savefig(io.BytesIO(), format="png")
    assert_inside(ax.get_legend(), ax.figure)
    pyplot.close(ax.figure)


def test_a_legend_under_several_plots_stays_inside_the_picture():
    with style.new_figure(4) as figure:
        bars = [ax.barh([0], [1]) for ax in figure.subplots(1, 3)]
        legend_below(figure, bars, CLIMATES, 5)
        style.rendered(figure, "png")
        (legend,) = figure.legends
        assert_inside(legend, figure)


@pytest.mark.parametrize("height", [1.0, 1.02, 1.04, 1.06, 1.08, 1.1])
def test_the_labels_of_a_drawing_to_scale_stay_inside_the_picture(height):
    with style.new_figure(3.6, 3.9) as figure:
        ax = figure.add_subplot(aspect="equal", xlabel="x [m]\ncoldest inside", ylabel="y [m]")
        bands = ax.contourf([-0.2, 1], [-height, 0.2], [[0, 0], [20, 20]])
        figure.colorbar(bands, cax=ax.inset_axes((1.035, 0, 0.035, 1)), label="Temperature [°C]")
        style.rendered(figure, "png")
        box = ax.get_tightbbox()
    assert 0 <= box.x0 < box.x1 <= figure.bbox.x1


def test_the_legend_of_a_narrow_drawing_stays_out_of_its_neighbours_half():
    figure = Figure(figsize=(10, 4))
    left, _ = figure.subplots(1, 2, subplot_kw={"aspect": 8})
    bars_with(left, "South", [f"{kind} of mineral wool" for kind in KINDS])
    assert move_clipped_legends(figure)
    assert left.get_legend().get_window_extent().x1 <= figure.bbox.x1 / 2
