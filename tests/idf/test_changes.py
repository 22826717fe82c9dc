"""What a bridges file adds to a model. The room's `Shell` is 0.1 m of wool on 0.1 m of block."""

import tomllib

import pytest

import envsim
from tests.support.engine import conductances, run_engine
from tests.support.files import SHARED, STUD, STUDIES, needs_shared, write_toml
from tests.support.models import box, box_faces, head, objects, room, total_ua, zone

pytestmark = pytest.mark.filterwarnings("ignore:.*no ψ is given")
LIGHT = head() + zone("Room") + box("Room", construction="Light")
LEAKY = room() + "ZoneInfiltration:DesignFlowRate, Leaks v1.2, Room, Heat, AirChanges/Hour;"
WITH_ATTIC = head() + zone("Room") + zone("Attic", heated=False, origin=(0, 0, 2.7))
WITH_ATTIC += box("Room", behind={"roof": ("Surface", "Attic floor", "Shell")})
WITH_ATTIC += box("Attic", behind={"floor": ("Surface", "Room roof", "Shell Back")})
DIMENSIONS = {"model_dimensions": "overall-internal"}


@pytest.fixture
def load(tmp_path):
    def run(model, **tables):
        (tmp_path / "in.idf").write_text(model, "utf-8")
        return envsim.load_building(tmp_path / "in.idf", bridges=tables)

    return run


@pytest.fixture
def written(tmp_path):
    def run(building, mode="all"):
        building.write_idf(tmp_path / "out.idf", mode)
        return (tmp_path / "out.idf").read_bytes()

    return run


def layer(construction, name, **change):
    return {"constructions": {construction: {"layers": {name: change}}}}


def north(building, column="u_clear_w_per_m2k"):
    return building.envelope().set_index("surface").loc["Room north", column]


def psi(building, kind):
    return building.junctions().query("kind == @kind and type == 'line'")["psi_w_per_mk"].item()


@pytest.mark.parametrize(
    ("change", "resistance"),
    [
        ({"thickness": "200 mm"}, 5),
        ({"thickness": 0}, 0),
        ({"conductivity": 0.025}, 4),
        ({"material": "xps"}, 0.1 / 0.029),
        ({"material": "own", "thickness": 0.05}, 1),
        ({"material": "Block"}, 0.1),
        ({"material": "Batt"}, 2.5),
        # Panels of 1 × 0.9 m on the 8 × 2.7 m wall have 9 upright joints and 4 horizontal ones.
        (
            {"vacuum": {"width": 1, "height": 0.9, "edge_psi": 0.01}, "conductivity": 0.005},
            0.1 / (0.005 + 0.01 * 0.1 * (9 * 2.7 + 4 * 8) / 21.6),
        ),
    ],
)
def test_a_changed_layer_reaches_the_table_and_the_engine(
    load, written, tmp_path, change, resistance
):
    own = {"own": {"conductivity": 0.05, "density": 40, "specific_heat": 1000}}
    building = load(room(), materials=own, **layer("shell", "WOOL", **change))
    assert north(building) == pytest.approx(1 / (0.27 + resistance), rel=1e-5)
    content = written(building, "none") + b"Output:Constructions, Constructions;"
    errors, rows = run_engine(content, tmp_path / "run", days=1)
    (used,) = (one[3] for one in objects(content) if one[1:2] == ["ROOM NORTH"])
    assert "0 Severe" in errors
    assert conductances(rows)[used] == pytest.approx(1 / (0.1 + resistance), rel=0.001)


def test_a_massless_layers_first_thickness_is_its_size_and_a_later_one_a_change(load, written):
    path, fixed = "constructions.Light.layers.Batt.thickness", 0.17 + 0.2 + 0.18
    sized = load(LIGHT, **layer("Light", "Batt", thickness=0.1))
    assert north(sized) == pytest.approx(1 / (fixed + 2.5))
    assert written(sized, "none") == LIGHT.encode()
    assert north(sized.with_values({path: 0.2})) == pytest.approx(1 / (fixed + 5))
    assert north(sized.with_values({path: 0.2}).with_values({path: 0.05})) == pytest.approx(
        1 / (fixed + 1.25)
    )
    with pytest.warns(envsim.EnvsimWarning, match="only its size.*keeps its 2.5"):
        assert north(load(LIGHT).with_values({path: 0.2})) == pytest.approx(1 / (fixed + 2.5))


def test_a_frame_costs_what_it_does_in_a_building_and_brings_its_mass(
    load, written, cabin, tmp_path
):
    framed = cabin.with_values({"constructions.wall.layers.wool.frame": STUD}).envelope("studs")
    expected = framed.set_index("surface").loc["north", "delta_u_studs_w_per_m2k"]
    massless = room().replace("Shell, Wool", "Shell, Batt")
    for model, name in ((room(), "Wool"), (massless, "Batt")):
        building = load(model, **layer("Shell", name, thickness=0.1, frame=STUD))
        assert north(building, "delta_u_studs_w_per_m2k") == pytest.approx(expected, rel=1e-6)
        content = written(building, "studs")
        added = building.envelope("studs").eval("delta_u_studs_w_per_m2k * area_m2").sum()
        assert total_ua(content) - total_ua(model.encode()) == pytest.approx(added, rel=1e-6)
    # A C of 100 × 50 × 10 × 1.5 mm has 321 mm² of steel in each 600 × 100 mm.
    copy = next(one for one in objects(content) if one[0] == "MATERIAL" and "BATT" in one[1])
    assert float(copy[5]) == pytest.approx(7800 * 321 / 60_000, rel=0.01)
    assert "0 Severe" in run_engine(content, tmp_path / "run", days=1)[0]


@pytest.mark.parametrize(
    ("old", "new", "sign"),
    [("Wool", "Studs 16 OC", "its name has 'Stud'"), ("0.1, 0.04", "0.1, 0.08", "0.08 W")],
)
def test_a_layer_that_looks_framed_already_is_doubted(load, old, new, sign):
    building = load(room().replace(old, new), **layer("Shell", "1", frame=STUD))
    with pytest.warns(envsim.EnvsimWarning, match=f"may hold one already.*{sign}"):
        building.envelope("none")


@pytest.mark.parametrize("side", ["Shell", "Shell Back"])
def test_a_change_to_either_side_of_a_ceiling_reaches_both(load, written, tmp_path, side):
    building = load(WITH_ATTIC, **layer(side, "Wool", thickness=0.2))
    ceiling = building.envelope().set_index("surface").loc["Room roof"]
    assert ceiling["u_clear_w_per_m2k"] == pytest.approx(1 / 5.3)
    errors, _ = run_engine(written(building), tmp_path / "run", days=1)
    assert "0 Severe" in errors and "reverse order" not in errors


def test_changes_to_both_sides_of_a_ceiling_add_up_and_may_not_contradict(load):
    front = load(WITH_ATTIC, **layer("Shell", "Wool", conductivity=0.02))
    both = front.with_values({"constructions.Shell Back.layers.Wool.thickness": 0.2})
    ceiling = both.envelope().set_index("surface").loc["Room roof"]
    assert ceiling["u_clear_w_per_m2k"] == pytest.approx(1 / 10.3)
    with pytest.raises(envsim.InputError, match="thickness: differs from that in 'Shell Back'"):
        both.with_values({"constructions.Shell.layers.Wool.thickness": 0.3}).envelope()


def test_doors_and_masses_follow_and_a_second_injection_undoes_it_all(load, written, tmp_path):
    model = room() + "InternalMass, furniture, Shell, Room, , 10;\n"
    model += "Door, door, Shell, Room west, 1, 1, 0.1, 1, 2;\n\n"
    content = written(load(model, **layer("Shell", "Wool", thickness=0.2)))
    users = [one[2] for one in objects(content) if one[0] in ("INTERNALMASS", "DOOR")]
    assert len(users) == 2 and all("ENVSIM" in name for name in users)
    with pytest.warns(envsim.EnvsimWarning, match="earlier injection"):
        envsim.inject(tmp_path / "out.idf", {}, tmp_path / "back.idf")
    assert (tmp_path / "back.idf").read_text() == model


def test_names_with_dots_can_be_varied(load):
    model = room().replace("Shell,", "Wall 1.5,").replace("Wool", "Wool 0.1m")
    changed = load(model).with_values({"constructions.wall 1.5.layers.Wool 0.1m.thickness": 0.2})
    assert north(changed) == pytest.approx(1 / 5.27)


def test_any_field_can_be_set_and_no_other_byte_moves(load, written):
    values = {
        "idf.ZoneInfiltration:DesignFlowRate.Leaks v1.2.Air Changes per Hour": 0.5,
        "idf.zoneinfiltration:designflowrate.*.constant_term_coefficient": "0,9",
        "idf.Timestep.number_of_timesteps_per_hour": 6,
        "idf.Building.terrain": "city",
        "idf.Material.Wool.thickness": "150 mm",
        "idf.BuildingSurface:Detailed.Room roof.construction_name": "light",
    }
    expected = LEAKY.replace("Hour;", "Hour, , , , 0.5, 0.9;").replace("Timestep, 4", "Timestep, 6")
    expected = expected.replace("Suburbs", "City").replace("Rough, 0.1, 0.04", "Rough, 0.15, 0.04")
    building = load(LEAKY).with_values(values)
    assert written(building).decode() == expected.replace("roof, Shell", "roof, Light")
    assert north(building) == pytest.approx(1 / (0.27 + 3.75))


def test_a_repeated_field_is_set_by_its_number(load):
    path = "idf.BuildingSurface:Detailed.Room north.vertex_{}_z_coordinate"
    taller = load(room()).with_values({path.format(1): 3, path.format(4): 3})
    assert taller.envelope("none").set_index("surface").loc["Room north", "area_m2"] == 24


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"idf.Materal.Wool.thickness": 1}, "Did you mean 'Material'"),
        ({"idf.Material.Wol.thickness": 1}, "Did you mean 'Wool'"),
        ({"idf.Material.Wool.thicknes": 1}, "Did you mean 'thickness'"),
        ({"idf.Material.thickness": 1}, "there are several"),
        ({"idf.Material.Wool.thickness": 0}, "Give above 0"),
        ({"idf.Material.Wool.thickness": "thick"}, "not a number"),
        ({"idf.Material.Wool.roughness": "ruff"}, "unknown choice"),
        ({"idf.Timestep.number_of_timesteps_per_hour": 4.5}, "whole number"),
        ({"idf.Building.test.name": "a; Zone, b"}, "would end the field"),
        ({"idf.BuildingSurface:Detailed.*.construction_name": "Lite"}, "Did you mean 'Light'"),
        ({"constructions.Shel.layers.Wool.thickness": 0.1}, "Did you mean 'Shell'"),
        ({"constructions.Shell.layers.Wol.thickness": 0.1}, "Did you mean 'Wool'"),
        ({"constructions.Shell.layers.Wool.thickness": 150}, 'Write "150 mm"'),
        ({"constructions.Shell.layers.Wool.material": "epz"}, "Did you mean 'eps'"),
    ],
)
def test_a_bad_path_or_value_is_refused_with_the_fix(load, values, message):
    with pytest.raises(envsim.InputError, match=message):
        load(room()).with_values(values).envelope()


def test_what_a_copy_would_lose_is_not_changed(load):
    melting = room() + "MaterialProperty:PhaseChange, Wool, 0, -20, 0.1, 22, 18260;"
    with pytest.raises(envsim.InputError, match=r"special properties.*\[idf\]"):
        load(melting, **layer("Shell", "Wool", thickness=0.2)).envelope()
    with pytest.raises(envsim.InputError, match=r"layers\.Batt: .*no thickness. Add thickness"):
        load(LIGHT, **layer("Light", "Batt", frame=STUD)).envelope()
    with pytest.warns(envsim.EnvsimWarning, match="no surface has the construction 'Light'"):
        load(room(), **layer("Light", "Block", thickness=0.2)).envelope()


def test_a_computed_corner_has_the_textbook_shape_factor_in_any_dimensions(load):
    solid = room().replace("Shell, Wool, Block", "Shell, Block, Block")
    tables = {"u_values": "surface-to-surface", "psi": {"corner": "computed"}}
    with pytest.warns(envsim.EnvsimWarning, match="State model_dimensions"):
        assert psi(load(solid, **tables), "corner") == pytest.approx(0.559, rel=0.01)
    outside = load(solid, **tables, model_dimensions="external")
    assert psi(outside, "corner") == pytest.approx(0.559 - 2, rel=0.005)


def two_storeys(order=1):
    down = box("Down", behind={"roof": ("Surface", "Up floor", "Shell")})
    up = box("Up", behind={"floor": ("Surface", "Down roof", "Shell Back")})
    return head() + zone("Down") + zone("Up", origin=(0, 0, 2.7)) + "".join([down, up][::order])


def test_a_floor_is_drawn_the_right_way_up_whichever_storey_comes_first(load, tmp_path):
    def drawn(order):
        building = load(two_storeys(order), psi={"wall_floor": "computed"}, **DIMENSIONS)
        (path,) = building.write_details(tmp_path / str(order))
        return tomllib.loads(path.read_text("utf-8"))["shapes"]

    assert drawn(1) == drawn(-1)


def test_internal_dimensions_give_a_floors_edge_the_wall_behind_it(load):
    model = two_storeys()
    overall, internal = (
        psi(load(model, psi={"wall_floor": "computed"}, model_dimensions=system), "wall_floor")
        for system in ("overall-internal", "internal")
    )
    assert internal - overall == pytest.approx(0.2 / 2.77)


@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
def test_a_ceiling_is_drawn_the_same_from_whichever_side_the_model_gives_it(load):
    faces = box_faces()
    model = head() + zone("Room") + zone("Attic", heated=False, origin=(0, 0, 2.7))
    model += box("Room", {side: faces[side] for side in faces if side != "roof"})
    model += box("Attic", behind={"floor": ("Zone", "Room", "Shell Back")})
    one, other = (load(m, psi={"wall_roof": "computed"}, **DIMENSIONS) for m in (model, WITH_ATTIC))
    assert psi(one, "wall_roof") == psi(other, "wall_roof")


def test_details_and_detail_files_serve_a_bridges_file(load, tmp_path):
    computed = load(room(), psi={"wall_roof": "computed"}, **DIMENSIONS)
    strip = {"material": "aerogel", "thickness": 0.02, "width": 0.6}
    assert psi(computed.with_values({"details.wall_roof.strip": strip}), "wall_roof") < psi(
        computed, "wall_roof"
    )
    (path,) = computed.write_details(tmp_path / "own" / "details")
    tables = {"psi": {"wall_roof": f"details/{path.name}"}, **DIMENSIONS}
    bridges = write_toml(tmp_path / "own" / "bridges.toml", tables)
    from_file = envsim.load_building(tmp_path / "in.idf", bridges=bridges)
    assert psi(from_file, "wall_roof") == psi(computed, "wall_roof")


def test_junctions_that_cannot_be_drawn_are_listed_with_their_lengths(load, tmp_path):
    load(LIGHT)
    tables = {"bridge_values": "computed", "psi": {"corner": 0.1}, **DIMENSIONS}
    message = r"(?s)add no loss.*28.0 m of wall_roof, 28.0 m of wall_ground.*'Gap' has no thickness"
    with pytest.warns(envsim.EnvsimWarning, match=message):
        done = envsim.inject(tmp_path / "in.idf", tables, tmp_path / "out.idf")
    row = done.junctions.query("kind == 'wall_roof'").iloc[0]
    assert (row["source"], row["length_m"]) == ("cannot be drawn", 28)
    assert done.without_value["psi"] == ["wall_roof", "wall_ground"]
    assert done.added_w_per_k == pytest.approx(1.08)


def test_a_draft_runs_as_written_and_shows_its_guesses(command, tmp_path):
    (model := tmp_path / "light.idf").write_text(LIGHT.replace("Batt", 'Batt "R" #2'))
    assert command("draft", model)[0] == 0
    text = (bridges := tmp_path / "light.toml").read_text("utf-8")
    assert '# wall_roof = "computed"  # 28.0 m' in text
    layers = tomllib.loads(text)["constructions"]["Light"]["layers"]
    assert layers == {"Gap": {"thickness": "25 mm"}, 'Batt "R" #2': {"thickness": "100 mm"}}
    status, printed, complaints = command("envelope", model, bridges)
    assert status == 0 and printed.count(" computed  ") == 5
    assert not complaints and 'Batt "R" #2 is insulation, Block is structure' in printed


def test_a_model_is_checked_against_a_code_with_its_own_volume(load, command, tmp_path):
    code = {"name": "kenak", "zone": "B", "category": "new"}
    result = load(room(), check={"code": code}, delta_u={"Shell": 0.2}).check()
    wall = result.table.query("subject == 'Room north'")
    assert wall["value"].tolist() == pytest.approx([1 / 2.77, 1 / 2.77 + 0.2])
    assert wall["passed"].tolist() == [True, False]
    assert f"A/V = {171.6 / 129.6:.2f}" in " ".join(result.notes)
    bridges = write_toml(tmp_path / "b.toml", {"delta_u": {"Shell": 0.2}, "check": {"code": code}})
    assert command("check", tmp_path / "in.idf", bridges)[0] == 1


def test_what_has_no_known_u_is_named_and_leaves_no_mean(load):
    model = head() + zone("Room") + box("Room", behind={"floor": ("GroundFCfactorMethod", "", "F")})
    building = load(model + "Construction:FfactorGroundFloor, F, 0.5, 48, 28;")
    result = building.check({"code": {"name": "kenak", "zone": "B", "category": "new"}})
    assert "Not checked, as their U is not known: F." in result.notes[0]
    assert "envelope" not in set(result.table["subject"])
    assert building.envelope()["ua_w_per_k"].isna().sum() == 1


def walls_alone():
    others = {"roof": ("Outdoors", "", "Light"), "floor": ("Ground", "", "Shell Back")}
    return head() + zone("Room") + box("Room", behind=others)


@pytest.mark.parametrize(
    ("criterion", "added"), [({}, 0.1 * 10.8 / 75.6), ({"criterion": "each-surface"}, 0.1 / 6)]
)
def test_sizing_reaches_the_area_weighted_u_or_that_of_each_surface(load, criterion, added):
    sizing = {"construction": "Shell", "layer": "Wool", "target": 0.2, **criterion}
    sized = load(walls_alone(), psi={"corner": 0.1}).check({"sizing": sizing}).sizing
    assert sized.exact_m == pytest.approx(0.04 * (1 / (0.2 - added) - 0.27), abs=1e-6)


def test_uprating_recomputes_the_bridges(load):
    tables = layer("Shell", "Wool", frame=STUD) | {"psi": {"corner": "computed"}, **DIMENSIONS}
    building = load(walls_alone(), **tables)
    sizing = {"construction": "Shell", "layer": "Wool", "target": 0.3}
    exact = building.check({"sizing": sizing}).sizing.exact_m
    uprated = building.with_values({"constructions.Shell.layers.Wool.thickness": exact})
    walls = uprated.envelope().query("construction == 'Shell'")
    assert walls["ua_w_per_k"].sum() / walls["area_m2"].sum() == pytest.approx(0.3, abs=0.001)
    assert north(uprated, "delta_u_studs_w_per_m2k") < north(building, "delta_u_studs_w_per_m2k")


def test_a_study_needs_no_bridges_file_and_varies_a_field(load, tmp_path):
    load(LEAKY.replace("Room, Heat, Air", "Room, On, Air") + "Schedule:Constant, On, , 1;")
    key = "idf.ZoneInfiltration:DesignFlowRate.Leaks v1.2.air_changes_per_hour"
    results = envsim.Study(tmp_path / "in.idf", "chicago", vary={key: [0, 1]}).run()
    assert (results.table[key].tolist(), results.manifest["varied"][key]) == ([0, 1], "1/h")
    # 129.6 m³/h of air at 0.34 Wh/(m³·K), over Chicago's 3,900 K·d to 20 °C.
    assert results.table["heating_kwh"].diff()[1] == pytest.approx(129.6 * 0.34 * 93.6, rel=0.1)


@pytest.mark.slow
def test_designs_and_samples_serve_an_idf(load, tmp_path):
    designs = {"thick": layer("Shell", "Wool", thickness=0.2), "plain": {}}
    building = load(room(), designs=designs)
    assert building.designs == ["thick", "plain"]
    assert north(building.with_design("thick")) == pytest.approx(1 / 5.27)
    sample = {"method": "sobol", "count": 2, "ranges": {"idf.Material.Block.thickness": [0.1, 0.2]}}
    study = envsim.Study(building, "chicago", vary={"design": ["thick", "plain"]}, sample=sample)
    table = study.run().table.set_index("design")
    assert table.loc["thick", "heating_kwh"].max() < table.loc["plain", "heating_kwh"].min()


@pytest.mark.slow
def test_the_shipped_sweep_has_bridges_that_follow_and_a_report_with_isotherms(tmp_path):
    results = envsim.load_study(STUDIES / "own-model" / "insulation.toml").run(tmp_path / "out")
    key = "constructions.Exterior Wall.layers.EPS.thickness"
    heating = results.table.pivot(index=key, columns="bridges", values="heating_kwh")
    assert heating["all"].is_monotonic_decreasing
    assert (heating["all"] - heating["none"]).is_monotonic_decreasing
    charts = [path.name for path in (tmp_path / "out" / "charts" / "details").glob("*.svg")]
    assert "Calculation sheets" in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert any("studs" in name for name in charts) and any("wall-roof" in name for name in charts)


@needs_shared
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
@pytest.mark.parametrize("name", ["v9.6_honeybee_shoebox", "v25.2_doe_small_office"])
def test_real_models_take_their_drafts_and_gain_what_is_listed(name, tmp_path):
    model = SHARED / "idf" / f"{name}.idf"
    done = envsim.inject(model, envsim.draft(model, tmp_path / "b.toml"), tmp_path / "out.idf")
    assert set(done.junctions["source"]) == {"computed"}
    gained = total_ua((tmp_path / "out.idf").read_bytes()) - total_ua(model.read_bytes())
    assert gained == pytest.approx(done.junctions["loss_w_per_k"].sum(), rel=0.001)
