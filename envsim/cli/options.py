"""The arguments that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

BuildingFile = Annotated[Path, Argument(metavar="BUILDING", help="A building file.")]
BridgesFile = Annotated[
    Path | None, Argument(metavar="[BRIDGES.toml]", help="For an IDF: its bridges file.")
]
Design = Annotated[str | None, Option(metavar="NAME", help="One of the file's designs.")]
Bridges = Annotated[str, Option(metavar="MODE", help="none, studs, junctions or all.")]
# Text, since a path would lose the "./" that tells it from a program on PATH.
Engine = Annotated[
    str | None,
    Option(
        metavar="PATH", help="An EnergyPlus program or its folder, in place of the bundled one."
    ),
]
Out = Annotated[Path, Option("--out", "-o", metavar="FILE", help="The file to write.")]
Json = Annotated[bool, Option("--json", help="Print JSON in place of tables.")]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Save a picture: .png, .svg or .pdf.")]
