"""Damaged JSON gets a message that names the file, and never a traceback or a wrong figure."""

import json
import shutil
import zlib

import pytest

import envsim
from envsim.files.json_text import misfit, parse_json
from envsim.files.storage import Store
from envsim.study.define.shown import ShownVariant
from envsim.study.results.manifest import Manifest
from tests.support.files import CABIN, ROOT, WINDOW, write_toml

DEEP = "[" * 5000 + "]" * 5000
FILES = ("manifest.json", "portraits.json", "emulator.json")


@pytest.fixture(scope="module")
def explored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("explored")
    study = envsim.Study(write_toml(folder / "cabin.toml", CABIN | {"openings": [WINDOW]}), "tampa")
    study.exploration = {"ranges": {"operation.heating_setpoint": [18, 22]}, "max_runs": 16}
    study.explore(folder / "out")
    return folder / "out"


@pytest.fixture
def new(explored, tmp_path):
    return shutil.copytree(explored, tmp_path / "new")


@pytest.fixture
def released(tmp_path):
    """A folder from before there were checksums."""
    return shutil.copytree(ROOT / "tests" / "formats" / "2528970" / "results", tmp_path / "old")


def change(path, edit):
    edit(data := json.loads(path.read_text("utf-8-sig")))
    path.write_text(json.dumps(data), "utf-8")


def test_nesting_has_the_limit_that_toml_has():
    assert parse_json("[" * 32 + '"[[["' + "]" * 32)
    for text in ("[" * 33 + "]" * 33, '{"a":' * 33 + "1" + "}" * 33, DEEP):
        with pytest.raises(envsim.InputError, match="limit of 32"):
            parse_json(text)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("text", [DEEP, "", '{"format": 1', "null", "[1]", "{}"], ids=range(6))
def test_a_file_of_another_kind_is_refused(new, released, command, name, text):
    for folder in (new, released):
        (folder / name).write_text(text)
        status, _, said = command("report", folder)
        assert status == 2 and name in said and "run the study again" in said


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("emulator.json", lambda data: data["points"][0].__setitem__(0, 19.123)),
        ("portraits.json", lambda data: data[0]["sections"].pop()),
        ("manifest.json", lambda data: data.update(complete=False)),
    ],
)
def test_any_change_of_a_value_is_found(new, name, edit):
    change(new / name, edit)
    with pytest.raises(envsim.InputError, match=f"{name}: was changed"):
        envsim.load_results(new)


def test_a_lost_emulator_is_missed(new):
    (new / "emulator.json").unlink()
    with pytest.raises(envsim.InputError, match=r"emulator\.json: no such file"):
        envsim.load_results(new)


def test_another_layout_or_title_is_no_change(new, explored):
    for name in FILES:
        text = json.dumps(json.loads((new / name).read_text("utf-8")), indent=4)
        (new / name).write_text(text, "utf-8-sig", newline="\r\n")
    assert envsim.load_results(new).near_best.equals(envsim.load_results(explored).near_best)
    change(new / "manifest.json", lambda data: data.update(title="Ours"))
    assert envsim.load_results(new).manifest["title"] == "Ours"


def heating(data):
    return next(iter(data["climates"].values()))["loads"]["heating_kwh"]


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("emulator.json", lambda data: data["points"].pop()),
        ("emulator.json", lambda data: data["points"][0].pop()),
        ("emulator.json", lambda data: heating(data).update(lengths=[1.0])),
        ("emulator.json", lambda data: heating(data).update(mean=float("nan"))),
        ("emulator.json", lambda data: heating(data).update(scale="cubic")),
        ("emulator.json", lambda data: heating(data).update(noise="little")),
        ("portraits.json", lambda data: data[0].pop("details")),
        ("portraits.json", lambda data: data[0]["faces"].append(3)),
        ("manifest.json", lambda data: data.pop("text_columns")),
        ("manifest.json", lambda data: data.update(cases="many")),
    ],
)
def test_a_folder_without_checksums_is_held_to_its_types(released, name, edit):
    change(released / name, edit)
    with pytest.raises(envsim.InputError, match=f"{name}: .*was changed"):
        envsim.load_results(released).near_best  # noqa: B018


def test_the_first_releases_study_of_a_model_has_no_designs_or_settings(released, command):
    change(released / "portraits.json", lambda data: data[0].pop("settings"))
    change(released / "manifest.json", lambda data: data["inputs"].pop("designs"))
    assert command("report", released)[0] == 0 and (released / "report.html").is_file()


def test_those_types_are_true_of_what_is_written(explored):
    for name, kind in (("manifest.json", Manifest), ("portraits.json", list[ShownVariant])):
        assert misfit(json.loads((explored / name).read_text("utf-8")), kind) is None


@pytest.mark.slow
def test_a_stored_detail_has_a_limit_of_nesting(released, command):
    for path in (released / "details").iterdir():
        path.write_text(f"title = {DEEP}")
    status, _, said = command("report", released)
    assert status == 0 and "could not be drawn" in said and "limit of 32" in said


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.slow
def test_a_damaged_list_of_our_own_files_is_named_and_written_anew(cabin, tmp_path):
    study = envsim.Study(cabin, "tampa")
    study.run(tmp_path / "out")
    (listed,) = (tmp_path / "out" / ".envsim").glob("*.json")
    listed.write_text(DEEP)
    with pytest.warns(envsim.EnvsimWarning, match="cannot tell its own files from yours"):
        study.run(tmp_path / "out")
    assert "results.csv" in json.loads(listed.read_text("utf-8"))


@pytest.mark.parametrize("text", [DEEP, "[]", '{"for"'], ids=range(3))
def test_a_damaged_entry_of_the_cache_is_named_and_worked_out_again(empty_cache, text):
    store, key = Store("trial", version=1), "a" * 64
    store.put(key, 1)
    store.files()[0].write_bytes(zlib.compress(text.encode()))
    with pytest.warns(envsim.EnvsimWarning, match="damaged, so it is worked out again"):
        assert store.kept(key, lambda: 2) == 2
    assert store.get(key) == 2


@pytest.mark.parametrize(
    ("objects", "message"),
    [
        (f'"Zone": {DEEP}', "limit of 32"),
        ('"Zone": {"a": {"volume": [1]}}', "volume: [1] is no number or text"),
        ('"Zone": {"a": {"volume": true}}', "volume: True is no number or text"),
        ('"Zone": {"a": {"volume": 1e999}}', "volume: inf is no number or text"),
        ('"Zone": {"a": {"volume": NaN}}', "NaN in place of a number"),
        ('"Zone": {"a": {"idf_order": "x"}}', "idf_order: is no number"),
        ('"Zone": {"a": []}', "is no epJSON model"),
        ('"BuildingSurface:Detailed": {"a": {"vertices": [1]}}', "vertices: is no list of tables"),
    ],
    ids=range(8),
)
def test_a_damaged_epjson_is_refused(tmp_path, command, objects, message):
    path = tmp_path / "model.epJSON"
    path.write_text(f'{{"Version": {{"v": {{"version_identifier": "25.2"}}}}, {objects}}}')
    status, _, said = command("envelope", path)
    assert status == 2 and "model.epJSON" in said and message in said
