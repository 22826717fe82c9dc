"""`envsim draft`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import envsim
from envsim.cli.options import Plot


def draft(
    file: Annotated[Path, Argument(metavar="DRAWING.dxf", help="A section drawn in CAD.")],
    out: Annotated[
        Path | None,
        Option("--out", "-o", metavar="FILE", help="The file to write.  [default: DRAWING.toml]"),
    ] = None,
    plot: Plot = None,
) -> None:
    """Write a commented detail file to start from, with a drawing's layers."""
    if plot:
        from envsim.report.unsolved import save_drawing_plot

        save_drawing_plot(file, plot)
    written = envsim.draft(file, out)
    print(f"Wrote {written}. Complete it as its comments say, then run: envsim detail {written}")
