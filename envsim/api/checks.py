"""Checking a construction or a building."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from envsim.api.building import BridgesLike, load_building
from envsim.api.weather import one_weather
from envsim.checks.results import CheckResult
from envsim.checks.run import check_construction
from envsim.errors import InputError, located
from envsim.files.dotted import flatten, with_values
from envsim.files.schema import find_name
from envsim.files.text import is_idf
from envsim.files.toml import read_toml


def check(
    file: str | Path | Mapping[str, Any],
    settings: Mapping[str, Any] | None = None,
    *,
    design: str | None = None,
    bridges: BridgesLike | None = None,
) -> CheckResult:
    """Check code limits and condensation, and size insulation.

    Parameters
    ----------
    file
        A construction file or its tables, a building file, or an IDF.
    settings
        Values that are laid over the file's, such as `{"code.zone": "B"}`.
    design
        For a building or an IDF: one of its `[designs]`.
    bridges
        For an IDF: its bridges file, or that file's tables.

    Returns
    -------
    A `CheckResult`.

    Examples
    --------
    >>> wall = {"element": "wall", "layers": [{"resistance": 3.83}]}
    >>> print(f"{envsim.check(wall).elements[0].u_clear_w_per_m2k:.3f}")
    0.250
    """
    path = Path("construction" if isinstance(file, Mapping) else file)
    if is_idf(path) or bridges is not None:
        return load_building(path, design, bridges=bridges).check(settings)
    tables = file if isinstance(file, Mapping) else read_toml(path)
    if find_name("geometry", tables) and not isinstance(file, Mapping):
        return load_building(path, design).check(settings)
    with located(path):
        if design is not None:
            raise InputError("is a construction, which has no designs. Leave the design out.")
        tables = with_values(tables, flatten(settings or {}))
    return check_construction(path, tables, partial(one_weather, folder=path.parent))
