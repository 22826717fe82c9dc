"""Models whose surfaces do not meet, or lie where they cannot. Each is held to the intact one."""

import itertools
import random

import numpy as np
import pytest

import envsim
from envsim.api.building import file_of
from tests.support.models import BRIDGES, box, box_faces, head, room, zone

pytestmark = pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
BARE = "Construction, Bare, Block;\n"
SIDES = {
    "east": (0, 1),
    "west": (0, -1),
    "north": (1, 1),
    "south": (1, -1),
    "roof": (2, 1),
    "floor": (2, -1),
}
OPPOSITE = dict(zip(SIDES, ("west", "east", "south", "north", "floor", "roof"), strict=True))
VALUES = BRIDGES | {"psi": BRIDGES["psi"] | {"partition_roof": 0.05, "inner_corner": -0.1}}


def shrunk(corners, by):
    """A rectangle with each of its edges moved inward."""
    corners = np.array(corners, dtype=float)
    edges = (np.roll(corners, turn, axis=0) - corners for turn in (1, -1))
    return (corners + by * sum(e / np.linalg.norm(e, axis=1)[:, None] for e in edges)).tolist()


def seeded_block(seed, *, gap=0.0, unheated=False):
    """Three by three rooms less a corner, on up to three storeys, turned to any direction."""
    draw = random.Random(seed)
    lines = [np.cumsum([0, *(draw.uniform(2.5, 6) for _ in range(3))]) for _ in range(2)]
    lines.append(np.arange(4) * draw.uniform(2.5, 3.5))
    cells = set(itertools.product(range(3), range(3), range(draw.randint(1, 3))))
    cells = {cell for cell in cells if cell[:2] != (2, 2)}
    model = head(north=draw.uniform(0, 360)) + BARE
    for cell in sorted(cells):
        name, behind = "z{}{}{}".format(*cell), {}
        for side, (axis, step) in SIDES.items():
            if (other := tuple(n + step * (i == axis) for i, n in enumerate(cell))) in cells:
                behind[side] = "Surface", "z{}{}{} ".format(*other) + OPPOSITE[side], "Bare"
        faces = box_faces(*(line[n : n + 2] for line, n in zip(lines, cell, strict=True)))
        model += zone(name, heated=not (unheated and cell[:2] == (1, 1)))
        model += box(name, {side: shrunk(face, gap) for side, face in faces.items()}, behind=behind)
    return model


def h_tb(building):
    return building.bridge_figures()["h_tb_w_per_k"]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    "change", [{"gap": 0.005}, {"gap": 0.01}, {"gap": 0.15}, {"unheated": True}], ids=str
)
def test_shrinking_every_face_or_taking_an_inner_thermostat_moves_h_tb_by_under_2_percent(
    load, seed, change
):
    intact = h_tb(load(seeded_block(seed), **VALUES))
    assert h_tb(load(seeded_block(seed, **change), **VALUES)) == pytest.approx(intact, rel=0.02)


def with_gaps(gap):
    faces = {side: shrunk(face, gap) for side, face in box_faces().items()}
    return head() + zone("Room") + box("Room", faces)


def test_closing_leaves_the_model_and_its_areas_as_they_are(load, tmp_path):
    building = load(with_gaps(0.1), **BRIDGES)
    assert building.envelope()["area_m2"].max() == pytest.approx(7.8 * 5.8)
    assert "open edges from 100 % to 0 %" in " ".join(building.assumptions())
    done = envsim.inject(tmp_path / "model.idf", BRIDGES, tmp_path / "out.idf")
    assert done.junction_lengths == pytest.approx(
        {"corner": 10.8, "wall_roof": 28, "wall_ground": 28}
    )
    written = (tmp_path / "out.idf").read_text()
    assert all(line in written for line in with_gaps(0.1).splitlines() if line.startswith("  "))


def test_a_gap_wider_than_the_stated_size_stays_open_and_its_share_is_given(load, said):
    building = load(with_gaps(0.1), widest_gap="50 mm", **BRIDGES)
    assert building.bridge_figures()["open_edges_percent"] == pytest.approx(100)
    assert "100.0 % of the envelope's edges" in said(building.junctions)
    roofless = {side: face for side, face in box_faces().items() if side != "roof"}
    figures = load(head() + zone("Room") + box("Room", roofless), **BRIDGES).bridge_figures()
    assert figures["open_edges_percent"] == pytest.approx(100 * 28 / (3 * 28 + 8 * 2.7))
    assert load(room(), **BRIDGES).bridge_figures()["open_edges_percent"] == 0


def test_a_wall_in_two_pieces_is_joined_where_no_other_face_meets_it(load):
    faces = box_faces()
    faces["south"], faces["more"] = box_faces(x=(0, 3))["south"], box_faces(x=(3.2, 8))["south"]
    model = head() + zone("Room") + box("Room", faces)
    assert h_tb(load(model, **BRIDGES)) == pytest.approx(h_tb(load(room(), **BRIDGES)))


def test_a_wall_that_ends_midway_between_two_ceilings_is_not_moved(load):
    faces = box_faces() | {"south": box_faces(z=(0, 2.8))["south"]}
    upper = box_faces(z=(0, 2.9))["roof"]
    model = head() + zone("Room") + box("Room", faces)
    model += box("Room", {"roof": upper}).replace("Room roof", "Room upper roof")
    south = file_of(load(model)).envelope.faces[0]
    assert max(z for *_, z in south.vertices) == 2.8


@pytest.mark.slow
def test_a_study_of_an_open_model_does_not_say_what_bridges_cost(load, command, tmp_path):
    building = load(with_gaps(0.1), widest_gap=0, **BRIDGES)
    results = envsim.Study(building, "chicago", vary={"bridges": ["none", "all"]}).run(
        tmp_path / "out"
    )
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert results.failed.empty and "cannot say what thermal bridges cost" in page
    assert "Thermal bridges make" not in page and "What the bridges cost" not in page


def storeys(between):
    model = head() + zone("Low") + zone("High") + box("Low", behind=between[0])
    return model + box("High", box_faces(z=(2.7, 5.4)), behind=between[1])


def test_faces_that_lie_on_each_other_are_named(load, said):
    unmatched = storeys([{}, {"floor": ("Outdoors", "", "Shell")}])
    assert (
        "96 m² of its envelope are faces that lie on each other: 'Low roof' on 'High floor'"
        in said(load(unmatched).envelope)
    )
    assert "each other" not in said(load(seeded_block(0)).envelope)


def test_a_floor_and_a_ceiling_that_are_swapped_are_named(load, said):
    model = storeys(
        [{"roof": ("Surface", "High floor", "Shell")}, {"floor": ("Surface", "Low roof", "Shell")}]
    )
    assert "its zone" not in said(load(model).envelope)
    model = model.replace("Low roof, roof", "Low roof, floor").replace(
        "High floor, floor", "High floor, ceiling"
    )
    text = said(load(model).envelope)
    assert (
        "'Low roof' is a floor at the top" in text
        and "'High floor' is a ceiling at the bottom" in text
    )
