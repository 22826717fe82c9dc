"""The worked examples of the envelope checks, each to the digits that its source gives."""

from functools import cache

import envsim
from envsim.checks.absolute_humidity import saturation
from envsim.layers.ground import Slab, floor_u
from validation.comparison import STUDIES, Comparison


@cache
def _checked(name: str) -> envsim.CheckResult:
    return envsim.check(STUDIES / "checks" / f"{name}.toml")


def _to_digits(name: str, printed: str, value: float) -> Comparison:
    """Half of the last digit, and a hair for a tie: the ground floor needs exactly 40.55 mm."""
    return Comparison(name, float(printed), value, 0.5005 * 10 ** -len(printed.partition(".")[2]))


def _steady(name: str):
    return _checked(name).sections[0].steady


def layered_walls() -> list[Comparison]:
    layered, wet, ground = (
        _checked(n) for n in ("resistance", "surface-condensation", "ground-floor")
    )
    figures = [
        ("heat-flow [W]", "3850", _steady("heat-flow").heat_flow_w),
        ("interface, flux [W/m²]", "10966", _steady("interface").heat_flux_w_per_m2),
        ("interface [K]", "898.6", _steady("interface").temperatures_c[1] + 273.15),
        ("resistance [m²·K/W]", "1.729", _steady("resistance").resistance_m2k_per_w),
        ("resistance, flux [W/m²]", "9.83", _steady("resistance").heat_flux_w_per_m2),
        (
            "resistance, insulation's share [%]",
            "80",
            100 * layered.sections[0].layers[1]["resistance_share"],
        ),
    ]
    for name, exact, sold in (
        ("wall-sizing", "65.9", "70"),
        ("roof-sizing", "84.7", "90"),
        ("ground-floor", "40.6", "50"),
    ):
        sized = _checked(name).sizing
        figures += [
            (f"{name}, exact [mm]", exact, 1000 * sized.exact_m),
            (f"{name}, sold [mm]", sold, 1000 * sized.rounded_m),
        ]
    surface = wet.sections[0].steady.surface
    figures += [
        ("ground-floor, U", "0.59", ground.sizing.u_w_per_m2k),
        ("ground-floor, U with the ground", "0.262", ground.elements[0].u_ground_w_per_m2k),
        ("surface-condensation, U", "1.623", wet.elements[0].u_clear_w_per_m2k),
        ("surface-condensation, surface [°C]", "7.36", surface.temperature_c),
        ("surface-condensation, dew point [°C]", "8.7", surface.dew_point_c),
    ]
    return [_to_digits(*figure) for figure in figures]


def ground_table() -> list[Comparison]:
    """TOTEE 20701-2, Table 8α."""
    rows = {(0.60, 2): (0.36, 0.27, 0.23, 0.12), (0.70, 0): (0.48, 0.35, 0.27, 0.14)}
    return [
        Comparison(
            f"U {u}, depth {depth} m, B′ {size} m",
            value,
            floor_u(Slab(size, 2, depth=depth), u),
            0.005,
        )
        for (u, depth), values in rows.items()
        for size, value in zip((2, 6, 10, 30), values, strict=True)
    ]


def condensation() -> list[Comparison]:
    found = []
    for wall, printed in {
        "solid": ("0.505", "13.6", "12.1"),
        "mortar": ("0.564", "14.2", "12.6"),
        "cavity": ("0.686", "15.3", "13.4"),
    }.items():
        steady = _steady(name := f"absolute-humidity-{wall}")
        surface = steady.surface.temperature_c
        ours = {
            "R": steady.resistance_m2k_per_w,
            "surface [°C]": surface,
            "saturation [g/m³]": saturation(surface),
        }
        found += [
            _to_digits(f"{name}, {what}", theirs, ours[what])
            for what, theirs in zip(ours, printed, strict=True)
        ]
    for name, field, value, tolerance in (
        ("flat-roof", "first_month", 11, 0),
        ("flat-roof", "peak_month", 3, 0),
        ("flat-roof", "peak_kg_per_m2", 0.00055, 0.00005),
        ("flat-roof", "dry_month", 7, 0),
        ("flat-roof-humid", "first_month", 10, 0),
        ("flat-roof-humid", "peak_month", 4, 0),
        ("flat-roof-humid", "peak_kg_per_m2", 0.00127, 0.00005),
        ("flat-roof-humid", "left_kg_per_m2", 0.00090, 0.00005),
    ):
        ours = getattr(_checked(name).sections[0].water, field)
        found.append(Comparison(f"{name}, `{field}`", value, ours, tolerance))
    return found


def periodic() -> list[Comparison]:
    result = _checked("concrete-periodic")
    daily = result.sections[0].periodic
    return [
        _to_digits("U", "3.56", result.elements[0].u_clear_w_per_m2k),
        _to_digits("Y₁₁", "5.70", daily.inside_admittance_w_per_m2k),
        _to_digits("Y₂₂", "11.59", daily.outside_admittance_w_per_m2k),
        _to_digits("Y₁₂", "1.83", daily.transmittance_w_per_m2k),
        _to_digits("lag [h]", "5.7", daily.lag_h),
    ]
