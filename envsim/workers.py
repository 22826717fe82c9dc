"""Sharing work between this process and others, one for each further core.

A worker takes a second or two to start, so this process never waits for one. Whatever a worker
fails at is done again here, and so an error is raised just as it would be without workers.
"""

import importlib
import math
import os
import pickle
import queue
import signal
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, Self, TypeVar

from envsim.errors import held_warnings, warn

Result = TypeVar("Result")
Item = TypeVar("Item")
# A result with the warnings that came with it.
_Done = tuple[Any, list[str]]

# Work that has taken this long, and is not yet half done, is worth sharing [s]. Assumed.
_WORTH_SHARING = 1.0
# Idle workers end by themselves, even if this process was killed [s].
_IDLE_LIMIT = 120
# Items are shared out in blocks, with this many for each core.
_BLOCK_FOR_A_CORE = 16
# More would take longer to start than they save, at 200 MB each.
_MOST_WORKERS = 15
# The thread that feeds them ends at once, unless it is stuck on a full pipe [s].
_FEEDER_LIMIT = 5
_ENVIRONMENT = {
    # The linear algebra's own threads would only get in each other's way.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # loky would take a large model for a leak, restart its worker and warn the user [bytes].
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",
}


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class Workers:
    """Worker processes, which start when they are first needed and end with the `with` block."""

    def __init__(self, cores: int) -> None:
        self.count = min(cores - 1, _MOST_WORKERS)
        self._executor: Any = None
        self._feeder: _FeederProbe | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._executor:
            self._executor.shutdown(kill_workers=True)
            if self._feeder:
                self._feeder.join()
            self._executor = self._feeder = None

    def prepare(self, module: str) -> None:
        """Start the workers on importing a module that later work will need."""
        for _ in range(self.count):
            self._submit(_imported, module)

    def in_order(
        self, work: Callable[[Item], Result], items: Sequence[Item], *, is_slow: bool = False
    ) -> Iterator[Result]:
        """Yield each item's result, with its warnings or its error, in the items' order.

        `work` travels to each worker once, with all that it holds. Unless it `is_slow`, it is
        shared only after it has proved to be.
        """
        started, sharing = time.monotonic(), None
        begun: dict[int, tuple[Future[_Done], bool]] = {}
        size = _BLOCK_FOR_A_CORE * (self.count + 1)
        blocks = deque(range(len(items))[first:][:size] for first in range(0, len(items), size))
        waiting: list[int] = []
        due = 0
        with ExitStack() as stack:
            while due < len(items):
                if blocks and not waiting and len(begun) < size:
                    waiting = _far_apart(blocks.popleft(), self.count + 1)
                left = len(items) - due - len(begun)
                has_dragged = time.monotonic() - started > _WORTH_SHARING
                is_worth = is_slow or self._executor or (has_dragged and 2 * left > len(items))
                if not sharing and self.count and is_worth and left > 1:
                    # An item that is slow would keep this process from feeding a worker in time.
                    is_eager = is_slow and self._executor is not None
                    sharing = _Sharing(self._submit, self.count, work, stack, is_eager)
                if sharing and waiting and sharing.has_room(left):
                    number = waiting.pop()
                    begun[number] = sharing.send(items[number]), True
                elif waiting and not (due in begun and begun[due][0].done()):
                    waiting.remove(number := min(waiting))
                    begun[number] = _done_here(work, items[number]), False
                else:
                    future, was_sent = begun.pop(due)
                    if was_sent and future.exception():
                        future = _done_here(work, items[due])
                    result, notes = future.result()
                    _repeat(notes)
                    due += 1
                    yield result

    def _submit(self, function: Callable[..., Any], *arguments: object) -> Future[Any]:
        try:
            if not self._executor:
                from loky import ProcessPoolExecutor

                self._executor = ProcessPoolExecutor(
                    self.count, timeout=_IDLE_LIMIT, initializer=_leave_ctrl_c, env=_ENVIRONMENT
                )
                with _ctrl_c_ignored():
                    # The first task starts them all.
                    self._executor.submit(int, probe := _FeederProbe())
                    self._feeder = probe
            future: Future[Any] = self._executor.submit(function, *arguments)
        # Some places allow no new processes, and a lost worker breaks the whole executor.
        except Exception as error:
            future = Future()
            future.set_exception(error)
        return future


class _Sharing:
    """One piece of work, left in a file for the workers, and the items that they have of it."""

    def __init__(
        self,
        submit: Callable[..., Future[Any]],
        count: int,
        work: object,
        stack: ExitStack,
        is_eager: bool,
    ) -> None:
        """If it `is_eager`, workers are sent items before they have loaded the work."""
        import cloudpickle

        self._submit, self._sent = submit, list[Future[_Done]]()
        self._is_eager = is_eager
        self._loading: list[Future[None]] = []
        # Work that cannot be pickled, or a disk that is full, only leaves it all to this process.
        with suppress(Exception):
            folder = tempfile.TemporaryDirectory(prefix="envsim-", ignore_cleanup_errors=True)
            self._path = Path(stack.enter_context(folder), "work.pickle")
            self._path.write_bytes(cloudpickle.dumps(work))
            self._loading = [submit(_load, self._path) for _ in range(count)]

    def has_room(self, items_left: int) -> bool:
        """Whether to send another item. Each worker has a second waiting, except near the end.

        There, a waiting item would leave other workers idle.
        """
        ready = sum(
            not future.exception() if future.done() else self._is_eager for future in self._loading
        )
        self._sent = [future for future in self._sent if not future.done()]
        each = 2 if items_left > ready + 1 else 1
        return items_left > 0 and len(self._sent) < each * ready

    def send(self, item: object) -> Future[_Done]:
        self._sent.append(self._submit(_done_there, self._path, item))
        return self._sent[-1]


class _FeederProbe:
    """A task's argument that finds the thread which feeds the workers, by being pickled in it.

    That thread frees the last locks, and loky does not wait for it. If the program ends meanwhile,
    the locks are reported as leaked.
    """

    def __init__(self) -> None:
        self._threads: queue.SimpleQueue[threading.Thread] = queue.SimpleQueue()

    def __reduce__(self) -> tuple[type[int], tuple[()]]:
        self._threads.put(threading.current_thread())
        return int, ()

    def join(self) -> None:
        """Wait for the thread to end, once the executor has been shut down."""
        with suppress(queue.Empty):
            self._threads.get(timeout=_FEEDER_LIMIT).join(_FEEDER_LIMIT)


def _far_apart(block: range, cores: int) -> list[int]:
    """The numbers of items, in the order in which workers take them from the end of the list.

    Neighbours often need the same details, and two cores would solve those twice. So each core has
    a stretch of the block. This process has the first, and workers go backwards through the others.
    """
    stretch = math.ceil(len(block) / cores)
    first, others = block[:stretch], block[stretch:]
    return [*first, *sorted(others, key=lambda number: (number - block.start) % stretch)]


def _done_here(work: Callable[[Item], object], item: Item) -> Future[_Done]:
    future: Future[_Done] = Future()
    notes: list[str] = []
    try:
        with held_warnings() as notes:
            future.set_result((work(item), notes))
    except Exception as error:
        # They may tell how it came to the error.
        _repeat(notes)
        future.set_exception(error)
    return future


def _repeat(notes: Iterable[str]) -> None:
    for note in notes:
        warn(note)


def _done_there(path: Path, item: object) -> _Done:
    with held_warnings() as notes:
        return _work_in(path)(item), notes


def _load(path: Path) -> None:
    _work_in(path)


@lru_cache(maxsize=1)
def _work_in(path: Path) -> Any:
    return pickle.loads(path.read_bytes())


def _imported(module: str) -> None:
    importlib.import_module(module)


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """Ignore Ctrl-C. A worker that starts meanwhile inherits that, so is deaf from the first."""
    in_main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, signal.SIG_IGN) if in_main else None
    try:
        yield
    finally:
        if before is not None:
            signal.signal(signal.SIGINT, before)


def _leave_ctrl_c() -> None:
    """Ignore Ctrl-C in a worker: the process that started it decides what to end."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
