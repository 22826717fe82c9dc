"""Generated models, on the real engine."""

import eppy.modeleditor
import pytest

import envsim
from envsim.energyplus import engine
from envsim.idf.objects.engine_layers import engine_layers
from envsim.layers.layers import Layer
from tests.support.engine import conductances, run_engine
from tests.support.files import L_SHAPE, STUD, WINDOW
from validation.house import house


def engine_report(building, tmp_path, bridges="all"):
    building.write_idf(tmp_path / "model.idf", bridges, weather="chicago")
    errors, rows = run_engine((tmp_path / "model.idf").read_bytes(), tmp_path / "run", days=2)
    assert "Completed Successfully-- 0 Warning; 0 Severe" in errors, errors
    return rows


@pytest.mark.parametrize("folding", ["all-layers", "insulation", "dynamic"])
def test_the_engine_reports_each_folded_construction_at_its_target(folding, tmp_path):
    building = house().with_values(
        {
            "method.folding": folding,
            "method.bridge_values": "computed" if folding == "dynamic" else "given",
        }
    )
    mode = "studs" if folding == "dynamic" else "all"
    reported = conductances(engine_report(building, tmp_path, mode))
    used = {
        one.Name: one.Construction_Name.upper()
        for one in building.to_idf(mode).idfobjects["BuildingSurface:Detailed"]
    }
    for surface, target in building.envelope(mode)[["surface", "u_total_w_per_m2k"]].to_numpy():
        slab = 0.15 / 2.3 if surface == "floor" else 0
        assert reported[used[surface]] == pytest.approx(1 / (1 / target + slab), rel=0.001)


def test_to_idf_is_an_eppy_model_that_takes_any_object(cabin):
    model = cabin.to_idf()
    model.newidfobject("PEOPLE", Name="someone")
    assert isinstance(model, eppy.modeleditor.IDF)
    assert sum(one.area for one in model.idfobjects["BuildingSurface:Detailed"]) == pytest.approx(
        171.6
    )


@pytest.mark.parametrize("name", ["Wool, 035; !new", "Πετροβάμβακας"])
def test_any_name_reaches_the_engine_safely(cabin, tmp_path, name):
    layers = [{"name": name, "material": "wool", "thickness": 0.1}]
    building = cabin.with_values(
        {"zones": {name: {"heated": True}}, "constructions.wall.layers": layers}
    )
    assert conductances(engine_report(building, tmp_path, "none"))["SOUTH LAYERS"] == 0.4


@pytest.mark.filterwarnings("ignore:.*no ψ is given")
def test_a_building_with_everything_runs_cleanly(cabin, tmp_path):
    zones = {
        "down": {"storeys": [1]},
        "up": {"storeys": [2]},
        "attic": {"storeys": [3], "heated": False},
    }
    geometry = {
        "footprint": L_SHAPE,
        "storey_heights": [2.7, 2.7, 1],
        "orientation": 30,
        "partitions": [{"start": [2, 0], "end": [2, 8]}],
    }
    changes = {
        "geometry": geometry,
        "zones": zones,
        "ground.temperature": None,
        "constructions.wall.layers.wool.frame": STUD,
    }
    openings = [WINDOW, {"on": "west", "glazing": "double", "ratio": 0.2}]
    assert (
        len(
            conductances(
                engine_report(cabin.with_values(changes | {"openings": openings}), tmp_path)
            )
        )
        > 5
    )


def test_layers_beyond_the_engines_limits_keep_resistance_and_heat_capacity():
    layers = (
        Layer("steel", 0.001, 2e-5, 7800, 450),
        *(Layer("a", 0.01, 0.1 * n, 100, 50 * n) for n in range(1, 13)),
    )
    merged = engine_layers(layers)
    assert len(merged) == 10 and min(layer.specific_heat for layer in merged) >= 100
    for what in ("resistance", "heat_capacity"):
        assert sum(getattr(a, what) for a in merged) == pytest.approx(
            sum(getattr(a, what) for a in layers)
        )


@pytest.mark.slow
def test_operation_and_a_steel_sheet_change_the_load_as_physics_says(cabin):
    night = {
        "schedules": {"day": {"weekday": [0] * 7 + [1] * 16 + [0]}},
        "operation.comfort_schedule": "day",
    }
    sheet = [
        {"material": "steel", "thickness": 0.001},
        {"material": "wool", "thickness": 0.1},
        {"material": "block", "thickness": 0.1},
    ]
    cases = {
        "base": {},
        "aired": {"operation.ventilation.air_changes": 1},
        "recovered": {"operation.ventilation": {"air_changes": 1, "heat_recovery": 0.75}},
        "gains": {"operation.gains": [{"power": 100}]},
        "setback": {"operation.heating_setback": 15},
        "sheet": {"constructions.wall.layers": sheet},
    }
    study = envsim.Study(
        cabin.with_values(night), "chicago", cases=[{"name": name, **cases[name]} for name in cases]
    )
    heating = study.run().table.set_index("name")["heating_kwh"]
    more = heating - heating["base"]
    # 129.6 m³/h of air at 0.34 Wh/(m³·K), over Chicago's 3,900 K·d to 20 °C.
    assert more["aired"] == pytest.approx(129.6 * 0.34 * 3900 * 24 / 1000, rel=0.1)
    assert more["recovered"] == pytest.approx(more["aired"] / 4, rel=0.05)
    assert -876 < more["gains"] < -400 and more["setback"] < -50
    assert abs(more["sheet"]) < 0.01 * heating["base"]


def test_no_engine_is_refused_with_the_way_out(monkeypatch, tmp_path):
    with pytest.raises(envsim.InputError, match="--engine: no EnergyPlus engine"):
        engine.find_engine(tmp_path)
    monkeypatch.setattr(engine, "_bundled", lambda: None)
    monkeypatch.setattr(engine, "_USUAL_FOLDERS", [tmp_path])
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(envsim.InputError, match="Install EnergyPlus"):
        engine.find_engine()
