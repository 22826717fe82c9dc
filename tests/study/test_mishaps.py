"""After each mishap no finished result is lost or wrong, and the next run completes the table."""

import io
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import psutil
import pytest

import envsim
from envsim.files.stores import RESULT_STORE
from envsim.study.build.plan import Plan
from envsim.study.execute import pools
from envsim.study.execute.interruptions import stops_as_ctrl_c
from envsim.study.results import writing
from envsim.study.results.folder import replacing, settle
from tests.support.files import CABIN, write_toml

STUDY = {
    "building": "cabin.toml",
    "weather": "tampa",
    "vary": {"operation.heating_setpoint": [19, 20, 21]},
}
pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")


@pytest.fixture(scope="module")
def right(tmp_path_factory):
    """The totals of an undisturbed run."""
    folder = tmp_path_factory.mktemp("right")
    write_toml(folder / "cabin.toml", CABIN)
    totals = envsim.load_study(write_toml(folder / "study.toml", STUDY)).run().table["total_kwh"]
    return pytest.approx(totals.tolist(), rel=0.0005)


@pytest.fixture
def study(right, cabin_file, tmp_path, empty_cache):
    return envsim.load_study(write_toml(tmp_path / "study.toml", STUDY))


def totals(results):
    return results.table["total_kwh"].tolist()


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def engines(parent=None):
    """The simulations that a process of ours has started."""
    found = []
    for child in psutil.Process(parent).children(recursive=True):
        try:
            found += [child] * ("in.idf" in child.cmdline())
        except psutil.Error:
            continue
    return found


def start(study, tmp_path):
    (tmp_path / "scratch").mkdir(exist_ok=True)
    line = [
        sys.executable,
        "-m",
        "envsim",
        "run",
        study.file,
        "--jobs",
        "1",
        "--no-pack",
        "--out",
        tmp_path / "out",
    ]
    process = subprocess.Popen(
        line, start_new_session=True, env=os.environ | {"TMPDIR": str(tmp_path / "scratch")}
    )
    wait_for(RESULT_STORE.files)
    return process, wait_for(lambda: engines(process.pid))


@pytest.mark.slow
def test_the_process_is_killed(study, right, tmp_path, monkeypatch):
    process, _ = start(study, tmp_path)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    assert 1 <= study.estimate().cached < 3
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "scratch"))
    assert totals(study.run()) == right
    assert list((tmp_path / "scratch").iterdir()) == []


@pytest.mark.slow
@pytest.mark.parametrize("send", [os.killpg, os.kill], ids=["terminal", "process alone"])
def test_ctrl_c_stops_the_engines_and_writes_the_partial_table(study, right, tmp_path, send):
    process, running = start(study, tmp_path)
    send(process.pid, signal.SIGINT)
    assert process.wait(30) == 130 and not running[0].is_running()
    partial = envsim.load_results(tmp_path / "out")
    assert (
        1 <= len(partial.failed) < 3 and partial.failed["message"].str.contains("interrupted").all()
    )
    assert not partial.manifest["complete"] and totals(study.run()) == right


def test_ctrl_c_while_a_table_is_read_stays_an_interruption():
    text = io.StringIO("1.5,2,3\n" * 2_000_000)
    with pytest.raises(KeyboardInterrupt), stops_as_ctrl_c():
        # A timer's signal strikes inside the parser, which a thread's could not be sure to.
        before = signal.signal(signal.SIGVTALRM, signal.getsignal(signal.SIGINT))
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)
            while True:
                text.seek(0)
                pd.read_csv(text, low_memory=False)
        finally:
            signal.signal(signal.SIGVTALRM, before)


def test_ctrl_c_in_a_finalizer_stops_without_a_complaint(monkeypatch):
    class Interrupted:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    complaints = []
    monkeypatch.setattr(sys, "unraisablehook", complaints.append)
    with pytest.raises(KeyboardInterrupt), stops_as_ctrl_c():
        Interrupted()
    assert not complaints and sys.unraisablehook == complaints.append


@pytest.fixture(params=["swallows it", "raises another error"])
def ctrl_c_in_a_bare_except(request, monkeypatch):
    """While the first variant is built, as happens in the library that reads an IDF."""
    add, added = Plan._add_variant, []

    def interrupted(plan, number, built):
        added.append(number)
        try:
            if len(added) == 1:
                signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            if request.param != "swallows it":
                raise AttributeError from None
        add(plan, number, built)

    monkeypatch.setattr(Plan, "_add_variant", interrupted)
    return added


def test_ctrl_c_that_a_library_catches_still_stops_the_study_and_no_later_one(
    study, right, ctrl_c_in_a_bare_except, tmp_path
):
    with pytest.raises(KeyboardInterrupt):
        study.run(tmp_path / "out")
    assert len(ctrl_c_in_a_bare_except) == 1 and not (tmp_path / "out").exists()
    assert totals(study.run()) == right


@pytest.mark.parametrize("flags", [[], ["--dry-run"]])
def test_ctrl_c_that_a_library_catches_still_ends_the_command_as_interrupted(
    study, ctrl_c_in_a_bare_except, command, flags
):
    status, printed, complaints = command("run", study.file, *flags)
    assert (status, printed) == (130, "") and "error" not in complaints


@pytest.mark.parametrize(("pack", "failures"), [(False, 1), (True, 0)])
@pytest.mark.slow
def test_an_engine_is_killed(study, right, pack, failures):
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(study.run, jobs=1, pack=pack)
        wait_for(engines)[0].kill()
    assert running.result().failed["message"].str.contains("killed by signal 9").sum() == failures
    assert totals(study.run()) == right


def test_an_engine_meets_its_time_limit(study):
    assert study.run(timeout=0.05).table["message"].str.contains("time limit").all()
    assert not engines() and envsim.cache_info().results == 0


@pytest.mark.slow
def test_two_studies_share_a_cache_and_a_truncated_entry_is_recomputed(study, right):
    with ThreadPoolExecutor(2) as threads:
        assert [totals(one) for one in threads.map(lambda _: study.run(jobs=1), "ab")] == [
            right,
            right,
        ]
    entry = RESULT_STORE.files()[0]
    entry.write_bytes(entry.read_bytes()[:-9])
    assert study.estimate().cached == 2 and totals(study.run()) == right


def test_a_cache_that_cannot_be_written_loses_no_result(study, right, empty_cache):
    empty_cache.write_text("a file in the folder's way")
    with pytest.warns(envsim.EnvsimWarning, match="cache cannot be written"):
        assert totals(study.run()) == right


@pytest.mark.slow
def test_a_failed_write_leaves_the_earlier_results_whole(study, right, tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("envsim.api.study.add_report", lambda *_: None)
    envsim.Study(study.file.with_name("cabin.toml"), "tampa").run(tmp_path / "out")
    with monkeypatch.context() as patch, pytest.raises(envsim.InputError, match="No space left"):
        patch.setattr(writing, "_write", full_disk)
        study.run(tmp_path / "out")
    assert len(envsim.load_results(tmp_path / "out").table) == 1
    assert study.estimate().cached == 3 and totals(study.run(tmp_path / "out")) == right


def publish(folder, **files):
    with replacing(folder) as staging:
        for name, text in files.items():
            (staging.path / name).write_text(text)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


def test_files_that_are_not_ours_are_never_lost(tmp_path):
    publish(tmp_path, stale="old", edited="old", dropped="old")
    for name in ("notes", "clash", "edited", "dropped"):
        (tmp_path / name).write_text("mine")
    with pytest.warns(envsim.EnvsimWarning, match="is now"):
        publish(tmp_path, clash="new", edited="new")
    mine = dict.fromkeys(("notes", "dropped", "clash-kept-1", "edited-kept-1"), "mine")
    assert contents(tmp_path) == mine | {"clash": "new", "edited": "new"}


def test_a_replacement_that_is_cut_short_is_finished_by_the_next_reader(tmp_path, monkeypatch):
    publish(tmp_path, a="old", b="old", c="old")
    replace = Path.replace

    def fail_at_b(path, target):
        if path.name == "b":
            raise OSError(13, "Permission denied")
        return replace(path, target)

    with monkeypatch.context() as patch, pytest.raises(envsim.InputError):
        patch.setattr(Path, "replace", fail_at_b)
        publish(tmp_path, a="new", b="new")
    settle(tmp_path)
    assert contents(tmp_path) == {"a": "new", "b": "new"}


@pytest.mark.slow
def test_a_cluster_survives_the_loss_of_a_worker(study, right, tmp_path):
    from distributed import LocalCluster

    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, local_directory=tmp_path / "dask", **loopback
        ) as cluster,
        ThreadPoolExecutor(1) as thread,
    ):
        running = thread.submit(study.run, scheduler=cluster.scheduler_address, pack=False)
        engine = wait_for(engines)[0]
        worker = engine.parent()
        assert worker.pid != os.getpid()
        worker.kill()
        engine.kill()
        assert totals(running.result()) == right
        with cluster.get_client() as client:
            assert totals(study.run(scheduler=client, cache=False)) == right


def test_a_scheduler_that_does_not_answer_is_bad_input(study, monkeypatch):
    monkeypatch.setattr(pools, "_CONNECT_TIMEOUT", 0.3)
    with (
        socket.socket() as closed,
        pytest.raises(envsim.InputError, match="no Dask scheduler answers"),
    ):
        closed.bind(("127.0.0.1", 0))
        study.run(scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
