"""Whole studies, from the command line with an empty cache, report and all."""

from concurrent.futures import ThreadPoolExecutor

import tomli_w

import envsim
from benchmarks.timing import JOBS, STUDIES, bare_engine, bundled_year, python, ratio, seconds
from envsim.energyplus.engine import find_engine
from envsim.energyplus.outputs import read_hourly


def _run(study, folder, *options):
    return python(
        folder, "-m", "envsim", "run", study, "--out", folder / "out", "--jobs", JOBS, *options
    )


def _distinct_cases(folder, count):
    ranges = {"operation.heating_setpoint": [19, 22], "surfaces.roof.delta_u_studs": [0.1, 0.3]}
    sample = {"method": "latin-hypercube", "count": count, "ranges": ranges}
    folder.mkdir(exist_ok=True)
    study = {"building": str(STUDIES / "house.toml"), "weather": "chicago", "sample": sample}
    (folder / "study.toml").write_text(tomli_w.dumps(study))
    return folder / "study.toml"


def main_study(folder):
    study = STUDIES / "thermal-bridges.toml"
    first, repeat = (_run(study, folder)[0] for _ in range(2))
    unpacked = _run(study, folder / "unpacked", "--no-pack")[0]
    cases = envsim.load_results(folder / "out").table
    models = sorted((folder / "out" / "models").glob("*.idf"))
    with ThreadPoolExecutor(JOBS) as threads:
        runs = models, cases["weather"], [folder / model.stem for model in models]
        bare = seconds(lambda: list(threads.map(bare_engine, *runs)))
    return [
        ratio("envsim / bare engines", first, bare, "s", at_most=1.3),
        ratio("envsim with `--no-pack` / bare engines", unpacked, bare, "s"),
        ratio("repeat / first run", repeat, first, "s", at_most=0.15),
    ]


def batch(folder):
    study = _distinct_cases(folder, 128)
    first, repeat = (_run(study, folder)[0] for _ in range(2))
    models = sorted((folder / "out" / "models").glob("*.idf"))

    def through_api():
        return seconds(lambda: envsim.load_study(study).run(jobs=JOBS, cache=False))

    # Once before and once after, so that a drift in the machine's speed cancels.
    before, theirs, after = through_api(), _through_eppy(models, folder), through_api()
    packed = envsim.load_results(folder / "out").table["total_kwh"]
    errors = []
    for model, total in zip(models, packed, strict=True):
        series = read_hourly(folder / model.stem / "eplusout.eso")
        alone = (series["ENVSIM HEATING"].sum() + series["ENVSIM COOLING"].sum()) / 3.6e6
        errors.append((100 * abs(total - alone) / alone, abs(total - alone), alone))
    _, difference, alone = max(errors)
    return [
        ratio("`runIDFs` / `Study.run()`", theirs, (before + after) / 2, "s", at_least=1.6),
        ratio("`runIDFs` / the whole command", theirs, first, "s", at_least=1.6),
        ratio("largest change by packing / its total", difference, alone, "kWh", at_most=0.0005),
        ratio("repeat / first run", repeat, first, "s", at_most=0.15),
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


def scaling(folder):
    (few_time, few_memory), (many_time, many_memory) = (
        _run(_distinct_cases(folder / str(count), count), folder / str(count))
        for count in (32, 320)
    )
    return [
        ratio("time a case, 320 / 32 cases", many_time / 320, few_time / 32, "s", at_most=1),
        ratio(
            "peak memory with engines, 320 / 32 cases", many_memory, few_memory, "MB", at_most=1.3
        ),
    ]
