"""Which checks the designs fail, in sentences."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from envsim.files.shown_units import amount
from envsim.report.charts.fabric import junction_names
from envsim.report.factors import Factors
from envsim.study.define.shown import VerdictData
from envsim.study.results.results import CHECKS_PASSED, Results, shown_variants_of, within_limits

# The least f_Rsi that DIN 4108-2 allows in a dwelling.
_USUAL_F_RSI = 0.7
_MOST_DESIGNS = 3


def check_findings(factors: Factors) -> Iterator[str]:
    """Of each best design: the checks that it fails, or else a junction that is too cold."""
    results, cases = factors.results, factors.fullest
    checks = {s["variant"]: s["check"] for s in shown_variants_of(results) if "check" in s}
    best = results.best.drop_duplicates("variant").head(_MOST_DESIGNS)
    best = cases.head(1) if best.empty and cases["variant"].nunique() == 1 else best
    for row in best.to_dict("records"):
        name, check = _name(factors, row), checks.get(row["variant"])
        verdicts = check["verdicts"] if check else []
        if failed := [verdict for verdict in verdicts if not verdict["passed"]]:
            yield f"{name} fails {len(failed)} of its {len(verdicts)} checks. {_worst(failed)}"
        elif has_failed(row[CHECKS_PASSED]):
            yield f"{name} fails its checks."
        elif verdicts:
            yield (
                f"{name} passes its {len(verdicts)} checks."
                if verdicts[1:]
                else f"{name} passes its check."
            )
        has_mould_check = any("junction" in verdict["check"] for verdict in verdicts)
        is_judged = has_mould_check or results.manifest.get("limits", {}).get("f_rsi")
        if not is_judged and row["min_f_rsi"] < _USUAL_F_RSI:
            yield (
                f"{name} has a junction with an f_Rsi of {row['min_f_rsi']:.2f}, under the usual "
                f"{_USUAL_F_RSI:.2f}, so mould may grow there. {_coldest(results, row['variant'])}"
                "No check of that was asked for."
            )
    if best[CHECKS_PASSED].map(has_failed).any() and cases["variant"].nunique() > 1:
        yield _best_that_passes(factors, best["weather"].iloc[0])


def _coldest(results: Results, variant: int) -> str:
    rows = results.junctions[results.junctions["variant"] == variant].dropna(subset="f_rsi")
    if rows.empty:
        return ""
    coldest = rows["f_rsi"].argmin()
    name, place = junction_names(rows).iloc[coldest], rows["place"].iloc[coldest]
    return f"It is the {name}" + (f": {place}. " if place else ". ")


def has_failed(passed: Any) -> bool:
    return bool(pd.notna(passed) and not passed)


def _name(factors: Factors, row: dict[Any, Any]) -> str:
    if factors.fullest["variant"].nunique() == 1:
        return "The building"
    label = factors.label(row, [*factors.choices, *factors.swept])
    which = f"“{label}”" if label and not factors.sampled else f"that of case {row['case']}"
    return f"The best design, {which},"


def _worst(failed: list[VerdictData]) -> str:
    """The furthest miss of each unit."""
    misses = []
    for unit in dict.fromkeys(verdict["unit"] for verdict in failed):
        worst = min((v for v in failed if v["unit"] == unit), key=lambda v: v["margin"])
        is_temperature = unit == "°C"
        miss = amount(-worst["margin"], "K" if is_temperature else unit, 1 if is_temperature else 3)
        side = "under" if worst["value"] < worst["limit"] else "over"
        subject = worst["subject"].replace("_", " ")
        misses.append(f"{subject} is {miss} {side} the limit for {worst['check']}")
    return f"At worst, {'; '.join(misses)}."


def _best_that_passes(factors: Factors, weather: str) -> str:
    cases = within_limits(factors.fullest[factors.fullest["weather"] == weather])
    passing = cases[cases[CHECKS_PASSED].map(lambda passed: pd.notna(passed) and bool(passed))]
    if passing.empty:
        return "No design that was run passes every check."
    row = passing.nsmallest(1, factors.results.objective).to_dict("records")[0]
    label = factors.label(row, [*factors.choices, *factors.swept, *factors.sampled])
    return f"In {weather}, the best that passes every check is case {row['case']}: {label}."
