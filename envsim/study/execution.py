"""Running the waiting cases, keeping each result the moment it arrives."""

import queue
import signal
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress

from envsim.energyplus.outputs import Outcome
from envsim.study.cache import keep_outcome
from envsim.study.packing import packs
from envsim.study.plan import Plan, Progress
from envsim.study.pools import Pending, Pool

_POLL = 0.1  # s


def execute(plan: Plan, pool: Pool, progress: Progress, *, pack: bool) -> bool:
    """Returns whether it got to the end, and was not interrupted."""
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
            if plan.use_cache:
                keep_outcome(key, outcome)
            done += store.finish(key, outcome)

    with _interruptions() as interrupted:
        try:
            while not interrupted.is_set():
                for _ in range(pool.queue_length - len(running)):
                    if not (task := retries.popleft() if retries else next(planned, None)):
                        break
                    pending = pool.submit(
                        list(map(store.job, task[1])), store.compressed_epw(task[0])
                    )
                    running[pending] = task
                    pending.add_done_callback(arrived.put)
                progress("Simulating", done, total)
                if not running:
                    return True
                with suppress(queue.Empty):
                    # Ctrl-C reaches the engines too, and their end is then no failure.
                    take(arrived.get(timeout=_POLL), keep_failures=not interrupted.is_set())
        finally:
            pool.stop()
            while not arrived.empty():
                take(arrived.get(), keep_failures=False)
    return False


def _outcomes(pending: Pending, count: int) -> list[Outcome]:
    try:
        return pending.result()
    # Whatever befalls one run, or the worker under it, must not end the others.
    except (Exception, CancelledError) as error:
        return [Outcome(f"The run was lost: {type(error).__name__}: {error}")] * count


@contextmanager
def _interruptions() -> Iterator[threading.Event]:
    """Turns Ctrl-C, and a scheduler's request to end, into a flag, so that no result is torn."""
    flag = threading.Event()
    in_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main else ()
    before = {number: signal.signal(number, lambda *_: flag.set()) for number in numbers}
    try:
        yield flag
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
