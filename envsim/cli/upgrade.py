"""`envsim upgrade`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument

import envsim
from envsim.cli.options import Engine, Json, Out
from envsim.cli.output import print_json


def upgrade(
    model: Annotated[Path, Argument(metavar="MODEL.idf", help="An IDF or epJSON, from 8.9 on.")],
    out: Out,
    engine: Engine = None,
    json: Json = False,
) -> None:
    """Write a model in the engine's version, as an IDF or as epJSON."""
    done = envsim.upgrade(model, out, engine=engine)
    if json:
        print_json(asdict(done))
        return
    for note in done.notes:
        print(f"- {note}")
    how = f"Upgraded from {done.from_version} to {done.to_version} by {done.upgrader}"
    print(f"{how if done.upgrader else f'It is of {done.to_version} already'}, and wrote {out}.")
