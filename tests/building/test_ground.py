"""Basements, crawl spaces and edge insulation, by ISO 13370's formulas and published tables."""

import math

import numpy as np
import pytest

import envsim
from envsim.api.building import file_of
from envsim.layers.ground import (
    CrawlSpace,
    EdgeBoard,
    Slab,
    edge_psi,
    floor_u,
    virtual_temperatures,
    wall_temperatures,
)
from tests.support.engine import conductances, engine_geometry, report_rows, run_engine

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")

BASEMENT = {"geometry.storey_heights": [2.5, 2.7], "geometry.depth": 2.0}
HALF = [[0, 0], [4, 0], [4, 6], [0, 6]]
BOARD = {"material": "wool", "thickness": 0.08, "depth": 0.6}
OUTSIDE = 10 - 10 * np.cos(np.arange(12) * math.pi / 6)


@pytest.fixture
def house(cabin):
    data = {key: value for key, value in file_of(cabin).data.items() if key != "ground"}
    return envsim.Building(type(file_of(cabin))(file_of(cabin).path, data, {}))


def with_ground(building):
    """Each surface's U with the ground, without bridges."""
    bridged = file_of(building).bridged("none")
    return {one.surface.name: bridged.air_to_air_u(one) for one in bridged.assemblies}


def transmission(building, mode="all"):
    return file_of(building).bridged(mode).transmission


# Tables C2 to C4 of the UK building regulations' Appendix C on floors, for λ = 1.5 and walls of
# 0.3 m, as Carbon Co-op's Macquette quotes them. That gives no U_w, wind or deck for C4:
# with 1.7 W/(m²·K), 3 m/s and 0.2 m²·K/W, which a search found, all its 40 figures are met.
@pytest.mark.parametrize(
    ("perimeter_per_area", "vents", "published"),
    [(0.1, 0.0015, 0.25), (0.3, 0.0015, 0.51), (0.5, 0.003, 0.70), (1.0, 0.003, 0.93)],
)
def test_a_floor_over_a_crawl_space_has_its_published_u(perimeter_per_area, vents, published):
    space = CrawlSpace(0.3, 1.7, vents, 3.0, 0.05, 0.0)
    slab = Slab(100, 100 * perimeter_per_area, 0.3, soil_conductivity=1.5, crawl_space=space)
    assert floor_u(slab, 1 / (0.17 + 0.2)) == pytest.approx(published, abs=0.006)


@pytest.mark.parametrize(
    ("resistance", "reach", "vertical", "published"),
    [(0.5, 0.5, False, 0.13), (2, 1.5, False, 0.42), (1, 0.5, True, 0.27), (2, 1, True, 0.48)],
)
def test_edge_insulation_has_its_published_psi(resistance, reach, vertical, published):
    board = EdgeBoard(resistance, 0.04 * resistance, reach, vertical)
    slab = Slab(100, 40, 0.3, soil_conductivity=1.5, edge=board)
    assert edge_psi(slab, 1 / 0.17) == pytest.approx(-published, abs=0.012)


def test_a_basement_has_the_u_values_worked_by_hand(house, tmp_path):
    # B′ = 24/7, d_t = 0.2 + 2·2.81, d_w = 2·2.77 and z = 2.
    floor = 2 / (0.457 * 24 / 7 + 5.82 + 1)
    wall = 4 / (2 * math.pi) * (1 + 0.5 * 5.54 / 7.54) * math.log(2 / 5.54 + 1)
    building = house.with_values(BASEMENT)
    found = with_ground(building)
    assert [found["floor"], found["south buried"]] == pytest.approx([floor, wall])
    building.write_idf(tmp_path / "model.idf", "none", weather="chicago")
    engine = conductances(run_engine((tmp_path / "model.idf").read_bytes(), tmp_path, days=1)[1])
    assert 1 / (1 / engine["SOUTH BURIED LAYERS"] + 0.13) == pytest.approx(wall, rel=1e-3)


def test_the_years_swing_reaches_a_basement_as_worked_by_hand():
    slab, depth = Slab(48, 28, 0.2, depth=2.0), math.sqrt(3.15e7 * 2 / (math.pi * 2e6))
    through_floor = 0.37 * 28 * 2 * math.exp(-2 / depth) * math.log(depth / 5.82 + 1)
    through_walls = 0.37 * 28 * 2 * 2 * (1 - math.exp(-2 / depth)) * math.log(depth / 5.54 + 1)
    floor = virtual_temperatures(slab, 1 / 2.77, OUTSIDE)
    walls = wall_temperatures(slab, 1 / 2.73, 1 / 2.77, OUTSIDE)
    assert np.ptp(floor) == pytest.approx(20 * through_floor / (48 * 0.2385), rel=1e-3)
    assert np.ptp(walls) == pytest.approx(20 * through_walls / (56 * 0.2684), rel=1e-3)
    assert np.argmin(floor) == np.argmin(walls) == 1 and np.mean(walls) == pytest.approx(10)


@pytest.mark.parametrize(("is_vertical", "path", "months_late"), [(True, 1.2, 2), (False, 0.6, 1)])
def test_the_years_swing_passes_edge_insulation_as_worked_by_hand(is_vertical, path, months_late):
    """ISO 13370: H_pe = 0.37·P·λ·((1 − e^(−D/δ))·ln(δ/(d_t + d′) + 1) + e^(−D/δ)·ln(δ/d_t + 1))."""
    slab = Slab(48, 28, 0.2, edge=EdgeBoard(2.0, 0.08, 0.6, is_vertical))
    depth, plain, added = 3.1665, 0.2 + 2 * (0.3 + 0.04), 2 * 2.0 - 0.08
    bare_share = math.exp(-path / depth)
    behind_board = (1 - bare_share) * math.log(depth / (plain + added) + 1)
    periodic = 0.37 * 28 * 2 * (behind_board + bare_share * math.log(depth / plain + 1))
    virtual = virtual_temperatures(slab, 1 / 0.3, OUTSIDE)
    assert np.ptp(virtual) == pytest.approx(20 * periodic / (48 * floor_u(slab, 1 / 0.3)), rel=1e-3)
    assert np.argmin(virtual) == months_late


def test_a_crawl_space_that_is_open_to_the_wind_follows_the_air():
    slab = Slab(48, 28, crawl_space=CrawlSpace(0.3, 1.5, 10.0, 5.0, 0.1, 0.0))
    assert floor_u(slab, 0.5) == pytest.approx(1 / 2.17, rel=1e-3)
    assert virtual_temperatures(slab, 0.5, OUTSIDE) == pytest.approx(OUTSIDE, abs=0.02)


def test_a_crawl_space_comes_from_the_file_with_its_guesses_shown(house):
    building = house.with_values({"ground.crawl_space": {"height": 0.5}})
    # d_g = 0.2 + 2·0.21 and U_x = (2·0.5·1.5 + 1450·0.0015·5·0.05)/B′.
    size = 24 / 7
    base = 4 / (math.pi * size + 0.62) * math.log(math.pi * size / 0.62 + 1)
    assert with_ground(building)["floor"] == pytest.approx(1 / (2.94 + 1 / (base + 2.04375 / size)))
    assert "vents = 1500.0 mm²/m" in building.assumptions()[0]


def test_a_buried_junctions_loss_is_simulated_whole(house):
    building = house.with_values(BASEMENT | {"psi.basement": 0.2})
    # The basement's edge, the corners and the roof's edge.
    expected = 0.2 * 28 + 0.1 * 20.8 + 0.3 * 28
    assert transmission(building) - transmission(building, "none") == pytest.approx(expected)


@pytest.mark.slow
def test_a_basement_under_half_the_house_has_the_mean_depth(house, tmp_path):
    zones = {"cellar": {"footprint": HALF, "storeys": [1]}, "home": {"storeys": [2]}}
    building = house.with_values(BASEMENT | {"zones": zones})
    slab = file_of(building).envelope.slab
    assert (slab.area, slab.exposed_perimeter) == pytest.approx((48, 28), abs=0.01)
    assert slab.depth == pytest.approx(2 * 14 / 28, abs=1e-3)
    assert "cellar east buried" not in set(building.envelope()["surface"])
    assert "home floor lies on the ground" in building.assumptions()[0]
    assert engine_geometry(building, tmp_path)[1] == pytest.approx({"cellar": 60, "home": 129.6})
    cold = file_of(building.with_values({"zones.cellar.heated": False})).envelope
    assert (cold.slab.area, cold.slab.depth, cold.cellar.depth) == pytest.approx((24, 0, 2))


def test_edge_insulation_lowers_the_floors_u_as_worked_by_hand(house):
    # d′ = 2·2 − 0.08 and d_t = 5.82.
    psi = -2 / math.pi * (math.log(1.2 / 5.82 + 1) - math.log(1.2 / 9.74 + 1))
    edged = house.with_values({"ground.edge_insulation": BOARD})
    assert transmission(edged, "none") - transmission(house, "none") == pytest.approx(28 * psi)


@pytest.mark.parametrize("way", ["edge_insulation", "horizontal_insulation", "both"])
def test_edge_insulation_counts_once_wherever_it_is_given(house, way):
    bare = {"constructions.floor.layers.1.thickness": 0, "psi.wall_ground": "computed"}
    board = BOARD if way != "horizontal_insulation" else BOARD | {"depth": None, "width": 1.0}
    board = {key: value for key, value in board.items() if value}
    option = {f"details.wall_ground.{'edge_insulation' if way == 'both' else way}": board}
    drawn = house.with_values(bare | option)
    in_u = (drawn if way == "both" else house.with_values(bare)).with_values(
        {"ground.edge_insulation": board}
    )
    assert transmission(in_u, "none") < transmission(drawn, "none") - 5
    assert transmission(in_u) == pytest.approx(transmission(drawn), rel=1e-9)


@pytest.mark.parametrize(
    "changes",
    [{"ground.temperature": 10}, BASEMENT, {"ground.crawl_space": {}}],
    ids=["held", "basement", "crawl space"],
)
def test_edge_insulation_that_cannot_count_is_named(house, changes):
    with pytest.warns(envsim.EnvsimWarning, match="ground.edge_insulation counts? for nothing"):
        house.with_values(changes | {"ground.edge_insulation": BOARD}).envelope()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (BASEMENT | {"ground.crawl_space": {}}, "ground: crawl_space: cannot lie under a basement"),
        (
            {"geometry": {"storey_heights": [2.5, 2.7], "depth": 3}}
            | {"zones": {"low": {"storeys": [1]}, "high": {"storeys": [2], "footprint": HALF}}},
            "geometry.depth: it puts a roof of 'low' under the ground.* Give at most 2.5 m",
        ),
        (
            {"constructions.floor.layers.1.thickness": 0}
            | {"ground.edge_insulation": BOARD | {"depth": 10, "thickness": 0.5}},
            "ground.edge_insulation: reaches too far",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_ground_that_the_standard_does_not_cover_is_refused(house, changes, message):
    with pytest.raises(envsim.InputError, match=message):
        house.with_values(changes).envelope()


def floor_of(building):
    bridged = file_of(building).bridged("none")
    (floor,) = filter(None, map(bridged.ground_contact, bridged.assemblies))
    return floor


def on_screed(house, insulation):
    layers = [("block", 0.15), ("wool", insulation), ("block", 0.06)]
    listed = [{"material": name, "thickness": thickness} for name, thickness in layers]
    return house.with_values({"constructions.floor.layers": listed})


def test_soil_behind_insulation_delays_the_year_as_its_mass_would(house):
    """Worked by hand as one lump of 10⁶ J/(m²·K), which drains through both of its sides."""
    floor = floor_of(house)
    assert [layer.name for layer in floor.with_soil()] == ["virtual ground", "wool", "block"]
    below, above = floor.ground_resistance - 0.125, 0.125 + 2.6 + 0.17
    delay = math.atan(math.tau / 3.15e7 * 1e6 / (1 / below + 1 / above))
    standard = np.fft.rfft(virtual_temperatures(floor.slab, floor.nominal_u, OUTSIDE))
    simulated = np.fft.rfft(floor.temperatures(OUTSIDE))
    assert simulated[0] == pytest.approx(standard[0])
    assert np.angle(simulated[1] / standard[1]) == pytest.approx(-delay, rel=0.05)


def test_a_bare_slab_keeps_its_soil(house):
    bare = {"constructions.floor.layers": [{"material": "block", "thickness": 0.2}]}
    floor = floor_of(house.with_values(bare))
    assert sum(layer.heat_capacity for layer in floor.with_soil()) == pytest.approx(1e6 + 3e5)
    standard = virtual_temperatures(floor.slab, floor.nominal_u, OUTSIDE)
    assert floor.temperatures(OUTSIDE) == pytest.approx(standard)


@pytest.mark.parametrize("insulation", [0.08, 0.11, 0.2])
def test_the_engine_follows_an_insulated_floor_within_the_hour(house, insulation, tmp_path):
    """With the soil's mass it takes steps of up to three hours."""
    on_screed(house, insulation).write_idf(tmp_path / "a.idf", "none", weather="chicago")
    _, rows = run_engine((tmp_path / "a.idf").read_bytes(), tmp_path / "run", days=1)
    steps = [one["Time Step {hours}"] for one in report_rows(rows, "Construction CTF").values()]
    assert max(map(float, steps)) <= 1
