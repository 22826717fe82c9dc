"""What a building file and an IDF must do alike. The cabin's walls have U = 1/2.77."""

import pickle

import pytest

import envsim
from envsim.api.building import file_of
from envsim.envelope.folding.apply import apply_bridges
from envsim.envelope.tables import surface_table
from tests.support.files import L_SHAPE, STUD, WINDOW, write_toml
from tests.support.models import BRIDGES, room

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")
U = 1 / 2.77
HOME_AND_GARAGE = {
    "home": {"footprint": [[0, 0], [5, 0], [5, 6], [0, 6]]},
    "garage": {"footprint": [[5, 0], [8, 0], [8, 6], [5, 6]], "heated": False},
}


def psi(building, kind):
    return building.junctions().query("kind == @kind and type == 'line'")["psi_w_per_mk"].item()


def test_an_envelope_from_either_source_can_be_pickled_and_gives_the_same_table(cabin, tmp_path):
    (tmp_path / "room.idf").write_text(room())
    buildings = (
        cabin.with_values({"chi.corner": 0.02}),
        envsim.load_building(tmp_path / "room.idf", bridges=BRIDGES),
    )
    copies = (pickle.loads(pickle.dumps(file_of(one).envelope)) for one in buildings)
    ours, theirs = (surface_table(apply_bridges(one, "all")) for one in copies)
    assert sorted(ours["ua_w_per_k"]) == pytest.approx(sorted(theirs["ua_w_per_k"]))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*taken for the ground", "ignore:.*keeps any bridges")
@pytest.mark.parametrize("ground", [18, None], ids=["held", "ISO 13370"])
def test_a_building_and_the_idf_written_from_it_get_the_same_psi_and_chi(cabin, ground, tmp_path):
    zones = {
        "west": {"storeys": [1], "footprint": [[0, 0], [4, 0], [4, 8], [0, 8]]},
        "east": {"storeys": [1], "footprint": [[4, 0], [10, 0], [10, 4], [4, 4]]},
        "upper": {"storeys": [2]},
    }
    framed = [
        {"material": "eps", "thickness": 0.05},
        {"material": "wool", "thickness": 0.12, "frame": STUD},
        {"material": "gypsum-board", "thickness": 0.015},
    ]
    changes = {"geometry.footprint": L_SHAPE, "geometry.storey_heights": [2.7, 2.7], "zones": zones}
    changes |= {"constructions.wall.layers": framed, "ground.temperature": ground}
    changes |= {
        f"psi.{kind}": "computed" for kind in ("corner", "wall_roof", "wall_ground", "jamb")
    }
    changes |= {"method.bridge_values": "computed", "openings": [WINDOW | {"on": "west south"}]}
    building = cabin.with_values(changes)
    building.write_idf(tmp_path / "written.idf", "none", weather="chicago")
    bridges = {"bridge_values": "computed", "model_dimensions": "overall-internal"}
    model = envsim.load_building(tmp_path / "written.idf", bridges=bridges)
    wall = model.envelope("none").set_index("surface").loc["west south", "construction"]
    model = model.with_values({f"constructions.{wall}.layers.2.frame": STUD})
    ours, theirs = (_by_kind(one.junctions()) for one in (building, model))
    assert len(ours) > 12 and theirs == pytest.approx(ours, abs=0.005)


def _by_kind(table):
    amounts = table["length_m"].fillna(table["count"]).groupby([table["kind"], table["type"]]).sum()
    return (table.groupby(["kind", "type"])["loss_w_per_k"].sum(min_count=1) / amounts).to_dict()


def test_values_that_are_edited_afterwards_change_nothing(cabin):
    layers = [{"material": "wool", "thickness": 0.1}]
    building = cabin.with_values({"constructions.wall.layers": layers})
    layers[0]["thickness"] = 0.3
    table = building.with_values({"name": "again"}).envelope().set_index("surface")
    assert table.loc["north", "u_clear_w_per_m2k"] == pytest.approx(1 / 2.67)


@pytest.mark.parametrize("studs", [{"delta_u.wall": 0.05}, {"surfaces.walls.delta_u_studs": 0.05}])
def test_a_party_wall_loses_nothing(cabin, studs):
    table = cabin.with_values({"surfaces.west.adiabatic": True, **studs}).envelope()
    assert set(table["surface"]) == {"north", "east", "south", "roof", "floor"}


@pytest.mark.parametrize("names", [["north"], ["NORTH"], ["roof"], ["same", "same"]])
def test_a_partitions_name_changes_no_loss(cabin, names):
    def losses(names):
        lines = [{"name": n, "start": [2 + i, 0], "end": [2 + i, 6]} for i, n in enumerate(names)]
        thin = [{"material": "block", "thickness": 0.1}]
        changes = {"geometry.partitions": lines, "constructions.partition.layers": thin}
        changes |= {"psi.partition": 0.05, "psi_dimensions": "external"}
        return cabin.with_values(changes).envelope()["ua_w_per_k"].tolist()

    assert losses(names) == pytest.approx(losses(["one", "other"][: len(names)]))


@pytest.mark.parametrize("folding", ["insulation", "dynamic"])
def test_a_frame_in_an_uncounted_layer_adds_no_loss_and_says_so(cabin, folding):
    layer = "constructions.wall.layers.wool"
    changes = {f"{layer}.frame": STUD, f"{layer}.counted": False, "method.folding": folding}
    with pytest.warns(envsim.EnvsimWarning, match="not counted"):
        table = cabin.with_values(changes).envelope("studs").set_index("surface")
    assert table.loc["north", "u_total_w_per_m2k"] == pytest.approx(1 / 0.27)


def test_a_wall_between_zones_can_be_adiabatic(cabin):
    changes = {"zones": HOME_AND_GARAGE, "surfaces.home to garage.adiabatic": True}
    building = cabin.with_values(changes)
    assert "home to garage" not in set(building.envelope()["surface"])
    sides = building.to_idf().idfobjects["BuildingSurface:Detailed"]
    assert [o.Outside_Boundary_Condition for o in sides if " to " in o.Name] == ["Adiabatic"] * 2


@pytest.mark.parametrize(
    ("sizes", "stated"),
    [
        ({"internal": 2.0, "external": 2.2}, {"psi_dimensions": "internal"}),
        ({"internal": 2.0, "external": 2.2}, {}),
        ({"internal": 2.0}, {"psi_dimensions": "internal"}),
        ({"internal": 2.2}, {}),
        ({"external": 2.2}, {}),
    ],
)
def test_a_detail_files_psi_is_taken_in_the_buildings_dimensions(cabin, tmp_path, sizes, stated):
    """A plain wall of 2.2 m makes no bridge, though 0.2 m of it is counted as a floor's edge."""
    spans = (("outside", -0.1, 0), ("wool", 0, 0.1), ("block", 0.1, 0.2), ("inside", 0.2, 0.3))
    airs = {"inside": (20, 0.13), "outside": (0, 0.04)}
    detail = {
        "materials": {"wool": {"conductivity": 0.04}, "block": {"conductivity": 1}},
        "environments": {
            k: {"temperature": t, "surface_resistance": r} for k, (t, r) in airs.items()
        },
        "shapes": [{"fill": fill, "box": [[a, 0], [b, 2.2]]} for fill, a, b in spans],
        "flanking": [{"u_value": U, **sizes}],
    }
    write_toml(tmp_path / "floor.toml", detail)
    changes = {"geometry.storey_heights": [2.7, 2.7], "psi.wall_floor": "floor.toml", **stated}
    assert psi(cabin.with_values(changes), "wall_floor") == pytest.approx(0, abs=1e-9)
