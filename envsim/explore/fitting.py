"""Fitting the emulator with scikit-learn, and measuring it on runs that are kept out of the fit."""

import importlib.util
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from envsim.errors import InputError
from envsim.explore.emulator import (
    TRANSMISSION,
    USES,
    WIDTH_95,
    Emulator,
    Process,
    Scale,
    WeatherFit,
    with_transmission,
)
from envsim.explore.space import Floats, Space
from envsim.study.costs.appraisal import energy_factor
from envsim.study.costs.schema import Costs, Limits

# The runs are kept out of the fit in this many groups, one at a time. Assumed.
_FOLDS = 8
# A total counts as at least this share of the mean of all runs, in all weathers. Assumed.
_LEAST_SHARE = 0.1
_FABRIC_SCALES: dict[str, Scale] = {
    "investment": "plain",
    "present_value": "plain",
    "wall_thickness_m": "plain",
    "u_share_of_limit": "log",
    "checks_share_of_limit": "log",
}


class _Split(NamedTuple):
    """Which runs are kept out of a fit, and the inputs of all runs as that fit knows them."""

    out: NDArray[np.bool_]
    inputs: Floats


class _Fit(NamedTuple):
    process: Process
    # For each run, what is predicted without it, and its standard deviation.
    kept_out: Floats
    deviations: Floats


def can_fit() -> bool:
    return importlib.util.find_spec("sklearn") is not None


def require_library() -> None:
    if not can_fit():
        raise InputError("exploring needs scikit-learn. Install it: pip install scikit-learn")


def fit(
    space: Space,
    points: Floats,
    runs: Mapping[str, pd.DataFrame],
    costs: Costs | None,
    limits: Limits | None,
    cheap_runs: int = 0,
    *,
    thorough: bool = True,
) -> Emulator:
    """Fit an emulator. `runs` has a row of results for each point, by weather.

    The last `cheap_runs` points had only a cheap run. Unless it is `thorough`, the runs that are
    kept out still have a say in the kernel's lengths.
    """
    rows = next(iter(runs.values()))
    plain, warped = (_split(space.encoded(points, warped=warped)) for warped in (False, True))
    fabric, for_loads, transmissions = {}, warped, []
    if TRANSMISSION in rows and _varies(figures := rows[TRANSMISSION].to_numpy(float)):
        ua_fit = _fitted(warped, figures, "log", thorough=False)
        fabric[TRANSMISSION], transmissions = ua_fit.process, figures.tolist()
        # A run that is kept out has only its emulated ΣU·A, as a fresh design has.
        for_loads = [
            _Split(
                out,
                with_transmission(inputs, np.where(out, ua_fit.kept_out, figures), ua_fit.process),
            )
            for out, inputs in warped
        ]
    full_runs, factors = len(points) - cheap_runs, prices_of(costs)
    least = least_total(pd.concat(runs.values()))
    climates = {
        name: _climate(for_loads, some, full_runs, least, thorough) for name, some in runs.items()
    }
    if costs:
        running = sum(rate * rows[f"{use}_kwh"] for use, rate in factors.items())
        rows = rows.assign(present_value=rows["global_cost"] - running)
    for name, scale in _FABRIC_SCALES.items():
        if name in rows and rows[name].notna().all() and (scale != "log" or rows[name].all()):
            splits, figures = plain if scale == "plain" else warped, rows[name].to_numpy(float)
            fabric[name] = _fitted(splits, figures, scale, thorough=False).process
    largest = {"wall_thickness_m": limits and limits.wall_thickness}
    largest |= dict.fromkeys(("u_share_of_limit", "checks_share_of_limit"), 1.0)
    kept = {name: most for name, most in largest.items() if most and name in fabric}
    return Emulator(space, points, climates, fabric, factors, kept, transmissions, cheap_runs)


def least_total(rows: pd.DataFrame) -> float:
    """The least total that an error is taken as a share of [kWh]."""
    return max(_LEAST_SHARE * float(rows["total_kwh"].mean()), 1.0)


def prices_of(costs: Costs | None) -> dict[str, float]:
    """The present value of a kWh of load a year, by use."""
    return {use: energy_factor(use, costs) for use in costs.energies} if costs else {}


def _split(inputs: Floats) -> list[_Split]:
    """The splits of the runs: first with none kept out, and then with each eighth."""
    folds = np.arange(len(inputs)) % _FOLDS
    return [_Split(folds == fold, inputs) for fold in range(-1, min(_FOLDS, len(inputs)))]


def _varies(figures: Floats) -> bool:
    return bool((figures > 0).all() and np.std(np.log(figures)) > 1e-6)


def _climate(
    splits: list[_Split], rows: pd.DataFrame, full_runs: int, least: float, thorough: bool
) -> WeatherFit:
    loads, total, variance = {}, np.zeros(len(rows)), np.zeros(len(rows))
    for name in (f"{use}_kwh" for use in USES):
        load_fit = _fitted(splits, rows[name].to_numpy(float), "root", thorough)
        loads[name] = load_fit.process
        total, variance = total + load_fit.kept_out, variance + load_fit.deviations**2
    right = rows["total_kwh"].to_numpy(float)
    errors = np.abs(total - right) / np.maximum(right, least)
    calibration = _calibration(total - right, np.sqrt(variance))
    # The full runs judge the error. They may be few, so it is never put below that of all runs.
    judged = np.maximum(*(np.quantile(some, [0.5, 0.95]) for some in (errors[:full_runs], errors)))
    return WeatherFit(loads, calibration, *judged.tolist())


def _fitted(splits: list[_Split], figures: Floats, scale: Scale, thorough: bool) -> _Fit:
    whole, kernel = _process(splits[0].inputs, figures, scale, None, optimise=True)
    values, deviations = np.zeros(len(figures)), np.zeros(len(figures))
    for out, inputs in splits[1:]:
        part = _process(inputs[~out], figures[~out], scale, kernel, optimise=thorough)[0]
        values[out] = part.values(inputs[~out], inputs[out])
        deviations[out] = part.deviations(inputs[~out], inputs[out], values[out])
    calibration = _calibration(values - figures, deviations)
    return _Fit(replace(whole, calibration=calibration), values, calibration * deviations)


def _calibration(errors: Floats, deviations: Floats) -> float:
    """What the deviations must be multiplied by, for their band to hold 95 % of fresh errors."""
    errors, deviations = errors[deviations > 0], deviations[deviations > 0]
    if not len(errors):
        return 1.0
    ratios = np.abs(errors) / deviations
    # Training runs lie mostly at the edges, and a user's designs where the fit feels surer.
    surer = ratios[deviations <= np.median(deviations)]
    # Of few errors, the 95th percentile is mostly too low, so the next one up is taken.
    widths = (
        np.quantile(some, min(0.95 * (1 + 1 / len(some)), 1), method="higher")
        for some in (ratios, surer)
    )
    return float(max(widths) / WIDTH_95)


def _process(
    inputs: Floats, figures: Floats, scale: Scale, kernel: Any, *, optimise: bool
) -> tuple[Process, Any]:
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import RBF, ConstantKernel, DotProduct, WhiteKernel

    fitted = np.sqrt(figures) if scale == "root" else np.log(figures) if scale == "log" else figures
    mean, spread, width = float(fitted.mean()), float(fitted.std()), inputs.shape[1]
    if spread <= 1e-9 * abs(mean):
        return Process(scale, mean, 0.0, 1.0, [1.0] * width, 0.0, 1.0, [0.0] * len(inputs)), kernel
    kernel = kernel or (
        ConstantKernel(1.0, (1e-6, 1e3)) * RBF([3.0] * width, (0.2, 300))
        + ConstantKernel(0.1, (1e-6, 1e2)) * DotProduct(1.0, "fixed")
        + WhiteKernel(1e-4, (1e-8, 1))
    )
    with warnings.catch_warnings(action="ignore"):
        regressor = GaussianProcessRegressor(
            kernel, optimizer="fmin_l_bfgs_b" if optimise else None
        )
        tuned = regressor.fit(inputs, (fitted - mean) / spread).kernel_
    smooth, linear, noise = tuned.k1.k1, tuned.k1.k2, tuned.k2
    process = Process(
        scale,
        mean,
        spread,
        signal=float(smooth.k1.constant_value),
        lengths=np.broadcast_to(smooth.k2.length_scale, width).tolist(),
        trend=float(linear.k1.constant_value),
        noise=float(noise.noise_level),
        weights=regressor.alpha_.tolist(),
    )
    return process, tuned
