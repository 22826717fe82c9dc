"""Building one variant: its models, its figures and its rows, as plain data."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel

from envsim.checks.results import Verdict
from envsim.energyplus.edits import with_hourly_steps
from envsim.energyplus.engine import Engine
from envsim.energyplus.jobs import Job
from envsim.envelope.inputs.schema import BridgeMode
from envsim.envelope.tables import bridge_figures, heat_loss_rows, junction_rows, surface_rows
from envsim.errors import InputError, held_warnings, warn
from envsim.files.storage import digest
from envsim.study.build.description import VariantDescription, VariantFigures
from envsim.study.costs.ledger import Ledger
from envsim.study.costs.mould import lowest_f_rsi, verdicts_of
from envsim.study.define.shown import ShownVariant, VariantLabel
from envsim.study.define.user_edit import CaseEdit
from envsim.study.define.variant_models import Input, Values, Variant, VariantModels
from envsim.study.define.variants import Variants
from envsim.weather.design import SiteClimate


@dataclass(frozen=True)
class Built:
    """All that a study keeps of one variant."""

    description: VariantDescription
    units: dict[str, str]
    # A job for each weather.
    jobs: list[Job]
    # Stands for all that its rows of results follow from.
    fingerprint: int
    # What the report draws of it, if it is among those shown.
    shown: ShownVariant | None
    # The keys that the study's edit read.
    read_by_edit: set[str]
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Builder:
    """Builds any variant of a study. It travels to the workers, so it must be fit to pickle."""

    models: VariantModels
    variants: Variants
    ledger: Ledger
    engine: Engine
    hourly: bool
    # By the name of each weather.
    climates: Mapping[str, SiteClimate]
    # The indices of the variants that the report draws.
    shown: Collection[int]
    # As in a study's `Definition`.
    is_for_loads: bool = False
    has_hourly_steps: bool = False

    def check(self, index: int) -> None:
        """Refuse a variant whose tables are faulty, without the time that building it takes."""
        try:
            _ = self.models.unchecked(self.variants.values(index)).spec
        except InputError:
            # Building says best what is wrong, and in which variant.
            self.build(index)

    def build(self, index: int) -> Built:
        try:
            with held_warnings() as notes:
                built = self._build(index)
        except InputError:
            # They may tell how it came to the error.
            for note in notes:
                warn(note)
            raise
        return replace(built, warnings=notes)

    def portrait(self, index: int, columns: dict[str, Any]) -> ShownVariant:
        """What the report draws of a variant that has been built."""
        with held_warnings():
            variant = self.models.variant(self.variants.values(index), self.engine, self.hourly)
            return self._shown(index, columns, variant)

    def _shown(self, index: int, columns: dict[str, Any], variant: Variant) -> ShownVariant:
        label = VariantLabel(variant=index + 1, values=columns)
        return {**label, **self.models.shown(variant), "is_presented": False}

    def _build(self, index: int) -> Built:
        values, is_shown = self.variants.values(index), index in self.shown
        read_by_edit: set[str] = set()
        try:
            resolved = {key: self.models.resolve(values, key) for key in self.variants.keys}
            variant = self.models.variant(values, self.engine, self.hourly)
            jobs = list(self._jobs(index, variant, read_by_edit))
            verdicts = self._verdicts(variant.file)
            costed = self.ledger.describe(variant.file, values, verdicts)
        except InputError as error:
            raise self._placed(error, index) from None
        columns = {key: _cell(value, values.get(key, "")) for key, (value, _) in resolved.items()}
        figures = _figures(variant)
        junctions = [] if self.is_for_loads else junction_rows(variant.bridged)
        description: VariantDescription = {
            **figures,
            "columns": columns,
            "basis": jobs[0].basis,
            "min_f_rsi": lowest_f_rsi(junctions),
            "checks_passed": all(verdict.passed for verdict in verdicts) if verdicts else None,
            "envelope": surface_rows(variant.bridged),
            "junctions": junctions,
            "heat_loss": heat_loss_rows(variant.bridged),
            "costs": costed.pop("items", []),
            "ledger": costed,
        }
        shown = self._shown(index, columns, variant) if is_shown else None
        units = {key: unit for key, (_, unit) in resolved.items()}
        return Built(description, units, jobs, _fingerprint(figures, jobs), shown, read_by_edit)

    def _verdicts(self, file: Input) -> list[Verdict]:
        is_needed = bool(self.ledger.limits and self.ledger.limits.checks)
        if self.is_for_loads and not is_needed:
            return []
        return verdicts_of(file, self.models.weather_loader(file), is_needed=is_needed)

    def first_job(self, index: int) -> Job:
        """A variant's job in the first weather."""
        try:
            variant = self.models.variant(self.variants.values(index), self.engine, self.hourly)
            return next(self._jobs(index, variant, set()))
        except InputError as error:
            raise self._placed(error, index) from None

    def _jobs(self, index: int, variant: Variant, read_by_edit: set[str]) -> Iterator[Job]:
        function = self.models.edit
        values = self._for_edit(self.variants.values(index)) if function else {}
        for number, (weather, climate) in enumerate(self.climates.items()):
            case = number * self.variants.count + index + 1
            edit = function and CaseEdit(
                function, self.engine, case, {"weather": weather, **values}, read_by_edit
            )
            job = variant.job(climate, edit)
            yield with_hourly_steps(job) if self.has_hourly_steps else job

    def _for_edit(self, values: Values) -> dict[str, Any]:
        """The values with their numbers in SI, and any whole table as it was typed."""
        resolved = {key: self.models.resolve(values, key)[0] for key in values}
        return {
            key: value if isinstance(value, str | int | float) else values[key]
            for key, value in resolved.items()
        }

    def fingerprint_of(self, file: Input, mode: BridgeMode) -> int:
        variant = self.models.variant_of(file, mode, self.engine, self.hourly)
        return _fingerprint(
            _figures(variant), [variant.job(next(iter(self.climates.values())), None)]
        )

    def _placed(self, error: InputError, index: int) -> InputError:
        """The error, with the line or the values of the variant that has it."""
        if not (values := self.variants.values(index)):
            return error
        if place := self.variants.place(index):
            path = self.models.file_of({}).path
            return InputError(f"{place}: {str(error).removeprefix(f'{path}: ')}")
        where = ", ".join(f"{key} = {value}" for key, value in values.items())
        return InputError(f"with {where}:\n{error}")


def _cell(value: Any, typed: Any) -> Any:
    """A value for its column, where a whole table stands as it was typed."""
    if isinstance(value, BaseModel | list | dict | tuple):
        return json.dumps(typed, ensure_ascii=False, default=str)
    # An edit takes any object, and only its text can be stored.
    return value if isinstance(value, str | int | float | None) else str(value)


def _figures(variant: Variant) -> VariantFigures:
    bridged = variant.bridged
    return {
        "floor_area": bridged.envelope.floor_area,
        "transmission": bridged.transmission,
        **bridge_figures(bridged),
    }


def _fingerprint(figures: VariantFigures, jobs: Iterable[Job]) -> int:
    return as_number(repr(figures), *(job.fingerprint for job in jobs))


def as_number(*texts: str) -> int:
    """A digest that fits in an array."""
    return int(digest(*texts)[:15], 16)
