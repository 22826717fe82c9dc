"""`envsim init`"""

from pathlib import Path
from typing import Annotated

from typer import Argument

import envsim


def init(folder: Annotated[Path, Argument(metavar="DIR", help="Where to put them.")]) -> None:
    """Copy the shipped buildings, studies, details and checks, ready to edit."""
    count = len(envsim.copy_examples(folder))
    print(f"Copied {count} files to {folder}. Try: envsim run {folder / 'thermal-bridges.toml'}")
