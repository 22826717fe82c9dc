"""Work that is shared between processes comes back as if one had done it."""

import os
import subprocess
import sys
import threading
import time
import warnings
from functools import partial

import pytest

import envsim
from envsim.errors import warn
from envsim.workers import Workers

pytestmark = pytest.mark.usefixtures("with_workers")


def through_two_processes(work, folder):
    """The first item waits here until a worker has had time to start."""

    def noted(here, item):
        (folder / str(os.getpid())).touch()
        if os.getpid() == here and len(list(folder.iterdir())) < 2:
            time.sleep(0.2)
        return work(item)

    with Workers(2) as workers:
        yield from workers.in_order(partial(noted, os.getpid()), range(300), is_slow=True)
    assert len(list(folder.iterdir())) == 2


def test_results_and_warnings_come_in_order(tmp_path):
    def work(item):
        warn(f"about {item}")
        return item**2

    with warnings.catch_warnings(record=True, action="always") as said:
        assert list(through_two_processes(work, tmp_path)) == [n**2 for n in range(300)]
    ours = [str(one.message) for one in said if one.category is envsim.EnvsimWarning]
    assert ours == [f"about {n}" for n in range(300)]


def test_a_worker_starts_far_from_this_process(tmp_path):
    """Neighbours share details, which the two would otherwise both solve."""
    here = os.getpid()

    def work(item):
        (tmp_path / str(item)).touch()
        while os.getpid() == here and not item and len(list(tmp_path.iterdir())) < 3:
            time.sleep(0.05)
        return os.getpid() == here

    with Workers(2) as workers:
        workers.prepare("json")
        was_here = list(workers.in_order(work, range(16), is_slow=True))
    assert was_here[0] and was_here[-2:] == [False, False]
    assert was_here == sorted(was_here, reverse=True)


def test_the_first_error_is_the_one_that_is_raised(tmp_path):
    def work(item):
        if item >= 200:
            raise envsim.InputError(f"item {item}")
        return item

    found = []
    with pytest.raises(envsim.InputError, match="item 200"):
        found.extend(through_two_processes(work, tmp_path))
    assert found == list(range(200))


def test_what_a_lost_worker_had_is_done_here(tmp_path):
    def work(here, item):
        if os.getpid() != here:
            os._exit(1)
        return item

    assert list(through_two_processes(partial(work, os.getpid()), tmp_path)) == list(range(300))


@pytest.mark.slow
def test_a_worker_that_holds_a_large_model_is_kept(tmp_path):
    def work(here, item):
        if os.getpid() != here:
            # The first task sets the size that loky compares with.
            sys.held = b"1" * 400_000_000 if hasattr(sys, "held") else b""
        time.sleep(0.01)
        return os.getpid()

    assert len(set(through_two_processes(partial(work, os.getpid()), tmp_path))) == 2


def test_work_that_cannot_travel_is_done_here():
    lock = threading.Lock()
    with Workers(2) as workers:
        found = workers.in_order(lambda item: lock and item, range(5), is_slow=True)
        assert list(found) == [0, 1, 2, 3, 4]


# As on a busy machine, the thread that feeds the workers is slow to end and to free its locks.
ENDS_WHILE_A_THREAD_TIDIES = """
import importlib, threading, time
from multiprocessing.connection import Connection
from envsim.workers import Workers

def slow_in_background(function, seconds):
    def slowed(argument):
        function(argument)
        time.sleep(seconds * threading.current_thread().daemon)
    return slowed

locks = importlib.import_module("loky.backend.synchronize")
locks.sem_unlink = slow_in_background(locks.sem_unlink, 0.3)
Connection.close = slow_in_background(Connection.close, 0.1)
with Workers(2) as workers:
    workers.prepare("json")
    time.sleep(0.5)
print(threading.active_count())
time.sleep(0.2)
"""


@pytest.mark.skipif(os.name == "nt", reason="Windows frees its locks by itself")
def test_a_program_that_ends_with_its_workers_leaves_no_thread_and_no_lock():
    line = [sys.executable, "-c", ENDS_WHILE_A_THREAD_TIDIES]
    ran = subprocess.run(line, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "1\n", "")


def test_the_thread_that_feeds_another_queue_is_not_waited_for(monkeypatch):
    joined, join = [], threading.Thread.join

    def noted_join(thread, timeout=None):
        joined.append(thread.name)
        join(thread, timeout)

    monkeypatch.setattr(threading.Thread, "join", noted_join)
    with Workers(2) as others:
        with Workers(2) as workers:
            workers.prepare("json")
            others.prepare("json")
        assert joined.count("QueueFeederThread") == 1
    assert joined.count("QueueFeederThread") == 2
