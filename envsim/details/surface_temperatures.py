"""A detail's f_Rsi with the surface resistances for mould, cached by its content."""

import tomllib
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any, cast

import tomli_w

from envsim.details.drawing import AT_OPENING, FACINGS, MOULD_RESISTANCE, Drawn
from envsim.errors import warn
from envsim.files.schema import plain
from envsim.files.storage import Store, digest

if TYPE_CHECKING:
    from envsim.conduction.solver import Solution

# Raise the version whenever the solver's answers change.
TEMPERATURE_STORE = Store("surface-temperatures", version=2)
# A detail of boxes is solved on two grids of these coarsenesses, by its dimensions. Its error goes
# as their power 2 in a section and 1.3 at a point, so this share of the change is still to come.
_GRIDS = {2: (1.2, 0.6), 3: (3.05, 1.45)}
_STILL_TO_COME = {2: 1 / 3, 3: 0.6}
# A section that changes by more than this between the two is refined until it settles.
_MOST_CHANGE = 0.012


def temperature_factor(drawn: Drawn) -> float | None:
    """None if the detail gives none."""
    if not drawn.for_mould:
        return None
    if (factor := _cached(drawn.for_mould)) is None:
        warn(f"the surface temperatures of '{drawn.name}' did not settle, so it has no f_Rsi.")
    return factor


@lru_cache(maxsize=1024)
def _cached(text: str) -> float | None:
    stored = TEMPERATURE_STORE.kept(digest("f_rsi", text), lambda: {"f_rsi": _solve(text)})
    return cast(float | None, stored["f_rsi"])


def _solve(text: str) -> float | None:
    from envsim.conduction.grid import Outline
    from envsim.conduction.solver import on_one_grid, solve
    from envsim.details.file import read_detail

    detail = read_detail(tomllib.loads(text))
    model, rooms = detail.model(), [name for name in detail.inside_names() if name != AT_OPENING]
    outline = Outline.of(model) if model.is_rectilinear else None
    if outline and (model.dimensions == 3 or not outline.point_contact):
        grids = [outline.refined(coarseness) for coarseness in _GRIDS[model.dimensions]]
        if grids[0] and grids[1]:
            coarser, finer = (_factor(on_one_grid(model, grid), rooms) for grid in grids if grid)
            if model.dimensions == 3 or abs(finer - coarser) <= _MOST_CHANGE:
                return finer + _STILL_TO_COME[model.dimensions] * (finer - coarser)
    solution = solve(model)
    return _factor(solution, rooms) if solution.temperatures_settled else None


def _factor(solution: "Solution", rooms: list[str]) -> float:
    """f_Rsi = (θ_si − θ_e)/(θ_i − θ_e)"""
    airs = solution.model.environments
    outside = min(air.temperature for air in airs.values())
    factors = (
        (solution.surface_extremes(room)[0].temperature - outside) / rise
        for room in rooms
        if (rise := airs[room].temperature - outside)
    )
    return min(factors, default=1.0)


def for_mould(tables: Mapping[str, Any]) -> str:
    """A user's detail with ISO 13788's surface resistance in each of its inside environments."""
    from envsim.details.file import read_detail

    detail = read_detail(tables)
    if len({air.temperature for air in detail.environments.values()}) < 2:
        return ""
    airs = {
        name: {
            "temperature": air.temperature,
            "surface_resistance": MOULD_RESISTANCE
            if name in detail.inside_names()
            else dict(zip(FACINGS, air.surface_resistance, strict=True)),
        }
        for name, air in detail.environments.items()
    }
    others = {key: value for key, value in tables.items() if plain(key) != "environments"}
    return tomli_w.dumps(others | {"environments": airs})
