"""Six cases of ASHRAE Standard 140, beside the ranges of its example programs."""

import pandas as pd

import envsim
from validation.comparison import STUDIES, reference

_COLUMNS = {"heating": "heating_kwh", "cooling": "sensible_cooling_kwh"}


def loads() -> pd.DataFrame:
    """The published ranges, with our figure as `envsim_mwh`."""
    ours = envsim.load_study(STUDIES / "ashrae-140" / "cases.toml").run().table.set_index("design")
    table = reference("ashrae-140")
    rows = zip(table["case"], table["load"], strict=True)
    return table.assign(envsim_mwh=[ours[_COLUMNS[use]][f"case-{n}"] / 1000 for n, use in rows])


def beyond(value: float, low: float, high: float) -> float:
    """How far a value lies outside a range, as a share of its nearer end."""
    nearest = min(max(value, low), high)
    return value / nearest - 1 if nearest else value


def ashrae_140() -> list[dict[str, str]]:
    rows = []
    for one in loads().to_dict("records"):
        row = {"Case": f"{one['case']}, {one['load']}", "envsim": f"{one['envsim_mwh']:.2f}"}
        for edition in ("2017", "2020"):
            low, high = one[f"low_{edition}_mwh"], one[f"high_{edition}_mwh"]
            share = beyond(one["envsim_mwh"], low, high)
            row[f"Range of {edition}"] = f"{low:.2f} to {high:.2f}"
            row[f"Against {edition}"] = f"{100 * share:+.1f} %" if share else "inside"
        rows.append(row)
    return rows
