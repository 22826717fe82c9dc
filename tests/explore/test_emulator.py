"""The emulator and its search, on functions whose answers are known by hand."""

import json

import numpy as np
import pandas as pd
import pytest

from envsim.explore import search
from envsim.explore.emulator import Emulator
from envsim.explore.fitting import fit
from envsim.explore.space import Axis, Space
from envsim.study.costs.schema import Costs, Limits

SPACE = Space(
    (
        Axis("wall.thickness", "m", 0.02, 0.4),
        Axis("leaks", "1/h", 0.1, 0.5),
        Axis("glass", choices=("double", "triple")),
    )
)
# With no discount, a kWh a year costs 3.
COSTS = Costs(discount_rate=0, heating={"price": 0.1}, cooling={"price": 0.1})


def truth(points):
    thickness, leaks, triple = points.T
    heating = 8000 / (0.5 + thickness / 0.04) + 3000 * leaks + 1000 - 300 * triple
    investment = 15000 * thickness + 2000 * triple
    columns = {"heating_kwh": heating, "cooling_kwh": 0.0, "total_kwh": heating}
    columns |= {"investment": investment, "global_cost": investment + 3 * heating}
    return pd.DataFrame(columns | {"wall_thickness_m": thickness + 0.1})


def fitted(limits=None, count=48):
    points = SPACE.sample(count, 0, warped=True)
    return fit(SPACE, points, {"here": truth(points)}, COSTS, limits, thorough=False)


@pytest.fixture(scope="module")
def emulator():
    return Emulator.from_dict(json.loads(json.dumps(fitted().to_dict())))


def test_it_meets_fresh_points_after_it_was_saved_as_plain_data(emulator):
    points = SPACE.sample(64, 5)
    table = emulator.table(points, "here")
    for name in ("total_kwh", "global_cost", "investment"):
        assert table[name].tolist() == pytest.approx(truth(points)[name].tolist(), rel=0.003)
    assert not table["cooling_kwh"].any() and table["emulated"].all()


def test_its_uncertainty_covers_about_what_it_claims():
    random = np.random.default_rng(0)

    def noisy(points):
        load = truth(points)["total_kwh"] + random.normal(0, 20, len(points))
        return truth(points).assign(heating_kwh=load, total_kwh=load)

    points, fresh = SPACE.sample(128, 0), SPACE.sample(512, 1)
    table = fit(SPACE, points, {"here": noisy(points)}, None, None, thorough=False).table(
        fresh, "here"
    )
    errors = (table["total_kwh"] - noisy(fresh)["total_kwh"]).abs()
    assert 0.88 < (errors <= table["total_uncertainty_kwh"]).mean() < 0.99


def test_the_transmission_as_an_input_lowers_the_error_where_loads_follow_it():
    """Five layers act only through their sum, and the load bends with that."""
    space = Space(tuple(Axis(f"{n}.thickness", "m", 0.02, 0.3) for n in range(5)))

    def runs(points):
        transmission = (60 / (0.5 + points / 0.04)).sum(axis=1)
        load = 1000 + 400 * np.logaddexp(0, (transmission - 90) / 12) + 10 * transmission
        columns = {"heating_kwh": load, "cooling_kwh": 0.0, "total_kwh": load}
        return pd.DataFrame(columns | {"transmission_w_per_k": transmission})

    points, fresh, errors = space.sample(64, 0, warped=True), space.sample(128, 1), []
    for rows in (runs(points), runs(points).drop(columns="transmission_w_per_k")):
        emulator = fit(space, points, {"here": rows}, None, None, thorough=False)
        emulator = Emulator.from_dict(json.loads(json.dumps(emulator.to_dict())))
        found = emulator.table(fresh, "here")["total_kwh"]
        errors.append((found / runs(fresh)["total_kwh"] - 1).abs().quantile(0.95))
    assert errors[0] < errors[1] / 2


def test_the_optimum_is_where_the_derivative_is_zero(emulator):
    # 15000 = 3 · 8000 / 0.04 / (0.5 + d/0.04)², and triple glass saves 900 for 2000.
    thickness = 0.04 * (40**0.5 - 0.5)
    best = search.best_point(emulator, "here")
    assert best == pytest.approx([thickness, 0.1, 0], abs=0.003)
    near = search.near_best(emulator, "here", best)
    ends = truth(np.array([[end, 0.1, 0] for end in (*near["wall.thickness"], thickness)]))
    assert (ends["global_cost"][:2] / ends["global_cost"][2]).tolist() == pytest.approx(
        [1.01] * 2, abs=0.001
    )
    assert near["glass"] == ["double"]


def test_a_limit_holds_the_optimum_back():
    best = search.best_point(fitted(Limits(wall_thickness=0.25)), "here")
    assert 0.148 <= best[0] <= 0.15


def test_the_shares_of_a_sum_are_those_of_its_terms_variances(emulator):
    wall = (8000 / (0.5 + np.linspace(0.02, 0.4, 10_000) / 0.04)).var()
    terms = np.array([wall, 1200**2 / 12, 150**2])
    shares = [one.shares["total_kwh"] for one in search.effects(emulator, "here")]
    assert shares == pytest.approx(terms / terms.sum(), abs=0.015)


def test_no_design_beats_the_front(emulator):
    front, others = search.front(emulator, "here"), truth(SPACE.sample(512, 3))
    for one in front.itertuples():
        cheaper = others[others["investment"] <= one.investment]
        assert (cheaper["total_kwh"] > 0.995 * one.total_kwh).all()
    assert len(front) > 20 and front["total_kwh"].is_monotonic_decreasing


def test_it_is_least_sure_where_it_has_no_runs():
    points = SPACE.sample(64, 0)
    points = points[points[:, 0] > 0.2]
    emulator = fit(SPACE, points, {"here": truth(points)}, None, None, thorough=False)
    chosen = search.least_sure(emulator, 4, 1)
    assert (chosen[:, 0] < 0.2).all() and len(np.unique(chosen, axis=0)) == 4


def test_a_weather_with_next_to_no_load_does_not_spoil_the_error():
    """By hand: 1 kWh of scatter is nothing beside the thousands of the other weather."""
    points = SPACE.sample(32, 0)
    cold, few = truth(points), np.random.default_rng(0).uniform(0, 1, len(points))
    runs = {"cold": cold, "mild": cold.assign(heating_kwh=few, total_kwh=few)}
    assert fit(SPACE, points, runs, None, None, thorough=False).climates["mild"].error_95 < 0.01


def test_the_shares_of_the_inputs_alone_are_at_most_the_whole(emulator):
    assert (
        sum(effect.shares["total_kwh"] for effect in search.effects(emulator, "here")) <= 1 + 1e-9
    )
