"""Combined and selected results, held against the studies that they came from."""

import hashlib
import shutil
import warnings

import matplotlib
import pandas as pd
import pytest
from matplotlib import pyplot

import envsim
from envsim.report.factors import Factors
from envsim.report.page.findings import findings
from tests.support.files import CABIN, ROOT, WINDOW

matplotlib.use("agg")
WOOL = "constructions.wall.layers.wool.thickness"
AIR = "Zone Mean Air Temperature"
HUT = CABIN | {"openings": [WINDOW], "designs": {"plain": {}, "tight": {"psi": {"corner": 0}}}}


def prices(currency, heating):
    energy = {"heating": {"price": heating}, "cooling": {"price": 0.1}}
    return {"currency": currency, **energy, "materials": {"wool": {"per_m3": 100}}}


@pytest.fixture(autouse=True)
def no_figures_left():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    vary = {WOOL: ["80 mm", "160 mm"], "bridges": ["none", "all"]}
    study = envsim.Study(HUT, "chicago", vary=vary, hourly=[AIR], costs=prices("€", 0.1))
    return study.run(tmp_path_factory.mktemp("runs") / "old")


@pytest.fixture(scope="module")
def new(tmp_path_factory):
    fixed = {WOOL: "160 mm", "operation.heating_setpoint": 18}
    study = envsim.Study(HUT, {"Chicago": "chicago", "Tampa": "tampa"}, set=fixed, hourly=True)
    return study.run(tmp_path_factory.mktemp("runs") / "new")


@pytest.fixture(scope="module")
def both(old, new):
    return envsim.combine({"old": old, "new": new})


@pytest.fixture(scope="module")
def designs():
    vary = {"design": ["plain", "tight"], "edit.setpoint": [19, 21]}

    def edit(model, case):
        model.idfobjects["Building"][0].North_Axis = case["edit.setpoint"]

    thin = envsim.load_building(HUT).with_values({WOOL: "50 mm"})
    return envsim.Study(
        {"thin": thin, "thick": HUT}, {"Cold": "chicago"}, vary=vary, edit=edit
    ).run()


@pytest.fixture
def stored(tmp_path):
    formats = ROOT / "tests" / "formats"
    return [shutil.copytree(formats / n / "results", tmp_path / n) for n in ("1", "2528970")]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: hashlib.sha256(path.read_bytes()).digest() for path in files}


def widths(ax):
    return [bar.get_width() for bar in ax.patches]


def test_every_table_follows_its_case_and_variant(old, new, both):
    assert both.table["case"].tolist() == [1, 2, 3, 4, 5, 6]
    assert set(both.table["weather"]) == {"chicago", "Tampa"}
    for row in both.table.itertuples():
        source = {"old": old, "new": new}[row.study]
        before = source.table.set_index("case").loc[row.case_in_study]
        assert row.total_kwh == before["total_kwh"]
        months = both.monthly[both.monthly["case"] == row.case]
        assert months["heating_kwh"].sum() == pytest.approx(row.heating_kwh)
        assert both.hourly(row.case)["heating_w"].sum() / 1000 == pytest.approx(
            row.heating_kwh, 1e-4
        )
        ours, theirs = (
            results.envelope.loc[results.envelope["variant"] == variant, "ua_w_per_k"].tolist()
            for results, variant in ((both, row.variant), (source, before["variant"]))
        )
        assert ours == theirs
    assert set(both.outputs["study"]) == set(both.costs["study"]) == {"old"}


def test_what_one_study_sets_is_paired_with_what_the_other_varies(old, new, both):
    assert both.select(study="new").table[[WOOL, "bridges"]].iloc[0].tolist() == [0.16, "all"]
    before = old.select({WOOL: "160 mm"}, bridges="all").table["total_kwh"].item()
    saved = 100 * (1 - new.table["total_kwh"][0] / before)
    assert widths(envsim.plot_savings(both)) == pytest.approx([saved])
    assert f"changes by {-saved:+.1f} %, in the one pair" in findings(Factors(both))[0]


def test_each_study_keeps_its_own_objective(old, new, both):
    assert both.objective == "total_kwh" and both.select(study="old").objective == "global_cost"
    assert both.best["case_in_study"].tolist() == [*old.best["case"], *new.best["case"]]


def test_selecting_takes_units_lists_and_any_case_of_letters(old, both):
    chosen = both.select({WOOL: "16 cm"}, weather="Chicago", bridges=["all", "none"])
    assert chosen.table["case"].tolist() == [3, 4, 5]
    assert set(chosen.monthly["case"]) == {3, 4, 5} and set(chosen.envelope["variant"]) == {3, 4, 5}
    assert [year["name"] for year in chosen.manifest["weather"]] == ["chicago"]
    pd.testing.assert_frame_equal(chosen.hourly(4), old.hourly(4))
    with pytest.raises(envsim.InputError, match="no case 1"):
        chosen.hourly(1)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"wether": "Tampa"}, "Did you mean 'weather'"),
        ({"weather": "Oslo"}, "weather: unknown value 'Oslo'. Known: chicago, Tampa"),
        ({WOOL: 80}, "Known: 0.08 m, 0.16 m"),
        ({WOOL: ["80 mm", "80 W"]}, "unknown value '80 W'"),
        ({"study": "old", "weather": "Tampa"}, "no case has study = old and weather = Tampa"),
        ({"study": []}, "the list is empty"),
        ("Tampa", "takes keys with values"),
    ],
)
def test_a_bad_selection_is_refused(both, values, message):
    with pytest.raises(envsim.InputError, match=message):
        both.select(values)


def test_lists_folders_and_combinations_are_labelled(old, new, both):
    listed = envsim.combine([old.folder, str(new.folder), new])
    assert listed.table["study"].unique().tolist() == ["old", "new", "new (2)"]
    nested = envsim.combine({"a": both, "b": new})
    assert nested.table["study"].unique().tolist() == ["a: old", "a: new", "b"]
    pd.testing.assert_frame_equal(nested.hourly(8), new.hourly(2))
    for bad in ([], old, [old.table], {" ": old}, ["nowhere"]):
        with pytest.raises(envsim.InputError, match="combine: "):
            envsim.combine(bad)


@pytest.mark.slow
def test_hourly_series_that_a_later_run_replaced_are_refused(old):
    first = envsim.Study(HUT, "chicago", hourly=True).run("out")
    envsim.Study(HUT, "tampa", hourly=True).run("out")
    for results in (first, envsim.combine([first, old])):
        with pytest.raises(envsim.InputError, match="was replaced"):
            results.hourly(1)


def test_currencies_never_share_an_axis(old):
    dollars = envsim.Study(HUT, "chicago", costs=prices("$", 0.3)).run()
    with pytest.warns(envsim.EnvsimWarning) as said:
        mixed = envsim.combine({"eu": old, "us": dollars})
    assert ["not converted" in str(note.message) for note in said] == [True, False]
    assert mixed.table["currency"].tolist() == [*"€€€€$"]
    for draw in (envsim.plot_costs, lambda results: envsim.plot_loads(results, of="global_cost")):
        with pytest.raises(envsim.InputError, match="cannot share a chart"):
            draw(mixed)
        assert "€" in draw(mixed.select(study="eu")).get_xlabel()


def test_one_name_for_two_years_is_told(new):
    other = envsim.Study(HUT, {"Chicago": "golden"}).run()
    with pytest.warns(envsim.EnvsimWarning, match="'Chicago' is another year in 'b'"):
        assert "another year" in findings(Factors(envsim.combine({"a": new, "b": other})))[0]


def test_fuel_is_never_paired_with_loads_nor_a_failed_case_with_any(new):
    fuel, broken = new.select(), new.select()
    fuel.table["basis"] = "fuel"
    broken.table.loc[0, ["status", "total_kwh"]] = "failed", float("nan")
    with pytest.warns(envsim.EnvsimWarning, match="zone loads and others fuel"):
        mixed = envsim.combine({"a": new, "fuel": fuel, "broken": broken})
    assert Factors(mixed).savings[["weather", "option", "percent"]].to_numpy().tolist() == [
        ["Tampa", "broken", 0]
    ]
    assert mixed.failed["case"].tolist() == [5]


def test_each_study_saves_against_its_own_baseline(designs):
    parts = {label: designs.select(building=label) for label in ("thin", "thick")}
    together = Factors(envsim.combine(parts)).savings["percent"].tolist()
    assert together == [Factors(part).savings["percent"].item() for part in parts.values()]
    assert together == pytest.approx(Factors(designs).savings["percent"].tolist())


def test_buildings_edits_and_labels_read_well(designs):
    ax = envsim.plot_sweep(designs, "edit.setpoint")
    assert ax.get_xlabel() == "setpoint"
    assert ax.get_legend().get_texts()[0].get_text() == "Cold, thin, plain"
    headings = [tick.get_text() for tick in envsim.plot_u_values(designs).get_yticklabels()]
    assert {"thin, plain, setpoint 19", "thick, plain, setpoint 19"} <= set(headings)


def test_a_variant_that_is_not_drawn_still_has_its_tables_charts(designs):
    # It is neither a building's first design nor the best.
    chosen = designs.select(design="tight", building="thin")
    assert "corner" not in [t.get_text() for t in envsim.plot_junctions(chosen).get_yticklabels()]
    envsim.plot_heat_loss(chosen)
    with pytest.raises(envsim.InputError, match="none of these variants is drawn"):
        envsim.plot_building(chosen)
    page = envsim.write_report(chosen, "chosen").read_text("utf-8")
    assert "only design = tight, building = thin" in page and "None of these variants" in page


@pytest.mark.slow
def test_a_report_of_released_folders_and_new_results_harms_none(stored, old):
    before = [contents(folder) for folder in (*stored, old.folder)]
    with warnings.catch_warnings(action="ignore", category=envsim.EnvsimWarning):
        everything = envsim.combine([*stored, old])
    for out in (None, stored[0]):
        with pytest.raises(envsim.InputError, match="out: "):
            envsim.write_report(everything, out)
    page = envsim.write_report(everything, "all").read_text("utf-8")
    assert [contents(folder) for folder in (*stored, old.folder)] == before
    # Its first case is the building as it is given, which is no design.
    explored = envsim.load_results(stored[1])
    best = explored.best["case"].item() + 2
    assert f"2528970: In Tampa, the cost-optimal design within the limits is case {best}:" in page
    assert everything.select(study="2528970").best["case"].item() == best
    envsim.plot_effect(everything, next(iter(explored.manifest["varied"])), of="global_cost")
    envsim.plot_costs(everything, "tampa")


def test_an_exploration_keeps_its_emulator_only_with_all_its_runs(stored):
    explored = envsim.load_results(stored[1])
    assert explored.select(weather="tampa").accuracy.equals(explored.accuracy)
    some = explored.select(case=[1, 2, 3])
    assert type(some) is envsim.Results and some.best["case"].item() != 1
    assert "emulat" not in " ".join(findings(Factors(some)))


@pytest.mark.slow
def test_indices_stay_only_for_whole_samples(new):
    ranges = {"operation.heating_setpoint": [19, 21], "psi.corner": [0, 0.2]}
    sample = {"method": "morris", "count": 2, "ranges": ranges}
    sampled = envsim.Study(HUT, "chicago", sample=sample).run()
    assert sampled.select(weather="chicago").sensitivity.equals(sampled.sensitivity)
    assert sampled.select(case=[1, 2]).sensitivity.empty
    mixed = envsim.combine({"sampled": sampled, "new": new})
    heating = sampled.sensitivity.query("result == 'heating_kwh'")["importance"].tolist()
    assert widths(envsim.plot_sensitivity(mixed, of="heating_kwh")) == heating
    ax = envsim.plot_samples(mixed, "psi.corner", of="h_tb_w_per_k")
    assert ax.collections[0].get_offsets()[:, 1].tolist() == sampled.table["h_tb_w_per_k"].tolist()
    assert ax.get_xlabel().endswith("Left out, for lack of a value: new")


def test_charts_show_the_column_that_is_asked_for(old, designs):
    peaks = old.table["peak_heating_w"].tolist()
    ax = envsim.plot_loads(old, of="peak_heating_w")
    assert (widths(ax), ax.get_xlabel()) == (peaks, "Peak heating [W]")
    ax = envsim.plot_sweep(old.select(bridges="all"), WOOL, of="global_cost")
    assert list(ax.lines[0].get_ydata()) == old.table["global_cost"][1::2].tolist()
    assert ax.get_ylabel() == "Global cost [€]"
    shares = [100 * (1 - peaks[n] / peaks[n + 1]) for n in (0, 2)]
    assert widths(envsim.plot_bridge_shares(old, of="peak_heating_w")) == pytest.approx(shares)
    means = designs.table.groupby(["building", "design"], sort=False)["h_tb_w_per_k"].mean()
    saved = [100 * (1 - means[name, "tight"] / means[name, "plain"]) for name in ("thin", "thick")]
    assert widths(envsim.plot_savings(designs, of="h_tb_w_per_k")) == pytest.approx(saved)
    ax = envsim.plot_monthly(old, 2, of="junction_loss_kwh")
    total = sum(bar.get_height() for bar in ax.patches)
    assert total == pytest.approx(old.table["junction_loss_kwh"][1])
    assert envsim.plot_monthly(old, 2, of=AIR).get_ylabel() == f"{AIR} [°C]"
    assert envsim.plot_costs(old, of="heating_kwh").get_ylabel() == "Annual heating load [kWh]"


def test_a_column_of_ones_own_can_be_drawn(both):
    mine = both.select()
    mine.table["gas_kwh"] = mine.table["heating_kwh"] / 0.9
    ax = envsim.plot_loads(mine.select(weather="Tampa"), of="gas_kwh")
    assert (widths(ax), ax.get_xlabel()) == ([mine.table["gas_kwh"][5]], "Annual gas [kWh]")


@pytest.mark.parametrize(
    ("of", "message"),
    [
        ("heating", "no column 'heating'. Nearest: heating_kwh, "),
        ("status", "cannot show 'status'"),
        ("overheating_hours", "no case here has a figure"),
    ],
)
def test_a_bad_column_is_refused(old, of, message):
    with pytest.raises(envsim.InputError, match=message):
        envsim.plot_loads(old, of=of)
