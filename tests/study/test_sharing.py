"""A study gives the same whether one process builds it, or several, or a cluster helps."""

import os
import pickle
import re
import signal
import subprocess
import sys
import time

import cloudpickle
import psutil
import pytest

import envsim
import envsim.api.study
from envsim.api.building import file_of
from envsim.details.solve import refinement
from envsim.energyplus.engine import find_engine
from envsim.energyplus.jobs import pack_content
from envsim.energyplus.model import build_job
from envsim.errors import warn
from envsim.study.build.plan import Plan
from envsim.study.execute import execution, packing
from envsim.workers import Workers
from tests.support.files import BARE_CABIN, STUDIES, write_toml

pytestmark = pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")

WOOL = "constructions.wall.layers.wool.thickness"


@pytest.fixture
def computed(tmp_path):
    tables = BARE_CABIN | {
        "psi": {},
        "method": {"u_values": "iso-6946", "bridge_values": "computed"},
    }
    return write_toml(tmp_path / "computed.toml", tables)


@pytest.mark.slow
def test_a_script_without_a_main_guard_shares_its_work_and_runs_once(computed, tmp_path):
    thicknesses = [0.101 + 0.01 * n for n in range(6)]
    script = tmp_path / "script.py"
    script.write_text(
        "import envsim\nprint('started')\n"
        f"study = envsim.Study({str(computed)!r}, 'chicago', vary={{{WOOL!r}: {thicknesses}}})\n"
        "study.run('out', jobs=2)\n"
    )
    ran = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "started\n", "")
    shared = envsim.load_results(tmp_path / "out")
    alone = envsim.Study(computed, "chicago", vary={WOOL: thicknesses}).run(jobs=1)
    assert shared.table.equals(alone.table) and shared.junctions.equals(alone.junctions)


def test_the_weather_of_the_checks_is_read_once_and_warned_of_for_all(tmp_path, monkeypatch):
    reads, read = [], envsim.api.study.one_weather

    def noted(entry, **options):
        reads.append(entry)
        warn("the year has a gap.")
        return read(entry, **options)

    monkeypatch.setattr(envsim.api.study, "one_weather", noted)
    house = envsim.load_building(STUDIES / "l-house.toml")
    house = house.with_values({"method.bridge_values": "given"})
    study = envsim.Study(house, "chicago", vary={"operation.heating_setpoint": [19, 20, 21]})
    with pytest.warns(envsim.EnvsimWarning, match="^the year has a gap.$"):
        study.estimate(jobs=1)
    assert reads == ["generated:frankfurt"]


def test_a_faulty_last_variant_is_refused_before_any_detail_is_solved(computed, empty_cache):
    study = envsim.Study(computed, "chicago", vary={WOOL: [0.0911, 0.0922, "thick"]})
    with pytest.raises(envsim.InputError, match=f"with {WOOL} = thick"):
        study.run()
    assert envsim.cache_info().details == 0


@pytest.mark.slow
def test_a_cluster_solves_the_details(computed, client, empty_cache, monkeypatch):
    study = envsim.Study(computed, "chicago", vary={WOOL: [0.0731, 0.0742]})
    with monkeypatch.context() as patch:
        patch.setattr(refinement, "_solve", lambda *_: pytest.fail("solved here"))
        far = study.run(scheduler=client)
    envsim.clear_cache()
    refinement.estimate.cache_clear()
    assert far.junctions.equals(study.run().junctions)


@pytest.mark.slow
@pytest.mark.parametrize("where", ["here", "cluster"])
def test_the_first_packs_run_while_later_variants_are_built(
    where, cabin, request, empty_cache, monkeypatch
):
    for module in (execution, packing):
        monkeypatch.setattr(module, "MOST_CASES", 2)
    add, is_running = Plan._add_variant, []

    def slowly(plan, number, built):
        deadline = time.monotonic() + 60 * (number == 3)
        while not list(scratch.rglob("in.idf")) and time.monotonic() < deadline:
            time.sleep(0.02)
        is_running.append(bool(list(scratch.rglob("in.idf"))))
        add(plan, number, built)

    scratch = empty_cache.parent
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    monkeypatch.setattr(Plan, "_add_variant", slowly)
    scheduler = request.getfixturevalue("client") if where == "cluster" else None
    study = envsim.Study(cabin, "chicago", vary={"operation.heating_setpoint": [17, 18, 19, 20]})
    table = study.run(scheduler=scheduler, jobs=1).table
    assert is_running[:3] == [False, False, True]
    assert table["heating_kwh"].diff().min() > 0 and set(table["status"]) == {"ok"}


def test_a_pack_holds_each_distinct_construction_once(cabin):
    """The roofs differ. Walls and floor have the same layers as the first roof."""
    files = [
        file_of(cabin.with_values({"constructions.roof.layers.wool.thickness": thickness}))
        for thickness in (0.1, 0.2)
    ]
    jobs = [build_job(file, file.bridged("none"), find_engine(), None) for file in files]
    text = pack_content(jobs).decode()
    named = set(re.findall(r"  (.+), +!- Construction Name", text))
    assert named == set(re.findall(r"^Construction,\n  (.+),", text, re.MULTILINE))
    assert len(named) == 2


@pytest.mark.slow
@pytest.mark.parametrize("shell", ['exec "$@"', 'trap "" INT; exec "$@"'], ids=["plain", "after &"])
def test_ctrl_c_while_workers_build_ends_them_without_a_traceback(shell, computed, tmp_path):
    study = {"building": str(computed), "weather": "chicago"}
    study["vary"] = {WOOL: [0.2 + n / 1000 for n in range(200)]}
    line = ["sh", "-c", shell, "sh", sys.executable, "-m", "envsim", "run"]
    line.append(write_toml(tmp_path / "study.toml", study))
    environment = os.environ | {"ENVSIM_CACHE_DIR": str(tmp_path / "cache")}
    with psutil.Popen(
        line, cwd=tmp_path, env=environment, stderr=subprocess.PIPE, start_new_session=True
    ) as process:
        while process.poll() is None and len(list(tmp_path.glob("cache/details/*/*"))) < 20:
            time.sleep(0.05)
        family = process.children(recursive=True)
        os.killpg(process.pid, signal.SIGINT)
        said = process.communicate()[1].decode()
    # Python ends by the signal itself if that struck inside an exec(). A shell shows 130 for both.
    assert process.returncode in (130, -signal.SIGINT)
    assert "Interrupted." in said and "Traceback" not in said and "leaked" not in said, said
    left = psutil.wait_procs(family, timeout=10)[1]
    assert not [one for one in left if one.status() != psutil.STATUS_ZOMBIE]


def test_a_cache_that_cannot_be_written_troubles_no_command_that_needs_none(tmp_path, monkeypatch):
    cabin_file = write_toml(tmp_path / "cabin.toml", BARE_CABIN)
    monkeypatch.setenv("ENVSIM_CACHE_DIR", str(cabin_file))
    line = ["-m", "envsim", "idf", cabin_file, "-o", tmp_path / "a.idf", "--strict"]
    assert subprocess.run([sys.executable, *line]).returncode == 0


@pytest.mark.parametrize("name", ["own-model/insulation", "l-house-bridges", "vip-payback"])
def test_what_builds_a_shipped_study_can_travel_to_a_worker(name, monkeypatch):
    """Otherwise it would be built on one core, without a word."""

    def by_a_copy(_, work, items, **__):
        here = work(items[0])
        there = pickle.loads(cloudpickle.dumps(work))(items[0])
        assert (there.description, there.jobs) == (here.description, here.jobs)
        raise KeyboardInterrupt

    monkeypatch.setattr(Workers, "in_order", by_a_copy)
    with pytest.raises(KeyboardInterrupt):
        envsim.load_study(STUDIES / f"{name}.toml").estimate()
