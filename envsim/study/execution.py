"""Running the waiting cases, keeping each result the moment it arrives."""

import queue
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import suppress

from envsim.energyplus.outputs import Outcome
from envsim.study.cache import keep_outcome
from envsim.study.packing import Pack, full_packs, packs
from envsim.study.plan import Plan, Progress
from envsim.study.pools import Pending, Pool

_POLL = 0.1  # s


class Execution:
    def __init__(self, plan: Plan, pool: Pool, *, pack: bool) -> None:
        self._plan, self._pool, self._pack = plan, pool, pack
        self._running: dict[Pending, Pack] = {}
        self._arrived: queue.SimpleQueue[Pending] = queue.SimpleQueue()
        self._retries: deque[Pack] = deque()
        self._done = 0

    def start_early(self) -> None:
        """Send the packs that are full already, while others are still being built."""
        while not self._arrived.empty():
            self._take(self._arrived.get(), keep_failures=True)
        cases = self._plan.definition.case_count
        self._send(full_packs(self._plan.store, cases // self._pool.slots, pack=self._pack))

    def finish(self, progress: Progress, interrupted: threading.Event) -> None:
        """Until all cases have run, or it is interrupted."""
        planned = packs(self._plan.store, self._pool.slots, pack=self._pack)
        self._done = self._plan.store.finished_cases()
        while not interrupted.is_set():
            self._send(planned)
            progress("Simulating", self._done, self._plan.definition.case_count)
            if not self._running:
                return
            with suppress(queue.Empty):
                # Ctrl-C reaches the engines too, and their end is then no failure.
                self._take(self._arrived.get(timeout=_POLL), keep_failures=not interrupted.is_set())

    def stop(self) -> None:
        self._pool.stop()
        while not self._arrived.empty():
            self._take(self._arrived.get(), keep_failures=False)

    def _send(self, planned: Iterator[Pack]) -> None:
        store = self._plan.store
        for _ in range(self._pool.queue_length - len(self._running)):
            if not (task := self._retries.popleft() if self._retries else next(planned, None)):
                return
            weather, keys = task
            pending = self._pool.submit(list(map(store.job, keys)), store.compressed_epw(weather))
            store.mark_sent(keys)
            self._running[pending] = task
            pending.add_done_callback(self._arrived.put)

    def _take(self, pending: Pending, *, keep_failures: bool) -> None:
        weather, keys = self._running.pop(pending)
        for key, outcome in zip(keys, _outcomes(pending, len(keys)), strict=True):
            if outcome.error and (len(keys) > 1 or not keep_failures):
                self._retries.append((weather, [key]))
                continue
            if outcome.error:
                self._pool.check_reach()
            if self._plan.use_cache:
                keep_outcome(key, outcome)
            self._done += self._plan.store.finish(key, outcome)


def _outcomes(pending: Pending, count: int) -> list[Outcome]:
    try:
        return pending.result()
    # Whatever befalls one run, or the worker under it, must not end the others.
    except (Exception, CancelledError) as error:
        return [Outcome(f"The run was lost: {type(error).__name__}: {error}")] * count
