"""Ever finer grids for a rectilinear model, and what their solutions show of the error."""

from collections.abc import Iterator

import numpy as np

from envsim.conduction.approximation import MOST_REFINEMENTS, Approximation, Bounds, solved
from envsim.conduction.cells import lower_flows
from envsim.conduction.grid import Grid, Outline, too_large
from envsim.conduction.model import Floats, Model
from envsim.conduction.volumes import Volumes

# Each grid's cells are this much smaller than the last one's; at the limit of size, a little less.
_STEP = {2: 1.6, 3: 1.45}
_LAST_STEPS = (1.35, 1.25)
_FIRST_COARSENESS = {2: 1.0, 3: 1.45}
# The gap between the bounds should close at second order. Below the first, two grids are too much
# alike for their agreement to count; and temperatures are trusted with less than the gap shows.
_EXPECTED_ORDER, _LEAST_ORDER, _TEMPERATURE_ORDER_SHARE = 2.0, 1.0, 0.7
# An extrapolation is trusted to this multiple of its last change, and this share of the bounds.
_EXTRAPOLATION_SAFETY, _LEAST_BOUND_SHARE = 1.5, 0.25


def grids(model: Model) -> Iterator[tuple[Grid, float]]:
    """Ever finer grids up to `max_unknowns`, each with how much smaller its cells have become."""
    outline, step = Outline.of(model), _STEP[model.dimensions]
    coarseness = _FIRST_COARSENESS[model.dimensions]
    for count in range(MOST_REFINEMENTS):
        if grid := outline.refined(coarseness / step**count):
            yield grid, step
            continue
        if not count:
            raise too_large(model)
        for last in _LAST_STEPS:
            if grid := outline.refined(coarseness / step ** (count - 1) / last):
                yield grid, last
                break
        return


def on_grids(model: Model) -> Iterator[Approximation]:
    last: Approximation | None = None
    last_gap, last_change, last_on_course = 0.0, np.zeros(1), False
    for grid, step in grids(model):
        field = solved(model, Volumes(model, grid, up=model.dimensions - 1), check=not last)
        bounds = Bounds.of(field, lower_flows(model, grid))
        remaining = np.where(field.watched_is_fixed, 0, np.inf)
        if last is None:
            # χ is a small difference of large flows, whose errors cancel only once extrapolated.
            remaining += np.inf if model.dimensions == 3 else 0
            last = Approximation(field, bounds.middle, bounds.error_of(bounds.middle), remaining)
            # With no earlier change to go by, temperatures are as doubtful as the flows.
            doubt = bounds.gap / (np.trace(bounds.upper) or 1) * np.ptp(model.temperatures)
            last_gap, last_change = bounds.gap, np.where(field.watched_is_fixed, 0, doubt)
            yield last
            continue
        closing = last_gap / bounds.gap if bounds.gap else step**_EXPECTED_ORDER
        on_course = closing >= step**_LEAST_ORDER
        # The flows are extrapolated to where the gap would be closed.
        weight = 1 / (max(closing, step**_LEAST_ORDER) - 1)
        best = bounds.upper + weight * (bounds.upper - last.field.unit.flows)
        error = bounds.error_of(best)
        if on_course and last_on_course:
            moved = _EXTRAPOLATION_SAFETY * np.abs(best - last.flows)
            error = np.clip(moved, _LEAST_BOUND_SHARE * error, error)
        change = np.abs(field.watched - last.field.watched)
        if on_course:
            remaining = _remaining(change, last_change, closing, step)
        last = Approximation(field, best, error, remaining, last.field, weight)
        last_gap, last_change, last_on_course = bounds.gap, change, on_course
        yield last


def _remaining(change: Floats, earlier_change: Floats, closing: float, step: float) -> Floats:
    """How far temperatures may still move, while the gap is `closing` by that factor a step."""
    ratio = min(closing, step**_EXPECTED_ORDER) ** _TEMPERATURE_ORDER_SHARE
    # Cell counts are whole numbers, so one step may by chance change little.
    return np.asarray(np.maximum(change, earlier_change / step**3) / (ratio - 1))
