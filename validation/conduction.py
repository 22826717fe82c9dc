"""The solver beside ISO 10211, IEA BESTEST and the sections of Douridas (2015)."""

from pathlib import Path

import envsim
from validation.comparison import STUDIES, Comparison, reference

DETAILS = Path(__file__).with_name("details")


def iso_10211() -> list[Comparison]:
    """Of each case's many probes, only the worst is listed."""
    found = []
    for case, rows in reference("iso10211").groupby("case"):
        result = envsim.solve_detail(STUDIES / "details" / f"iso10211-{case}.toml")
        probes = []
        for _, quantity, name, value, tolerance in rows.itertuples(index=False):
            ours = getattr(result, quantity)
            for key in name.split():
                ours = ours[key]
            label = "worst probe," if quantity == "probes" else quantity.replace("_", " ")
            one = Comparison(f"case {case[-1]}, {label} {name}", value, ours, tolerance)
            (probes if quantity == "probes" else found).append(one)
        found.append(max(probes, key=lambda probe: abs(probe.error)))
    return found


def bestest_ground() -> list[Comparison]:
    """Each case beside the nearest figure within the published range, so 0 % is inside it.

    The ranges are those of TRNSYS, Fluent and MATLAB in Neymark and Judkoff (2008), as the tests
    of Kiva quote them.
    """
    found = []
    for name, (low, high) in {
        "GC30a": (2585, 2695),
        "GC30b": (2504, 2570),
        "GC65b": (1991, 2004),
    }.items():
        quarter = envsim.solve_detail(DETAILS / f"{name.lower()}.toml")
        assert quarter.converged
        whole = 4 * quarter.heat_flow["inside"]
        nearest = min(max(whole, low), high)
        found.append(Comparison(f"{name}, {low} to {high} W", nearest, whole, 0.02, True))
    return found


def fin() -> list[Comparison]:
    flow = envsim.solve_detail(DETAILS / "fin.toml").heat_flow["inside"]
    return [Comparison("concrete fin [W/m]", 15.46, flow, 0.005, True)]


def sections() -> list[Comparison]:
    found = []
    for name, (converged, printed) in {
        "plain-wall": (0.3390, 0.3389),
        "corner-column": (1.103, 0.5168),
        "pitched-roof": (4.237, 0.5187),
        "parapet": (1.570, 1.0032),
    }.items():
        result = envsim.solve_detail(STUDIES / "details" / f"{name}.toml")
        found += [
            Comparison(
                f"{name}, converged L₂D", converged, result.heat_flow["inside"], 0.006, True
            ),
            Comparison(
                f"{name}, printed U", printed, result.u_value["internal"].equivalent, None, True
            ),
        ]
    return found
