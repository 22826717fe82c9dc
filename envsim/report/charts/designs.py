"""Charts of what designs cost, and of what each input does."""

import itertools
from dataclasses import replace

import pandas as pd
from matplotlib.axes import Axes

from envsim.errors import InputError, listed
from envsim.explore.search import Effect, front, on_front
from envsim.files.schema import choose
from envsim.report.factors import Factors
from envsim.report.measures import chosen_column, currency_of, measure_of
from envsim.report.style import style
from envsim.study.results.results import Results, within_limits

# With more cases than this, only the best is named.
_MOST_NAMED = 12
# About the room that a name takes, as shares of the plot.
_NAME_WIDTH, _NAME_HEIGHT = 0.3, 0.05


@style.legible
def plot_costs(
    results: Results, weather: str | None = None, ax: Axes | None = None, *, of: str | None = None
) -> Axes:
    """Each case's load [kWh] against its investment, with their front and the cost-optimal case.

    Parameters
    ----------
    results
        A study's results.
    weather
        Which of the study's years. By default, the first.
    ax
        The Matplotlib axes to draw on. By default, a new figure's.
    of
        Any numeric column of the table in place of the load. The front then has the least of it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> study = envsim.Study("studies/house.toml", "chicago", vary={"design": ["no-vip", "vip"]})
    >>> energy = {"heating": {"price": 0.12}, "cooling": {"price": 0.08}}
    >>> study.costs = {**energy, "materials": {"vip": {"per_m3": 3000}}}
    >>> ax = envsim.plot_costs(study.run())
    """
    return draw_costs(Factors(results), weather, ax, of)


def draw_costs(
    factors: Factors, weather: str | None, ax: Axes | None, of: str | None = None
) -> Axes:
    studies = (factors.studies or {"": factors}).items()
    if not (priced := {label: s for label, s in studies if "costs" in s.results.manifest}):
        raise InputError("these results have no costs. Give the study a [costs] table.")
    years = list(dict.fromkeys(name for study in priced.values() for name in study.weather))
    weather, money = choose("weather", weather or years[0], years), _currency(factors)
    measure = None if of is None else measure_of(factors.results, of)
    column, ax = measure.column if measure else "total_kwh", style.axes_or_new(ax)
    entries: dict[str, object] = {}
    for (label, study), colour in zip(priced.items(), itertools.cycle(style.SERIES)):
        if weather in study.weather and column in study.fullest:
            colours = (colour,) * 4 if label else (colour, style.CLEAR, *style.SERIES[2:0:-1])
            for name, drawn in _draw_designs(study, weather, column, colours, ax).items():
                entries[f"{label}: {name.lower()}" if label else name] = drawn
    ax.set_xlabel(f"Investment{money}")
    ax.set_ylabel(style.literal(measure.label) if measure else "Heating and cooling [kWh a year]")
    style.light_grid(ax, "x")
    style.light_grid(ax, "y")
    style.legend(ax, entries)
    return ax


def _draw_designs(
    factors: Factors, weather: str, column: str, colours: tuple[str, ...], ax: Axes
) -> dict[str, object]:
    """Draw one study's cases, those beyond a limit, its optimum and its front, in these colours."""
    cases = factors.fullest[factors.fullest["weather"] == weather].dropna(subset=column)
    within = within_limits(cases)
    entries: dict[str, object] = {}
    beyond, best = cases.drop(within.index), factors.results.best.query("weather == @weather")
    for name, some, look in (
        ("Simulated", within, {"color": colours[0], "s": 14}),
        ("Beyond a limit", beyond, {"color": colours[1], "marker": "x", "s": 14}),
        ("Cost-optimal", best, {"color": colours[2], "marker": "*", "s": 200, "zorder": 4}),
    ):
        if not some.empty:
            entries[name] = ax.scatter(some["investment"], some[column], **look)  # type: ignore[arg-type]
    if column == "total_kwh" and (emulator := factors.emulator) and weather in emulator.climates:
        name, line = "Front, emulated", front(emulator, weather)
    else:
        places = on_front(within["investment"].to_numpy(), within[column].to_numpy())
        name, line = "Front", within.iloc[places]
    if len(line) > 1:
        (entries[name],) = ax.plot(line["investment"], line[column], "--", color=colours[3])
    named = cases if len(cases) <= _MOST_NAMED else best
    _name_points(factors, named, column, ax)
    return entries


def _name_points(factors: Factors, cases: pd.DataFrame, column: str, ax: Axes) -> None:
    """Name each point on the side of the chart's middle, lifted clear of earlier names."""
    ax.margins(0.08, 0.14)
    ax.autoscale_view()
    keys, taken = [*factors.choices, *factors.swept], list[tuple[float, float]]()
    for row in cases.sort_values(column).to_dict("records"):
        name = "" if factors.sampled else factors.label(row, keys)
        x, y = ax.transLimits.transform(point := (row["investment"], row[column]))
        lift = 0.0
        while any(
            abs(x - at) < _NAME_WIDTH and abs(y + lift - up) < _NAME_HEIGHT for at, up in taken
        ):
            lift += _NAME_HEIGHT / 2
        taken.append((x, y + lift))
        ax.annotate(
            style.literal(name or f"case {row['case']}", 40),
            point,
            (x + (0.018 if x < 0.7 else -0.018), y + lift),
            textcoords="axes fraction",
            ha="left" if x < 0.7 else "right",
            va="center",
            size=8,
            # The front's line would strike the name out.
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.5},
            arrowprops={"arrowstyle": "-", "linewidth": 0.4, "shrinkA": 0} if lift else None,
        )


@style.legible
def plot_effect(
    results: Results, key: str, ax: Axes | None = None, *, of: str | None = None
) -> Axes:
    """A key's emulated effect on the load [kWh] in the first weather, as a mean over the others.

    Parameters
    ----------
    results
        A study's results.
    key
        The dotted path of a key that was explored or sampled.
    ax
        The Matplotlib axes to draw on. By default, a new figure's.
    of
        "total_kwh" or "global_cost", to draw only one of the figures that are emulated.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> key = "operation.heating_setpoint"
    >>> sample = {"method": "latin-hypercube", "count": 9, "ranges": {key: [18, 22]}}
    >>> study = envsim.Study("studies/house.toml", "chicago", sample=sample)
    >>> ax = envsim.plot_effect(study.run(), key)
    """
    factors = Factors(results)
    emulated = {label: study for label, study in factors.studies.items() if study.emulator}
    if len(emulated) > 1:
        raise InputError(
            f"{listed(emulated)} each have an emulator. Take one with select(study=…)."
        )
    factors = next(iter(emulated.values()), factors)
    if not factors.emulator:
        raise InputError("these results have no emulator. Explore, or take a larger [sample].")
    effects = {effect.key: effect for effect in factors.effects}
    effect = effects[choose("key", key, effects)]
    if of is not None:
        column = chosen_column(of, list(effect.means), results.table)
        effect = replace(effect, means={column: effect.means[column]})
    return draw_effect(factors, effect, style.axes_or_new(ax))


def draw_effect(factors: Factors, effect: Effect, ax: Axes) -> Axes:
    """Draw one key's effect. All effects share their scales, so that they can be compared."""
    assert factors.emulator
    axis = next(axis for axis in factors.emulator.space.axes if axis.key == effect.key)
    if axis.choices:
        places: list[float] = list(range(len(axis.choices)))
        ax.set_xticks(places, style.literals(factors.value(axis.key, v) for v in axis.choices))
        ax.set_xlim(-0.5, len(places) - 0.5)
    else:
        places = [factors.unit(axis.key)[1] * float(str(value)) for value in effect.values]
    ax.set_xlabel(
        style.literal(factors.name(axis.key) if axis.choices else factors.axis_label(axis.key))
    )
    for name, means in effect.means.items():
        is_load = name == "total_kwh"
        plot = ax if is_load or len(effect.means) == 1 else ax.twinx()
        colour = style.SERIES[0] if is_load else style.STUDS
        look = ("o" if is_load else "s") if axis.choices else ("-" if is_load else "--")
        plot.plot(places, means, look, color=colour)
        label = "Load [kWh a year]" if is_load else f"Global cost{_currency(factors)}"
        plot.set_ylabel(label, color=colour)
        ends = [
            float(pick(effect.means[name])) for effect in factors.effects for pick in (min, max)
        ]
        margin = 0.05 * (max(ends) - min(ends)) or 1.0
        plot.set_ylim(min(ends) - margin, max(ends) + margin)
        style.light_grid(plot, "y")
        plot.yaxis.grid(plot is ax)
    return ax


def _currency(factors: Factors) -> str:
    currency = currency_of(factors.results)
    return f" [{style.literal(currency)}]" if currency else ""
