"""A study's definition, and the plan of its cases: built, checked and looked up in the cache."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from envsim.energyplus.engine import Engine
from envsim.energyplus.jobs import Job
from envsim.errors import EnvsimWarning, InputError, held_warnings, located, warn
from envsim.study.build.builder import Builder, Built, as_number
from envsim.study.build.cache import cached_outcome, run_key
from envsim.study.build.case_store import CaseStore
from envsim.study.build.climates import WeatherSummary, study_year
from envsim.study.build.unread_keys import warn_of_unread_keys
from envsim.study.build.unused_inputs import IdleValues, constant_along
from envsim.study.build.variant_warnings import VariantWarnings
from envsim.study.costs.ledger import Ledger
from envsim.study.define.named_variants import fullness
from envsim.study.define.schema import BRIDGES, BUILDING, is_edit_key
from envsim.study.define.shown import ShownVariant
from envsim.study.define.variant_models import VariantModels
from envsim.study.define.variants import Variants
from envsim.weather.sources import WeatherSource
from envsim.workers import Workers

CASE_LIMIT = 1_000_000
# How many of the first variants are drawn, and of those that are best in some weather.
_FIRST_DRAWN, _BEST_DRAWN = 2, 3

# Told the stage, how much of it is done, and its size.
Progress = Callable[[str, int, int], None]


@dataclass(frozen=True)
class Definition:
    """What a study is to simulate, with its inputs read."""

    title: str
    # Names the study in messages.
    origin: object
    models: VariantModels
    variants: Variants
    weather: Sequence[WeatherSource]
    hourly: bool
    # The warnings from reading its files.
    warnings: Sequence[str] = ()
    ledger: Ledger = field(default_factory=Ledger)
    # A batch on the way to an exploration needs no pictures, and only the first needs checking.
    is_shown: bool = True
    is_checked: bool = True
    # Runs that are made only for their loads solve no f_Rsi, and judge no check, unless a limit
    # asks for it.
    is_for_loads: bool = False
    # An exploration's cheap runs take one step an hour.
    has_hourly_steps: bool = False
    # An exploration's emulator, as plain data.
    emulator: Mapping[str, Any] | None = None
    # The units of its report, and the numbers of the variants that the user wants shown there.
    units: str | None = None
    named: Sequence[int] = ()

    def __post_init__(self) -> None:
        if not self.weather:
            raise InputError("weather: is missing. List some, or give it with --weather.")
        if self.case_count > CASE_LIMIT:
            raise InputError(
                f"has {self.case_count:,} cases, past the limit of {CASE_LIMIT:,}. "
                "Vary less, take a [sample], or split the study."
            )

    @property
    def case_count(self) -> int:
        return self.variants.count * len(self.weather)


@dataclass
class Plan:
    """A study's cases as they are built and run.

    Cases count from 1, through all variants in the first weather and then the next.
    """

    definition: Definition
    engine: Engine
    store: CaseStore
    use_cache: bool
    weather: list[WeatherSummary] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    # The varied keys whose values are not all numbers.
    text_keys: set[str] = field(default_factory=set)
    # The varied keys that change no model.
    idle_keys: list[str] = field(default_factory=list)
    cached_runs: int = 0
    cached_seconds: float = 0.0
    # The surfaces of all runs that are not cached, as a measure of the work left.
    waiting_surfaces: int = 0
    # What the report draws of some variants.
    shown: list[ShownVariant] = field(default_factory=list)
    _builder: Builder | None = None
    _notes: VariantWarnings = field(default_factory=VariantWarnings)
    _read_by_edit: set[str] = field(default_factory=set)
    _basis: str = ""
    # The priced items that some variant has.
    _charged: set[str] = field(default_factory=set)

    def builder(self, indices: Sequence[int]) -> Builder:
        """Make the builder: read the weather, and refuse any variant whose tables are faulty."""
        definition = self.definition
        with located(definition.origin):
            climates = {}
            for number, year in enumerate(map(study_year, definition.weather)):
                self.store.add_weather(number, year.epw)
                self.weather.append(year.summary)
                climates[year.summary["name"]] = year.climate
            parts = definition.models, definition.variants, definition.ledger, self.engine
            builder = Builder(
                *(*parts, definition.hourly, climates, self._to_show(indices)),
                is_for_loads=definition.is_for_loads,
                has_hourly_steps=definition.has_hourly_steps,
            )
            try:
                for index in indices:
                    self._check(builder, index)
            except InputError:
                self._give_notes()
                raise
        self._builder = builder
        return builder

    def _check(self, builder: Builder, index: int) -> None:
        notes: list[str] = []
        try:
            with held_warnings() as notes:
                builder.check(index)
        finally:
            self._note(index, notes)

    def _note(self, index: int, warnings: Sequence[str]) -> None:
        new = (text for text in warnings if text not in self.definition.warnings)
        self._notes.add(index + 1, self.definition.variants.values(index), new)

    def _give_notes(self) -> None:
        for sentence in self._notes.sentences():
            warn(sentence)

    def fill(self, builder: Builder, indices: Sequence[int], workers: Workers) -> Iterator[int]:
        """Build the variants into the store, and yield how many are done."""
        with located(self.definition.origin):
            fingerprints = np.zeros(len(indices), np.uint64)
            built = workers.in_order(builder.build, indices, is_slow=self._solves_details(indices))
            try:
                for done, (index, variant) in enumerate(zip(indices, built, strict=True)):
                    self._add_variant(index + 1, variant)
                    self._note(index, variant.warnings)
                    fingerprints[done] = variant.fingerprint
                    yield done + 1
            finally:
                self._give_notes()
            if self.definition.is_checked and len(indices) == self.definition.variants.count:
                self._check_values(builder, fingerprints)

    def show(self, best: Sequence[int]) -> None:
        """Draw the best variants too, and mark those that the report presents."""
        if not (self.definition.is_shown and self._builder):
            return
        drawn, best = [shown["variant"] for shown in self.shown], list(dict.fromkeys(best))
        # Of several buildings, each is its own baseline.
        count = _FIRST_DRAWN if self._has_several_buildings else 1
        has_baseline = (self.definition.emulator or {}).get("has_baseline")
        baselines = [1] if has_baseline else [] if self.definition.emulator else drawn[:count]
        presented = list(self.definition.named) or [*baselines, *best[:1]] or drawn[:1]
        wanted = {*presented, *best[:_BEST_DRAWN]} - set(drawn)
        for number, variant in self.store.variants() if wanted else ():
            if number in wanted:
                self.shown.append(self._builder.portrait(number - 1, variant["columns"]))
        for shown in self.shown:
            shown["is_presented"] = shown["variant"] in presented

    @property
    def _has_several_buildings(self) -> bool:
        return len(self.definition.variants.variations.vary.get(BUILDING, ())) > 1

    def _solves_details(self, indices: Sequence[int]) -> bool:
        """Whether the last variant solves details, as the baseline often does not."""
        values = self.definition.variants.values(indices[-1])
        with suppress(InputError), warnings.catch_warnings(action="ignore", category=EnvsimWarning):
            return (
                len(indices) > 1
                and self.definition.models.unchecked(values).envelope.computes_junctions
            )
        return False

    def _check_values(self, builder: Builder, fingerprints: NDArray[np.uint64]) -> None:
        origin, models, variants = self.definition.origin, builder.models, builder.variants
        idle = IdleValues(models, variants, builder.fingerprint_of)
        self.idle_keys = idle.warn(origin, fingerprints)
        for file in models.files.values():
            of_file = (values for values in idle.spread() if models.file_of(values) is file)
            warn_of_unread_keys(file, map(models.unchecked, of_file))
        given = dict.fromkeys([*variants.variations.set, *variants.keys])
        known = {*self._read_by_edit, *self.idle_keys}
        if unread := [key for key in given if is_edit_key(key) and key not in known]:
            warn(f"{origin}: no result depends on {', '.join(unread)}, as edit never reads it.")
            self.idle_keys += [key for key in unread if key in variants.keys]
        for gap in builder.ledger.gaps(
            models, variants, self.idle_keys, self._basis, self._charged
        ):
            warn(f"{origin}: {gap}")

    def find_keys_without_effect(self) -> None:
        """After the runs, warn of each varied key that changes the model but no load.

        A field of an unused object in an IDF is one.
        """
        definition = self.definition
        if not definition.variants.variations.vary:
            return
        outcomes = np.zeros(definition.case_count, np.uint64)
        for case, *_, outcome in self.store.cases():
            if outcome is None or outcome.error:
                return
            outcomes[case - 1] = as_number(repr((outcome.monthly_kwh, outcome.overheating_hours)))
        by_axis = np.moveaxis(outcomes.reshape(-1, *definition.variants.shape), 0, -1)
        for key in constant_along(definition.variants, by_axis):
            if key not in self.idle_keys:
                self.idle_keys.append(key)
                warn(f"{definition.origin}: vary: {key} changes the model, but none of its loads.")

    def _add_variant(self, number: int, built: Built) -> None:
        description = built.description
        for key, value in description["columns"].items():
            self.units[key] = self.units.get(key) or built.units[key]
            self.text_keys |= {key} if isinstance(value, str) else set()
        self._basis = description["basis"]
        self._charged |= {row["item"] for row in description["costs"]}
        self._read_by_edit |= built.read_by_edit
        self.shown += [built.shown] if built.shown else []
        self.store.add_variant(number, description)
        for weather, job in enumerate(built.jobs):
            self._add_case(weather * self.definition.variants.count + number, number, weather, job)

    def _add_case(self, case: int, variant: int, weather: int, job: Job) -> None:
        key = run_key(job, self.weather[weather]["sha256"], self.engine)
        if not self.store.add_case(case, variant, weather, key, job):
            return
        if self.use_cache and (outcome := cached_outcome(key)):
            self.store.finish(key, outcome)
            self.cached_runs += 1
            self.cached_seconds += outcome.seconds
        else:
            self.waiting_surfaces += job.surface_count

    def _to_show(self, indices: Sequence[int]) -> set[int]:
        """The first variants that differ in more than bridge mode, each in its fullest mode."""
        variants, emulator = self.definition.variants, self.definition.emulator
        sample = variants.variations.sample
        left_out = {BRIDGES, *(sample.ranges if sample else ())}
        if self._has_several_buildings and not emulator:
            left_out = set(variants.keys) - {BUILDING}
        fullest: dict[str, tuple[int, int]] = {}
        for index in indices if self.definition.is_shown else ():
            values = variants.values(index)
            group = repr([values.get(key) for key in variants.keys if key not in left_out])
            has_room = group in fullest or len(fullest) < _FIRST_DRAWN
            is_wanted = has_room and not (emulator and index + 1 not in emulator["shown"])
            if is_wanted and fullness(values) > fullest.get(group, (-1, 0))[0]:
                fullest[group] = fullness(values), index
        return {index for _, index in fullest.values()}
