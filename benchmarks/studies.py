"""Whole studies, from the command line with an empty cache, report and all."""

import os
import tomllib
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import tomli_w

import envsim
from benchmarks.timing import (
    JOBS,
    ROUNDS,
    STUDIES,
    bare_engine,
    bundled_year,
    median_ratio,
    python,
    ratio,
    seconds,
    watched_python,
)
from envsim.energyplus.engine import find_engine
from envsim.energyplus.outputs import read_series
from envsim.files.stores import RESULT_STORE


def _run(study, folder, *options, how=python):
    command = "-m", "envsim", "run", study, "--out", folder / "out", "--jobs", JOBS
    return how(folder, *command, *options)


def _distinct_cases(folder, count):
    ranges = {"operation.heating_setpoint": [19, 22], "surfaces.roof.delta_u_studs": [0.1, 0.3]}
    sample = {"method": "latin-hypercube", "count": count, "ranges": ranges}
    folder.mkdir(exist_ok=True)
    study = {"building": str(STUDIES / "house.toml"), "weather": "chicago", "sample": sample}
    (folder / "study.toml").write_text(tomli_w.dumps(study))
    return folder / "study.toml"


def _rounds(measure, folder):
    """Each figure of `measure` as a series, from rounds that each have an empty folder."""
    places = [folder / f"round-{number}" for number in range(ROUNDS)]
    for place in places:
        place.mkdir()
    return zip(*map(measure, places), strict=True)


def main_study(folder):
    study = STUDIES / "thermal-bridges.toml"

    def measure(place):
        first, repeat = (_run(study, place) for _ in range(2))
        cases = envsim.load_results(place / "out").table
        models = sorted((place / "out" / "models").glob("*.idf"))
        with ThreadPoolExecutor(JOBS) as threads:
            runs = models, cases["weather"], [place / model.stem for model in models]
            return first, repeat, seconds(lambda: list(threads.map(bare_engine, *runs)))

    first, repeat, bare = _rounds(measure, folder)
    unpacked = _run(study, folder / "unpacked", "--no-pack")
    return [
        median_ratio("envsim / bare engines", first, bare, "s", at_most=0.85),
        median_ratio("repeat / first run", repeat, first, "s", at_most=0.06),
        median_ratio("envsim with `--no-pack` / bare engines", [unpacked], bare[-1:], "s"),
    ]


def batch(folder):
    def measure(place):
        ours = _run(_distinct_cases(place, 128), place)
        models = sorted((place / "out" / "models").glob("*.idf"))
        theirs, changes = _through_eppy(models, place), []
        packed = envsim.load_results(place / "out").table["total_kwh"]
        for model, total in zip(models, packed, strict=True):
            series = read_series(place / model.stem / "eplusout.eso").hourly
            alone = (series["ENVSIM HEATING"].sum() + series["ENVSIM COOLING"].sum()) / 3.6e6
            changes.append((abs(total - alone), alone))
        return ours, theirs, *max(changes, key=lambda pair: pair[0] / pair[1])

    ours, theirs, change, total = _rounds(measure, folder)
    return [
        median_ratio("`runIDFs` / the whole command", theirs, ours, "s", at_least=1.8),
        median_ratio("largest change by packing / its total", change, total, "kWh", at_most=0.0005),
    ]


_COMPUTED = {"method.bridge_values": "computed"}


def _wall_sweep(place, values, building=STUDIES / "house.toml"):
    """The time of 16 walls of the reference house, with these values set."""
    walls = {"constructions.wall.layers.vip.thickness": [f"{5 + 3 * n} mm" for n in range(16)]}
    sweep = {"building": str(building), "weather": "chicago", "vary": walls}
    place.mkdir()
    (place / "study.toml").write_text(tomli_w.dumps(sweep | {"set": values}))
    return _run(place / "study.toml", place)


def _given_and_computed(folder, building):
    def both(place):
        given = _wall_sweep(place / "given", {}, building)
        return given, _wall_sweep(place / "computed", _COMPUTED, building)

    return _rounds(both, folder)


def crossed_walls(folder):
    house = tomllib.loads((STUDIES / "house.toml").read_text("utf-8"))
    girts = {"profile": "Z", "direction": "level", "spacing": 0.4, "flange": 0.04, "sheet": 0.0006}
    house["constructions"]["wall"]["layers"][-2]["frame"] = girts
    for surface in house["surfaces"].values():
        # The published fraction is that of a wall with one frame.
        surface.pop("frame_fraction", None)
    (folder / "house.toml").write_text(tomli_w.dumps(house))
    given, solved = _given_and_computed(folder, folder / "house.toml")
    return [median_ratio("computed / given bridges", solved, given, "s", at_most=2)]


def computed_walls(folder):
    given, solved = _given_and_computed(folder, STUDIES / "house.toml")
    _wall_sweep(folder / "tight", _COMPUTED | {"method.junction_tolerance": "0.1 %"})
    usual, tight = (
        envsim.load_results(place / "out").table["h_tb_w_per_k"]
        for place in (folder / "round-0" / "computed", folder / "tight")
    )
    worst = (usual / tight - 1).abs().idxmax()
    error = [abs(usual - tight)[worst]], [tight[worst]]
    return [
        median_ratio("computed / given bridges", solved, given, "s", at_most=1.5),
        median_ratio("largest error of the junctions' sum / that sum", *error, "W/K", at_most=0.01),
    ]


def beside_the_engine(folder):
    """16 cases of the L-shaped house. The cache has the engine's time for each."""
    walls = [f"{40 * n} mm" for n in range(1, 5)]
    vary = {"constructions.wall.layers.eps.thickness": walls}
    vary["glazing.low-e.g_value"] = [0.35, 0.45, 0.55, 0.65]
    study = {"building": str(STUDIES / "l-house.toml"), "weather": "chicago", "vary": vary}
    (folder / "study.toml").write_text(tomli_w.dumps(study))

    def measure(place):
        whole = _run(folder / "study.toml", place)
        with mock.patch.dict(os.environ, ENVSIM_CACHE_DIR=str(place / "cache")):
            runs = [RESULT_STORE.get(path.stem)["seconds"] for path in RESULT_STORE.files()]
        return whole, sum(runs) / JOBS

    whole, engine = _rounds(measure, folder)
    return [
        median_ratio("the whole command / its time in the engine", whole, engine, "s", at_most=1.2)
    ]


def _through_eppy(models, folder):
    """Only the runs are timed: the models are loaded first."""
    import contextlib

    from eppy.modeleditor import IDF
    from eppy.runner.run_functions import runIDFs

    engine = find_engine()
    IDF.setiddname(str(engine.folder / "Energy+.idd"))
    options = {"ep_version": "-".join(engine.build.split("-")[0].split(".")), "verbose": "s"}
    options["idd"] = IDF.getiddname()
    runs = [
        (
            IDF(str(model), str(bundled_year("chicago"))),
            options | {"output_directory": str(folder / model.stem)},
        )
        for model in models
    ]
    with contextlib.chdir(folder):
        return seconds(lambda: runIDFs(runs, JOBS))


_EDITED = """
import sys, envsim
study = envsim.load_study(sys.argv[1])
study.edit = (lambda model, case: None) if sys.argv[2] == "edit" else None
study.run(sys.argv[1] + ".out", pack=sys.argv[3] == "pack")
"""


def edited_cases(folder):
    def run(place, count, *options, how=python):
        return how(place, "-c", _EDITED, _distinct_cases(place, count), *options)

    def both(place):
        return tuple(run(place / kind, 32, kind, "alone") for kind in ("edit", "plain"))

    edited, plain = _rounds(both, folder)
    (_, few), (_, many) = (
        run(folder / str(count), count, "edit", "pack", how=watched_python) for count in (32, 320)
    )
    return [
        median_ratio("with an edit that does nothing / without", edited, plain, "s", at_most=1.15),
        median_ratio(
            "peak memory with that edit, 320 / 32 cases", [many], [few], "MB", at_most=1.3
        ),
    ]


def scaling(folder):
    (few_time, few_memory), (many_time, many_memory) = (
        _run(_distinct_cases(folder / str(count), count), folder / str(count), how=watched_python)
        for count in (32, 320)
    )
    return [
        ratio("time a case, 320 / 32 cases", many_time / 320, few_time / 32, "s", at_most=1),
        ratio(
            "peak memory with engines, 320 / 32 cases", many_memory, few_memory, "MB", at_most=1.3
        ),
    ]
