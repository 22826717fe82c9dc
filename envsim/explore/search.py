"""What an emulator is asked: where it is least sure, the best design, and each input's effect."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from envsim.explore.emulator import TRANSMISSION, Emulator
from envsim.explore.fitting import least_total
from envsim.explore.space import Floats

# Designs whose objective is within this share of the best are as good, for a builder. Assumed.
NEAR = 0.01
# The points from which each batch is picked. Assumed.
_CANDIDATES = 1024
# The points that are tried for the front, and for a figure's whole variance. Assumed.
_FRONT_CANDIDATES = 8192
# The values of the other inputs over which an effect is averaged. Assumed.
_OTHERS = 256
# The points along an effect's curve: an odd number, for Simpson's rule.
_CURVE_POINTS = 21
# A design keeps this share inside a limit, so that the engine's figure does too. Assumed.
_MARGIN = 0.002
# Roughly the share by which the total load follows a share of ΣU·A. Assumed.
_LOAD_BY_TRANSMISSION = 0.6


def least_sure(emulator: Emulator, count: int, seed: int) -> Floats:
    """The next points to run: each where the total is least certain, given those before it.

    The uncertainty is taken as a share of the total.
    """
    space, weather = emulator.space, emulator.worst_weather
    points = space.rounded(space.sample(_CANDIDATES, seed, warped=True))
    figures = emulator.figures(points, weather)
    total, processes, weights = (
        figures["total_kwh"].clip(least_total(pd.DataFrame(figures))),
        [],
        [],
    )
    for name, process in emulator.climates[weather].loads.items():
        processes.append(process)
        weights.append(2 * np.sqrt(figures[name]) / total)
    if transmission := emulator.fabric.get(TRANSMISSION):
        processes.append(transmission)
        weights.append(np.full(len(points), _LOAD_BY_TRANSMISSION))
    weights = [(w * p.calibration * p.spread) ** 2 for w, p in zip(weights, processes, strict=True)]
    covariances = []
    for process in processes:
        known, inputs = emulator.inputs(process, points)
        explained = process.whitened(known, inputs)
        covariances.append(process.kernel(inputs, inputs) - explained.T @ explained)
    chosen: list[int] = []
    for _ in range(count):
        uncertainty = np.sum(
            [w * np.diag(c) for w, c in zip(weights, covariances, strict=True)], axis=0
        )
        uncertainty[chosen] = -np.inf
        chosen.append(best := int(np.argmax(uncertainty)))
        for process, matrix in zip(processes, covariances, strict=True):
            matrix -= np.outer(matrix[best], matrix[best]) / (
                max(matrix[best, best], 0) + process.noise
            )
    return points[chosen]


def excess(emulator: Emulator, figures: Mapping[str, Floats], margin: float = 0.0) -> Floats:
    """By what share each design exceeds its limits, summed; 0 within them."""
    shares = ((figures[name] / most - 1 + margin).clip(0) for name, most in emulator.limits.items())
    return np.asarray(sum(shares, np.zeros(len(figures["total_kwh"]))))


def best_point(emulator: Emulator, weather: str, held: Mapping[int, float] | None = None) -> Floats:
    """The point of least objective within the limits. `held` fixes columns, by their position."""
    from scipy.optimize import differential_evolution

    space, held = emulator.space, held or {}
    usual = float(np.abs(emulator.figures(emulator.points, weather)[emulator.objective]).mean())

    def points_at(shares: Floats) -> Floats:
        points = space.rounded(space.at(shares.reshape(len(space.axes), -1).T))
        points[:, list(held)] = list(held.values())
        return points

    def badness(shares: Floats) -> Floats:
        figures = emulator.figures(points_at(shares), weather)
        beyond = excess(emulator, figures, _MARGIN)
        return np.asarray(figures[emulator.objective] + usual * (100 * beyond + (beyond > 0)))

    optimum = differential_evolution(
        badness,
        [(0, 1)] * len(space.axes),
        rng=0,
        tol=1e-7,
        maxiter=250,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    return np.asarray(points_at(optimum.x)[0])


def near_best(emulator: Emulator, weather: str, best: Floats) -> dict[str, list[object]]:
    """For each key, the ends of its range or the choices within 1 %, with the others held."""
    by_key: dict[str, list[object]] = {}
    least = emulator.figures(best[None], weather)[emulator.objective][0]
    for column, axis in enumerate(emulator.space.axes):
        points = np.tile(best, (402, 1))
        points[1:, column] = axis.at(np.linspace(0, 1, 401))
        points[1:, column] = emulator.space.rounded(points[1:])[:, column]
        figures = emulator.figures(points, weather)
        is_near = figures[emulator.objective] <= least + NEAR * abs(least)
        is_near &= excess(emulator, figures) == 0
        values = np.unique([best[column], *points[is_near, column]])
        by_key[axis.key] = (
            [axis.choices[int(n)] for n in values] if axis.choices else values[[0, -1]].tolist()
        )
    return by_key


def on_front(costs: Floats, loads: Floats) -> np.ndarray:
    """The positions of the designs than which none is both cheaper and of less load, in order."""
    order = np.lexsort((loads, costs))
    least_before = np.minimum.accumulate(np.concatenate([[np.inf], loads[order]]))[:-1]
    return order[loads[order] < least_before]


def front(emulator: Emulator, weather: str) -> pd.DataFrame:
    """The designs of least load for their investment, within the limits."""
    space, random = emulator.space, np.random.default_rng(0)
    shares = random.random((_FRONT_CANDIDATES, len(space.axes)))
    # Each round tries the surroundings of the front so far, ever more closely.
    for reach in (0.4, 0.25, 0.15, 0.1, 0.05, 0.02, 0.0):
        figures = emulator.figures(space.rounded(space.at(shares)), weather)
        within = np.flatnonzero(excess(emulator, figures) == 0)
        kept = shares[within[on_front(figures["investment"][within], figures["total_kwh"][within])]]
        if not len(kept):
            return pd.DataFrame()
        moved = kept[random.integers(len(kept), size=_FRONT_CANDIDATES // 2)]
        moved += reach * random.normal(size=moved.shape) * (random.random(moved.shape) < 0.5)
        shares = np.vstack([kept, moved.clip(0, 1)])
    spread = np.unique(np.linspace(0, len(kept) - 1, 100).astype(int))
    return emulator.table(space.rounded(space.at(kept[spread])), weather)


@dataclass(frozen=True)
class Effect:
    """The mean of each figure over all other inputs, along one."""

    key: str
    values: list[object]
    means: dict[str, Floats]
    # Of each figure's variance, what this input makes alone: Sobol's first-order index.
    shares: dict[str, float]


def effects(emulator: Emulator, weather: str) -> list[Effect]:
    """Each input's effect, with the one that matters most to the load first."""
    space, curves = emulator.space, []
    names = list(dict.fromkeys(["total_kwh", emulator.objective]))
    everywhere = emulator.figures(space.sample(_FRONT_CANDIDATES, 1), weather)
    for column, axis in enumerate(space.axes):
        along = np.unique(axis.at(np.linspace(0, 1, max(_CURVE_POINTS, 2 * len(axis.choices)))))
        points = np.tile(space.sample(_OTHERS, 2), (len(along), 1))
        points[:, column] = np.repeat(along, _OTHERS)
        figures = emulator.figures(points, weather)
        means = {name: figures[name].reshape(len(along), -1).mean(axis=1) for name in names}
        # Simpson's rule, for a range.
        weights = np.ones(len(along))
        if not axis.choices:
            weights[1:-1:2], weights[2:-1:2] = 4, 2
        shares = {
            name: min(float(np.cov(mean, aweights=weights, ddof=0) / whole), 1.0)
            if (whole := everywhere[name].var())
            else 0.0
            for name, mean in means.items()
        }
        curves.append(Effect(axis.key, list(axis.choices) or along.tolist(), means, shares))
    # These are estimates from samples, and the true shares cannot add up to more than the whole.
    for name in names:
        total = max(sum(curve.shares[name] for curve in curves), 1.0)
        for curve in curves:
            curve.shares[name] /= total
    return sorted(curves, key=lambda effect: -effect.shares["total_kwh"])
