"""An exploration's runs, full and cheap, and the emulator that they give."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from envsim.errors import EnvsimError, EnvsimWarning, InputError, located
from envsim.explore.correction import Correction
from envsim.explore.emulator import Emulator
from envsim.explore.fitting import fit, least_total, prices_of
from envsim.explore.space import Axis, Floats, Space
from envsim.study.build.plan import Definition, Progress
from envsim.study.define.schema import Explore, Variations, is_edit_key
from envsim.study.define.variants import Variants, as_typed, range_ends
from envsim.study.results.results import best_cases
from envsim.study.run import Settings, run_study

# Corrected cheap runs may be this share of the tolerance off the full ones. Assumed.
_CHEAP_SHARE = 0.5
# The fewest designs with both kinds of run that a correction is fitted to. Assumed.
_LEAST_PAIRS = 10

Point = tuple[float, ...]


@dataclass
class _Table:
    """Runs of one kind: a row for each point and weather, whose `variant` counts the points."""

    points: list[Point] = field(default_factory=list)
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)

    def add(self, points: list[Point], rows: pd.DataFrame) -> None:
        rows = rows.assign(variant=rows["variant"] - 1 + len(self.points))
        self.rows = pd.concat([self.rows, rows], ignore_index=True) if self.points else rows
        self.points += points

    @property
    def succeeded(self) -> list[Point]:
        """The points that ran in every weather."""
        failed = set(self.rows.query("status != 'ok'")["variant"]) if self.points else set()
        return [point for number, point in enumerate(self.points) if number not in failed]

    def at(self, points: list[Point], weather: str) -> pd.DataFrame:
        rows = self.rows[self.rows["weather"] == weather].set_index("variant")
        return rows.loc[[self.points.index(point) for point in points]].reset_index()


@dataclass
class Runs:
    """Runs designs, and fits the emulator. Only the full runs become results."""

    definition: Definition
    request: Explore
    settings: Settings
    progress: Progress
    _full: _Table = field(default_factory=_Table)
    _cheap: _Table = field(default_factory=_Table)
    # By weather, once cheap runs have been tried, and enough of them ran.
    _corrections: dict[str, Correction] = field(default_factory=dict)

    def __post_init__(self) -> None:
        given, resolve = self.definition.variants.variations, self.definition.models.resolve
        if given.cases or given.sample or self.definition.hourly:
            raise InputError("cases, sample and hourly are for envsim run. Remove them to explore.")
        keys = [*self.request.ranges, *self.request.choices, *given.vary, *given.set]
        if twice := [key for key in keys if keys.count(key) > 1]:
            raise InputError(f"'{twice[0]}' is set in two places. Remove one.")
        self._choices = given.vary | self.request.choices
        base = given.set | {key: choices[0] for key, choices in self._choices.items()}
        axes = []
        for key, ends in self.request.ranges.items():
            with located(f"explore.ranges.{key}"):
                low, high, unit = range_ends(resolve, base, key, ends)
            axes.append(Axis(key, unit, low, high))
        for key, choices in self._choices.items():
            with located(f"explore.choices.{key}"):
                values, units = zip(
                    *(resolve(base | {key: choice}, key) for choice in choices), strict=True
                )
                if not all(isinstance(value, str | float | int) for value in values):
                    raise InputError("give names or numbers. Make designs of whole tables.")
            axes.append(Axis(key, units[0], choices=values))
        self.space = Space(tuple(axes))

    @property
    def count(self) -> int:
        return len({*self._full.points, *self._cheap.points})

    def weather(self, name: str | int) -> str:
        return name if isinstance(name, str) else self._weathers[name]

    def aims(self) -> list[tuple[str | int, dict[int, float]]]:
        """The searches in each weather: a free one, with each choice, and without each layer."""
        held: list[dict[int, float]] = [{}]
        for column, axis in enumerate(self.space.axes):
            held += [{column: number} for number in range(len(axis.choices))]
            held += [{column: 0.0}] if axis.is_thickness and axis.low == 0 else []
        return [
            (number, columns) for columns in held for number in range(len(self.definition.weather))
        ]

    def add(self, points: Floats) -> bool:
        """Give a full run to the points that have had none, and return whether any had not."""
        if not (new := _new(points, self._full.points)):
            return False
        rows = self._run(new, self.definition)
        if len(failed := rows[rows["status"] != "ok"]) > len(rows) / 2 and len(rows) > 2:
            raise EnvsimError(
                f"{len(failed)} of {len(rows)} runs of a batch failed: {failed['message'].iloc[0]}"
            )
        self._full.add(new, rows)
        return True

    def least(self, column: str, weather: str) -> float | None:
        """A figure of the best full run in a weather, if any keeps the limits."""
        best = best_cases(self._full.rows[self._full.rows["weather"] == weather])
        return None if best.empty else float(best[column].iloc[0])

    def lacks(self, points: Floats) -> list[Point]:
        """The points that have had no run of either kind."""
        return _new(points, [*self._full.points, *self._cheap.points])

    def add_for_training(self, points: Floats) -> bool:
        """Run the new points, cheaply if such runs have been seen to follow the full ones."""
        if not (new := self.lacks(points)):
            return False
        if not self.takes_cheap_runs:
            return self.add(np.array(new))
        self._cheap.add(new, self._run(new, self._cheaply))
        # A failure is then either mended, or among the results.
        self.add(np.array(_new(np.array(new), self._cheap.succeeded)))
        return True

    def try_cheap_runs(self) -> None:
        """Run the designs so far again cheaply, and learn the difference. It is done once."""
        if self._cheap.points or len(points := self._full.succeeded) < _LEAST_PAIRS:
            return
        # A trial says nothing of a choice that it lacks, which may be another kind of HVAC.
        tried = (len(set(column)) for column in zip(*points, strict=True))
        if any(
            count < len(axis.choices) for count, axis in zip(tried, self.space.axes, strict=True)
        ):
            return
        self._cheap.add(points, self._run(points, self._cheaply))
        if len(pairs := self._cheap.succeeded) >= _LEAST_PAIRS:
            least = least_total(self._full.rows)
            self._corrections = {
                name: Correction.between(
                    self._cheap.at(pairs, name), self._full.at(pairs, name), least
                )
                for name in self._weathers
            }

    def fitted(self) -> Emulator:
        ledger, full = self.definition.ledger, self._full.succeeded
        cheap = [point for point in self._cheap.succeeded if point not in self._full.points]
        by_weather = {name: self._full.at(full, name) for name in self._weathers}
        for name, correction in self._corrections.items() if cheap else ():
            corrected = correction.applied(self._cheap.at(cheap, name), prices_of(ledger.costs))
            by_weather[name] = pd.concat([by_weather[name], corrected], ignore_index=True)
        points = np.array([*full, *cheap])
        emulator = fit(self.space, points, by_weather, ledger.costs, ledger.limits, len(cheap))
        return replace(emulator, cheap_error=self._cheap_error)

    @property
    def _weathers(self) -> list[str]:
        return [str(name) for name in self._full.rows["weather"].unique()]

    @property
    def _cheap_error(self) -> float | None:
        return max((correction.error for correction in self._corrections.values()), default=None)

    @property
    def takes_cheap_runs(self) -> bool:
        error = self._cheap_error
        return error is not None and error <= _CHEAP_SHARE * self.request.tolerance

    @property
    def _cheaply(self) -> Definition:
        models = self.definition.models.with_coarse_details()
        return replace(self.definition, models=models, is_for_loads=True, has_hourly_steps=True)

    def _run(self, points: list[Point], definition: Definition) -> pd.DataFrame:
        is_first = not self._full.points
        batch = replace(
            definition, variants=self._variants(points), is_shown=False, is_checked=is_first
        )
        with warnings.catch_warnings():
            if not is_first:
                # The final pass gives the full runs' warnings again.
                warnings.simplefilter("ignore", EnvsimWarning)
            return run_study(batch, self.settings, None, self.progress).table

    def final(self, emulator: Emulator) -> Definition:
        """The full runs as one study. With costs, the building as it is given comes first."""
        has_baseline = self.definition.ledger.costs is not None
        best = best_cases(self._full.rows)["variant"] + 1 + has_baseline
        extras = {"tolerance": self.request.tolerance, "has_baseline": has_baseline}
        saved = emulator.to_dict() | extras | {"shown": best.tolist() or [1]}
        variants = self._variants(self._full.points, has_baseline)
        return replace(self.definition, variants=variants, emulator=saved)

    def _variants(self, points: list[Point], baseline: bool = False) -> Variants:
        cases = [dict(self._values(point)) for point in points]
        # An edit has no values of its own to fall back on, so its baseline is the first of each.
        lowest = self._values(tuple(0.0 if axis.choices else axis.low for axis in self.space.axes))
        first = {key: value for key, value in lowest if is_edit_key(key)}
        cases = [first, *cases] if baseline else cases
        variations = Variations(set=self.definition.variants.variations.set, cases=cases)
        return Variants(variations, self.definition.models.resolve)

    def _values(self, point: Point) -> Iterator[tuple[str, Any]]:
        for axis, value in zip(self.space.axes, point, strict=True):
            if axis.choices:
                yield axis.key, self._choices[axis.key][int(value)]
            else:
                yield axis.key, as_typed(value, axis.unit)


def _new(points: Floats, known: list[Point]) -> list[Point]:
    return [point for point in dict.fromkeys(map(tuple, points.tolist())) if point not in known]
