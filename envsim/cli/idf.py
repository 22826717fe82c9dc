"""`envsim idf`"""

from typing import Annotated

from typer import Option

import envsim
from envsim.cli.options import Bridges, BuildingFile, Design, Engine, Out


def idf(
    building: BuildingFile,
    out: Out,
    design: Design = None,
    bridges: Bridges = "all",
    weather: Annotated[
        str | None, Option(metavar="W", help="The climate that an ISO 13370 ground follows.")
    ] = None,
    engine: Engine = None,
) -> None:
    """Write a building's EnergyPlus model."""
    envsim.load_building(building, design).write_idf(out, bridges, weather=weather, engine=engine)
    print(f"Wrote {out}.")
