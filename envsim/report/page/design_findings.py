"""Which design is best and what it costs, in sentences."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from envsim.explore.search import NEAR, near_best
from envsim.files.shown_units import amount, in_shown_units, shown_unit
from envsim.report.factors import Factors
from envsim.study.results.results import emulator_of, within_limits

_MOST_CLIMATES = 4
_MOST_NAMED = 4
# An input with less of the variance than this share is not named.
_LEAST_SHARE = 0.01


def best_designs(factors: Factors) -> Iterator[str]:
    # A saving is a mean over the numbers that are swept, so it names no single design.
    is_sweep = not factors.sampled and any(key not in factors.idle for key in factors.swept)
    for weather, best in _best_by_weather(factors) if is_sweep or _seeks_a_design(factors) else ():
        if best.empty:
            reason = _mould(factors, weather)
            yield f"In {weather}, no design that was run keeps the limits.{reason}"
        else:
            yield _best(factors, best.iloc[0])


def _mould(factors: Factors, weather: str) -> str:
    """How near the designs come to a limit on f_Rsi, if none keeps that one."""
    least = factors.results.manifest.get("limits", {}).get("f_rsi")
    cases = factors.fullest[factors.fullest["weather"] == weather].dropna(subset="min_f_rsi")
    if not least or cases.empty or cases["min_f_rsi"].max() >= least:
        return ""
    row = cases.iloc[cases["min_f_rsi"].argmax()]
    return (
        f" Each has a junction that is too cold, where mould may grow. The nearest is case "
        f"{row['case']}, with an f_Rsi of {row['min_f_rsi']:.2f} against {least:.2f}."
    )


def _seeks_a_design(factors: Factors) -> bool:
    results = factors.results
    return bool({"costs", "limits"} & results.manifest.keys() or emulator_of(results))


def _best_by_weather(factors: Factors) -> Iterator[tuple[str, pd.DataFrame]]:
    best = factors.results.best
    for weather in factors.weather[:_MOST_CLIMATES]:
        # A weather in which every case failed has been told of already.
        if factors.ok["weather"].eq(weather).any():
            yield weather, best[best["weather"] == weather]


def design_findings(factors: Factors) -> Iterator[str]:
    costs = factors.results.manifest.get("costs")
    for weather, best in _best_by_weather(factors) if _seeks_a_design(factors) else ():
        if not best.empty:
            yield from _near(factors, best)
            yield from _panels(factors, weather)
    yield from _limits(factors)
    yield from _effects(factors)
    if costs and costs["assumed"]:
        yield "The prices are assumed. Put in your own before you rely on any cost."


def _limits(factors: Factors) -> Iterator[str]:
    if not (limits := factors.results.manifest.get("limits")):
        return
    thickest, code = limits.get("wall_thickness"), limits.get("code")
    parts = [
        thickest and in_shown_units(f"walls at most {1000 * thickest:g} mm thick"),
        *(
            f"a {k}'s U at most {amount(u, 'W/(m²·K)', 3)}"
            for k, u in limits.get("u_value", {}).items()
        ),
        code and f"the U-values of {code['name']}",
        limits.get("f_rsi") and f"an f_Rsi of at least {limits['f_rsi']:g}",
        limits.get("checks") and "every check passed",
    ]
    cases = factors.fullest
    beyond = cases.drop(within_limits(cases).index).drop_duplicates("variant")
    labels = [_label(factors, row) for _, row in beyond.head(_MOST_NAMED + 1).iterrows()]
    which = "; ".join(labels) if len(labels) <= _MOST_NAMED and not factors.sampled else ""
    failing = f" Beyond them: {which or f'{len(beyond):,} variants'}." * bool(labels)
    yield f"The limits are {', '.join(filter(None, parts))}.{failing}"


def money(factors: Factors, value: float) -> str:
    shown = f"{value:z,.0f}" if abs(value) >= 10 else f"{value:z.2f}"
    return f"{shown} {factors.results.manifest['costs']['currency']}".strip()


def _label(factors: Factors, row: "pd.Series[Any]") -> str:
    return factors.label(row.to_dict(), [*factors.choices, *factors.swept, *factors.sampled])


def _best(factors: Factors, row: "pd.Series[Any]") -> str:
    manifest, load = factors.results.manifest, f"{amount(row['total_kwh'], 'kWh')} a year"
    within = " within the limits" if "limits" in manifest else ""
    which = f"case {row['case']}: {_label(factors, row)}".rstrip(": ")
    if "costs" not in manifest:
        return f"In {row['weather']}, the least {factors.quantity}{within} is {load}, in {which}."
    text = (
        f"In {row['weather']}, the cost-optimal design{within} is {which}. It needs "
        f"{load}, and over {manifest['costs']['years']} years it costs "
        f"{money(factors, row['global_cost'])}, with an investment of "
        f"{money(factors, row['investment'])}."
    )
    if (simple := row["simple_payback_years"]) > 0:
        later = row["discounted_payback_years"]
        discounted = "never" if pd.isna(later) else f"in {later:.1f}"
        text += f" It pays back in {simple:.1f} years, or {discounted} with discounting."
    if row["investment"] < 0:
        text += " Some prices are below 0, so compare designs by their differences."
    if row["overheating_hours"] > 0:
        text += f" It overheats for {row['overheating_hours']:,.0f} hours a year."
    return text


def _near(factors: Factors, best: pd.DataFrame) -> Iterator[str]:
    weather, figure = best["weather"].iloc[0], factors.results.objective
    within = f"Within 1 % of the best design in {weather}"
    if emulator := factors.emulator:
        if weather not in emulator.climates or best[emulator.space.keys].isna().any(axis=None):
            return
        near = near_best(emulator, weather, emulator.space.points(best)[0])
        parts = [
            f"{factors.name(axis.key)} "
            + (" or " if axis.choices else " to ").join(
                dict.fromkeys(factors.value(axis.key, value) for value in near[axis.key])
            )
            for axis in emulator.space.axes
        ]
        yield f"{within}, as emulated and each changed alone: {'; '.join(parts)}."
        return
    cases = within_limits(factors.fullest[factors.fullest["weather"] == weather])
    least = best[figure].iloc[0]
    others = cases[(cases[figure] <= least + NEAR * abs(least)) & (cases.index != best.index[0])]
    if not others.empty:
        labels = [_label(factors, row) for _, row in others.nsmallest(3, figure).iterrows()]
        more = f"; and {len(others) - 3} more" if len(others) > 3 else ""
        yield f"{within}: {'; '.join(labels)}{more}."


def break_even(factors: Factors, weather: str) -> dict[str, Any] | None:
    """The highest price at which a case with panels costs what the best without them does."""
    items = factors.results.costs
    if items.empty or (panels := items[items["is_panel"] & (items["investment"] > 0)]).empty:
        return None
    cases = within_limits(factors.fullest[factors.fullest["weather"] == weather])
    spent = cases["variant"].map(panels.groupby("variant")["present_value"].sum())
    if spent.isna().all() or spent.notna().all():
        return None
    without = cases.loc[[cases.loc[spent.isna(), "global_cost"].idxmin()]].iloc[0]
    shares = 1 + (without["global_cost"] - cases["global_cost"]) / spent
    case = cases.loc[[shares.idxmax()]].iloc[0]
    of_case = panels[panels["variant"] == case["variant"]]
    return {
        "prices": [
            (shares.max() * panel["price"], panel["price"], panel["unit"])
            for _, panel in of_case.iterrows()
        ],
        "case": case["case"],
        "without": without["case"],
        "floor_area_m2": without["wall_plan_area_m2"] - case["wall_plan_area_m2"],
    }


def _panels(factors: Factors, weather: str) -> Iterator[str]:
    if not (even_at := break_even(factors, weather)):
        return
    area, costs = even_at["floor_area_m2"], factors.results.manifest["costs"]
    floor = (
        f"Its walls {'save' if area >= 0 else 'take'} {amount(abs(area), 'm²', 2)} of floor, "
        f"which is {'counted' if costs['floor_area'] else 'given no value'}."
    )
    cases = f"case {even_at['case']} against case {even_at['without']}, the best without"
    if even_at["prices"][0][0] <= 0:
        yield f"In {weather}, vacuum panels would not pay even if they were free ({cases}). {floor}"
        return
    prices = " and ".join(
        f"{money(factors, even / shown_unit(si).factor)} a {shown_unit(si).symbol}, against the "
        f"{money(factors, given / shown_unit(si).factor)} given"
        for even, given, si in even_at["prices"]
    )
    yield f"In {weather}, vacuum panels break even at {prices} ({cases}). {floor}"


def _effects(factors: Factors) -> Iterator[str]:
    if not (emulator := factors.emulator):
        return
    weather = next(iter(emulator.climates))
    shares = [
        f"{factors.name(effect.key)} {100 * share:.0f} %"
        for effect in factors.effects
        if (share := effect.shares["total_kwh"]) >= _LEAST_SHARE
    ]
    if shares:
        yield (
            f"Of the variance of the {factors.quantity} in {weather}, as emulated, each input "
            f"alone makes: {', '.join(shares)}."
        )
    worst = f", in the weather that it fits worst, {emulator.worst_weather}" * (
        len(emulator.climates) > 1
    )
    yield (
        f"The emulator rests on {len(emulator.points)} variants. It missed the totals of those "
        f"kept out of its fit by under {100 * emulator.error_95:.2g} % in 19 of 20{worst}."
    )
    if emulator.cheap_error is not None:
        trial = f"In a trial, they were {100 * emulator.cheap_error:.2g} % off after correction."
        yield (
            f"Of those variants, {emulator.cheap_runs} had only a cheap run, with one step an hour "
            f"and coarse details, and are not among the results. {trial}"
            if emulator.cheap_runs
            else f"No cheap runs were used. {trial}"
        )
