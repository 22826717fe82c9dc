"""How well and how fast an emulator stands in for the engine."""

import os
import time
from unittest import mock

import numpy as np
import pandas as pd

import envsim
from benchmarks.timing import STUDIES

_FRESH, _VARIANTS = 64, 20_000


def _measured(study, folder, *, is_timed):
    keys, random = list(study.exploration["ranges"]), np.random.default_rng(1)
    with mock.patch.dict(os.environ, ENVSIM_CACHE_DIR=str(folder / "cache")):
        start = time.perf_counter()
        explored = study.explore()
        space = explored._fit.space
        explored.predict(space.frame(space.at(random.random((_VARIANTS, len(keys))))))
        emulating = time.perf_counter() - start
        fresh = space.frame(space.at(random.random((_FRESH, len(keys)))))
        start = time.perf_counter()
        plain = {"set": study.set, "bridges": study.bridges, "file": study.file}
        right = envsim.Study(study.building, study.weather, cases=fresh, **plain).run().table
        simulating = (time.perf_counter() - start) * _VARIANTS / _FRESH
    predicted = explored.predict(pd.DataFrame(right[keys]))
    errors = (predicted["total_kwh"] - right["total_kwh"]).abs()
    shares = 100 * errors / right["total_kwh"]
    covered = (errors <= predicted["total_uncertainty_kwh"]).mean()
    expected = explored.accuracy["error_95"].max()
    figures = {
        "runs of the engine": f"{len(explored.table)}",
        "its own estimate of the 95th percentile": f"{100 * expected:.2f} %",
        "error of the total, median": f"{shares.median():.2f} %",
        "error of the total, 95th percentile": f"{shares.quantile(0.95):.2f} %",
        "runs within the uncertainty that should hold 95 %": f"{100 * covered:.0f} %",
    }
    if is_timed:
        times = f"{simulating:,.0f} / {emulating:.0f} s = {simulating / emulating:.0f}"
        figures["simulating / emulating"] = times
    return [{"Figure": name, "Result": result} for name, result in figures.items()]


def explored_house(folder):
    return _measured(envsim.load_study(STUDIES / "l-house-optimum.toml"), folder, is_timed=True)


def explored_model(folder):
    ranges = {
        "constructions.Exterior Wall.layers.EPS.thickness": ["20 mm", "240 mm"],
        "idf.ZoneInfiltration:DesignFlowRate.Leaks.air_changes_per_hour": [0.1, 0.8],
        "psi.wall_roof": [0.05, 0.4],
        "psi.wall_ground": [0.05, 0.6],
    }
    study = envsim.Study(
        STUDIES / "own-model" / "bungalow.idf",
        "chicago",
        bridges={"psi": {"corner": 0.1, "jamb": 0.04}},
        exploration={"max_runs": 128, "ranges": ranges},
    )
    return _measured(study, folder, is_timed=False)
