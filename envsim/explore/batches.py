"""An exploration: batches of real runs until the emulator is good enough, and then the best."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from envsim.errors import collected_warnings, located, warn
from envsim.explore.emulator import Emulator
from envsim.explore.fitting import require_library
from envsim.explore.runs import Runs
from envsim.explore.search import best_point, least_sure
from envsim.explore.space import Floats
from envsim.study.build.plan import Definition, Progress
from envsim.study.define.schema import Explore
from envsim.study.results.results import Results
from envsim.study.run import Report, Settings, run_study

# The fewest runs in a batch. Assumed.
_LEAST_BATCH = 16
# The first batch has this many runs for each key, with one key more counted. Assumed.
_FIRST_FOR_EACH_KEY = 4
# Cheap runs are tried only if at least this many may follow, to repay the trial. Assumed.
_LEAST_CHEAP = 8
# How often the best designs are simulated, if that keeps moving them. Assumed.
_MOST_ROUNDS = 3
# A design is worth another round if it promises to be better by this share. Assumed.
_LEAST_GAIN = 0.001
# To divide the error by x takes about x to this power as many runs, as on the L-shaped house.
_RUNS_BY_ERROR = 1.6
# A batch is at most this share of the runs so far. Cheap runs can afford to overshoot. Assumed.
_MOST_GROWTH, _MOST_GROWTH_CHEAP = 0.25, 0.6


def explore(
    definition: Definition,
    request: Explore,
    settings: Settings,
    folder: Path | None,
    progress: Progress,
    report: Report,
) -> Results:
    """Fit an emulator to batches of runs, confirm its best designs, and write the results.

    `max_runs` counts variants, each of which runs in every weather.
    """
    with located(definition.origin):
        require_library()
        runs = Runs(definition, request, settings, progress)
    space = runs.space
    # Some runs are kept for confirming, and one for the baseline.
    budget = request.max_runs - min(request.max_runs // 4, len(runs.aims()) + 3)
    first = min(max(_FIRST_FOR_EACH_KEY * (len(space.axes) + 1), _LEAST_BATCH), budget)
    sample = space.rounded(space.sample(first, request.seed, warped=True))
    runs.add(sample[:_LEAST_BATCH] if request.cheap_runs else sample)
    _train(runs, sample, budget)
    emulator = _confirm_best(runs, _refine(runs, runs.fitted(), budget))
    # The confirming runs count in the error too, and may take it beyond the tolerance again.
    while (refined := _refine(runs, emulator, budget)) is not emulator:
        emulator = _confirm_best(runs, refined)
    with collected_warnings() as notes:
        if emulator.error_95 > request.tolerance:
            where = f" in {emulator.worst_weather}" * (len(emulator.climates) > 1)
            warn(
                f"{definition.origin}: explore: the emulator misses its tolerance of "
                f"{100 * request.tolerance:g} %. After {runs.count} variants its error{where} is "
                f"{100 * emulator.error_95:.2g} %. Raise max_runs, or narrow the ranges."
            )
        final = runs.final(emulator)
    final = replace(final, warnings=[*definition.warnings, *notes])
    return run_study(final, settings, folder, progress, report)


def _train(runs: Runs, points: Floats, budget: int) -> bool:
    """Run the points that are new, after a trial of cheap runs if that can pay."""
    may_pay = runs.request.cheap_runs and budget - runs.count >= _LEAST_CHEAP
    if may_pay and runs.lacks(points):
        runs.try_cheap_runs()
    return runs.add_for_training(points)


def _refine(runs: Runs, emulator: Emulator, budget: int) -> Emulator:
    """Add batches until the tolerance is met. It is the same emulator if none was added."""
    while emulator.error_95 > runs.request.tolerance and runs.count < budget:
        count = min(_batch_size(runs, emulator), budget - runs.count)
        if not _train(runs, least_sure(emulator, count, runs.request.seed + runs.count), budget):
            break
        emulator = runs.fitted()
    return emulator


def _batch_size(runs: Runs, emulator: Emulator) -> int:
    """About as many runs as the tolerance still needs, but only so many before the next fit."""
    needed = (emulator.error_95 / runs.request.tolerance) ** _RUNS_BY_ERROR - 1
    most = _MOST_GROWTH_CHEAP if runs.takes_cheap_runs else _MOST_GROWTH
    return max(_LEAST_BATCH, int(min(needed, most) * runs.count))


def _confirm_best(runs: Runs, emulator: Emulator) -> Emulator:
    """Simulate the best designs, and again if that finds better ones."""
    for number in range(_MOST_ROUNDS):
        aims = runs.aims() if number == 0 else [(name, {}) for name in emulator.climates]
        found = [(name, best_point(emulator, runs.weather(name), held)) for name, held in aims]
        best = np.array(
            [point for name, point in found if not number or _gains(runs, emulator, name, point)]
        )
        if not runs.add(best[: runs.request.max_runs - runs.count - 1]):
            break
        emulator = runs.fitted()
    return emulator


def _gains(runs: Runs, emulator: Emulator, name: str | int, point: Floats) -> bool:
    """Whether a point promises to beat the best full run by more than a trifle."""
    weather = runs.weather(name)
    promised = emulator.figures(point[None], weather)[emulator.objective][0]
    reached = runs.least(emulator.objective, weather)
    return reached is None or bool(promised < reached - _LEAST_GAIN * abs(reached))
