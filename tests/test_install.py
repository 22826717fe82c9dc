"""What a user gets from pip, away from the checkout."""

import os
import subprocess
import sys

import pytest

from tests.support.files import ROOT


@pytest.mark.slow
def test_the_wheel_holds_all_that_a_study_and_a_check_need(tmp_path):
    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        line = [sys.executable, *map(str, arguments)]
        return subprocess.run(
            line, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True
        ).stdout

    python("-m", "pip", "install", "--no-deps", "--target", tmp_path / "site", ROOT)
    assert str(tmp_path) in python(
        "-c", "import envsim.shipped as s; print(s.shipped_folder('studies'))"
    )
    python("-m", "envsim", "init", "demo")
    assert "KENAK" in python("-m", "envsim", "check", "demo/checks/wall-sizing.toml")
    python("-m", "envsim", "run", "demo/thermal-bridges.toml", "--weather", "tampa")
    assert (tmp_path / "results" / "thermal-bridges" / "report.html").is_file()
