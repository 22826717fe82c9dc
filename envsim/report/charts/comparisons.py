"""Charts that compare choices: loads, what bridges cost and what variants save."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from envsim.errors import InputError
from envsim.files.shown_units import figure, shown_unit
from envsim.report.factors import Factors
from envsim.report.measures import Measure, measure_of
from envsim.report.style import style
from envsim.study.results.results import Results

MOST_BARS = 40
_MOST_SERIES = 4
_USES = {"heating": style.HEATING, "cooling": style.COOLING}


@style.legible
def plot_loads(results: Results, ax: Axes | None = None, *, of: str | None = None) -> Axes:
    """Heating and cooling of each case [kWh], by climate; for many cases, their spread.

    Parameters
    ----------
    results
        A study's results.
    ax
        The Matplotlib axes to draw on. By default, a new figure's.
    of
        Any numeric column of the table to show instead, such as "peak_heating_w".

    Returns
    -------
    The axes.

    Examples
    --------
    >>> study = envsim.Study("studies/house.toml", "chicago", vary={"bridges": ["none", "all"]})
    >>> ax = envsim.plot_loads(study.run())
    """
    factors = Factors(results)
    table, label = factors.ok, f"Annual {factors.quantity} [kWh]"
    if table.empty:
        raise InputError("no case has a result to plot. See the table's message column.")
    measure = None if of is None else measure_of(results, of, table)
    label = style.literal(measure.label, 80) if measure else label
    ax = style.axes_or_new(ax, loads_height(factors))
    if _shows_spread(factors):
        return _spread(factors, ax, label, measure)
    table = by_weather(factors, table)
    names = factors.labelled(table, factors.grid)
    if table["basis"].nunique() > 1:
        names += " (" + table["basis"] + ")"
    places = grouped_rows(ax, list(table["weather"]), list(names), label)
    if measure:
        return _plain_bars(ax, places, table[measure.column], measure.unit)
    starts = {"heating": 0 * table["heating_kwh"], "cooling": table["heating_kwh"]}
    bars = {
        use.title(): ax.barh(places, table[f"{use}_kwh"], 0.75, starts[use], color=colour)
        for use, colour in _USES.items()
    }
    ax.bar_label(
        bars["Cooling"],
        [figure(total, "kWh", 0) for total in table["total_kwh"]],
        padding=3,
        size=8,
    )
    ax.set_xlim(0, 1.1 * table["total_kwh"].max() or 1)
    used = {name: bar for name, bar in bars.items() if table[f"{name.lower()}_kwh"].any()}
    style.legend(ax, used or bars)
    return ax


def by_weather(factors: Factors, table: pd.DataFrame) -> pd.DataFrame:
    """The rows with each weather's together, as those of combined studies are not."""
    return table.sort_values("weather", key=lambda w: w.map(factors.weather.index), kind="stable")


def _plain_bars(ax: Axes, places: list[float], values: "pd.Series[float]", unit: str) -> Axes:
    shown = shown_unit(unit).of(values)
    largest = shown.abs().max()
    digits = "z,.0f" if largest >= 100 else "z.1f" if largest >= 10 else "z.3g"
    bars = ax.barh(places, values.fillna(0), 0.75, color=style.SERIES[0])
    texts = ["no figure" if pd.isna(value) else format(value, digits) for value in shown]
    ax.bar_label(bars, texts, padding=3, size=8)
    ax.margins(x=0.12)
    return ax


def loads_height(factors: Factors) -> float:
    groups = (
        factors.groups(factors.ok).nunique() if _shows_spread(factors) else len(factors.weather)
    )
    climates = min(groups, MOST_BARS)
    return style.bars_height(
        2.5 * climates if _shows_spread(factors) else len(factors.ok) + climates
    )


@style.legible
def plot_overheating(results: Results, ax: Axes | None = None) -> Axes:
    """The hours of each case in which its warmest zone is above its limit.

    Parameters
    ----------
    results
        A study's results.
    ax
        The Matplotlib axes to draw on. By default, a new figure's.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> study = envsim.Study("studies/house.toml", "chicago", set={"operation.cooling": False})
    >>> ax = envsim.plot_overheating(study.run())
    """
    factors = Factors(results)
    if (table := overheating_rows(factors)).empty:
        raise InputError(
            "this chart needs operation.cooling = false, or operation.overheating_above."
        )
    ax = style.axes_or_new(ax, overheating_height(factors))
    # Sampled numbers are too many for a label.
    by_number = [f"case {case}" for case in table["case"]]
    labels = by_number if factors.sampled else list(factors.labelled(table, factors.grid))
    places = grouped_rows(ax, list(table["weather"]), labels, "Hours a year above the limit")
    bars = ax.barh(places, table["overheating_hours"], 0.75, color=style.SERIES[2])
    ax.bar_label(bars, fmt="{:,.0f}", padding=3, size=8)
    ax.set_xlim(0, 1.1 * table["overheating_hours"].max() or 1)
    return ax


def overheating_rows(factors: Factors) -> pd.DataFrame:
    """The cases that count overheating; if too many for a chart, each weather's worst."""
    table = factors.ok.dropna(subset="overheating_hours")
    if len(table) > MOST_BARS:
        ranks = table.groupby("weather")["overheating_hours"].rank("first", ascending=False)
        table = table.loc[ranks.nsmallest(MOST_BARS).index]
    return by_weather(factors, table.sort_values("case"))


def overheating_height(factors: Factors) -> float:
    table = overheating_rows(factors)
    return style.bars_height(len(table) + table["weather"].nunique())


@style.legible
def plot_bridge_shares(results: Results, ax: Axes | None = None, *, of: str | None = None) -> Axes:
    """Each kind of bridge's share of the load [%], where "bridges" was varied from none to all.

    Parameters
    ----------
    results
        A study's results.
    ax
        The Matplotlib axes to draw on. By default, a new figure's.
    of
        Any numeric column of the table to show instead, such as "peak_heating_w".

    Returns
    -------
    The axes.

    Examples
    --------
    >>> study = envsim.Study("studies/house.toml", "chicago", vary={"bridges": ["none", "all"]})
    >>> ax = envsim.plot_bridge_shares(study.run())
    """
    factors = Factors(results)
    if factors.bridge_costs.empty:
        raise InputError('this chart needs a study that varies bridges over "none" and "all".')
    measure = measure_of(results, "total_kwh" if of is None else of)
    if (costs := factors.bridge_costs_in(measure.column)).empty:
        raise _no_share(measure, "with all bridges")
    costs, ax = by_weather(factors, costs), style.axes_or_new(ax, shares_height(factors))
    if len(costs) > MOST_BARS:
        costs = costs.groupby("weather", sort=False).mean(numeric_only=True).reset_index()
        costs = costs.assign(option="mean of the variants").head(MOST_BARS)
    label = f"Share of the {style.literal(measure.name)} [%]"
    places = grouped_rows(ax, list(costs["weather"]), list(costs["option"]), label)
    kinds = {"studs": style.STUDS, "junctions": style.JUNCTIONS}
    parts = {
        f"{kind.title()} alone": (100 * costs[kind].fillna(0) / costs["total"], colour)
        for kind, colour in kinds.items()
        if kind in costs
    }
    whole = 100 * costs["all"] / costs["total"]
    entries = stacked_bars(ax, places, parts or {"All bridges": (whole, style.SERIES[0])})
    if parts:
        entries["All bridges together"] = ax.scatter(
            whole, places, 22, style.INK, marker="D", zorder=3
        )
    ends = whole.clip(lower=sum(share.clip(lower=0) for share, _ in parts.values()))
    for share, end, place in zip(whole, ends, places, strict=True):
        text = "" if pd.isna(share) else f"{share:z.0f} %"
        ax.annotate(text, (end, place), (6, 0), textcoords="offset points", va="center", size=8)
    ax.margins(x=0.1)
    style.legend(ax, entries)
    return ax


def _no_share(measure: Measure, where: str) -> InputError:
    return InputError(
        f"of: no pair of cases has a {measure.column} above 0 {where}, so there is no share to "
        "show. Draw the figures themselves with plot_loads."
    )


def shares_height(factors: Factors) -> float:
    return style.bars_height(min(len(factors.bridge_costs) + len(factors.weather), 2 * MOST_BARS))


@style.legible
def plot_savings(results: Results, ax: Axes | None = None, *, of: str | None = None) -> Axes:
    """What each choice saves against the first [%]: by climate, or ranked if there are many.

    Parameters
    ----------
    results
        A study's results.
    ax
        The Matplotlib axes to draw on. By default, a new figure's.
    of
        Any numeric column of the table to show instead, such as "peak_heating_w".

    Returns
    -------
    The axes.

    Examples
    --------
    >>> study = envsim.Study("studies/house.toml", "chicago", vary={"design": ["no-vip", "vip"]})
    >>> ax = envsim.plot_savings(study.run())
    """
    factors = Factors(results)
    if not factors.compared:
        raise InputError("this chart needs a study that varies a choice, such as design.")
    if factors.savings.empty:
        raise InputError(
            f"no case has a result beside one of '{factors.baseline}' with the same weather, "
            "values and basis, so nothing can be compared. See plot_loads for the figures."
        )
    measure = measure_of(results, "total_kwh" if of is None else of)
    if (savings := factors.savings_in(measure.column)).empty:
        raise _no_share(measure, f"in '{factors.baseline}'")
    table, ax = _savings_table(savings), style.axes_or_new(ax, savings_height(savings))
    places, width = np.arange(len(table)), 0.8 / len(table.columns)
    entries = {}
    for index, name in enumerate(table):
        shifted = places - 0.4 + width * (index + 0.5)
        entries[str(name)] = ax.barh(shifted, table[name], width * 0.92, color=style.SERIES[index])
        ax.bar_label(entries[str(name)], fmt="{:.1f}", padding=3, size=8)
    against = style.literal(factors.baseline)
    label = f"Saving in {style.literal(measure.name)} against {against} [%]"
    style.rows_axis(ax, places.tolist(), list(table.index), label)
    ax.axvline(0, color=style.INK, linewidth=0.8)
    ax.margins(x=0.1)
    style.legend(ax, entries, 2 if max(map(len, entries)) > 20 else 4)
    return ax


def savings_height(savings: pd.DataFrame) -> float:
    table = _savings_table(savings)
    return style.bars_height(len(table) * (0.3 + 0.8 * len(table.columns)))


def _savings_table(savings: pd.DataFrame) -> pd.DataFrame:
    table = savings.pivot_table("percent", "option", "weather", sort=False)
    table = table.loc[table.mean(axis=1).sort_values(ascending=False).index]
    only_options_fit = len(table) <= _MOST_SERIES and len(table.columns) > _MOST_SERIES
    if len(table) == 1 or only_options_fit:
        return table.T.head(MOST_BARS)
    if len(table.columns) > _MOST_SERIES or table.size > 2 * MOST_BARS:
        if table.isna().any(axis=None):
            # Means over different weathers or studies could not be ranked against each other.
            names = savings["option"] + ", " + savings["weather"]
            ranked = savings.set_index(names)["percent"].nlargest(MOST_BARS)
            return ranked.to_frame(f"The largest {len(ranked)} of {len(savings)} savings")
        table = table.mean(axis=1).to_frame(f"Mean over {', '.join(map(str, table.columns))}")
    return table.head(MOST_BARS)


def grouped_rows(ax: Axes, groups: Sequence[str], labels: Sequence[str], value: str) -> list[float]:
    """Where each bar goes, with a bold heading row before each group."""
    if not any(labels):
        style.rows_axis(ax, range(len(groups)), groups, value)
        return list(range(len(groups)))
    rows: list[tuple[str, bool]] = []
    for index, (group, label) in enumerate(zip(groups, labels, strict=True)):
        if not index or group != groups[index - 1]:
            rows.append((group, True))
        rows.append((label, False))
    style.rows_axis(ax, range(len(rows)), [text for text, _ in rows], value)
    for tick, (_, is_heading) in zip(ax.get_yticklabels(), rows, strict=True):
        tick.set_fontweight("bold" if is_heading else "normal")
    return [place for place, (_, is_heading) in enumerate(rows) if not is_heading]


def stacked_bars(
    ax: Axes, places: Sequence[float], parts: "dict[str, tuple[pd.Series[float], str]]"
) -> dict[str, object]:
    """Draw stacked bars, with positive parts to the right of zero and negative to the left."""
    right, left = np.zeros(len(places)), np.zeros(len(places))
    entries: dict[str, object] = {}
    for name, (series, colour) in parts.items():
        values = series.to_numpy(float)
        entries[name] = ax.barh(
            places, values, 0.75, np.where(values < 0, left, right), color=colour
        )
        right, left = right + values.clip(min=0), left + values.clip(max=0)
    ax.use_sticky_edges = False
    ax.set_xlim(left=1.1 * left.min())
    return entries


def _shows_spread(factors: Factors) -> bool:
    return len(factors.ok) > MOST_BARS or bool(factors.sampled)


def _spread(factors: Factors, ax: Axes, label: str, measure: Measure | None) -> Axes:
    table = by_weather(factors, factors.ok)
    groups = list(table.groupby(factors.groups(table), sort=False))
    climates, entries = groups[:MOST_BARS], {}
    series = [(-0.2, "heating_kwh", style.HEATING), (0.2, "cooling_kwh", style.COOLING)]
    for shift, column, colour in [(0, measure.column, style.SERIES[0])] if measure else series:
        boxes = ax.boxplot(
            [cases[column].dropna() for _, cases in climates],
            positions=np.arange(len(climates)) + shift,
            widths=0.32,
            whis=(0, 100),
            orientation="horizontal",
            patch_artist=True,
            boxprops={"facecolor": colour, "edgecolor": colour},
            # A box of one case has no width, and a white median would hide it.
            medianprops={"color": "white" if len(table) > len(groups) else colour},
            whiskerprops={"color": colour},
            capprops={"color": colour},
        )
        entries[column.removesuffix("_kwh").title()] = boxes["boxes"][0]
    note = "lowest, quartiles and highest of all cases"
    note += f"\nThe first {MOST_BARS} of {len(groups)} rows" if len(groups) > MOST_BARS else ""
    style.rows_axis(
        ax, range(len(climates)), [str(name) for name, _ in climates], f"{label}: {note}"
    )
    if not measure:
        ax.set_xlim(left=0)
        style.legend(ax, entries)
    return ax
