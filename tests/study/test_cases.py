import numpy as np
import pytest

import envsim
from envsim.study.define.sampling import indices, sample_size, unit_sample
from envsim.study.define.schema import Sample
from envsim.study.execute.packing import pack_counts
from tests.support.files import L_SHAPE, STUDIES, WINDOW, write_toml

SETPOINT = "operation.heating_setpoint"
WOOL = "constructions.wall.layers.wool.thickness"


def test_the_table_its_columns_and_its_folder(cabin_file, tmp_path):
    study = {
        "building": "cabin.toml",
        "weather": "tampa",
        "hourly": True,
        "vary": {"bridges": ["None", "all"], WOOL: ["100 mm"]},
    }
    results = envsim.load_study(write_toml(tmp_path / "study.toml", study)).run(tmp_path / "out")
    table, again = results.table, envsim.load_results(tmp_path / "out")
    assert list(table)[:8] == [
        "case",
        "weather",
        "bridges",
        WOOL,
        "status",
        "heating_kwh",
        "cooling_kwh",
        "total_kwh",
    ]
    assert table.iloc[0, :5].tolist() == [1, "tampa", "none", 0.1, "ok"]
    assert table["transmission_w_per_k"][0] == pytest.approx(75.6 / 2.77 + 48 / 2.74 + 48 / 2.77)
    assert table["cooling_kwh"].tolist() == pytest.approx(
        table["sensible_cooling_kwh"] + table["latent_cooling_kwh"]
    )
    assert (
        again.table.equals(table)
        and again.manifest["weather"][0]["sha256"] == envsim.load_weather("tampa").sha256
    )
    assert again.monthly.groupby("case")["heating_kwh"].sum().tolist() == pytest.approx(
        table["heating_kwh"]
    )
    hours = again.hourly(2)
    assert (hours["heating_w"].sum() / 1000, hours["heating_w"].max()) == pytest.approx(
        (table["heating_kwh"][1], table["peak_heating_w"][1]), rel=1e-4
    )
    assert hours["building temperature_c"].between(19.9, 26.1).all()
    assert len(list((tmp_path / "out" / "models").glob("*.idf"))) == 2


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*no ψ is given")
def test_packed_houses_shade_themselves_and_not_each_other(cabin):
    windows = [{"on": side, "glazing": "double", "ratio": 0.3} for side in ("north", "east")]
    shaped = cabin.with_values({"geometry.footprint": L_SHAPE, "openings": windows})
    study = envsim.Study(shaped, "golden", vary={"geometry.orientation": [0, 130, 200]})
    packed, alone = (
        study.run(jobs=jobs, pack=jobs == 1, cache=False).table["total_kwh"] for jobs in (1, 2)
    )
    assert packed.tolist() == pytest.approx(alone.tolist(), rel=0.0005)
    assert alone.max() > 1.03 * alone.min()


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.slow
def test_a_case_that_fails_in_a_pack_fails_alone_with_the_engines_message(cabin):
    dense = cabin.with_values({"materials.wool.density": 20_000, "openings": [WINDOW]})
    results = envsim.Study(dense, "tampa", vary={WOOL: [0.01, "5 m", 0.02]}).run(jobs=1)
    assert list(results.table["status"]) == ["ok", "failed", "ok"]
    assert "Severe" in results.failed["message"].item() and np.isnan(
        results.failed["total_kwh"].item()
    )


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_cases_that_are_the_same_run_once_and_the_cache_follows_the_weathers_content(
    cabin, tmp_path, empty_cache
):
    year = envsim.load_weather("tampa").to_epw()
    (tmp_path / "a.epw").write_text(year)
    (tmp_path / "b.epw").write_text(year, "utf-16")
    study = envsim.Study(
        cabin, [tmp_path / "a.epw", tmp_path / "b.epw"], vary={WOOL: [0.1, "100 mm"]}
    )
    assert study.run().table["total_kwh"].nunique() == envsim.cache_info().results == 1
    assert (study.estimate().cached, study.estimate(cache=False).cached) == (4, 0)
    (tmp_path / "b.epw").write_text(year.replace("27.97", "28.97"))
    assert study.estimate().cached == 2
    envsim.clear_cache()
    assert envsim.cache_info().results == 0


def test_cases_from_a_csv_keep_their_names(cabin, tmp_path):
    (tmp_path / "cases.csv").write_text(
        f"My cases\n\nName;{SETPOINT}\n=warm;21,5\n007;\nNA;20\n", "utf-8-sig"
    )
    table = envsim.Study(cabin, "tampa", cases=tmp_path / "cases.csv").run().table
    assert table[["name", SETPOINT]].to_numpy().tolist() == [
        ["=warm", 21.5],
        ["007", 20],
        ["NA", 20],
    ]


def test_a_latin_hypercube_has_one_point_in_each_stratum_and_follows_its_seed():
    sample = Sample(method="latin-hypercube", count=10, seed=3, ranges={"a": [0, 1], "b": [0, 1]})
    assert (
        np.sort((10 * unit_sample(sample)).astype(int), axis=0).T.tolist() == [list(range(10))] * 2
    )
    assert np.array_equal(unit_sample(sample), unit_sample(sample))


@pytest.mark.parametrize(
    ("method", "count", "expected"), [("morris", 6, [3, 1]), ("sobol-indices", 512, [0.9, 0.1])]
)
def test_indices_of_a_plane_by_hand(method, count, expected):
    sample = Sample(method=method, count=count, ranges={"a": [0, 1], "b": [0, 1]})
    points = unit_sample(sample)
    rows = indices(sample, points, points @ (1, 3))
    assert len(points) == sample_size(sample) and [row["parameter"] for row in rows] == ["b", "a"]
    assert [row["importance"] for row in rows] == pytest.approx(expected, abs=0.02)


@pytest.mark.slow
def test_a_morris_study_ranks_what_matters(cabin, tmp_path):
    ranges = {"materials.block.specific_heat": [1000, 1001], WOOL: ["50 mm", "200 mm"]}
    results = envsim.Study(
        cabin, "golden", sample={"method": "morris", "count": 2, "ranges": ranges}
    ).run(tmp_path / "out")
    assert results.table[WOOL].between(0.05, 0.2).all()
    assert (
        list(results.sensitivity.query("result == 'total_kwh'")["parameter"]) == list(ranges)[::-1]
    )
    assert (tmp_path / "out" / "charts" / "sensitivity.svg").is_file()


@pytest.mark.parametrize(
    ("sizes", "slots", "expected"),
    [([8] * 4, 2, [1] * 4), ([8, 4, 4], 2, [2, 1, 1]), ([40], 4, [4]), ([3], 64, [3])],
)
def test_packs_fill_whole_rounds_of_cores(sizes, slots, expected):
    assert pack_counts(sizes, [16] * len(sizes), slots) == expected


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"vary": {SETPOINT: [20, 21, 30]}}, "(?s)heating_setpoint = 30.*above cooling"),
        ({"vary": {"design": ["x"]}}, "unknown design"),
        ({"vary": {"bridges": ["stud"]}}, "Did you mean 'studs'"),
        ({"vary": {SETPOINT: []}}, "vary"),
        ({"vary": {SETPOINT: [20]}, "set": {SETPOINT: 21}}, "two places"),
        ({"vary": {key: range(1000) for key in "abc"}}, "1,000,000,000 cases, past the limit"),
        (
            {"sample": {"method": "sobol", "count": 2**40, "ranges": {SETPOINT: [1, 2]}}},
            "past the limit",
        ),
        ({"sample": {"method": "sobol", "count": 100, "ranges": {SETPOINT: [1, 2]}}}, "Give 128"),
        ({"sample": {"method": "morris", "count": 4, "ranges": {SETPOINT: [2, 1]}}}, "lower first"),
        ({"weather": ["tampa", "gone.epw"]}, "no EPW file at gone.epw"),
        ({"weather": []}, "weather: is missing"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(cabin, tmp_path, empty_cache, fields, message):
    with pytest.raises(envsim.InputError, match=message):
        envsim.Study(cabin, **{"weather": "tampa"} | fields).run(tmp_path / "out")
    assert not (tmp_path / "out").exists() and envsim.cache_info().results == 0


@pytest.mark.slow
# The reference house holds published figures, which some of its studies compute in their place.
@pytest.mark.filterwarnings("ignore:Reference house. computing sets aside")
# Its designs hold options for the drawings too, which published figures do not need.
@pytest.mark.filterwarnings("ignore:.*as it is for computed junctions")
@pytest.mark.filterwarnings("error::envsim.EnvsimWarning")
@pytest.mark.parametrize(
    "name",
    [
        "thermal-bridges",
        "upgrades",
        "computed-bridges",
        "vip-thickness",
        "vip-ageing",
        "vip-payback",
        "sensitivity",
        "l-house-bridges",
        "gabled-house-summer",
        "greek-block-bridges",
    ],
)
def test_each_shipped_study_runs_without_a_warning(name, tmp_path):
    study = envsim.load_study(STUDIES / f"{name}.toml")
    results = study.run(tmp_path)
    assert results.failed.empty and results.manifest["engine_messages"] == []
    assert (tmp_path / "report.html").is_file()
