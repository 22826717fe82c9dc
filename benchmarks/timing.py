"""Timing calls and commands, and stating their ratios."""

import math
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from envsim.energyplus.engine import find_engine, weather_folders
from envsim.weather.catalogue import stations
from envsim.workers import usable_cores

STUDIES = Path(__file__).parent.parent / "studies"
JOBS = usable_cores()
ROUNDS = int(os.environ.get("BENCHMARK_ROUNDS", 3))


def seconds(call, repeats=1):
    """The best of `repeats`."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def _started(folder, arguments):
    environment = os.environ | {"ENVSIM_CACHE_DIR": str(folder / "cache")}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return psutil.Popen([sys.executable, *map(str, arguments)], env=environment, **quiet)


def python(folder, *arguments):
    """Wall time of a new interpreter [s]."""
    start = time.perf_counter()
    with _started(folder, arguments) as process:
        process.communicate()
    assert process.returncode == 0, arguments
    return time.perf_counter() - start


def watched_python(folder, *arguments):
    """The same, and the peak memory of it and its engines [MB]. Watching that takes some time."""
    start, peak = time.perf_counter(), 0
    with _started(folder, arguments) as process:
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


def ratio(name, ours, theirs, unit, *, at_most=math.inf, at_least=-math.inf):
    """A row for the docs. A ratio beyond its bounds is told to whoever runs the benchmark."""
    value = float(ours / theirs)
    if not at_least <= value <= at_most:
        print(f"MISSED: {name} is {value:.3g}, outside {at_least:g} to {at_most:g}", flush=True)
    measured = " / ".join(f"{float(f'{figure:.3g}'):g}" for figure in (ours, theirs))
    return {"Ratio": name, "Measured": f"{measured} {unit}", "Result": f"{value:.3g}"}


def median_ratio(name, ours, theirs, unit, **bounds):
    """Of runs that were made in pairs: the pair with the median ratio, and the range of all."""
    pairs = sorted(zip(ours, theirs, strict=True), key=lambda pair: pair[0] / pair[1])
    row = ratio(name, *pairs[len(pairs) // 2], unit, **bounds)
    least, most = (f"{one / other:.3g}" for one, other in (pairs[0], pairs[-1]))
    return row | {"Range": f"{least} to {most}" if len(pairs) > 1 else "one run"}
