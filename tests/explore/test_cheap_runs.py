"""The parts of a cheap run: its step, its coarse details, and its correction."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import envsim
from envsim.energyplus.edits import with_hourly_steps
from envsim.energyplus.jobs import Job
from envsim.envelope.heat_loss import bridge_coefficient
from envsim.explore.correction import Correction
from envsim.idf.syntax.document import Document
from tests.support.files import STUDIES


def _runs(heating, cooling):
    rows = pd.DataFrame({"heating_kwh": heating, "cooling_kwh": cooling})
    return rows.assign(total_kwh=rows.sum(axis=1), global_cost=1000 + 2 * rows["heating_kwh"])


def test_a_steady_bias_is_learnt_and_the_cost_follows_the_loads():
    """By hand: cheap heating is 2 % low, and cheap cooling 3 % high."""
    heating, cooling = np.random.default_rng(0).uniform(1000, 9000, (2, 16))
    found = Correction.between(_runs(0.98 * heating, 1.03 * cooling), _runs(heating, cooling))
    row = found.applied(_runs([4900.0], [2060.0]), {"heating": 2.0}).iloc[0]
    assert found.error < 1e-9
    assert row.tolist() == pytest.approx([5000, 2000, 7000, 11_000])


def test_runs_that_scatter_are_seen_to():
    """By hand: a scatter of ± 3 % cannot be learnt, so at least that much is left."""
    heating, none = np.linspace(3000, 9000, 16), np.zeros(16)
    scattered = heating * (1 + 0.03 * (-1) ** np.arange(16))
    assert 0.03 < Correction.between(_runs(scattered, none), _runs(heating, none)).error < 0.04


@pytest.mark.parametrize("given", ["", "Timestep, 6;", "timestep, ! a; remark\r\n  60 ; ! more"])
def test_a_model_gets_one_step_however_it_stated_its_own(given):
    job = with_hourly_steps(Job(f"Version, 25.2;\n{given}", "", {}))
    assert [entry.values for entry in Document(job.text).entries("Timestep")] == [["1"]]


def test_coarse_details_are_near_the_settled_ones_but_not_the_same():
    file = envsim.load_building(STUDIES / "l-house.toml")._file
    settled, coarse = (
        bridge_coefficient(one.bridged("all")) for one in (file, replace(file, is_coarse=True))
    )
    assert coarse != settled and coarse == pytest.approx(settled, rel=0.01)
