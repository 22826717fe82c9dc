import json
import subprocess
import sys

import pytest
from PIL import Image

import envsim
from tests.support.files import STUDIES, write_toml
from tests.support.models import room

COMMANDS = [
    "run",
    "init",
    "envelope",
    "idf",
    "inject",
    "detail",
    "check",
    "report",
    "cache",
    "weather",
]


def test_help_loads_no_heavy_library():
    line = [sys.executable, "-X", "importtime", "-m", "envsim", "--help"]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    loaded = {row.rpartition("|")[2].strip() for row in done.stderr.splitlines()}
    assert "typer" in loaded and not loaded & {"pandas", "matplotlib", "eppy", "numpy"}
    assert all(name in done.stdout for name in COMMANDS)


def test_every_public_name_is_there_and_documented():
    assert [name for name in envsim.__all__ if not getattr(envsim, name).__doc__] == []


@pytest.mark.slow
def test_run_dry_run_and_report(command, cabin_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_toml(tmp_path / "in" / "study.toml", {"building": "../cabin.toml", "weather": "chicago"})
    line = "run", "in/study.toml", "--weather", "tampa"
    status, out, _ = command(*line)
    assert status == 0 and "tampa" in out and "chicago" not in out
    assert "1 cases, 1 cached" in command(*line, "--dry-run")[1]
    page = tmp_path / "results" / "study" / "report.html"
    page.unlink()
    assert command("report", page.parent)[0] == 0 and page.is_file()
    status, _, err = command(*line, "--no-cache", "--timeout", "0.01")
    assert status == 1 and "case 1 failed" in err and "time limit" in page.read_text("utf-8")


def test_init_copies_the_studies_and_overwrites_nothing(command, tmp_path):
    assert command("init", tmp_path)[0] == command("init", tmp_path)[0] == 0
    (tmp_path / "house.toml").write_text("mine")
    assert command("init", tmp_path)[0] == 2 and (tmp_path / "house.toml").read_text() == "mine"


def test_envelope_and_idf(command, tmp_path):
    line = STUDIES / "house.toml", "--design", "no-vip"
    assert "0.429" in command("envelope", *line)[1]
    rows = json.loads(command("envelope", *line, "--bridges", "studs", "--json")[1])["surfaces"]
    assert {row["surface"]: row["delta_u_studs_w_per_m2k"] for row in rows}["north"] == 0.101
    assert command("idf", *line, "-o", tmp_path / "a.idf")[0] == 0
    assert "BuildingSurface:Detailed" in (tmp_path / "a.idf").read_text()


def test_inject(command, tmp_path):
    (tmp_path / "a.idf").write_text(room())
    line = "inject", tmp_path / "a.idf", STUDIES / "example-bridges.toml", "-o", tmp_path / "b.idf"
    found = json.loads(command(*line, "--json")[1])
    assert (found["junction_lengths"]["corner"], len(found["surfaces"])) == (10.8, 6)
    assert "Added 20.840 W/K" in command(*line)[1]


@pytest.mark.parametrize(
    "name", ["iso10211-case1", "iso10211-case2", "iso10211-case4", "pitched-roof"]
)
def test_detail(command, tmp_path, name):
    file = STUDIES / "details" / f"{name}.toml"
    status, out, _ = command("detail", file, "--plot", tmp_path / "a.png")
    assert status == 0 and "Estimated error" in out and Image.open(tmp_path / "a.png").width > 1000
    assert {"heat_flow", "min_surface_temperature", "probes", "coupling", "psi", "chi"} < set(
        json.loads(command("detail", file, "--json")[1])
    )


@pytest.mark.parametrize("file", sorted((STUDIES / "checks").iterdir()), ids=lambda file: file.stem)
def test_each_shipped_check_exits_as_its_comment_says(command, tmp_path, file):
    fails = "fails" in file.read_text("utf-8")
    assert command("check", file, "--plot", tmp_path / "a.svg")[0] == fails
    assert json.loads(command("check", file, "--json")[1])["passed"] != fails


def test_weather(command, tmp_path):
    assert "generated:hong-kong" in command("weather", "list")[1]
    assert command("weather", "generate", "athens", "--seed", "2", "-o", tmp_path / "a.epw")[0] == 0
    assert "Degree days" in command("weather", "show", tmp_path / "a.epw")[1]
    assert command("weather", "fetch", "tampa")[0] == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (["run", "gone.toml"], "gone.toml: no such file"),
        (["run", STUDIES / "house.toml"], "is a building"),
        (["run", STUDIES / "upgrades.toml", "--engine", "gone"], "--engine"),
        (["run", STUDIES / "upgrades.toml", "--weather", "gone.epw"], "gone.epw"),
        (["run", STUDIES / "upgrades.toml", "--jobs", "0"], "at least 1"),
        (["envelope", STUDIES / "house.toml", "--design", "novip"], "Did you mean 'no-vip'"),
        (["detail", STUDIES / "details" / "plain-wall.toml", "--plot", "a.doc"], ".png"),
        (["report", STUDIES], "no manifest.json"),
        (["weather", "show", "athen"], "Did you mean 'athens'"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(command, line, message):
    status, out, err = command(*line)
    assert (status, out) == (2, "") and message in err and "Traceback" not in err
