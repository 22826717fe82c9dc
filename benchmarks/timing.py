"""Timing calls and commands, and stating a ratio beside its target."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from envsim.energyplus.engine import find_engine, weather_folders
from envsim.study.pools import usable_cores
from envsim.weather.catalogue import stations

STUDIES = Path(__file__).parent.parent / "studies"
JOBS = usable_cores()


def seconds(call, repeats=1):
    """The best of `repeats`."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def python(folder, *arguments):
    """Wall time [s] of a new interpreter, and the peak memory of it and its engines [MB]."""
    environment = os.environ | {"ENVSIM_CACHE_DIR": str(folder / "cache")}
    start, peak = time.perf_counter(), 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with psutil.Popen([sys.executable, *map(str, arguments)], env=environment, **quiet) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(one.memory_info().rss for one in family))
            with suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=0.5)
    assert process.returncode == 0, arguments
    return time.perf_counter() - start, peak / 1e6


def bundled_year(name):
    return weather_folders()[0] / f"{stations()[name].file_stem}.epw"


def bare_engine(model, weather, folder):
    line = [find_engine().program, "-w", bundled_year(weather), "-d", folder, model]
    subprocess.run(line, check=True, capture_output=True)


def ratio(name, ours, theirs, unit, *, at_most=None, at_least=None):
    value, target = float(ours / theirs), ""
    if at_most is not None:
        target = f"≤ {at_most:g}" + " MISSED" * (value > at_most)
    if at_least is not None:
        target = f"≥ {at_least:g}" + " MISSED" * (value < at_least)
    measured = " / ".join(f"{float(f'{figure:.3g}'):g}" for figure in (ours, theirs))
    return {
        "Ratio": name,
        "Measured": f"{measured} {unit}",
        "Result": f"{value:.3g}",
        "Target": target,
    }
