"""Expected values are those that Manolitsis (2015) quotes for fumed silica."""

import pytest

from envsim.layers.vacuum import VacuumPanel, centre_conductivity


@pytest.mark.parametrize(
    ("panel", "expected", "within"),
    [
        ({}, 0.004, 0.0003),
        ({"pressure": "10 mbar"}, 0.004, 0.0005),
        ({"pressure": "100 mbar"}, 0.008, 0.001),
        ({"age": 25}, 0.008, 0.001),
        ({"punctured": 1}, 0.020, 0.001),
    ],
)
def test_conductivity_of_the_core(panel, expected, within):
    assert centre_conductivity(VacuumPanel(**panel)) == pytest.approx(expected, abs=within)


def test_film_ages_faster_than_laminate_from_the_declared_value():
    film, laminate = (
        [centre_conductivity(VacuumPanel(envelope=envelope, age=age), 0.007) for age in (0, 25, 50)]
        for envelope in ("metallised-film", "aluminium-laminate")
    )
    assert film[0] == laminate[0] == pytest.approx(0.007)
    assert 0.007 < laminate[1] < laminate[2] < film[1] < film[2]


def test_a_punctured_share_is_an_area_weighted_mean():
    none, tenth, whole = (
        centre_conductivity(VacuumPanel(punctured=share)) for share in (0, 0.1, 1)
    )
    assert tenth == pytest.approx(0.9 * none + 0.1 * whole)
