"""OSM and gbXML, with OpenStudio's own package."""

import json
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import envsim
from envsim.errors import held_warnings
from envsim.osm.reading import StudioModel
from tests.support.files import SHARED, assert_all_pass, needs_shared, write_toml
from validation import other_tools

openstudio = pytest.importorskip("openstudio")
pytestmark = pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
CORNERS = {"psi": {"corner": 0.1}}


def two_rooms():
    """A room of 8 × 6 × 3 m with a door, beside an unheated one. Walls inherit their layers."""
    model, classes = openstudio.model.Model(), openstudio.model

    def construction(name, *layers):
        materials = [
            classes.StandardOpaqueMaterial(model, "Smooth", *layer, 1000) for layer in layers
        ]
        made = classes.Construction(materials)
        made.setName(name)
        return made

    wall = construction("Wall, Πέτρα", (0.1, 0.04, 30), (0.1, 1.0, 1500))
    defaults, outer = (
        classes.DefaultConstructionSet(model),
        classes.DefaultSurfaceConstructions(model),
    )
    for setter in ("Wall", "Floor", "RoofCeiling"):
        getattr(outer, f"set{setter}Construction")(wall)
    defaults.setDefaultExteriorSurfaceConstructions(outer)
    defaults.setDefaultGroundContactSurfaceConstructions(outer)
    model.getBuilding().setDefaultConstructionSet(defaults)
    spaces = []
    for left in (0, 8):
        plan = [(left, 0), (left, 6), (left + 8, 6), (left + 8, 0)]
        space = classes.Space.fromFloorPrint(
            [openstudio.Point3d(*at, 0) for at in plan], 3, model
        ).get()
        space.setThermalZone(classes.ThermalZone(model))
        spaces.append(space)
    spaces[0].matchSurfaces(spaces[1])
    # Only one side of the wall between them has a construction, so translation reverses it.
    next(s for s in spaces[0].surfaces() if s.adjacentSurface().is_initialized()).setConstruction(
        wall
    )
    south = next(s for s in spaces[0].surfaces() if s.outwardNormal().y() < -0.9)
    south.setName("South; long")
    corners = [(1, 0, 2.1), (1, 0, 0.1), (2, 0, 0.1), (2, 0, 2.1)]
    door = classes.SubSurface([openstudio.Point3d(*at) for at in corners], model)
    door.setSurface(south)
    door.setSubSurfaceType("Door")
    door.setName("Door")
    door.setConstruction(construction("Leaf", (0.04, 0.05, 300)))
    thermostat, zone = classes.ThermostatSetpointDualSetpoint(model), spaces[0].thermalZone().get()
    for use, degrees in (("Heating", 20), ("Cooling", 26)):
        (schedule := classes.ScheduleConstant(model)).setValue(degrees)
        getattr(thermostat, f"set{use}SetpointTemperatureSchedule")(schedule)
    zone.setThermostatSetpointDualSetpoint(thermostat)
    zone.setUseIdealAirLoads(True)
    return model


@pytest.fixture(scope="module")
def osm(tmp_path_factory):
    path = tmp_path_factory.mktemp("osm") / "rooms.osm"
    path.write_text(str(two_rooms()), "utf-8")
    return path


def objects(text):
    return {" ".join(part.split()) for part in text.split("\n\n") if part.strip()}


def loads(model):
    return envsim.Study(model, "chicago").run().table["total_kwh"][0]


def test_a_file_and_a_model_in_memory_give_the_same_and_stay_as_they_are(osm):
    model = two_rooms()
    before = str(model)
    # Four corners of 3 m.
    for source in (osm, model):
        assert envsim.inject(source, CORNERS).added_w_per_k == pytest.approx(1.2)
    assert str(model) == before
    surfaces = envsim.load_building(model, bridges=CORNERS).envelope()
    assert any(name.startswith("South") for name in surfaces["surface"])


@pytest.mark.slow
def test_an_injected_osm_has_the_loads_of_its_injected_idf_and_changes_nothing_else(osm, tmp_path):
    leaf = envsim.load_building(osm).to_idf().getobject("Construction", "Leaf").Outside_Layer
    bridges = {
        "psi": {"corner": 0.3, "wall_roof": 0.4},
        "constructions": {"Leaf": {"layers": {leaf: {"thickness": 0.01}}}},
    }
    for name in ("out.osm", "out.idf"):
        envsim.inject(osm, bridges, tmp_path / name)
    assert loads(tmp_path / "out.osm") == pytest.approx(loads(tmp_path / "out.idf"), rel=1e-3)
    assert loads(tmp_path / "out.osm") > 1.1 * loads(osm)
    before, after = (objects(path.read_text("utf-8")) for path in (osm, tmp_path / "out.osm"))
    assert {text.partition(",")[0] for text in before - after} == {"OS:Surface", "OS:SubSurface"}
    assert {text.partition(",")[0] for text in after - before} <= {
        *("OS:Surface", "OS:SubSurface", "OS:Construction", "OS:Material")
    }


def test_injecting_again_replaces_the_earlier_bridges(osm):
    heavy = envsim.inject(osm, {"psi": {"corner": 0.5, "wall_roof": 0.3}}).to_openstudio()
    again, once = (envsim.inject(source, CORNERS) for source in (heavy, osm))
    assert again.added_w_per_k == pytest.approx(1.2)
    names = [
        sorted(thing.nameString() for thing in done.to_openstudio().getMaterials())
        for done in (again, once)
    ]
    assert names[0] == names[1]
    cleared = envsim.inject(heavy, {}).to_openstudio()
    assert "envsim" not in str(cleared)
    assert cleared.getSurfaceByName("South; long").get().isConstructionDefaulted()


def test_what_an_osm_cannot_hold_or_is_no_model_is_refused(osm, tmp_path):
    with pytest.raises(envsim.InputError, match="idf: is for an IDF"):
        envsim.inject(
            osm, {"idf": {"Timestep.number_of_timesteps_per_hour": 4}}, tmp_path / "a.osm"
        )
    with pytest.raises(envsim.InputError, match="an OSM only by envsim inject"):
        envsim.load_building(osm).write_idf(tmp_path / "a.osm")
    bare, zoneless = two_rooms(), two_rooms()
    bare.getBuilding().resetDefaultConstructionSet()
    for zone in zoneless.getThermalZones():
        zone.remove()
    (tmp_path / "text.osm").write_text("Version, 25.2;")
    (tmp_path / "other.xml").write_text("<html/>")
    for source, message in (
        (bare, "no construction for 10 of its surfaces"),
        (zoneless, "no thermal zones"),
        (tmp_path / "text.osm", "no OS:Version"),
        (tmp_path / "other.xml", "no gbXML"),
    ):
        with pytest.raises(envsim.InputError, match=message):
            envsim.load_building(source)


def test_without_the_extra_the_error_has_the_command(osm, monkeypatch):
    monkeypatch.setitem(sys.modules, "openstudio", None)
    with pytest.raises(envsim.InputError, match=r"rooms.osm.*pip install 'envsim\[openstudio\]'"):
        envsim.load_building(osm)


@pytest.mark.slow
def test_json_stays_clean_and_other_models_do_not_import_the_package(osm, tmp_path):
    bridges = write_toml(tmp_path / "bridges.toml", CORNERS)
    line = [
        sys.executable,
        "-m",
        "envsim",
        "inject",
        osm,
        bridges,
        "-o",
        tmp_path / "a.osm",
        "--json",
    ]
    printed = subprocess.run(line, capture_output=True, check=True).stdout
    assert json.loads(printed)["added_w_per_k"] == pytest.approx(1.2)
    script = (
        "import sys, envsim; envsim.inject; envsim.Study; sys.exit('openstudio' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def run_measure(folder, model, **given):
    measure = runpy.run_path(str(folder / "measure.py"))["EnvsimThermalBridges"]()
    arguments = openstudio.measure.convertOSArgumentVectorToMap(listed := measure.arguments(model))
    given = {"envsim": str(Path(sys.executable).with_name("envsim")), **given}
    for argument in (argument.clone() for argument in listed if argument.name() in given):
        assert argument.setValue(given[argument.name()])
        arguments[argument.name()] = argument
    runner = openstudio.measure.OSRunner(openstudio.WorkflowJSON())
    measure.run(model, runner, arguments)
    return runner.result()


@pytest.mark.slow
def test_the_measure_bridges_the_model_in_the_packages_runner(command, tmp_path):
    folder = tmp_path / "measure"
    assert command("measure", folder)[0] == 0
    described = openstudio.BCLMeasure(openstudio.toPath(str(folder)))
    assert [entry.name() for entry in described.arguments()][:2] == ["bridges_file", "psi_set"]
    assert not described.checkForUpdatesFiles()
    model, bridges = two_rooms(), write_toml(tmp_path / "bridges.toml", CORNERS)
    expected = envsim.inject(model, CORNERS).to_openstudio()
    result = run_measure(folder, model, bridges_file=str(bridges))
    assert result.value().valueName() == "Success"
    assert "corner: 12.0 m at psi 0.100" in " ".join(result.stepInfo())
    assert "no ψ is given" in " ".join(result.stepWarnings())
    assert len(model.objects()) == len(expected.objects())
    assert loads(model) == pytest.approx(loads(expected))
    assert "wall_roof" in " ".join(run_measure(folder, model, psi_set="sap-10").stepInfo())
    assert "unknown set 'sop'" in " ".join(run_measure(folder, model, psi_set="sop").stepErrors())
    assert "Give either" in " ".join(run_measure(folder, model).stepErrors())


@pytest.mark.slow
@needs_shared
def test_the_take_off_is_tbds():
    assert_all_pass(other_tools.tbd_take_off())


@needs_shared
@pytest.mark.slow
def test_a_real_osm_has_the_loads_of_its_injected_idf_and_its_new_version_is_said(tmp_path):
    with held_warnings() as warnings:
        for name in ("out.osm", "out.idf"):
            envsim.inject(
                SHARED / "openstudio/seb-baseboard.osm", other_tools.BRIDGES, tmp_path / name
            )
    assert "was in 3.9.0" in " ".join(warnings)
    assert loads(tmp_path / "out.osm") == pytest.approx(loads(tmp_path / "out.idf"), rel=1e-3)


@pytest.mark.slow
@needs_shared
def test_a_gbxml_gets_readable_names_and_ideal_loads_and_runs():
    with held_warnings() as warnings:
        room = envsim.load_building(SHARED / "gbxml/revit_clerestory.xml")
    # Its design temperatures are 70 and 75 °F.
    assert "heated to its design temperature of 21.1 °C" in " ".join(warnings)
    assert not room.envelope("none")["surface"].str.contains("aim").any()
    assert loads(room) > 0
    wide = envsim.load_building(SHARED / "gbxml/trk.xml", bridges=other_tools.BRIDGES)
    assert wide.bridge_figures()["open_edges_percent"] < 0.5
    with pytest.raises(envsim.InputError, match="no construction for 159"):
        envsim.load_building(SHARED / "gbxml/zneth.xml")


def test_a_name_with_a_comma_is_typed_as_the_model_has_it(osm):
    def added(name):
        return envsim.inject(osm, {"delta_u": {name: 0.05}}).added_w_per_k

    assert added("Wall, Πέτρα") == added("Wall&#44 Πέτρα") > 0


def test_a_renamed_copy_is_refused_with_its_cause(osm):
    model = envsim.inject(osm, CORNERS).to_openstudio()
    for number, construction in enumerate(model.getConstructions()):
        if "envsim-" in construction.nameString():
            construction.setName(f"Mine {number}")
    with pytest.raises(envsim.InputError, match="an earlier injection made"):
        envsim.inject(model, CORNERS)


def gbxml_room(folder, wall, material="", window=""):
    """The translation of a space with one wall of 4 × 3 m, and what was said of it."""

    def loop(*corners):
        point = "<CartesianPoint>" + "<Coordinate>{}</Coordinate>" * 3 + "</CartesianPoint>"
        points = "".join(point.format(*at) for at in corners)
        return f"<PlanarGeometry><PolyLoop>{points}</PolyLoop></PlanarGeometry>"

    pane = loop((1, 0, 1), (2, 0, 1), (2, 0, 2), (1, 0, 2))
    opening = f'<Opening id="o" openingType="FixedWindow" windowTypeIdRef="w">{pane}</Opening>'
    face = loop((0, 0, 0), (4, 0, 0), (4, 0, 3), (0, 0, 3))
    (folder / "room.xml").write_text(
        f"""<gbXML xmlns="http://www.gbxml.org/schema" temperatureUnit="C" lengthUnit="Meters"
        areaUnit="SquareMeters" volumeUnit="CubicMeters" useSIUnitsForResults="true" version="7.03">
        <Campus id="campus"><Building id="b" buildingType="Office"><Space id="s" zoneIdRef="z"/>
        </Building><Surface id="south" surfaceType="ExteriorWall" constructionIdRef="c">
        <AdjacentSpaceId spaceIdRef="s"/>{face}{opening * bool(window)}</Surface></Campus>
        <Construction id="c"><Name>Wall</Name>{wall}</Construction>
        <Layer id="l"><MaterialId materialIdRef="m"/></Layer>
        <Material id="m"><Name>Wool</Name>{material}</Material>
        <WindowType id="w"><Name>Pane</Name>{window}</WindowType><Zone id="z"/></gbXML>"""
    )
    with held_warnings() as warnings:
        model = StudioModel.read(folder / "room.xml")
        return model.translated(folder / "room.xml"), " ".join(warnings)


LAYERED = '<LayerId layerIdRef="l"/>'
INCH_POUND = (
    '<Thickness unit="Inches">4</Thickness><Conductivity unit="BtuPerHourFtF">0.02</Conductivity>'
)


def test_gbxml_materials_are_read_in_their_own_units(tmp_path):
    # NIST SP 811's factors: 1.730735, 16.01846, 4186.8 and 0.1761102.
    mass = (
        '<Density unit="LbsPerCubicFt">2</Density><SpecificHeat unit="BTUPerLbF">0.2</SpecificHeat>'
    )
    (wool,) = gbxml_room(tmp_path, LAYERED, INCH_POUND + mass)[0].entries("Material")
    found = map(wool.number, ("thickness", "conductivity", "density", "specific_heat"))
    assert list(found) == pytest.approx([0.1016, 0.0346147, 32.03692, 837.36], rel=1e-5)
    for material, resistance in (
        (INCH_POUND, 0.1016 / 0.0346147),
        ('<R-value unit="HrSquareFtFPerBTU">13</R-value>', 13 * 0.1761102),
    ):
        (wool,) = gbxml_room(tmp_path, LAYERED, material)[0].entries("Material:NoMass")
        assert wool.number("thermal_resistance") == pytest.approx(resistance, rel=1e-5)


def test_gbxml_u_values_alone_give_a_wall_and_a_window_and_that_is_said(tmp_path):
    window = '<U-value unit="BtuPerHourSquareFtF">0.3</U-value>'
    window += '<SolarHeatGainCoeff unit="Fraction">0.4</SolarHeatGainCoeff>'
    wall = '<U-value unit="WPerSquareMeterK">0.25</U-value>'
    document, said = gbxml_room(tmp_path, wall, window=window)
    (layer,) = (entry for entry in document.entries("Material:NoMass") if "Wall" in entry.name)
    (pane,) = document.entries("WindowMaterial:SimpleGlazingSystem")
    assert layer.number("thermal_resistance") == pytest.approx(4 - 0.17)
    assert pane.number("u_factor") == pytest.approx(0.3 * 5.678263)
    assert "one massless layer" in said and "its SHGC stands in" in said


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (("",), "no layers in .*Wall"),
        ((LAYERED, ""), "'Wool': has neither an R-value"),
        ((LAYERED, '<R-value unit="clo">1</R-value>'), "unknown unit 'clo'"),
        ((LAYERED, INCH_POUND, '<U-value unit="WPerSquareMeterK">1</U-value>'), "layers in .*Pane"),
    ],
)
def test_what_gbxml_leaves_without_a_resistance_is_refused(tmp_path, parts, message):
    with pytest.raises(envsim.InputError, match=message):
        gbxml_room(tmp_path, *parts)
