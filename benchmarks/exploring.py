"""How well and how fast an emulator stands in for the engine."""

import os
import time
from unittest import mock

import numpy as np

import envsim
from benchmarks.timing import ROUNDS, STUDIES, median_ratio

_FRESH = 64


def _cached_in(folder):
    return mock.patch.dict(os.environ, ENVSIM_CACHE_DIR=str(folder))


def _explored(study, folder, *, cheap_runs):
    """The exploration from an empty cache, and its time [s]."""
    study.exploration = study.exploration | {"cheap_runs": cheap_runs}
    with _cached_in(folder):
        start = time.perf_counter()
        return study.explore(), time.perf_counter() - start


def _fresh_runs(study, space, folder):
    points = space.at(np.random.default_rng(1).random((_FRESH, len(space.axes))))
    plain = {"set": study.set, "bridges": study.bridges, "file": study.file}
    with _cached_in(folder):
        return envsim.Study(study.building, study.weather, cases=space.frame(points), **plain).run()


def _figures(explored, right):
    predicted = explored.predict(right[explored._fit.space.keys])
    errors = (predicted["total_kwh"] - right["total_kwh"]).abs()
    shares = 100 * errors / right["total_kwh"]
    covered = (errors <= predicted["total_uncertainty_kwh"]).mean()
    accuracy = explored.accuracy.iloc[0]
    return {
        "full runs": f"{accuracy['runs']}",
        "designs with only a cheap run": f"{accuracy['cheap_runs']}",
        "its own estimate of the 95th percentile": f"{100 * accuracy['error_95']:.2f} %",
        "error of the total, median": f"{shares.median():.2f} %",
        "error of the total, 95th percentile": f"{shares.quantile(0.95):.2f} %",
        "runs within the uncertainty that should hold 95 %": f"{100 * covered:.0f} %",
    }


def _with_and_without_cheap_runs(study, folder, at_least=0):
    cheap, full = [], []
    for number in range(ROUNDS):
        cheap.append(_explored(study, folder / f"cheap {number}", cheap_runs=True))
        full.append(_explored(study, folder / f"full {number}", cheap_runs=False))
    right = _fresh_runs(study, full[0][0]._fit.space, folder / "fresh").table
    alone, helped = (_figures(rounds[0][0], right) for rounds in (full, cheap))
    times = ([seconds for _, seconds in rounds] for rounds in (full, cheap))
    timed = median_ratio("full runs alone / with cheap ones", *times, "s", at_least=at_least)
    slow, quick = timed["Measured"].removesuffix(" s").split(" / ")
    alone |= {"time": f"{slow} s", "times as fast": ""}
    helped |= {"time": f"{quick} s", "times as fast": f"{timed['Result']} ({timed['Range']})"}
    return [
        {"Figure": name, "Full runs alone": alone[name], "With cheap runs": helped[name]}
        for name in alone
    ]


def explored_house(folder):
    study = envsim.load_study(STUDIES / "l-house-optimum.toml")
    return _with_and_without_cheap_runs(study, folder, at_least=2.5)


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
    return _with_and_without_cheap_runs(study, folder)
