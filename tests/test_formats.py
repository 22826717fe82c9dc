"""What users stored with each released format still opens, whole. Never edit those samples."""

import shutil

import pandas as pd
import pytest

import envsim
from tests.support.files import ROOT


@pytest.mark.parametrize("version", ["1"])
def test_stored_files_open(version, tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "formats" / version, tmp_path / "stored")
    results = envsim.load_results(folder / "results")
    stored = pd.read_csv(folder / "results" / "results.csv")
    assert results.table["total_kwh"].tolist() == pytest.approx(stored["total_kwh"].tolist())
    assert envsim.write_report(folder / "results").is_file()
    assert envsim.load_study(folder / "study.toml").estimate().cases == len(stored)
    envelope = envsim.load_building(folder / "building.toml").envelope()
    assert envelope["ua_w_per_k"].tolist() == pytest.approx(
        results.envelope.query("variant == 2")["ua_w_per_k"].tolist()
    )
    # The plain wall of Douridas (2015).
    assert envsim.solve_detail(folder / "detail.toml").heat_flow["inside"] == pytest.approx(
        0.339, abs=1e-4
    )
