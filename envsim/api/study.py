"""A study: many cases of one building, run together."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from envsim.api.building import Building, file_of
from envsim.api.exploration import Exploration
from envsim.api.progress import progress_bar
from envsim.api.report import write_report
from envsim.api.weather import WeatherLike, listed_weather, one_weather, weather_sources
from envsim.building.file import BuildingFile
from envsim.energyplus.engine import find_engine
from envsim.energyplus.own_model import for_engine
from envsim.energyplus.preprocessors import expanded_macros
from envsim.errors import InputError, collected_warnings, located, unknown, warn
from envsim.explore.batches import explore
from envsim.files.schema import SchemaT, validate
from envsim.files.text import is_idf, named_path
from envsim.files.toml import read_toml
from envsim.idf.file import IdfFile
from envsim.study.costs.file import Costs, Limits
from envsim.study.costs.ledger import Ledger
from envsim.study.file import NAME, Explore, StudyFile, Variations
from envsim.study.plan import Definition
from envsim.study.results import Results
from envsim.study.run import DEFAULT_TIME_LIMIT, Estimate, Settings, estimate_study, run_study
from envsim.study.variant_models import VariantModels
from envsim.study.variants import Variants, read_cases


@dataclass
class Study:
    """The fields are those of a study file, and may be changed before a run.

    `building` is a `Building`, or the path of a building file, or of an IDF with any `bridges`.
    Relative paths start at the folder of `file`, or else at the working directory.
    """

    building: Building | str | Path
    weather: WeatherLike | Iterable[WeatherLike] = ()
    _: KW_ONLY
    vary: dict[str, Any] = field(default_factory=dict)
    set: dict[str, Any] = field(default_factory=dict)
    cases: Iterable[Mapping[str, Any]] | pd.DataFrame | str | Path = ()
    sample: dict[str, Any] | None = None
    bridges: Mapping[str, Any] | str | Path | None = None
    hourly: bool = False
    title: str = ""
    file: Path | None = None
    costs: dict[str, Any] | None = None
    limits: dict[str, Any] | None = None
    exploration: dict[str, Any] | None = None
    # What was said while the file was read, for the report.
    _warnings: list[str] = field(default_factory=list, init=False, repr=False, compare=False)

    def __setattr__(self, name: str, value: Any) -> None:
        known = [one.name for one in fields(self) if not one.name.startswith("_")]
        if name == "explore" and isinstance(value, Mapping):
            raise AttributeError("explore is a method. Its table goes into exploration.")
        if type(self) is Study and name not in known and not name.startswith("_"):
            raise AttributeError(str(unknown("field of a Study", name, known)))
        # Lists can be added to, and unlike a generator they serve a second run.
        if name == "weather" and value is not None:
            value = listed_weather(value)
        elif name == "cases":
            value = _listed_cases(value)
        super().__setattr__(name, value)

    def run(
        self,
        out: str | Path | None = None,
        *,
        weather: WeatherLike | Iterable[WeatherLike] | None = None,
        jobs: int | None = None,
        engine: str | Path | None = None,
        scheduler: Any = None,
        cache: bool = True,
        pack: bool = True,
        timeout: float = DEFAULT_TIME_LIMIT,
        progress: bool = False,
    ) -> Results:
        """Simulate every case. With `out`, also write the results folder and its report.

        `weather` replaces the study's, with paths from the working directory. `scheduler` is a
        Dask address or a `distributed.Client`. `timeout` limits each run of the engine [s].
        A case that fails is a row of the table; bad input raises before anything is simulated.
        """
        definition = self._definition(weather, engine, exploring=False)
        settings = Settings(find_engine(engine), jobs, scheduler, cache, pack, timeout)
        with progress_bar(shown=progress) as report:
            folder = None if out is None else Path(out)
            return run_study(definition, settings, folder, report, write_report)

    def explore(
        self,
        out: str | Path | None = None,
        *,
        weather: WeatherLike | Iterable[WeatherLike] | None = None,
        jobs: int | None = None,
        engine: str | Path | None = None,
        scheduler: Any = None,
        pack: bool = True,
        timeout: float = DEFAULT_TIME_LIMIT,
        progress: bool = False,
    ) -> Exploration:
        """Fit an emulator to runs of the engine, search it, and confirm the best design.

        What is explored stands in `exploration`, which is a study file's `[explore]`. The arguments
        are those of `run`. Runs always go through the cache, so exploring again resumes.
        """
        with located(self.file or "study"):
            if self.exploration is None:
                raise InputError("explore: is missing. Add that table, with the ranges to search.")
            with located("explore"):
                request = validate(Explore, self.exploration)
        definition = self._definition(weather, engine, exploring=True)
        settings = Settings(find_engine(engine), jobs, scheduler, True, pack, timeout)
        with progress_bar(shown=progress) as report:
            folder = None if out is None else Path(out)
            results = explore(definition, request, settings, folder, report, write_report)
        return Exploration(**vars(results))

    def estimate(
        self,
        *,
        weather: WeatherLike | Iterable[WeatherLike] | None = None,
        jobs: int | None = None,
        engine: str | Path | None = None,
        cache: bool = True,
        pack: bool = True,
        progress: bool = False,
    ) -> Estimate:
        """Count the cases and those in the cache, and guess the time, without simulating."""
        definition = self._definition(weather, engine, exploring=False)
        settings = Settings(find_engine(engine), jobs, None, cache, pack)
        with progress_bar(shown=progress) as report:
            return estimate_study(definition, settings, report)

    def _definition(
        self,
        weather: WeatherLike | Iterable[WeatherLike] | None,
        engine: str | Path | None,
        *,
        exploring: bool,
    ) -> Definition:
        with collected_warnings() as notes:
            if self.exploration is not None and not exploring:
                warn(f"{self.file or 'study'}: explore: counts only for envsim explore.")
            return replace(self._read(weather, engine), warnings=[*self._warnings, *notes])

    def _read(
        self, weather: WeatherLike | Iterable[WeatherLike] | None, engine: str | Path | None
    ) -> Definition:
        origin = self.file or "study"
        with located(origin):
            cases, places = self.cases, []
            if isinstance(cases, str | Path):
                rows = read_cases(self._path(cases))
                cases, places = list(rows.values()), list(rows)
            given = {"set": self.set, "vary": self.vary, "cases": cases, "sample": self.sample}
            variations = validate(Variations, given)
            file = self._input(engine)
            if isinstance(file, IdfFile):
                file = for_engine(file, find_engine(engine))
            title = self.title or file.name
            load = partial(one_weather, folder=file.path.parent, engine=engine)
            models = VariantModels(file, load)
            variants = Variants(variations, models.resolve, places)
            sources = weather_sources(self.weather, self._folder, engine) if weather is None else []
        if weather is not None:
            sources = weather_sources(weather, Path(), engine)
        with located(origin):
            ledger = Ledger(
                self._table("costs", Costs), self._table("limits", Limits), self._folder
            )
            return Definition(title, origin, models, variants, sources, self.hourly, ledger=ledger)

    def _table(self, name: str, schema: type[SchemaT]) -> SchemaT | None:
        with located(name):
            return None if (given := getattr(self, name)) is None else validate(schema, given)

    def _input(self, engine: str | Path | None) -> BuildingFile | IdfFile:
        if isinstance(self.building, Building):
            file = file_of(self.building)
        elif is_idf(path := self._path(self.building)):
            bridges = self.bridges
            tables = self._path(bridges) if isinstance(bridges, str | Path) else bridges
            return IdfFile.read(path, tables, partial(expanded_macros, requested=engine))
        else:
            file = BuildingFile.read(path)
        if self.bridges is not None:
            raise InputError(
                "bridges: names the bridges file of an IDF that is given by its path. "
                "Put a mode under [set] or [vary]."
            )
        return file

    @property
    def _folder(self) -> Path:
        return self.file.parent if self.file else Path()

    def _path(self, name: str | Path) -> Path:
        return named_path(str(name), self._folder)


def _listed_cases(cases: Any) -> Any:
    """Of a table, each row. Its empty cells change nothing, and labels of rows are names."""
    if not isinstance(cases, pd.DataFrame):
        is_kept = isinstance(cases, str | Path | list | Mapping) or not isinstance(cases, Iterable)
        return cases if is_kept else list(cases)
    if any(cases.index.names):
        cases = cases.reset_index()
    elif NAME not in cases and all(isinstance(label, str) for label in cases.index):
        cases = cases.reset_index(names=NAME)
    return [
        {str(key): cell for key, cell in row.items() if pd.isna(cell) is not True}
        for row in cases.to_dict("records")
    ]


def load_study(path: str | Path) -> Study:
    """Read a study file."""
    path = Path(path)
    with collected_warnings() as notes, located(path):
        data = read_toml(path)
        if "geometry" in data:
            raise InputError(f'is a building. Run a study file that says building = "{path.name}".')
        tables = dict(validate(StudyFile, data))
        study = Study(exploration=tables.pop("explore"), **tables, file=path)
    study._warnings = notes
    return study
