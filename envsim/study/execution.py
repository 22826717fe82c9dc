"""Running the waiting cases, keeping each result the moment it arrives."""

import queue
import threading
from collections import deque
from concurrent.futures import CancelledError
from contextlib import suppress

from envsim.energyplus.outputs import Outcome
from envsim.study.cache import keep_outcome
from envsim.study.packing import packs
from envsim.study.plan import Plan, Progress
from envsim.study.pools import Pending, Pool

_POLL = 0.1  # s


def execute(
    plan: Plan, pool: Pool, progress: Progress, interrupted: threading.Event, *, pack: bool
) -> None:
    """Until all cases have run, or it is interrupted."""
    store, total = plan.store, plan.definition.case_count
    planned, retries = packs(store, pool.slots, pack=pack), deque[tuple[int, list[str]]]()
    running: dict[Pending, tuple[int, list[str]]] = {}
    arrived: queue.SimpleQueue[Pending] = queue.SimpleQueue()
    done = store.finished_cases()

    def take(pending: Pending, *, keep_failures: bool) -> None:
        nonlocal done
        weather, keys = running.pop(pending)
        for key, outcome in zip(keys, _outcomes(pending, len(keys)), strict=True):
            if outcome.error and (len(keys) > 1 or not keep_failures):
                retries.append((weather, [key]))
                continue
            if outcome.error:
                pool.check_reach()
            if plan.use_cache:
                keep_outcome(key, outcome)
            done += store.finish(key, outcome)

    try:
        while not interrupted.is_set():
            for _ in range(pool.queue_length - len(running)):
                if not (task := retries.popleft() if retries else next(planned, None)):
                    break
                pending = pool.submit(list(map(store.job, task[1])), store.compressed_epw(task[0]))
                running[pending] = task
                pending.add_done_callback(arrived.put)
            progress("Simulating", done, total)
            if not running:
                return
            with suppress(queue.Empty):
                # Ctrl-C reaches the engines too, and their end is then no failure.
                take(arrived.get(timeout=_POLL), keep_failures=not interrupted.is_set())
    finally:
        pool.stop()
        while not arrived.empty():
            take(arrived.get(), keep_failures=False)


def _outcomes(pending: Pending, count: int) -> list[Outcome]:
    try:
        return pending.result()
    # Whatever befalls one run, or the worker under it, must not end the others.
    except (Exception, CancelledError) as error:
        return [Outcome(f"The run was lost: {type(error).__name__}: {error}")] * count
