"""Signs and shares in the bridges' sums, each against a hand calculation on the cabin."""

import math
import tomllib

import numpy as np
import pytest

import envsim
from envsim.layers.ground import Slab, virtual_temperatures
from tests.support.files import WINDOW

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")
U = 1 / 2.77
ONE_LAYER = [{"material": "block", "thickness": 0.2}]


def value(building, kind, column="psi_w_per_mk"):
    return building.junctions().set_index("kind").loc[kind, column]


def junction_losses(building):
    table = building.envelope("junctions").set_index("surface")
    return table["delta_u_junctions_w_per_m2k"] * table["area_m2"]


def test_chi_is_what_a_corner_loses_beyond_its_three_faces_and_three_edges(cabin):
    changes = {f"constructions.{name}.layers": ONE_LAYER for name in ("wall", "roof")}
    changes |= {"method.u_values": "surface-to-surface", "chi.corner_roof": "computed"}
    boxes = (("outside", -0.3), ("block", -0.2), ("inside", 0))
    airs = {"inside": 1, "outside": 0}
    whole = envsim.solve_detail(
        {
            "materials": {"block": {"conductivity": 1}},
            "environments": {
                k: {"temperature": t, "surface_resistance": 0} for k, t in airs.items()
            },
            "shapes": [{"fill": fill, "box": [[at] * 3, [0.6] * 3]} for fill, at in boxes],
        },
        tolerance=0.001,
    )
    # Each face has U = 5, and each edge the textbook shape factor of 0.559.
    beyond = whole.heat_flow["inside"] - 3 * 5 * 0.6**2 - 3 * 0.559 * 0.6
    chi = value(cabin.with_values(changes), "corner_roof", "chi_w_per_k")
    assert chi == pytest.approx(beyond, abs=0.006)


def test_a_window_that_is_just_like_its_wall_makes_no_bridge(cabin):
    like_the_wall = {"u_value": 1 / 0.37, "g_value": 0.5}
    changes = {"constructions.wall.layers": ONE_LAYER, "glazing.double": like_the_wall}
    changes |= {"openings": [WINDOW], "psi.jamb": "computed", "details.jamb.frame_depth": 0.2}
    assert value(cabin.with_values(changes), "jamb") == pytest.approx(0, abs=1e-6)


def test_a_partitions_internal_psi_holds_the_wall_behind_it(cabin):
    changes = {"geometry.partitions": [{"start": [4, 0], "end": [4, 6]}], "psi.partition": 0.1}
    building = cabin.with_values(changes | {"psi_dimensions": "internal"})
    # The model's wall runs on past the 0.2 m partition, so that much is counted already.
    assert value(building, "partition") == pytest.approx(0.1 - 0.2 * U)


@pytest.mark.parametrize(("shared", "floors_share"), [(False, 0), (True, 0.5)])
def test_a_ground_floor_takes_half_of_its_edge_only_if_asked(cabin, shared, floors_share):
    building = cabin.with_values({"share_with_ground": shared})
    losses = junction_losses(building)
    assert losses["floor"] == pytest.approx(floors_share * 0.4 * 28)
    assert losses.sum() == pytest.approx(0.7 * 28 + 0.1 * 10.8)


def test_a_floors_details_have_the_grounds_resistance_under_them(cabin, tmp_path):
    building = cabin.with_values({"ground.temperature": None, "psi.wall_ground": "computed"})
    (path,) = building.write_details(tmp_path)
    floor = tomllib.loads(path.read_text("utf-8"))["flanking"][1]
    # ISO 13370 for a well insulated slab: U = λ / (0.457·B′ + d_t).
    with_ground = 2 / (0.457 * 2 * 48 / 28 + 0.2 + 2 * (0.17 + 2.6 + 0.04))
    assert floor["u_value"] == pytest.approx(with_ground, rel=0.002)


def test_the_years_swing_reaches_a_slab_damped_as_iso_13370_says():
    slab, outside = Slab(48, 28, 0.2), [-10 * math.cos(math.tau * m / 12) for m in range(12)]
    # d_t = 5.82 m and δ = 3.167 m, so H_pe = 0.37·28·2·ln(1 + 3.167/5.82) = 9.002 W/K,
    # beside a steady 48·2/(0.457·3.429 + 5.82) = 13.00 W/K.
    assert np.ptp(virtual_temperatures(slab, U, outside)) == pytest.approx(20 * 0.6927, rel=1e-3)
