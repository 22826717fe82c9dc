"""The sum of the computed junctions keeps its tolerance. The references are finer solutions."""

import tomllib

import pytest

import envsim
from envsim.api.building import file_of
from envsim.conduction import system
from envsim.conduction.grid import Outline
from envsim.conduction.solver import on_one_grid
from envsim.details.input.schema import read_detail
from envsim.details.solve import refinement
from envsim.details.solve.surface_temperatures import temperature_factor
from envsim.envelope.psi import accuracy
from tests.support.files import STUDIES
from validation.as_built import BUILDINGS

pytestmark = pytest.mark.filterwarnings("ignore:.*(sets aside|drawn through)")


def computed(path, **method):
    values = {"method": {"bridge_values": "computed", **method}}
    return envsim.load_building(path).with_values(values)


def h_tb(building):
    return building.bridge_figures()["h_tb_w_per_k"]


@pytest.fixture(scope="module")
def drawings():
    return list(file_of(computed(STUDIES / "l-house.toml")).bridged("junctions").details)


@pytest.mark.slow
@pytest.mark.parametrize(
    "path",
    [STUDIES / "l-house.toml", BUILDINGS / "timber-frame.toml"],
    ids=lambda path: path.stem,
)
def test_the_sum_is_within_its_tolerance_of_a_finer_one(path):
    usual, finer = h_tb(computed(path)), h_tb(computed(path, junction_tolerance="0.15 %"))
    assert usual != finer and usual == pytest.approx(finer, rel=0.005)


def test_a_points_error_is_within_its_estimate(drawings):
    """Beside the solver's own way, on grids with ten times the cells."""
    drawn = next(one for one in drawings if one.name.startswith("point corner_ground"))
    right = envsim.solve_detail(tomllib.loads(drawn.text)).chi["internal"]
    first, second = (refinement.estimate(drawn, level) for level in (0, 1))
    assert abs(first.bridge["internal"] - right) < first.error / 2
    assert abs(second.bridge["internal"] - right) < second.error < first.error


@pytest.mark.parametrize("name", ["corner", "wall_roof", "reveal"])
def test_f_rsi_from_two_grids_is_that_of_a_settled_solution(drawings, name):
    drawn = next(one for one in drawings if one.name.startswith(f"{name} "))
    settled = envsim.solve_detail(tomllib.loads(drawn.for_mould), tolerance=0.001)
    right = settled.min_surface_temperature["inside"] / 20
    assert temperature_factor(drawn) == pytest.approx(right, abs=0.001)


@pytest.mark.parametrize(
    "path", [STUDIES / "house.toml", BUILDINGS / "dense-inner-leaf.toml"], ids=["steel", "masonry"]
)
def test_a_points_f_rsi_is_near_that_of_finer_grids(path):
    drawings = file_of(computed(path)).bridged("junctions").details
    drawn = next(one for one in drawings if one.name.startswith("point corner_ground"))
    model = read_detail(tomllib.loads(drawn.for_mould)).model()
    coarser, finer = (
        on_one_grid(model, Outline.of(model).refined(coarseness)).surface_extremes("inside")[0]
        for coarseness in (1.0, 0.69)
    )
    right = (2 * finer.temperature - coarser.temperature) / 20
    assert temperature_factor(drawn) == pytest.approx(right, abs=0.005)


def test_stopping_the_iterations_early_moves_no_points_figure(drawings, monkeypatch):
    """Beside the same grid, iterated to rounding. χ is a difference of couplings such as this."""
    drawn = next(one for one in drawings if one.name.startswith("point corner_roof"))
    model = read_detail(tomllib.loads(drawn.for_mould)).model()
    grid = Outline.of(model).refined(1.45)
    rough = on_one_grid(model, grid)
    monkeypatch.setattr(system, "_ROUGH_RESIDUAL", 1e-11)
    exact = on_one_grid(model, grid)
    assert 0 < abs(rough.couplings[0, 1] - exact.couplings[0, 1]) < 1e-6
    assert rough.field.unit.weights == pytest.approx(exact.field.unit.weights, abs=1e-3)
    coldest = [one.surface_extremes("inside")[0].temperature / 20 for one in (rough, exact)]
    assert coldest[0] == pytest.approx(coldest[1], abs=1e-4)


def test_a_sum_that_misses_its_tolerance_says_so(monkeypatch):
    monkeypatch.setattr(accuracy, "_MOST_REFINEMENTS", 0)
    with pytest.warns(envsim.EnvsimWarning, match=r"misses junction_tolerance.*about 0\.\d+ %"):
        h_tb(computed(STUDIES / "l-house.toml", junction_tolerance="0.1 %"))
