"""Every key of every schema changes a result or is named, and a thousandfold value is noticed.

A new key needs nothing here if it is a number, a flag or a choice in a table that a sample has.
Any other must be stated in a file of `samples/`.
"""

import pytest

from envsim.details.draw.options import JunctionOptions
from envsim.details.kinds.catalogue import StatedOptions
from envsim.study.define.schema import Outputs, StudyFile, Variations
from tests.keys.outcomes import lay_out_folder
from tests.keys.walk import NAMES, SILENT, Sample, effect_of
from validation.keys import all_schemas, own_keys

# Why a key may change nothing in some file, and draw no warning. The manual lists these kinds.
MAY_BE_IDLE = {
    "is a label, or only changes what is shown": "name source units show cladding_support",
    "is a fact that only some commands or junctions need": (
        "vapour_factor vapour_thickness LayerSpec.thickness dimensions model_dimensions "
        "DetailMaterial.density DetailMaterial.specific_heat direction size_on "
        "GroundSpec.area GroundSpec.perimeter facing_up facing_down "
        "VacuumPanel.width VacuumPanel.height added"
    ),
    "confirms what is found without it": (
        "structure LayerSpec.insulation LayerChange.insulation tracks behind_insulation ridge "
        "OpeningSpec.storey OpeningSpec.blinds built_as unit at Detail.inside bridge_values "
        "BridgesFile.heated carry_on exposed_edge"
    ),
    "is a rule for a case that may not arise": (
        "junction_tolerance hairline max_unknowns widest_gap existing_bridges Explore.tolerance "
        "folding MethodSpec.specific_heat criterion ground_u cheap_runs"
    ),
    "cancels out beside a stated conductivity": "punctured solid_conductivity extinction",
}
# Why a thousand times a key's value may still be right.
HAS_NO_SCALE = {
    "a board's, a thousand times over, is a membrane's": "vapour_factor vapour_thickness",
    "may be the price of anything": "fixed per_unit",
    "a sample may be of any size": "Sample.count",
    "air may reach as far as it likes": "at ShapeSpec.box",
}
# Tables that only check a part of another's keys again.
STANDS_IN = {Variations: StudyFile, Outputs: StudyFile}


def is_listed(key, reasons):
    listed = " ".join(reasons.values()).split()
    return key.name in listed or f"{key.schema.__name__}.{key.name}" in listed


@pytest.fixture
def folder(tmp_path, monkeypatch):
    lay_out_folder(tmp_path)
    monkeypatch.chdir(tmp_path)


def test_the_samples_give_every_key_another_value():
    tried = {
        (key.schema, key.name)
        for name in NAMES
        for key in Sample(name).keys
        if list(key.other_values())
    }
    untried = []
    for schema in all_schemas().values():
        host = (
            StatedOptions if issubclass(schema, JunctionOptions) else STANDS_IN.get(schema, schema)
        )
        of_schema = {name for table, name in tried if issubclass(table, host)}
        untried += [f"{schema.__name__}.{key}" for key in own_keys(schema) if key not in of_schema]
    assert untried == []


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_each_key_changes_a_result_or_is_named(name, folder):
    sample = Sample(name)
    before = sample.outcome()
    assert before.refusal == "" and "nothing uses" not in " ".join(before.warnings)
    # A table counts through its own keys, which are walked too.
    keys = [key for key in sample.keys if not key.holds_tables and not is_listed(key, MAY_BE_IDLE)]
    assert [key.path for key in keys if effect_of(sample, before, key) == SILENT] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_a_number_a_thousand_times_too_large_is_noticed(name, folder):
    sample = Sample(name)
    before = sample.outcome()
    unnoticed = []
    for key in (key for key in sample.keys if not is_listed(key, HAS_NO_SCALE)):
        if (value := key.thousandfold()) is not None:
            after = sample.outcome(key, value)
            if not (after.refusal or set(after.warnings) - set(before.warnings)):
                unnoticed.append(key.path)
    assert unnoticed == []
