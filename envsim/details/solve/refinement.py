"""A generated junction at one refinement after another, each with its estimated error.

A building asks for finer ones only of the junctions that its total needs.
"""

import math
import tomllib
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from envsim.details.draw.drawing import GeneratedDetail
from envsim.errors import InputError
from envsim.files.storage import digest
from envsim.files.stores import DETAIL_STORE

if TYPE_CHECKING:
    from envsim.conduction.grid import Grid, Outline
    from envsim.details.input.schema import Detail

# The refinement before the first: only the coarsest mesh, whatever its error.
COARSE = -1
# Each of a point's grids has cells this much smaller than the last, and so about three times as
# many. At the corners of the shipped houses, each such step about halves the error left in χ.
GRID_STEP = 1.45
# The coarseness of a point's first grid: 1.45³, which is two steps before the solver's first.
COARSEST_GRID = 3.05
# Each refinement asks this much less error of a section's heat flow; assumed.
_TIGHTER = 2.5
# A grid counts if it has this many cells; assumed.
_LEAST_CELLS = 2000
# It must also have this many times the cells of the last grid that counted; assumed.
_LEAST_GROWTH = 1.5
# χ is trusted to this multiple of its last change; assumed.
_SAFETY = 1.5
# This share of the change before counts too, in case the last was small by chance; assumed.
_EARLIER_SHARE = 1 / 4


@dataclass(frozen=True)
class BridgeEstimate:
    """ψ [W/(m·K)] or χ [W/K] by kind of dimensions, and how far it may be off."""

    bridge: dict[str, float]
    error: float
    # Whether no finer mesh fits in the limit of unknowns.
    is_finest: bool = False


@lru_cache(maxsize=1024)
def estimate(drawn: GeneratedDetail, refinement: int) -> BridgeEstimate:
    """Solve a junction at one refinement, from `COARSE` on, or take its estimate from the cache."""
    key = digest("level", drawn.text, str(refinement))
    return BridgeEstimate(**DETAIL_STORE.kept(key, lambda: _solve(drawn, refinement)))


def _solve(drawn: GeneratedDetail, refinement: int) -> dict[str, Any]:
    is_point = _read(drawn.text).model().dimensions == 3 and not drawn.length
    return vars(_point(drawn, refinement) if is_point else _line(drawn, refinement))


@lru_cache(maxsize=32)
def _read(text: str) -> "Detail":
    from envsim.details.input.schema import read_detail

    return read_detail(tomllib.loads(text))


def _line(drawn: GeneratedDetail, refinement: int) -> BridgeEstimate:
    """Estimate a line's ψ. Its error is that of the whole heat flow, bounded from both sides."""
    from envsim.conduction.solver import solutions
    from envsim.details.input.flanking import inside_to_outside
    from envsim.details.solve.results import bridge_of, unsettled_note

    detail = _read(drawn.text)
    model = detail.model()
    if refinement == COARSE:
        return BridgeEstimate(
            _per_metre(drawn, bridge_of(detail, next(solutions(model)))), math.inf
        )
    wanted = model.tolerance / _TIGHTER**refinement
    for solution in solutions(model):
        # So a section's refinement 0 is just what `envsim detail` gives for the same drawing.
        if solution.flow_error <= wanted and (solution.temperatures_settled or drawn.length):
            break
    if not (solution.flows_settled and (bridge := bridge_of(detail, solution))):
        raise InputError(f"the detail '{drawn.name}' gives no figure. {unsettled_note(solution)}")
    whole = inside_to_outside(solution.couplings, model, detail.inside_names())
    error = solution.flow_error * whole / (drawn.length or 1.0)
    return BridgeEstimate(_per_metre(drawn, bridge), error, solution.flow_error > wanted)


def _per_metre(drawn: GeneratedDetail, bridge: dict[str, float]) -> dict[str, float]:
    return {kind: value / (drawn.length or 1.0) for kind, value in bridge.items()}


def _point(drawn: GeneratedDetail, refinement: int) -> BridgeEstimate:
    """Estimate a point's χ from two grids.

    The cut ends share the grid, so χ settles long before the heat flow does. Each grid about halves
    what error is left, so that is about the last change.
    """
    if refinement == COARSE:
        first = _on_grid(drawn.text, 0)
        return BridgeEstimate(first, math.inf) if first else estimate(drawn, 0)
    grids = [
        _on_grid(drawn.text, number) for number in range(max(refinement - 1, 0), refinement + 2)
    ]
    *before, coarser, finer = grids
    if coarser is None or finer is None:
        if not refinement:
            raise InputError(f"the detail '{drawn.name}' is too intricate to solve. Give its χ.")
        return replace(estimate(drawn, refinement - 1), is_finest=True)
    changes = [finer["internal"] - coarser["internal"]]
    changes += [
        _EARLIER_SHARE * (coarser["internal"] - earlier["internal"])
        for earlier in before
        if earlier
    ]
    bridge = {kind: 2 * finer[kind] - coarser[kind] for kind in finer}
    return BridgeEstimate(bridge, _SAFETY * max(map(abs, changes)))


@lru_cache(maxsize=256)
def _on_grid(text: str, number: int) -> dict[str, float] | None:
    """χ on one grid. None past the limit of unknowns."""
    from envsim.conduction.solver import on_one_grid
    from envsim.details.solve.results import bridge_of

    detail = _read(text)
    grid = _grid(text, number)[0]
    return bridge_of(detail, on_one_grid(detail.model(), grid)) if grid else None


@lru_cache(maxsize=4)
def _grid(text: str, number: int) -> tuple["Grid | None", int]:
    """The grid of this number, with the steps of coarseness that were tried up to it."""
    least, steps = float(_LEAST_CELLS), 0
    if number:
        coarser, steps = _grid(text, number - 1)
        if not coarser:
            return None, steps
        least = _LEAST_GROWTH * coarser.fills.size
    while True:
        grid, steps = _outline(text).refined(COARSEST_GRID / GRID_STEP**steps), steps + 1
        if not grid or grid.fills.size >= least:
            return grid, steps


@lru_cache(maxsize=1)
def _outline(text: str) -> "Outline":
    from envsim.conduction.grid import Outline

    return Outline.of(_read(text).model())
