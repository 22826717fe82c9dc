"""Labels can be read, and told apart."""

import io
import re
import warnings

import matplotlib
from matplotlib.figure import Figure

import envsim
from envsim.report import style
from envsim.report.fonts import choose_fonts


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
