"""The heat loss coefficient's parts, worked by hand and summed to the transmission."""

import math

import pytest

import envsim
from envsim.api.building import file_of
from tests.support.files import STUDIES, WINDOW
from tests.support.models import room
from validation.house import house

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")


def parts(building, mode="all"):
    return building.heat_loss(mode).set_index("part")["loss_w_per_k"]


def test_the_cabins_parts_are_those_worked_by_hand(cabin):
    air = {
        "infiltration": {"air_changes": 0.2, "coefficients": [0.5, 0.02, 0.1, 0]},
        "ventilation": {"air_changes": 1, "heat_recovery": 0.8, "schedule": "week"},
    }
    week = {"weekday": [1] * 24, "weekend": [0] * 24}
    changes = {"openings": [WINDOW], "delta_u.wall": 0.05, "operation": air, "schedules.week": week}
    assert parts(cabin.with_values(changes)).to_dict() == pytest.approx(
        {
            "walls": 73.6 / 2.77,
            "roof": 48 / 2.74,
            "floor": 48 / 2.77,
            "windows and doors": 2.8,
            "studs": 73.6 * 0.05,
            "junctions": 1.08 + 8.4 + 11.2 + 0.24,
            "panel edges": 0,
            "air": 129.6 / 3 * (0.2 * 1.1 + 0.2 * 5 / 7),
        }
    )


@pytest.mark.filterwarnings("ignore:.*tabulated ΔU was not")
def test_panel_edges_are_what_the_panels_would_save_without_them():
    building = house("vip")
    materials = building._spec.materials
    seamless = {f"materials.{n}.vacuum.edge_psi": 0 for n, m in materials.items() if m.vacuum}
    with_edges, without = parts(building, "none"), parts(building.with_values(seamless), "none")
    assert with_edges["panel edges"] == pytest.approx(with_edges.sum() - without.sum())
    assert with_edges["panel edges"] > without["panel edges"] == 0
    assert with_edges["walls"] == pytest.approx(without["walls"])


@pytest.mark.parametrize("mode", ["none", "studs", "all"])
@pytest.mark.parametrize("design", ["vip", "no-vip"])
def test_the_parts_add_up_to_the_transmission(design, mode):
    building = house(design)
    total = parts(building, mode).drop("air").sum()
    assert total == pytest.approx(file_of(building).bridged(mode).transmission)


@pytest.mark.slow
def test_an_idfs_air_is_not_known_and_the_chart_says_so(tmp_path):
    (model := tmp_path / "room.idf").write_text(room())
    building = envsim.load_building(model, bridges={"psi": {"corner": 0.1}})
    assert math.isnan(parts(building)["air"]) and parts(building)["junctions"] == pytest.approx(
        1.08
    )
    results = envsim.Study(building, "chicago").run(tmp_path / "out")
    assert results.table["h_tb_w_per_k"].tolist() == pytest.approx([1.08])
    ax = envsim.plot_heat_loss(envsim.load_results(tmp_path / "out"))
    assert "left out: air" in ax.get_xlabel()
    widths = [bar.get_width() for bar in ax.patches]
    assert sum(widths) == pytest.approx(results.table["transmission_w_per_k"][0])


@pytest.mark.slow
def test_the_greek_block_meets_kenaks_limits_and_its_walls_effective_u_only_when_wrapped():
    block = envsim.load_building(STUDIES / "greek-block.toml")
    failed = block.check().table.query("not passed")
    assert set(failed["check"]) == {"effective U"} and len(failed) == 4
    assert block.with_design("wrapped").check().passed
