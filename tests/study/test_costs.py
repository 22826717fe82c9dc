"""Costs, payback and carbon, against hand calculations by EN 15459-1."""

import math
import re

import pytest

import envsim
from envsim.api.building import file_of
from envsim.report.factors import Factors
from envsim.report.page.design_findings import break_even
from envsim.report.page.findings import findings
from envsim.study.costs.appraisal import present_value_factor
from envsim.study.costs.quantities import items_of
from envsim.study.costs.schema import Costs, Price
from tests.study.test_every_input import THICKNESS, said
from tests.support.files import CABIN, WINDOW, write_toml
from tests.support.models import BRIDGES, room

pytestmark = pytest.mark.filterwarnings("ignore::envsim.EnvsimWarning")
ENERGY = {"heating": {"price": 0.12, "efficiency": 0.8}, "cooling": {"price": 0.3, "efficiency": 3}}
COSTS = ENERGY | {"materials": {"wool": {"per_m3": 100}}}
# The cabin's walls without their window, and its roof with its floor [m²].
WALLS, FLAT = 28 * 2.7 - 2, 96
# (1 − 1.03⁻³⁰)/0.03
ANNUITY = 19.600441
BLOCK, BOARD = ({"material": name, "thickness": 0.1} for name in ("block", "eps"))


@pytest.fixture
def house(tmp_path):
    designs = {"base": {}, "tight": {"psi.wall_roof": 0.1}, "other": {"psi.corner": 0}}
    return write_toml(tmp_path / "house.toml", CABIN | {"openings": [WINDOW], "designs": designs})


def run(house, costs=COSTS, **fields):
    fields.setdefault("vary", {THICKNESS: [0.1, 0.2]})
    return envsim.Study(house, "chicago", costs=costs, **fields).run()


@pytest.mark.parametrize(
    ("price", "factor"),
    [
        ({}, 1),
        ({"life": 20}, 1 + 1.03**-20 - 0.5 * 1.03**-30),
        ({"life": 50}, 1 - 0.4 * 1.03**-30),
        ({"life": 15}, 1 + 1.03**-15),
        ({"maintenance": "2 %"}, 1 + 0.02 * ANNUITY),
    ],
)
def test_replacements_residual_value_and_maintenance_by_hand(price, factor):
    assert present_value_factor(Price(fixed=1, **price), Costs()) == pytest.approx(factor)


def test_global_cost_and_payback_by_hand(house):
    base, thick = run(house).table.to_dict("records")
    bills = [0.15 * one["heating_kwh"] + 0.1 * one["cooling_kwh"] for one in (base, thick)]
    extra, saving = 100 * 0.1 * WALLS, bills[0] - bills[1]
    assert base["investment"] == pytest.approx(100 * 0.1 * (WALLS + FLAT))
    assert thick["global_cost"] == pytest.approx(base["investment"] + extra + ANNUITY * bills[1])
    assert thick["simple_payback_years"] == pytest.approx(extra / saving)
    # The annuity's formula, solved for its years. envsim is linear within the last year.
    years = -math.log(1 - 0.03 * extra / saving) / math.log(1.03)
    assert thick["discounted_payback_years"] == pytest.approx(years, abs=0.005)
    assert math.isnan(base["simple_payback_years"])


def test_maintenance_comes_off_the_yearly_saving_in_both_paybacks(house):
    costs = ENERGY | {"materials": {"wool": {"per_m3": 100, "maintenance": "2 %"}}}
    base, thick = run(house, costs).table.to_dict("records")
    extra = 100 * 0.1 * WALLS
    saving = base["energy_cost_per_year"] - thick["energy_cost_per_year"] - 0.02 * extra
    assert thick["simple_payback_years"] == pytest.approx(extra / saving)
    years = -math.log(1 - 0.03 * extra / saving) / math.log(1.03)
    assert thick["discounted_payback_years"] == pytest.approx(years, abs=0.005)


def test_escalation_and_carbon_by_hand(house):
    costs = {
        "heating": {"price": 0.1, "escalation": "3 %", "carbon": 0.2, "efficiency": 0.8},
        "materials": {"wool": {"per_m3": 0, "life": 20, "carbon": {"per_m3": 50}}},
    }
    row = run(house, costs).table.iloc[0]
    # A price that rises at the discount rate weighs the same in every year.
    assert row["global_cost"] == pytest.approx(30 * 0.1 * row["heating_kwh"] / 0.8)
    assert row["embodied_carbon_kg"] == pytest.approx(2 * 50 * 0.1 * (WALLS + FLAT))
    assert row["operating_carbon_kg"] == pytest.approx(30 * 0.2 * row["heating_kwh"] / 0.8)


def test_what_never_pays_has_no_payback_and_the_baseline_is_of_the_same_mode(house):
    dear = ENERGY | {"materials": {"wool": {"per_m3": 1e4}}}
    table = run(house, dear, vary={THICKNESS: [0.1, 0.2], "bridges": ["none", "all"]}).table
    assert table["simple_payback_years"].notna().tolist() == [False, False, True, True]
    assert table["discounted_payback_years"].isna().all()


def test_each_kind_of_price_is_charged_on_its_own_quantity(house):
    costs = ENERGY | {
        "materials": {"block": {"per_m2": 1}},
        "glazing": {"double": {"per_m2": 1}},
        "designs": {"tight": {"fixed": 1, "per_m2": 1, "per_m": 1, "along": "wall_roof"}},
        "details": {"corner": {"strip": {"per_m": 1}}},
        "values": {"operation": {"heating_setpoint": {"per_unit": 1}}},
        "floor_area": {"per_m2": 1},
    }
    strip = {"material": "wool", "thickness": 0.02, "width": 0.3}
    fixed = {"design": "tight", "details.corner.strip": strip}
    items = run(house, costs, set=fixed, vary={}).costs
    assert dict(zip(items["item"] + " " + items["unit"], items["quantity"], strict=True)) == (
        pytest.approx(
            {
                "materials.block m²": WALLS + FLAT,
                "glazing.double m²": 2,
                "details.corner.strip m": 4 * 2.7,
                "designs.tight ": 1,
                "designs.tight m²": 48,
                "designs.tight m": 28,
                "values.operation.heating_setpoint units": 20,
                "floor_area m²": 28 * 0.2,
            }
        )
    )


@pytest.mark.parametrize(("own", "lengths"), [({}, [6]), ({"sill": {"lap": {"per_m": 2}}}, [4, 2])])
def test_heads_and_sills_take_the_jambs_price_unless_they_have_their_own(house, own, lengths):
    """The window is 2 m wide and 1 m high."""
    costs = ENERGY | {"details": {"jamb": {"lap": {"per_m": 1}}, **own}}
    items = run(house, costs, set={"details.jamb.lap": 0.03}, vary={}).costs
    assert list(items["quantity"]) == pytest.approx(lengths)


def test_an_idf_is_priced_by_its_own_names(tmp_path):
    (model := tmp_path / "room.idf").write_text(room())
    vary = {"constructions.Shell.layers.Wool.thickness": [0.1, 0.2]}
    table = run(model, bridges=BRIDGES, vary=vary).table
    assert table["investment"].tolist() == pytest.approx([1716, 3432])


@pytest.mark.parametrize(
    ("costs", "vary", "warning"),
    [
        (ENERGY, {THICKNESS: [0.1, 0.2]}, f"no price follows {THICKNESS}, materials.wool"),
        (COSTS, {"glazing.double.u_value": [1, 2]}, "no price follows glazing.double.u_value,"),
        (
            COSTS | {"designs": {"tight": {"fixed": 1}}},
            {"design": ["base", "tight", "other"]},
            "no price follows design = other,",
        ),
        (COSTS | {"glazing": {"doubel": {"per_m2": 1}}}, {}, "no variant has any glazing.doubel"),
        ({"heating": {"price": 1}}, {}, "cooling is free"),
        (COSTS, {THICKNESS: [0.1, 0.2], "bridges": ["none", "all"]}, "^(?!.*costs)"),
    ],
    ids=range(6),
)
def test_a_missing_or_idle_price_is_named(house, costs, vary, warning):
    study = envsim.Study(house, "chicago", costs=costs, vary=vary)
    assert re.search(warning, said(study.estimate), re.DOTALL)


@pytest.mark.parametrize("is_priced", [False, True])
@pytest.mark.parametrize(
    "board",
    [
        {"corner.strip": {"material": "xps", "thickness": 0.02, "width": 0.3}},
        {"wall_ground.horizontal_insulation": {"thickness": 0.05, "width": 1}},
        {"wall_roof.thermal_break": {"material": "xps", "thickness": 0.1, "webs.width": 0.1,
                                     "webs.spacing": 1}},
    ],
)  # fmt: skip
def test_an_option_of_several_keys_is_named_once_if_it_has_no_price(house, board, is_priced):
    ((option, keys),) = board.items()
    case = {f"details.{option}.{key}": value for key, value in keys.items()}
    costs = COSTS | {"details": {option: {"per_m": 5}} if is_priced else {}}
    study = envsim.Study(house, "chicago", costs=costs, cases=[{"name": "a"}, case])
    free = re.findall("no price follows (.*), so", said(study.estimate))
    assert free == ([] if is_priced else [f"details.{option}"])


@pytest.mark.parametrize("has_crawl_space", [False, True])
def test_an_option_that_is_charged_where_it_is_not_drawn_is_named(has_crawl_space):
    """The floor's edge is 28 m long, and 12 m of that are the wing's, which has a slab."""
    zones = {
        "house": {"footprint": [[0, 0], [5, 0], [5, 6], [0, 6]]},
        "wing": {"footprint": [[5, 0], [8, 0], [8, 6], [5, 6]]},
    }
    tables = CABIN | {"zones": zones, "ground": {}, "psi": {"wall_ground": "computed"}}
    tables["details"] = {"wall_ground": {"edge_insulation": {"thickness": 0.16}}}
    tables["overrides"] = [{"on": "house", "ground": {"crawl_space": {}}}] * has_crawl_space
    costs = COSTS | {"details": {"wall_ground.edge_insulation": {"per_m": 25}}}
    text = said(envsim.Study(tables, "chicago", costs=costs).estimate)
    found = re.findall("is charged on (.*) m, but drawn on (.*) m", text)
    assert found == [("28.0", "12.0")] * has_crawl_space


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        ({"glazing": {"double": {"per_m3": 1}}}, "glazing.double: give its price as per_m2"),
        ({"discount_rate": 3}, "discount_rate.*too high"),
        ({"designs": {"tight": {"per_m": 1}}}, "along names the junction"),
        ({"details": {"corner.stripe": {"per_m": 1}}}, "Did you mean 'strip'"),
    ],
)
def test_a_price_that_cannot_be_charged_is_refused(house, costs, message):
    with pytest.raises(envsim.InputError, match=f"(?s)costs.*{message}"):
        run(house, costs)


@pytest.mark.parametrize(
    ("limits", "best"),
    [(None, 0.2), ({"wall_thickness": "250 mm"}, 0.1), ({"u_value": {"wall": 0.35}}, 0.4)],
)
def test_the_best_case_keeps_the_limits(house, limits, best):
    costs = ENERGY | {"materials": {"wool": {"per_m3": 150}}}
    results = run(house, costs, limits=limits, vary={THICKNESS: [0.1, 0.2, 0.4]})
    assert results.best[THICKNESS].tolist() == [best]
    assert "cost-optimal design" in findings(Factors(results))[1]


def test_at_their_break_even_price_panels_cost_what_the_best_wall_without_does(tmp_path):
    vip = {"conductivity": 0.007, "density": 200, "specific_heat": 800, "vacuum": {}}
    vip["vacuum"] = {"width": 0.6, "height": 1.0, "edge_psi": 0.005}
    wall = [{"material": "vip", "thickness": 0}, *CABIN["constructions"]["wall"]["layers"]]
    house = write_toml(
        tmp_path / "house.toml",
        CABIN
        | {
            "materials": CABIN["materials"] | {"vip": vip},
            "constructions": CABIN["constructions"] | {"wall": {"layers": wall}},
        },
    )
    cases = [{THICKNESS: 0.1}, {THICKNESS: 0.2}, {"constructions.wall.layers.vip.thickness": 0.02}]

    def at(price):
        materials = {"wool": {"per_m3": 100}, "vip": {"per_m3": price, "life": 40}}
        costs = ENERGY | {"materials": materials, "floor_area": {"per_m2": 200}}
        return run(house, costs, vary={}, cases=cases)

    found = break_even(Factors(at(4000)), "chicago")
    table = at(found["prices"][0][0]).table
    assert table["global_cost"][2] == pytest.approx(table["global_cost"][:2].min())
    assert found["floor_area_m2"] == pytest.approx(
        28 * (table[THICKNESS][found["without"] - 1] - 0.12)
    )


@pytest.mark.parametrize(
    ("changes", "area"),
    [
        # By hand: 28 m of walls, 2.7 m high, and two gables of 6 m by 3 m.
        ({}, 75.6),
        ({"roof.insulated": "rafters"}, 75.6 + 18),
        ({"constructions.wall.layers": [BOARD, BLOCK]}, 75.6 + 18),
        (
            {
                "constructions.gable.layers": [BLOCK, BOARD],
                "surfaces.loft walls.construction": "gable",
            },
            75.6 + 18,
        ),
    ],
)
def test_inside_insulation_ends_at_a_cold_loft_in_prices_and_in_the_model(cabin, changes, area):
    roof = {"shape": "gable", "pitch": 45, "insulated": "ceiling"}
    lined = cabin.with_values({"roof": roof, "constructions.wall.layers": [BLOCK, BOARD]})
    building = lined.with_values(changes)
    (item,) = items_of(Costs(materials={"eps": {"per_m2": 1}}), file_of(building), {})
    assert item.quantity == pytest.approx(area)
    model = building.to_idf()
    materials = model.idfobjects["MATERIAL"]
    boards = {board.Name for board in materials if board.Density < 25}
    simulated = (
        face.area
        for face in model.idfobjects["BUILDINGSURFACE:DETAILED"]
        if boards & set(model.getobject("CONSTRUCTION", face.Construction_Name).obj[2:])
    )
    assert sum(simulated) == pytest.approx(area)
