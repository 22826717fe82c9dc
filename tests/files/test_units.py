import pytest
from hypothesis import given
from hypothesis import strategies as st

from envsim import InputError
from envsim.files.units import FACTORS, to_si


@pytest.mark.parametrize(
    ("typed", "unit", "expected"),
    [
        ("150 mm", "m", 0.15),
        ("6 in", "m", 0.1524),
        (" 1,5CM ", "m", 0.015),
        ("0,035", "W/(m·K)", 0.035),
        ("35 mW/mK", "W/(m·K)", 0.035),
        ("68 °F", "°C", 20),
        ("300 K", "°C", 26.85),
        ("−5", "°C", -5),
        ("80 %", "", 0.8),
    ],
)
def test_units_by_their_definitions(typed, unit, expected):
    assert to_si(typed, unit) == pytest.approx(expected)


@pytest.mark.parametrize(
    "typed", ["nan", float("nan"), float("inf"), "1e999", 10**400, True, "", "5 kg", "1,500", [1]]
)
def test_what_is_no_clear_length_is_refused(typed):
    with pytest.raises(InputError):
        to_si(typed, "m")


@given(
    st.floats(-1e6, 1e6),
    st.sampled_from(
        [(unit, symbol) for unit in FACTORS if unit != "°C" for symbol in FACTORS[unit]]
    ),
    st.sampled_from(".,"),
    st.sampled_from(["", " ", "\u00a0"]),
)
def test_any_number_in_any_unit_scales_by_its_factor(number, units, mark, space):
    unit, symbol = units
    typed = f"{number:.12e}".replace(".", mark) + (space or " " * symbol[0].isdigit()) + symbol
    assert to_si(typed, unit) == pytest.approx(
        number * FACTORS[unit][symbol], rel=1e-11, abs=1e-300
    )


@given(st.text(max_size=12))
def test_any_text_gives_a_finite_number_or_our_error(text):
    try:
        assert abs(to_si(text, "m")) < float("inf")
    except InputError as error:
        assert "Give" in str(error) or "Write" in str(error)
