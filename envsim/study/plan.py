"""Building and checking every case before any is simulated."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from envsim.energyplus.engine import Engine
from envsim.energyplus.jobs import Job
from envsim.envelope.bridge_values import BRIDGE_MODES, BridgeMode
from envsim.envelope.tables import bridge_figures, heat_loss_rows, junction_rows, surface_rows
from envsim.errors import InputError, located, warn
from envsim.files.storage import digest
from envsim.study.cache import cached_outcome, run_key
from envsim.study.case_store import CaseStore
from envsim.study.costs.ledger import Ledger
from envsim.study.file import BRIDGES
from envsim.study.idle_values import IdleValues, constant_along
from envsim.study.variant_models import Input, Variant, VariantModels
from envsim.study.variants import Variants
from envsim.weather.design import SiteClimate
from envsim.weather.sources import Source, load
from envsim.weather.year import monthly_temperatures

CASE_LIMIT = 1_000_000
# How many variants the report draws.
_SHOWN_VARIANTS = 2

# Told the stage, how much of it is done, and its size.
Progress = Callable[[str, int, int], None]


@dataclass(frozen=True)
class Definition:
    title: str
    # Names the study in messages.
    origin: object
    models: VariantModels
    variants: Variants
    weather: Sequence[Source]
    hourly: bool
    # What was said while its files were read.
    warnings: Sequence[str] = ()
    ledger: Ledger = field(default_factory=Ledger)
    # A batch on the way to an exploration needs no pictures, and only the first needs checking.
    is_shown: bool = True
    is_checked: bool = True
    # An exploration's emulator, as plain data.
    emulator: Mapping[str, Any] | None = None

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
    """Cases count from 1, through all variants in the first weather and then the next."""

    definition: Definition
    engine: Engine
    store: CaseStore
    use_cache: bool
    weather: list[dict[str, Any]] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    # The varied keys whose values are not all numbers.
    text_keys: set[str] = field(default_factory=set)
    # The varied keys that change no model.
    idle_keys: list[str] = field(default_factory=list)
    cached_runs: int = 0
    cached_seconds: float = 0.0
    # The surfaces of all runs that are not cached, as a measure of the work left.
    waiting_surfaces: int = 0
    _basis: str = ""
    _climates: list[SiteClimate] = field(default_factory=list)
    _shown: dict[str, tuple[int, dict[str, Any], Variant]] = field(default_factory=dict)

    def fill(self, indices: Sequence[int], progress: Progress) -> None:
        with located(self.definition.origin):
            self._read_weather()
            fingerprints = np.zeros(len(indices), np.uint64)
            for done, index in enumerate(indices):
                fingerprints[done] = self._add_variant(index)
                progress("Building", done + 1, len(indices))
            if self.definition.is_checked and len(indices) == self.definition.variants.count:
                self._check_values(fingerprints)

    def _check_values(self, fingerprints: NDArray[np.uint64]) -> None:
        origin, models, variants = (
            self.definition.origin,
            self.definition.models,
            self.definition.variants,
        )
        idle = IdleValues(models, variants, self._fingerprint_of)
        self.idle_keys = idle.warn(origin, fingerprints)
        for gap in self.definition.ledger.gaps(models, variants, self.idle_keys, self._basis):
            warn(f"{origin}: {gap}")

    def find_keys_without_effect(self) -> None:
        """After the runs. A field of an unused object changes an IDF, and no result."""
        definition = self.definition
        outcomes = np.zeros(definition.case_count, np.uint64)
        for case, *_, found in self.store.cases():
            if found is None or found.error:
                return
            outcomes[case - 1] = _number(repr((found.monthly_kwh, found.overheating_hours)))
        by_axis = np.moveaxis(outcomes.reshape(-1, *definition.variants.shape), 0, -1)
        for key in constant_along(definition.variants, by_axis):
            if key not in self.idle_keys:
                self.idle_keys.append(key)
                warn(f"{definition.origin}: vary: {key} changes the model, but none of its loads.")

    def _fingerprint_of(self, file: Input, mode: BridgeMode) -> int:
        variant = self.definition.models.variant_of(file, mode, self.engine, self.definition.hourly)
        return _fingerprint(variant, map(variant.job, self._climates[:1]))

    def shown_variants(self) -> list[dict[str, Any]]:
        with located(self.definition.origin):
            return [
                {"variant": number, "values": columns, **self.definition.models.shown(variant)}
                for number, columns, variant in self._shown.values()
            ]

    def _read_weather(self) -> None:
        for number, source in enumerate(self.definition.weather):
            year = load(source)
            for repair in year.repairs:
                warn(f"{year.name}: {repair}")
            self.store.add_weather(number, year.to_epw())
            self._climates.append(SiteClimate.of(year))
            months = year.monthly()
            self.weather.append(
                {
                    "name": year.name,
                    "sha256": year.sha256,
                    "generated": year.generated,
                    "site": asdict(year.site),
                    "repairs": year.repairs,
                    "monthly_temperature_c": monthly_temperatures(year),
                    "heating_degree_days": round(months["heating_degree_days"].sum(), 1),
                    "cooling_degree_days": round(months["cooling_degree_days"].sum(), 1),
                }
            )

    def _add_variant(self, index: int) -> int:
        """Returns its fingerprint."""
        definition, number = self.definition, index + 1
        values = definition.variants.values(index)
        try:
            columns = {key: self._column(values, key) for key in definition.variants.keys}
            variant = definition.models.variant(values, self.engine, definition.hourly)
            jobs = list(map(variant.job, self._climates))
            costed = definition.ledger.describe(variant.file, values)
        except InputError as error:
            if not values:
                raise
            if place := definition.variants.place(index):
                said = str(error).removeprefix(f"{definition.models.file.path}: ")
                raise InputError(f"{place}: {said}") from None
            where = ", ".join(f"{key} = {value}" for key, value in values.items())
            raise InputError(f"with {where}:\n{error}") from None
        self._consider_showing(number, columns, variant)
        bridged, is_shown = variant.bridged, any(one[0] == number for one in self._shown.values())
        figures = {"floor_area": bridged.envelope.floor_area, "transmission": bridged.transmission}
        tables: dict[str, object] = {
            "envelope": surface_rows(bridged),
            "junctions": junction_rows(bridged, point_temperatures=is_shown),
            "heat_loss": heat_loss_rows(bridged),
        }
        self._basis = jobs[0].basis
        tables |= {"costs": costed.pop("items", []), "ledger": costed}
        description = {"columns": columns, "basis": self._basis, **figures, **tables}
        self.store.add_variant(number, {**description, **bridge_figures(bridged)})
        for weather, job in enumerate(jobs):
            self._add_case(weather * definition.variants.count + number, number, weather, job)
        return _fingerprint(variant, jobs[:1])

    def _column(self, values: dict[str, Any], key: str) -> Any:
        value, unit = self.definition.models.resolve(values, key)
        self.units[key] = self.units.get(key) or unit
        if isinstance(value, BaseModel | list | dict | tuple):
            value = json.dumps(values.get(key, ""), ensure_ascii=False, default=str)
        if isinstance(value, str):
            self.text_keys.add(key)
        return value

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

    def _consider_showing(self, number: int, columns: dict[str, Any], variant: Variant) -> None:
        """The first variants that differ in more than bridge mode, each in its fullest mode."""
        sample = self.definition.variants.variations.sample
        left_out = {BRIDGES, *(sample.ranges if sample else ())}
        if (emulator := self.definition.emulator) and number not in emulator["shown"]:
            return
        group = repr([value for key, value in columns.items() if key not in left_out])
        if group in self._shown:
            if BRIDGE_MODES.index(variant.bridged.mode) > BRIDGE_MODES.index(
                self._shown[group][2].bridged.mode
            ):
                self._shown[group] = number, columns, variant
        elif len(self._shown) < _SHOWN_VARIANTS and self.definition.is_shown:
            self._shown[group] = number, columns, variant


def _fingerprint(variant: Variant, jobs: Iterable[Job]) -> int:
    """Stands for all that a variant's row of results follows from."""
    bridged = variant.bridged
    figures = bridged.envelope.floor_area, bridged.transmission, bridge_figures(bridged)
    return _number(repr(figures), *(job.fingerprint for job in jobs))


def _number(*texts: str) -> int:
    return int(digest(*texts)[:15], 16)
