"""A study from its definition to its results folder."""

import math
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from envsim.energyplus.engine import Engine
from envsim.errors import EnvsimError, InputError, collected_warnings, warn
from envsim.files.storage import is_disk_full
from envsim.study.case_store import CaseStore
from envsim.study.execution import execute
from envsim.study.folder import check_writable, replacing
from envsim.study.interruptions import stops_as_ctrl_c, stops_as_flag
from envsim.study.plan import Definition, Plan, Progress
from envsim.study.pools import (
    ClusterPool,
    LocalPool,
    Pool,
    SchedulerLostError,
    connected,
    usable_cores,
)
from envsim.study.results import Results, load_results
from envsim.study.scratch import scratch_folder
from envsim.study.writing import write_results

DEFAULT_TIME_LIMIT = 3600.0
# An estimate builds at most this many variants, spread through the study.
_ESTIMATE_VARIANTS = 1000
# The engine's rough time for each surface of a model: packed and alone [s].
_SURFACE_SECONDS = {"packed": 0.08, "alone": 0.16}


@dataclass(frozen=True)
class Settings:
    engine: Engine
    jobs: int | None = None
    scheduler: Any = None
    cache: bool = True
    pack: bool = True
    time_limit: float = DEFAULT_TIME_LIMIT

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"jobs: {self.jobs} is not possible. Give at least 1.")
        if not self.time_limit > 0:
            raise InputError("timeout: give a number of seconds above 0.")

    @property
    def slots(self) -> int:
        return self.jobs or usable_cores()


@dataclass(frozen=True)
class Estimate:
    """What a run would take. For a large study, `exact` is false and `cached` is from a sample."""

    cases: int
    cached: int
    exact: bool
    jobs: int
    seconds: float


def run_study(
    definition: Definition,
    settings: Settings,
    folder: Path | None,
    progress: Progress,
    write_report: Callable[[Path], object],
) -> Results:
    if definition.hourly and folder is None:
        raise InputError("hourly: the series are kept in a results folder. Name one with out.")
    with stops_as_ctrl_c(), _planning(definition, settings) as (plan, scratch):
        with collected_warnings() as notes:
            plan.fill(range(definition.variants.count), progress)
            shown_variants = plan.shown_variants()
        target = folder or scratch / "results"
        with _pool(plan, settings, scratch) as pool, stops_as_flag() as interrupted:
            check_writable(target)
            with collected_warnings() as later:
                unfinished = "The study was interrupted before this case."
                try:
                    execute(plan, pool, progress, interrupted, pack=settings.pack)
                except SchedulerLostError as error:
                    unfinished = str(error)
                plan.find_keys_without_effect()
                with replacing(target) as staging:
                    said = definition.warnings, notes, later
                    write_results(plan, staging.path, shown_variants, said, unfinished)
                    staging.keep_report_if_same()
        try:
            if interrupted.is_set():
                raise KeyboardInterrupt
            results = replace(load_results(target), folder=folder)
            if folder and not staging.keeps("report.html"):
                write_report(folder)
        except (Exception, KeyboardInterrupt) as fault:
            fault.add_note(f"The results so far are in {folder}." if folder else "")
            raise
    if not (remarked := results.table.query("status == 'ok' and message != ''")).empty:
        first = remarked.iloc[0]
        warn(f"case {first['case']}, of {len(remarked)} with a message: {first['message']}")
    return results


@contextmanager
def _pool(plan: Plan, settings: Settings, scratch: Path) -> Iterator[Pool]:
    if settings.scheduler is None:
        yield LocalPool(plan.engine, settings.time_limit, settings.slots, scratch)
    else:
        with connected(settings.scheduler) as client:
            yield ClusterPool(plan.engine, settings.time_limit, client)


def estimate_study(definition: Definition, settings: Settings, progress: Progress) -> Estimate:
    count = definition.variants.count
    # A step that shares no factor with the count meets every value of every key.
    step = max(1, count // _ESTIMATE_VARIANTS)
    while math.gcd(step, count) > 1:
        step += 1
    indices = range(0, count, step)
    with stops_as_ctrl_c(), _planning(definition, settings) as (plan, _):
        with collected_warnings():
            plan.fill(indices, progress)
        groups, cached = plan.store.waiting_groups(), plan.store.finished_cases()
    runs, scale = sum(size for _, _, size, _ in groups), count / len(indices)
    if plan.cached_runs:
        seconds = runs * plan.cached_seconds / plan.cached_runs
    else:
        packed = settings.pack and all(group for _, group, _, _ in groups) and runs > settings.slots
        seconds = plan.waiting_surfaces * _SURFACE_SECONDS["packed" if packed else "alone"]
    seconds *= scale / min(settings.slots, runs or 1)
    return Estimate(
        definition.case_count, round(cached * scale), step == 1, settings.slots, seconds
    )


@contextmanager
def _planning(definition: Definition, settings: Settings) -> Iterator[tuple[Plan, Path]]:
    try:
        with scratch_folder() as scratch, closing(CaseStore(scratch / "cases.sqlite")) as store:
            yield Plan(definition, settings.engine, store, settings.cache), scratch
    except (sqlite3.OperationalError, OSError) as error:
        if not (is_disk_full(error) or "disk" in str(error)):
            raise
        raise EnvsimError(
            f"{tempfile.gettempdir()}: the study's working files cannot be written ({error}). Free "
            "some space, or name another folder in TMPDIR, and run again. The cache keeps what "
            "has finished."
        ) from None
