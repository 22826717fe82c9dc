import numpy as np
import pytest

from envsim.improve.energy import Savings
from tests.support.files import assert_all_pass
from validation import improvements


def test_a_watt_to_the_ground_gets_a_rate_of_its_own():
    """By hand, with an engine in which a W/K costs 80 kWh to the air and 30 to the ground."""
    saved = {
        "wall": {"outside": 4.0, "ground": 0.0},
        "floor": {"outside": 0.0, "ground": 2.0},
        "edge": {"outside": 0.5, "ground": 0.5},
    }

    def simulate(cases):
        return [
            np.array([5000 - 80 * case.get("outside", 0) - 30 * case.get("ground", 0), 0])
            for case in cases
        ]

    savings = Savings(simulate, saved, saved)
    savings.run(savings.calibrating([]))
    assert "edge" not in savings.simulated
    assert savings.of("edge")[0] == pytest.approx(55)


@pytest.mark.slow
@pytest.mark.parametrize("name", improvements.BUILDINGS)
def test_the_stated_kwh_are_the_engines(name):
    assert_all_pass(improvements.savings_of(name))


@pytest.mark.slow
def test_the_thesis_s_measures_come_in_its_order():
    table = improvements.thesis_and_ours()
    best = {"partition-decoupled", "wall_floor-strip-vip-15x600"}
    for column in ("saved_w_per_k", "published"):
        assert set(table[column].nlargest(2).index) == best
    assert table["saved_w_per_k"].corr(table["published"], method="spearman") > 0.8


def test_a_sum_that_is_chosen_anew_is_simulated_anew():
    """By hand, with an engine in which the load is 100 kWh less the value that is set."""

    def simulate(cases):
        return [np.array([100.0 - case.get("saves", 0), 0]) for case in cases]

    savings = Savings(simulate, {}, {})
    for saves in (10, 30):
        savings.set_values("together", {"saves": saves})
        savings.run(["together"])
        assert savings.of("together")[0] == saves
