import math
import tomllib

import numpy as np
import pytest

import envsim
from envsim.conduction import multigrid, system
from envsim.conduction.elements import Elements, solid_mesh
from envsim.conduction.grid import Grid, Outline
from envsim.conduction.model import Environment, Model, Shape, SolidProperties
from envsim.conduction.sections import whole_section
from envsim.conduction.solver import periodic_flows
from envsim.conduction.triangulation import Triangulation
from envsim.conduction.volumes import Volumes
from envsim.details.input.schema import read_detail
from envsim.details.solve.results import solution_of
from envsim.layers.periodic import DAY, slab_response
from tests.support.details import AIRS, MATERIALS, WALL_U, wall
from tests.support.files import STUDIES
from validation.random_details import extruded, turned


@pytest.mark.parametrize(
    "detail", [wall(), turned(wall(), 33), extruded(wall(), 1)], ids=["boxes", "polygons", "3D"]
)
def test_a_layered_wall_gives_the_1d_answer(detail):
    result = envsim.solve_detail(detail)
    assert result.heat_flow["inside"] == pytest.approx(20 * WALL_U, rel=1e-6)
    assert result.coldest_inside.f_rsi == pytest.approx(1 - 0.13 * WALL_U, rel=1e-6)


@pytest.mark.parametrize("name", ["iso10211-case2", "iso10211-case4", "pitched-roof"])
def test_energy_balances(name):
    assert envsim.solve_detail(STUDIES / "details" / f"{name}.toml").energy_imbalance < 1e-6


@pytest.mark.parametrize("most_iterations", [60, 1], ids=["quick", "fallen back"])
def test_multigrid_gives_what_a_direct_solver_does(monkeypatch, most_iterations):
    model = read_detail(STUDIES / "details" / "iso10211-case4.toml").model()
    equations = Volumes(model, Outline.of(model).refined(2), up=2).system
    monkeypatch.setattr(system, "_BANDED_WORK", {3: math.inf})
    direct = equations.solve()
    monkeypatch.setattr(system, "_BANDED_WORK", {3: 0})
    settings = multigrid._QUICK._replace(most_iterations=most_iterations)
    monkeypatch.setattr(multigrid, "_QUICK", settings)
    assert equations.solve().weights == pytest.approx(direct.weights, abs=1e-6)


@pytest.mark.parametrize("degrees", [7, 45, 90, 211])
def test_turning_a_section_changes_nothing(degrees):
    corner = tomllib.loads((STUDIES / "details" / "corner-column.toml").read_text("utf-8"))
    corner = {key: corner[key] for key in ("materials", "environments", "shapes")}
    flows = [
        envsim.solve_detail(one).heat_flow["inside"] for one in (corner, turned(corner, degrees))
    ]
    assert flows[1] == pytest.approx(flows[0], rel=0.005)


def test_a_thin_sheet_in_a_long_section_is_the_same_by_both_methods():
    detail = wall({"fill": "steel", "box": [[0, 2], [0.3, 2.0005]]}, height=4)
    on_grid, on_triangles = (envsim.solve_detail(one) for one in (detail, turned(detail, 20)))
    assert on_grid.converged and on_triangles.converged
    assert on_grid.heat_flow["inside"] > 1.04 * 4 * 20 * WALL_U
    assert on_triangles.heat_flow["inside"] == pytest.approx(on_grid.heat_flow["inside"], rel=0.005)


def test_an_extruded_section_has_no_chi():
    section = wall(
        {"fill": "brick", "box": [[0, 0.4], [0.1, 0.6]]},
        flanking=[{"u_value": WALL_U, "internal": 1}],
    )
    psi = envsim.solve_detail(section).psi["internal"]
    flanking = [{"u_value": WALL_U, "internal": 0.5}, {"psi": psi, "internal": 0.5}]
    result = envsim.solve_detail(extruded(section, 0.5) | {"flanking": flanking})
    assert psi > 0.1
    assert abs(result.chi["internal"]) < 0.005 * result.coupling["inside"]["outside"]


def test_a_ring_has_the_shape_factor_of_a_cylinder():
    def circle(radius):
        return [
            [radius * math.cos(a), radius * math.sin(a)]
            for a in np.linspace(0, math.tau, 96, False)
        ]

    airs = {name: air | {"surface_resistance": 0} for name, air in AIRS.items()}
    shapes = [
        {"fill": "outside", "box": [[-1, -1], [1, 1]]},
        {"fill": "inside", "polygon": circle(0.4)},
        {"fill": "brick", "polygon": circle(0.6), "holes": [circle(0.3)]},
    ]
    result = envsim.solve_detail({"materials": MATERIALS, "environments": airs, "shapes": shapes})
    assert result.coupling["inside"]["outside"] == pytest.approx(
        math.tau * 0.4 / math.log(2), rel=0.005
    )
    solution = solution_of(result)
    assert whole_section(solution.field).stream_function(solution.model.conductivities()) is None


def test_flow_lines_span_the_whole_heat_flow():
    solution = solution_of(
        envsim.solve_detail(wall({"fill": "brick", "box": [[0, 0.4], [0.1, 0.6]]}))
    )
    stream = whole_section(solution.field).stream_function(solution.model.conductivities())
    assert np.ptp(stream) == pytest.approx(solution.heat_flows["inside"], rel=0.02)


def test_the_periodic_solution_of_a_plain_wall_is_that_of_iso_13786():
    (flows,) = periodic_flows(read_detail(wall()).model(), [DAY])
    exact = slab_response([(0.04, 0), (2.5, 3000), (0.5, 300_000), (0.13, 0)], DAY)
    assert -flows[0, 1] == pytest.approx(exact.transmittance, rel=0.005)


def test_a_cavity_has_about_the_tabulated_resistance_of_iso_6946():
    detail = wall() | {"materials": MATERIALS | {"wool": {"cavity": {"thickness": 0.1}}}}
    total = 1 / envsim.solve_detail(detail).coupling["inside"]["outside"]
    assert total - 0.67 == pytest.approx(0.18, abs=0.005)


def _square():
    air = {"air": Environment(0, (0, 0, 0))}
    shapes = Shape("air", box=((-1, -1), (2, 2))), Shape("solid", box=((0, 0), (1, 1)))
    return Model({"solid": SolidProperties(1)}, air, shapes)


def _manufactured_error(mesh):
    """Against T = eˣ·sin y, which solves Laplace's equation, with that on the boundary."""
    from scipy.sparse.linalg import spsolve

    matrix, fixed = mesh.system.conduction, mesh.system.contacts[0].nodes
    x, y = mesh.coordinates(np.arange(matrix.shape[0])).T
    exact, free = np.exp(2 * x) * np.sin(2 * y), np.setdiff1d(np.arange(len(x)), fixed)
    solved = spsolve(matrix[free][:, free].tocsc(), -matrix[free][:, fixed] @ exact[fixed])
    return math.sqrt(np.mean((solved - exact[free]) ** 2)), len(x)


def test_finite_volumes_converge_at_second_order():
    errors = []
    for cells in (16, 32):
        lines = np.r_[-1, np.linspace(0, 1, cells + 1) ** 1.5, 2]
        solid = np.pad(np.ones((cells, cells), int), 1)
        errors.append(
            _manufactured_error(Volumes(_square(), Grid((lines, lines), solid, 1 - solid), up=1))[0]
        )
    assert math.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("order", [2, 3])
def test_finite_elements_converge_at_one_order_above_their_own(order):
    triangulation, seen = Triangulation(_square()), []
    while not seen or seen[-1][1] < 8000:
        solid = solid_mesh(triangulation)
        seen.append(_manufactured_error(Elements(solid, order)))
        triangulation.refine(solid.cells)
    errors, unknowns = np.log([pair for pair in seen if pair[1] > 200]).T
    assert -2 * np.polyfit(unknowns, errors, 1)[0] > order + 0.7


def test_an_unbounded_flow_is_said_to_be_so_and_temperatures_are_still_given():
    with pytest.warns(envsim.EnvsimWarning, match="unbounded"):
        result = envsim.solve_detail(STUDIES / "details" / "iso10211-case1.toml")
    assert (result.converged, result.heat_flow["hot"]) == (False, None)
    assert result.probes["r4c4"] == pytest.approx(5.0, abs=0.1)


def test_a_solution_cut_short_says_so():
    with pytest.warns(envsim.EnvsimWarning, match="did not settle"):
        result = envsim.solve_detail(
            wall(
                {"fill": "steel", "box": [[0, 0.4], [0.3, 0.41]]},
                tolerance=1e-6,
                max_unknowns=20_000,
            )
        )
    assert not result.converged and result.error_estimate > 1e-6


@pytest.mark.parametrize(
    ("detail", "message"),
    [
        (
            wall({"fill": "steel", "polygon": [[0, 0], [0.2, 0.2], [0.2, 0], [0, 0.2]]}),
            "shape 5.*cross",
        ),
        (wall({"fill": "stell", "box": [[0, 0], [0.1, 0.1]]}), "shape 5.*Did you mean 'steel'"),
        (
            wall({"fill": "steel", "name": "stray", "box": [[3, 3], [4, 4]]}),
            "'stray'.*touches no environment",
        ),
        (wall(probes={"far": [5, 5]}), "probes.far"),
        (wall({"fill": "steel", "box": [[0, 0, 0], [0.1, 0.1, 1]]}), "shape 5.*2D"),
        (wall({"fill": "brick", "box": [[0, 1.0002], [0.3, 2]]}), "shape.*gap"),
        (turned(wall({"fill": "brick", "box": [[0, 1.0002], [0.3, 2]]}), 10), "shape.*gap"),
        (extruded(wall(max_unknowns=2), 1), "unknowns"),
    ],
)
def test_bad_details_name_the_shape(detail, message):
    with pytest.raises(envsim.InputError, match=message):
        envsim.solve_detail(detail)
