"""Whatever is typed either counts, or is named in a warning."""

import copy
import re
import warnings

import pandas as pd
import pytest

import envsim
from envsim.report.factors import Factors
from envsim.report.page.findings import findings
from tests.support.files import CABIN, WINDOW, write_toml
from tests.support.models import BRIDGES, room

WOOL = "constructions.wall.layers.wool"
THICKNESS = f"{WOOL}.thickness"
DESIGNS = {
    "base": {},
    "thick": {THICKNESS: 0.3},
    "as-it-is": {THICKNESS: 0.1},
    "misspelt": {"glazing.doubel": {"u_value": 0.8, "g_value": 0.5}},
    "ridge": {"psi.ridge": 0.1, "psi.corner": 0.2},
}


@pytest.fixture
def house(tmp_path):
    return write_toml(tmp_path / "house.toml", CABIN | {"openings": [WINDOW], "designs": DESIGNS})


def said(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", envsim.EnvsimWarning)
        action()
    return "\n".join(str(one.message) for one in caught if one.category is envsim.EnvsimWarning)


def said_of(building, **fields):
    return said(envsim.Study(building, "tampa", **fields).estimate)


@pytest.mark.parametrize(
    ("fields", "warning"),
    [
        (
            {"vary": {"operation.ventilation.heat_recovery": [0, 0.5]}},
            "vary: no result depends on operation.ventilation.heat_recovery, as .*air_changes is 0",
        ),
        ({"vary": {"materials.wool.vapour_factor": [1, 50]}}, "only the checks use it"),
        ({"vary": {"psi.valley": [0.1, 0.2]}}, "psi.valley, as the building has no valley"),
        ({"vary": {"psi.corner": [0.1, 0.2]}, "set": {"bridges": "none"}}, "leaves junctions out"),
        (
            {"vary": {THICKNESS: [0.1, 0.2], "constructions.wall.layers.1.thickness": [0.3, 0.4]}},
            rf"on {THICKNESS}, as the study then sets that value by .*layers\.1\.thickness",
        ),
        ({"set": {"constructions.partition.layers.1.thickness": 0.2}}, "set: .*no surface uses it"),
        ({"set": {THICKNESS: 0.2}, "cases": [{THICKNESS: 0.3}]}, "every case sets again"),
        (
            {"set": {THICKNESS: 0.15}, "vary": {"design": ["base", "thick"]}},
            rf"(?s)on design, as all its choices.*designs\.thick: no result depends on {THICKNESS}",
        ),
        ({"vary": {"design": ["base", "misspelt"]}}, "designs.misspelt.*Did you mean 'double'"),
        ({"set": {"design": "ridge"}}, "designs.ridge: no result depends on psi.ridge, as"),
        (
            {
                "cases": [
                    {"operation.cooling": False, "operation.infiltration.coefficients": [0] * 4}
                ]
            },
            "cases: .*infiltration.coefficients, as infiltration.air_changes is 0",
        ),
        (
            {"sample": {"method": "sobol", "count": 2, "ranges": {"psi.ridge": [0, 1]}}},
            "sample.ranges: no result depends on psi.ridge",
        ),
    ],
    ids=range(12),
)
def test_a_value_that_no_result_depends_on_is_named(house, fields, warning):
    assert re.search(warning, said_of(house, **fields))


@pytest.mark.parametrize(
    "fields",
    [
        {"vary": {"design": ["base", "as-it-is", "thick"], "bridges": ["none", "all"]}},
        {"set": {THICKNESS: 0.1, "psi.corner": 0.3}, "vary": {"bridges": ["all", "none"]}},
        {"set": {THICKNESS: 0.2}, "cases": [{"name": "a"}, {"name": "b", THICKNESS: 0.3}]},
        {
            "vary": {
                "operation.ventilation.air_changes": [0, 0.5],
                "operation.ventilation.heat_recovery": [0, 0.5],
            }
        },
        {"set": {"design": "thick", THICKNESS: 0.3}},
        {"set": {"check.conditions": {"inside.temperature": 20, "outside.temperature": 0}}},
    ],
    ids=range(6),
)
def test_a_value_that_counts_in_any_case_is_not(house, fields):
    assert "no result depends on" not in said_of(house, **fields).replace("depends on that", "")


def test_the_same_holds_for_an_idf(tmp_path):
    (model := tmp_path / "room.idf").write_text(room())
    vary = {"constructions.Light.layers.Block.thickness": [0.1, 0.2], "psi.corner": [0, 0.1]}
    warned = re.findall(r"depends on (.*thickness|psi)", said_of(model, bridges=BRIDGES, vary=vary))
    assert warned == ["constructions.Light.layers.Block.thickness"]


@pytest.mark.slow
def test_a_field_that_changes_the_model_and_no_load_is_named_after_the_runs(tmp_path):
    (model := tmp_path / "room.idf").write_text(room())
    vary = {"idf.Material:NoMass.Batt.thermal_resistance": [1, 2], "psi.corner": [0, 0.1]}
    warned = said(envsim.Study(model, "tampa", bridges=BRIDGES, vary=vary).run)
    assert re.findall(r"vary: (\S+) changes the model", warned) == [next(iter(vary))]


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.slow
def test_such_a_key_is_no_finding_and_every_warning_is_in_the_report(house, tmp_path):
    text = "# é\nbuilding = 'house.toml'\nweather = 'tampa'\n[vary]\ndesign = ['base', 'misspelt']"
    (tmp_path / "study.toml").write_text(text + "\n'psi.ridge' = [0, 1]", "cp1252")
    results = envsim.load_study(tmp_path / "study.toml").run(tmp_path / "out")
    assert not re.search(r"saves|\bridge", " ".join(findings(Factors(results))))
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "not Unicode" in page and "no result depends on psi.ridge" in page


@pytest.mark.parametrize("place", [0, 2])
def test_strict_ends_at_a_warning_before_any_run(house, tmp_path, command, place):
    study = {"building": "house.toml", "weather": "tampa", "vary": {"psi.ridge": [0, 1]}}
    line = ["run", write_toml(tmp_path / "study.toml", study), "--out", tmp_path / "out"]
    status, _, complaints = command(*line[:place], "--strict", *line[place:])
    assert status == 2 and "no result depends on psi.ridge" in complaints
    assert not (tmp_path / "out").exists()
    assert command("weather", "show", "tampa", "--strict")[0] == 0


def test_a_files_own_material_wins_over_the_librarys():
    wall = {"element": "wall", "layers": [{"material": "eps", "thickness": 0.12}]}
    checked = envsim.check(wall | {"materials": {"EPS": {"conductivity": 0.06}}})
    assert checked.elements[0].u_clear_w_per_m2k == pytest.approx(1 / 2.17)


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.slow
def test_a_layers_material_and_a_library_conductivity_can_be_varied(house):
    fixed = {"bridges": "none", f"{WOOL}.material": "xps"}
    vary = {"materials.xps.conductivity": [0.025, 0.05], THICKNESS: [0.2]}
    results = envsim.Study(house, "tampa", set=fixed, vary=vary).run()
    south = results.envelope.query("surface == 'south'")["u_clear_w_per_m2k"]
    assert south.tolist() == pytest.approx([1 / (0.27 + 8), 1 / (0.27 + 4)])
    table = envsim.Study(house, "tampa", vary={f"{WOOL}.material": ["eps", "pir"]}).run().table
    assert table[f"{WOOL}.material"].tolist() == ["eps", "pir"]
    assert table["heating_kwh"][0] > table["heating_kwh"][1]


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_tables_generators_and_appending_do_as_one_expects(house):
    frame = pd.DataFrame({THICKNESS: [None, 0.2], "psi.corner": [0.3, 0.3]}, index=["a", "b"])
    years = envsim.list_weather().query("name == 'tampa'")
    assert envsim.Study(house, years, cases=frame).cases == [
        {"name": "a", "psi.corner": 0.3},
        {"name": "b", THICKNESS: 0.2, "psi.corner": 0.3},
    ]
    study = envsim.Study(house, iter(["tampa"]), cases=({THICKNESS: t} for t in (0.1, 0.2)))
    assert study.estimate().cases == study.estimate().cases == 2
    study = envsim.Study(house, "tampa")
    study.weather.append("chicago")
    study.cases.append({THICKNESS: 0.2})
    assert copy.deepcopy(study).estimate().cases == 2
    with pytest.raises(AttributeError, match="Did you mean 'weather'"):
        study.wether = ["golden"]


def cases_in(house, text):
    (table := house.with_name("cases.csv")).write_text(text.replace("T", THICKNESS, 1), "utf-8")
    return envsim.Study(house, "tampa", cases=table)


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.parametrize(
    "text",
    [
        "name,T\n#1,0.1\n#2,0.2\nthird,0.3\n",
        'T,Remarks\n0.1,"two\nlines"\n# a comment\n0.2,#N/A\n,as it is\n',
        'name;T\n5" wall;0,1\n\nb;0,2\nc;0,3\n;\n',
    ],
)
def test_every_row_of_a_table_is_a_case(house, text):
    assert cases_in(house, text).estimate().cases == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('T,name\n0.1,"thin\n0.2,b\n0.3,c\n', "line 2: a quotation mark is not closed"),
        ('T,name\n0.1,"thin\n0.2,b\n0.3,c"\n', "line 2: a quotation mark is not closed"),
        ("T,name\n0.1,a\n#N/A,b\n", "line 3: #N/A is a spreadsheet's error"),
        ("T,name\n0.1,#REF!\n", "line 2: name: #REF! is a spreadsheet's error"),
        ("name,T\na,0.1\nb,n/a\n", f"line 3: {THICKNESS}: 'n/a' is not a number"),
    ],
)
def test_a_faulty_row_is_refused_by_file_and_line(house, text, message):
    with pytest.raises(envsim.InputError, match=rf"cases\.csv: {message}") as refusal:
        cases_in(house, text).estimate()
    assert "house.toml" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("T,psi.corner\n,\n0.2,0.3\n", "line 2: is empty.*a case that changes nothing"),
        ("T,psi.corner\n#0.1,0.3\n0.2,0.3\n", "line 2: starts with #"),
        ("name;T;materials.block.density\na;1;2.300\n".replace(";1;", ";0.2;"), "write 2300"),
    ],
)
def test_a_row_that_is_skipped_or_doubtful_is_named(house, text, warning):
    assert re.search(warning, said(cases_in(house, text).estimate))


@pytest.mark.parametrize(
    ("path", "value", "warning"),
    [
        ("materials.block.density", 2.3, "g/cm³"),
        ("materials.wool.conductivity", 35, '"35 mW'),
        (WOOL, {"material": "steel", "thickness": 0.6}, '"0.6 mm"'),
        ("constructions.roof.layers", [{"resistance": 30}], "American R-value"),
        ("geometry.footprint", [[0, 0], [800, 0], [800, 600], [0, 600]], "centimetres"),
        ("geometry.storey_heights", [2, 7], r"For one of 2\.7 m"),
        ("operation.gains", [{"power_per_area": 400}], "use power"),
    ],
)
def test_a_value_that_fits_nothing_real_is_named(house, path, value, warning):
    changed = said(lambda: envsim.load_building(house).with_values({path: value}).envelope())
    assert re.search(warning, changed)


def test_fahrenheit_in_a_check_is_named():
    airs = {"inside": {"temperature": 68, "humidity": 50}, "outside": {"temperature": 23}}
    wall = {"element": "wall", "layers": [{"resistance": 2}], "conditions": airs}
    with pytest.warns(envsim.EnvsimWarning, match='conditions.inside.temperature.*"68 °F"'):
        envsim.check(wall)


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.slow
def test_zone_names_are_no_regular_expressions(tmp_path):
    def total(name):
        file = write_toml(tmp_path / "cabin.toml", CABIN | {"zones": {name: {}}})
        return envsim.Study(file, "tampa", hourly=True).run(tmp_path / "out").table["total_kwh"][0]

    assert total("+1 (north? a|b) {2} \\") == pytest.approx(total("plain"), rel=1e-6)
