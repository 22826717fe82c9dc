"""What a study varies: a building file, or someone's IDF with its bridges file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, Protocol

from envsim.building import tables
from envsim.building.bridge_values import BridgeMode, bridge_mode
from envsim.building.losses import junction_rows
from envsim.building.source import BuildingSource
from envsim.checks.run import WeatherLoader, check_building
from envsim.energyplus import injection_tables
from envsim.energyplus.document import Document
from envsim.energyplus.engine import Engine
from envsim.energyplus.injection import BridgesFile, Injector
from envsim.energyplus.jobs import Job
from envsim.energyplus.model import build_job
from envsim.energyplus.own_model import check_engine_reads, own_model_job
from envsim.errors import InputError, located
from envsim.files.dotted import value_at, with_values
from envsim.files.schema import Schema, choose, validate
from envsim.files.storage import digest
from envsim.study.file import BRIDGES, DESIGN, NAME

Values = Mapping[str, Any]


@dataclass(frozen=True)
class Variant:
    """One variant, ready to run in any weather."""

    mode: BridgeMode
    floor_area: float | None
    transmission: float | None
    envelope: list[dict[str, Any]]
    junctions: list[dict[str, Any]]
    # Its model, given the monthly mean air temperatures.
    job: Callable[[Sequence[float]], Job]
    # What the report shows of it.
    portrait: Callable[[], dict[str, Any]]


class Subject(Protocol):
    def resolve(self, values: Values, key: str) -> tuple[Any, str]: ...
    def variant(self, values: Values, engine: Engine, hourly: bool) -> Variant: ...
    def inputs(self) -> dict[str, Any]: ...


def _paths(values: Values) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key not in (DESIGN, BRIDGES, NAME)}


def _mode(values: Values) -> BridgeMode:
    return bridge_mode(values.get(BRIDGES, "all"))


def _resolve(spec: Schema, values: Values, key: str) -> tuple[Any, str]:
    if key == BRIDGES:
        return _mode(values), ""
    return (str(values.get(key, "")), "") if key in (DESIGN, NAME) else value_at(spec, key)


class BuildingSubject:
    def __init__(self, source: BuildingSource, load_weather: WeatherLoader) -> None:
        self._source, self._load_weather = source, load_weather
        self._designed = cache(lambda design: source.changed(design, {}))
        self._last: tuple[str, BuildingSource] = "", source

    def resolve(self, values: Values, key: str) -> tuple[Any, str]:
        spec = self._changed(values).spec
        if key == DESIGN and key in values:
            return choose("design", values[key], self._source.designs), ""
        return _resolve(spec, values, key)

    def variant(self, values: Values, engine: Engine, hourly: bool) -> Variant:
        source = self._changed(values)
        model = source.thermal(_mode(values))
        build = cache(partial(build_job, model, engine, hourly=hourly))

        def portrait() -> dict[str, Any]:
            shown = tables.model_portrait(model)
            shown["details"] = {name: drawn.text for drawn, name in model.details.items()}
            shown["settings"] = model.spec.model_dump(
                include={"method", "ground", "operation", "simulation"}, warnings=False
            )
            if model.spec.check is not None:
                shown["check"] = check_building(source, {}, self._load_weather).to_dict()
            return shown

        return Variant(
            model.mode,
            model.layout.heated_floor_area,
            model.transmission,
            tables.envelope_rows(model),
            junction_rows(model.losses),
            lambda outside: build(tuple(outside) if model.slab else None),
            portrait,
        )

    def inputs(self) -> dict[str, Any]:
        source = self._source
        return {"file": source.path.name, "building": source.data, "designs": source.designs}

    def _changed(self, values: Values) -> BuildingSource:
        design, paths = values.get(DESIGN), _paths(values)
        if (key := repr((design, paths))) != self._last[0]:
            designed = self._designed(None if design is None else str(design))
            self._last = key, designed.changed(None, paths)
        return self._last[1]


class IdfSubject:
    """Paths lead into the bridges file; the model itself stays as it is."""

    def __init__(self, path: Path, bridges: Values, origin: object) -> None:
        self._path, self._bridges, self._origin = path, bridges, origin
        self._document = Document.read(path)
        self._last: tuple[BridgesFile, Injector] | None = None
        self._engine_reads = False

    def resolve(self, values: Values, key: str) -> tuple[Any, str]:
        return _resolve(self._changed(values), values, key)

    def variant(self, values: Values, engine: Engine, hourly: bool) -> Variant:
        bridges = self._changed(values)
        if not self._last or self._last[0] != bridges:
            self._last = bridges, Injector(self._path, self._document, bridges, self._origin)
        injector = self._last[1]
        injected = injector.inject(_mode(values))
        job = own_model_job(injected.document, self._path, hourly=hourly)
        if not self._engine_reads:
            check_engine_reads(job, self._document, self._path, engine)
            self._engine_reads = True
        return Variant(
            _mode(values),
            injection_tables.floor_area(injector),
            injection_tables.transmission(injector, injected),
            injection_tables.envelope_rows(injected),
            junction_rows(injected.losses),
            lambda _: job,
            partial(injection_tables.injection_portrait, injector, injected),
        )

    def inputs(self) -> dict[str, Any]:
        content = digest(self._document.content)
        return {"file": self._path.name, "model_digest": content, "bridges": self._bridges}

    def _changed(self, values: Values) -> BridgesFile:
        if DESIGN in values:
            raise InputError("design: an IDF has no designs. Vary paths of its bridges file.")
        with located(self._origin):
            return validate(BridgesFile, with_values(self._bridges, _paths(values)))
