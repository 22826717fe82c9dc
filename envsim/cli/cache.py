"""`envsim cache`"""

from enum import StrEnum
from typing import Annotated

from typer import Argument

import envsim


class Action(StrEnum):
    SHOW = "show"
    CLEAR = "clear"


def cache(
    action: Annotated[Action, Argument(help="Clearing leaves downloaded weather.")] = Action.SHOW,
) -> None:
    """Show or clear the cache, which ENVSIM_CACHE_DIR moves."""
    if action == Action.CLEAR:
        envsim.clear_cache()
    info = envsim.cache_info()
    print(
        f"{info.folder}: {info.results:,} results, {info.details:,} solved details and "
        f"{info.weather:,} weather files, in {info.megabytes:,.2f} MB."
    )
