import pytest

import envsim
from envsim.details.solve.refinement import estimate
from tests.support.files import STUD, WINDOW
from validation.bridges import computed_psi
from validation.house import house

COMPUTED = {"method.bridge_values": "computed"}
FRAME = "constructions.wall.layers.wool.frame"


def stud_delta_u(building):
    return building.envelope("studs").set_index("surface").loc["north", "delta_u_studs_w_per_m2k"]


def psi(building, kind):
    return building.junctions().query("kind == @kind and type == 'line'")["psi_w_per_mk"].item()


def test_a_timber_wall_lies_between_the_bounds_of_iso_6946(cabin):
    timber = {"profile": "timber", "material": "plywood", "flange": 0.06, "spacing": 0.6}
    upper = 1 / (0.27 + 0.1 / (0.9 * 0.04 + 0.1 * 0.12))
    lower = 0.9 / 2.77 + 0.1 / (0.27 + 0.1 / 0.12)
    assert lower < 1 / 2.77 + stud_delta_u(cabin.with_values({FRAME: timber})) < upper


def test_more_steel_loses_more(cabin):
    frames = STUD | {"profile": "U", "lip": 0}, STUD, STUD | {"profile": "I"}
    losses = [stud_delta_u(cabin.with_values({FRAME: frame})) for frame in frames]
    assert 0 < losses[0] < losses[1] < losses[2]


def test_staggered_frames_lose_less_than_frames_in_line(cabin):
    def two_frames(staggered):
        inner = {"material": "wool", "thickness": 0.05, "frame": STUD | {"staggered": staggered}}
        layers = [
            {"material": "wool", "thickness": 0.1, "frame": STUD},
            inner,
            {"material": "block", "thickness": 0.02},
        ]
        return stud_delta_u(cabin.with_values({"constructions.wall.layers": layers}))

    assert 0 < two_frames(True) < two_frames(False)


def test_the_corner_of_a_plain_wall_has_the_textbook_shape_factor(cabin):
    # Between fixed surface temperatures a square corner adds 0.559·λ to its inside dimensions.
    changes = {"method.u_values": "surface-to-surface", "psi.corner": "computed"}
    solid = cabin.with_values(
        changes | {"constructions.wall.layers": [{"material": "block", "thickness": 0.2}]}
    )
    assert psi(solid, "corner") == pytest.approx(0.559, rel=0.01)
    # Outside dimensions count each wall's 0.2 m more, at U = 5.
    assert psi(solid.with_values({"geometry.dimensions": "external"}), "corner") == pytest.approx(
        -1.441, rel=0.005
    )


@pytest.mark.slow
def test_published_trends():
    assert stud_delta_u(house("vip").with_values(COMPUTED)) < stud_delta_u(
        house("no-vip").with_values(COMPUTED)
    )
    assert computed_psi("vip", "corner") < computed_psi("no-vip", "corner")
    assert computed_psi("partition-decoupled", "partition") < computed_psi("vip", "partition")
    narrow, middle, wide = (
        computed_psi(f"strip-vip-15x{width}", "wall_floor") for width in (308, 462, 616)
    )
    assert (
        narrow
        < computed_psi("strip-aerogel-15x308", "wall_floor")
        < computed_psi("vip", "wall_floor")
    )
    assert narrow - middle > middle - wide > 0


def test_a_written_detail_solves_to_the_same_psi_and_can_stand_for_the_junction(cabin, tmp_path):
    computed = cabin.with_values(
        {FRAME: STUD, "openings": [WINDOW], "psi.corner": "computed", "psi.jamb": "computed"}
    )
    paths = computed.write_details(tmp_path / "details")
    corner = next(path for path in paths if "corner" in path.name)
    assert envsim.solve_detail(corner).psi["internal"] == pytest.approx(psi(computed, "corner"))
    assert psi(
        cabin.with_values({"psi.corner": f"details/{corner.name}"}), "corner"
    ) == pytest.approx(psi(computed, "corner"))
    assert len(paths) == 4 and psi(computed, "jamb") == psi(computed, "sill") > 0


def test_a_sweep_solves_only_the_details_that_changed(cabin, empty_cache):
    estimate.cache_clear()
    building = cabin.with_values({"psi.corner": "computed", "psi.wall_roof": "computed"})
    building.junctions()
    assert envsim.cache_info().details == 2
    building.with_values({"constructions.roof.layers.wool.thickness": 0.2}).junctions()
    assert envsim.cache_info().details == 3


def test_changing_a_layer_under_a_tabulated_value_warns():
    with pytest.warns(envsim.EnvsimWarning, match="no longer apply"):
        house().with_values({"constructions.wall.layers.vip.thickness": "30 mm"})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({FRAME: STUD | {"depth": 0.15}}, "constructions.wall.*does not fit.*Thicken"),
        ({FRAME: {"fraction": 0.01}}, "'wall' has no profile"),
        (
            {"psi.corner": "computed", "constructions.wall.layers": [{"resistance": 2}]},
            "'wall' cannot be drawn.*number or a detail file",
        ),
    ],
)
def test_what_cannot_be_drawn_names_the_construction_and_the_way_out(cabin, changes, message):
    with pytest.raises(envsim.InputError, match=message):
        cabin.with_values(changes).envelope()
