"""What the results say, in sentences."""

from collections.abc import Callable, Iterator

import pandas as pd

from envsim.envelope.heat_loss import BRIDGE_PARTS
from envsim.files.shown_units import amount, figure
from envsim.report.factors import Factors
from envsim.report.page.check_findings import check_findings, has_failed
from envsim.report.page.design_findings import best_designs, design_findings
from envsim.report.page.study_findings import study_findings
from envsim.study.results.results import CHECKS_PASSED, SEVERE_ERROR, within_limits

# Less than this rounds to nothing [%].
_LEAST_SAVING = 0.05


def findings(factors: Factors) -> list[str]:
    return [*answer(factors), *further_findings(factors)]


def answer(factors: Factors) -> Iterator[str]:
    """What a client reads first: what the bridges cost, the best design, and what it fails."""
    if factors.studies:
        yield from study_findings(factors)
        yield from _of_each_study(factors, answer)
        return
    yield from _gaps(factors)
    if not factors.ok.empty:
        yield from _bridges(factors)
        yield from list(best_designs(factors)) or _savings(factors)
        yield from check_findings(factors)


def further_findings(factors: Factors) -> Iterator[str]:
    if factors.studies:
        yield from _of_each_study(factors, further_findings)
        return
    if not factors.ok.empty:
        yield from _savings(factors) if any(best_designs(factors)) else ()
        for part in (_kinds, design_findings, _sweeps, _sensitivity, _range, _overheating):
            yield from part(factors)
    yield from _caveats(factors)


def _of_each_study(factors: Factors, part: Callable[[Factors], Iterator[str]]) -> Iterator[str]:
    return (f"{label}: {text}" for label, study in factors.studies.items() for text in part(study))


def _span(values: "pd.Series[float]", unit: str, digits: int = 0) -> str:
    low, high = (figure(value, unit, digits) for value in (values.min(), values.max()))
    return f"{low} {unit}" if low == high else f"{low} to {high} {unit}"


def _where(row: "pd.Series[str]") -> str:
    return f"in {row['weather']}" + (f" with “{row['option']}”" if row["option"] else "")


def _gaps(factors: Factors) -> Iterator[str]:
    results = factors.results
    if count := len(results.failed):
        yield f"{count:,} of {len(results.table):,} cases have no result, and are left out below."
    if not (with_message := factors.ok[factors.ok["message"] != ""]).empty:
        first = with_message.iloc[0]
        # The engine's own words run to many lines, and mean nothing to a client.
        text, is_severe, _ = first["message"].partition(SEVERE_ERROR)
        text += f"{SEVERE_ERROR}, which the appendix quotes." * bool(is_severe)
        yield f"Read {len(with_message):,} of the cases with care. Case {first['case']}: {text}"


def _caveats(factors: Factors) -> Iterator[str]:
    results = factors.results
    if names := [year["name"] for year in results.manifest["weather"] if year["generated"]]:
        yield f"Weather generated from monthly figures, and not measured: {', '.join(names)}."
    if results.table["basis"].nunique() > 1:
        yield (
            "Some cases give zone loads, and others the fuel used by their model's own heating and "
            "cooling. No saving is worked out between the two; see the column basis."
        )
    elif factors.quantity != "load":
        yield "The figures are fuel used by the model's own heating and cooling, not zone loads."


def _bridges(factors: Factors) -> Iterator[str]:
    if share := factors.too_open:
        yield (
            f"{share:.0f} % of the envelope's edges meet no other surface, so their junctions are "
            "missing, and this study cannot say what thermal bridges cost."
        )
        return
    if (costs := factors.bridge_costs).empty:
        yield from _bridges_in_heat_loss(factors)
        return
    most = costs.iloc[costs["all"].argmax()]
    cost = f"{amount(most['all'], 'kWh')} a year"
    yield (
        f"Thermal bridges make {_span(100 * costs['all'] / costs['total'], '%')} of the "
        "heating and "
        f"cooling {factors.quantity}. "
        + (
            f"They cost most {_where(most)}: {cost}."
            if len(costs) > 1
            else f"That is {cost} in {most['weather']}."
        )
    )


def _bridges_in_heat_loss(factors: Factors) -> Iterator[str]:
    """Where no case is without bridges: their share of the first variant's heat loss."""
    case, table = factors.fullest.iloc[0], factors.results.heat_loss
    if table.empty or (parts := table[table["variant"] == case["variant"]]).empty:
        return
    bridges = parts[parts["part"].isin(BRIDGE_PARTS)]
    if not (loss := bridges["loss_w_per_k"].sum()) or pd.isna(loss):
        return
    share = f"{bridges['share_of_loss_percent'].sum():z.0f} %"
    unknown = ", ".join(parts.loc[parts["loss_w_per_k"].isna(), "part"])
    keys = [key for key in (*factors.choices, *factors.swept) if key not in factors.idle]
    label = factors.label(case.to_dict(), keys)
    whose = f"In “{label}”, thermal" if label else "Thermal"
    if factors.sampled:
        whose = f"In case {case['case']}, thermal"
    text = (
        f"{whose} bridges make {share} of the heat loss{f' without its {unknown}' * bool(unknown)}"
    )
    text += f": {amount(loss, 'W/K', 1)}."
    if case["junction_loss_kwh"] > 0:
        lost = amount(case["junction_loss_kwh"], "kWh")
        text += (
            f" In {case['weather']}, the junctions alone let out {lost} a year. That is not "
            "what they add to the load, since sun and inside gains make up for part of it."
        )
    yield text


def _kinds(factors: Factors) -> Iterator[str]:
    if factors.too_open or (costs := factors.bridge_costs).empty:
        return
    kinds = [kind for kind in ("studs", "junctions") if kind in costs and costs[kind].notna().any()]
    if shares := [f"{k} make {_span(100 * costs[k] / costs['total'], '%')}" for k in kinds]:
        yield f"Taken alone, {' and '.join(shares)}."


def _savings(factors: Factors) -> Iterator[str]:
    if (savings := factors.savings).empty:
        return
    ranked = savings.groupby("option")["percent"].mean()
    best = savings[savings["option"] == ranked.idxmax()]
    most = best.iloc[best["saved"].argmax()]
    mean = " on average" if factors.swept or factors.sampled else ""
    if ranked.max() < _LEAST_SAVING:
        verb = "raises" if (best["percent"] < 0).all() else "changes"
        yield (
            f"No variant saves{mean} against “{factors.baseline}”. The nearest, "
            f"“{most['option']}”, {verb} the {factors.quantity} by "
            f"{_span(-best['percent'], '%', 1)}."
        )
        return
    rank = ", more than any other" if len(ranked) > 1 else ""
    saved = f"{amount(most['saved'], 'kWh')} a year in {most['weather']}"
    yield (
        f"Against “{factors.baseline}”, “{most['option']}” saves "
        f"{_span(best['percent'], '%', 1)}{mean}{rank}. That is "
        f"{'up to ' * (len(best) > 1)}{saved}." + _what_it_fails(factors, most["option"])
    )


def _what_it_fails(factors: Factors, option: str) -> str:
    cases = factors.fullest
    own = cases[factors.labelled(cases, factors.compared) == option]
    if own.empty:
        return ""
    if within_limits(own).empty:
        return " It fails a limit."
    return " It fails its checks." * bool(own[CHECKS_PASSED].map(has_failed).all())


def _sweeps(factors: Factors) -> Iterator[str]:
    table = factors.fullest
    for key in (key for key in factors.swept if key not in factors.idle):
        others = [
            other for other in (*factors.choices, *factors.swept, *factors.sampled) if other != key
        ]
        totals = table.assign(option=factors.labelled(table, others)).pivot_table(
            "total_kwh", ["weather", "option"], key
        )
        first, last = totals.columns[0], totals.columns[-1]
        change = (100 * (totals[last] / totals[first].where(totals[first] > 0) - 1)).dropna()
        if first == last or change.empty:
            continue
        verb, change = ("lowers", -change) if change.max() < 0 else ("raises", change)
        yield (
            f"Taking {factors.name(key)} from {factors.value(key, first)} to "
            f"{factors.value(key, last)} {verb if change.min() >= 0 else 'changes'} the "
            f"{factors.quantity} by {_span(change, '%', 1)}."
        )


def _sensitivity(factors: Factors) -> Iterator[str]:
    if (indices := factors.results.sensitivity).empty:
        return
    totals = indices[indices["result"] == "total_kwh"].groupby("parameter")["importance"].mean()
    totals = totals.drop(factors.idle, errors="ignore")
    names = [factors.name(str(key)) for key in totals.sort_values(ascending=False).index]
    if len(names) > 1:
        yield f"Over the ranges tried, {names[0]} matters most, and {names[-1]} least."


def _range(factors: Factors) -> Iterator[str]:
    ok = factors.fullest
    low, high = (ok.iloc[pick] for pick in (ok["total_kwh"].argmin(), ok["total_kwh"].argmax()))
    mode = (
        f"With {factors.label(low.to_dict(), ['bridges'])}, the"
        if len(ok) < len(factors.ok)
        else "The"
    )
    if len(ok) == 1:
        yield (
            f"{mode} year's {factors.quantity} in {low['weather']} is "
            f"{amount(low['heating_kwh'], 'kWh')} "
            f"for heating and {amount(low['cooling_kwh'], 'kWh')} for cooling."
        )
        return
    if low["total_kwh"] == high["total_kwh"]:
        total = amount(low["total_kwh"], "kWh")
        yield f"{mode} year's {factors.quantity} is {total} in every case."
        return
    groups = dict(zip(ok["case"], factors.groups(ok), strict=True))
    ends = [
        f"{amount(row['total_kwh'], 'kWh')} (case {row['case']}, {groups[row['case']]})"
        for row in (low, high)
    ]
    yield f"{mode} year's {factors.quantity} runs from {ends[0]} to {ends[1]}."


def _overheating(factors: Factors) -> Iterator[str]:
    if (cases := factors.fullest.dropna(subset="overheating_hours")).empty:
        return
    worst = cases.iloc[cases["overheating_hours"].argmax()]
    where = f", most in case {worst['case']} ({worst['weather']})" if len(cases) > 1 else ""
    yield (
        f"The warmest zone is above its limit for {_span(cases['overheating_hours'], 'hours')} a "
        f"year{where}."
    )
