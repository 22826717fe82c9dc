"""epJSON, macros, and `envsim upgrade`. The engine itself is the judge of what is written."""

import json
import subprocess

import pytest

import envsim
from envsim.energyplus.engine import find_engine
from tests.support.files import SHARED, needs_shared
from tests.support.models import BRIDGES, box, head, objects, room, total_ua, zone

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")


def converted(path):
    """By the engine, to the other format."""
    line = [find_engine().program, "--convert-only", "-d", "converted", path.name]
    subprocess.run(line, cwd=path.parent, check=True, capture_output=True)
    suffix = ".epJSON" if path.suffix == ".idf" else ".idf"
    return path.parent / "converted" / path.with_suffix(suffix).name


def bare(model):
    """Without the engine's bookkeeping."""
    return {
        kind: {
            name: {key: value for key, value in one.items() if not key.startswith("idf_")}
            for name, one in table.items()
        }
        for kind, table in model.items()
    }


@pytest.mark.parametrize(
    "source",
    [None, pytest.param(SHARED / "idf" / "v25.2_doe_small_office.idf", marks=needs_shared)],
    ids=["room", "small office"],
)
def test_our_epjson_is_the_engines_own_and_comes_back(tmp_path, source):
    (model := tmp_path / "in.idf").write_bytes(source.read_bytes() if source else room().encode())
    envsim.upgrade(model, tmp_path / "ours.epJSON")
    theirs = bare(json.loads(converted(model).read_text()))
    assert json.loads((tmp_path / "ours.epJSON").read_text()) == theirs
    envsim.upgrade(converted(model), tmp_path / "back.idf")
    assert bare(json.loads(converted(tmp_path / "back.idf").read_text())) == theirs


def test_epjson_is_injected_and_studied(tmp_path):
    (tmp_path / "room.idf").write_text(room())
    model = converted(tmp_path / "room.idf")
    done = envsim.inject(model, BRIDGES, tmp_path / "out.epJSON")
    gained = total_ua(converted(tmp_path / "out.epJSON").read_bytes()) - total_ua(room().encode())
    assert gained == pytest.approx(done.added_w_per_k, rel=1e-5)
    loads = [
        envsim.Study(one, "chicago", bridges=BRIDGES).run().table["total_kwh"][0]
        for one in (model, tmp_path / "room.idf")
    ]
    assert loads[0] == pytest.approx(loads[1], rel=1e-4)


VERSION = '"Version": {"v": {"version_identifier": "25.2"}}'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{" + VERSION, "not valid JSON"),
        ("{" + VERSION + ', "Zone": {"A": {}, "A": {}}}', "'A' stands twice"),
        ("[1, 2]", "no epJSON model"),
        ("{" + VERSION + ', "Zone": {"A": {"x_orign": 1}}}', "Zone 'A'.*Did you mean 'x_origin'"),
        ("{" + VERSION + ', "Zone": {"A; Zone, B": {}}}', "has a comma"),
    ],
)
def test_a_faulty_epjson_is_refused(tmp_path, text, message):
    (tmp_path / "m.epJSON").write_text(text)
    with pytest.raises(envsim.InputError, match=rf"m\.epJSON.*{message}"):
        envsim.upgrade(tmp_path / "m.epJSON", tmp_path / "out.idf")


def test_a_null_is_a_blank_field(tmp_path):
    (tmp_path / "m.epJSON").write_text("{" + VERSION + ', "Zone": {"A": {"x_origin": null}}}')
    envsim.upgrade(tmp_path / "m.epJSON", tmp_path / "out.idf")
    assert ["ZONE", "A"] in objects((tmp_path / "out.idf").read_bytes())


def test_macros_are_expanded_with_the_files_that_they_include(tmp_path):
    (tmp_path / "my parts").mkdir()
    (tmp_path / "my parts" / "box.idf").write_text(box("Room"))
    macros = "##set1 THICK 0.2\n##fileprefix my parts\n##include box.idf\n"
    model = macros + head().replace("Wool, Rough, 0.1", "Wool, Rough, THICK[]") + zone("Room")
    (tmp_path / "room.imf").write_text(model)
    done = envsim.inject(tmp_path / "room.imf", BRIDGES, tmp_path / "out.idf")
    wall = done.surfaces.set_index("surface").loc["Room south"]
    assert wall["u_before_w_per_m2k"] == pytest.approx(1 / (0.17 + 0.1 + 0.2 / 0.04))


def test_a_missing_include_is_named(tmp_path):
    (tmp_path / "room.imf").write_text(room() + "##include lost.idf\n")
    with pytest.raises(envsim.InputError, match=r"room\.imf: EPMacro.*lost\.idf"):
        envsim.inject(tmp_path / "room.imf", BRIDGES, tmp_path / "out.idf")


def test_the_command_upgrades_and_says_by_what(command, tmp_path):
    (tmp_path / "old.idf").write_text(room("9.3"))
    status, said, _ = command("upgrade", tmp_path / "old.idf", "-o", tmp_path / "new.idf")
    assert status == 0 and "from 9.3 to 25.2 by envsim's own rules" in said
    assert objects((tmp_path / "new.idf").read_bytes()) == objects(room().encode())
    status, _, complaint = command("upgrade", tmp_path / "old.idf", "-o", tmp_path / "old.idf")
    assert status == 2 and "never overwritten" in complaint
