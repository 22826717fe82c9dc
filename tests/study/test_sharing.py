"""A study gives the same whether one process builds it, or several, or a cluster helps."""

import subprocess
import sys

import pytest

import envsim
from envsim.details import fineness
from envsim.study import run
from envsim.study.plan import Plan
from tests.support.files import CABIN, write_toml

pytestmark = pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")

WOOL = "constructions.wall.layers.wool.thickness"


@pytest.fixture
def computed(tmp_path):
    tables = CABIN | {"psi": {}, "method": {"u_values": "iso-6946", "bridge_values": "computed"}}
    return write_toml(tmp_path / "computed.toml", tables)


@pytest.fixture
def client(tmp_path):
    from distributed import Client, LocalCluster

    loopback = dict.fromkeys(("dashboard_address", "worker_dashboard_address"), "127.0.0.1:0")
    own_cache = {"ENVSIM_CACHE_DIR": str(tmp_path / "far away")}
    with (
        LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            host="127.0.0.1",
            local_directory=tmp_path / "dask",
            env=own_cache,
            **loopback,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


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


def test_a_faulty_last_variant_is_refused_before_any_detail_is_solved(computed, empty_cache):
    study = envsim.Study(computed, "chicago", vary={WOOL: [0.0911, 0.0922, "thick"]})
    with pytest.raises(envsim.InputError, match=f"with {WOOL} = thick"):
        study.run()
    assert envsim.cache_info().details == 0


def test_a_cluster_solves_the_details(computed, client, empty_cache, monkeypatch):
    study = envsim.Study(computed, "chicago", vary={WOOL: [0.0731, 0.0742]})
    with monkeypatch.context() as patch:
        patch.setattr(fineness, "_solve", lambda *_: pytest.fail("solved here"))
        far = study.run(scheduler=client)
    envsim.clear_cache()
    fineness.estimate.cache_clear()
    assert far.junctions.equals(study.run().junctions)


def test_a_cluster_simulates_while_variants_are_built(cabin, client, empty_cache, monkeypatch):
    monkeypatch.setattr(run, "_SENDING_INTERVAL", -1)
    add, waiting = Plan._add_variant, []

    def counted(plan, *variant):
        waiting.append(len(plan.store.waiting_groups()))
        add(plan, *variant)

    monkeypatch.setattr(Plan, "_add_variant", counted)
    study = envsim.Study(cabin, "chicago", vary={"operation.heating_setpoint": [18, 19, 20]})
    table = study.run(scheduler=client, pack=False).table
    assert waiting == [0, 0, 0]
    assert table["heating_kwh"].diff().min() > 0 and set(table["status"]) == {"ok"}
