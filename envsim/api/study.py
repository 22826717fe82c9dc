"""A study: many cases of one building or several, run together."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from envsim.api.exploration import Exploration
from envsim.api.inputs import copied, wrong_kind
from envsim.api.progress import progress_bar
from envsim.api.report import add_report
from envsim.api.study_buildings import study_buildings
from envsim.api.weather import Weathers, listed_weather, one_weather, weather_sources
from envsim.checks.run import WeatherLoader
from envsim.energyplus.engine import find_engine
from envsim.energyplus.jobs import Output
from envsim.errors import InputError, collected_warnings, located, unknown, warn
from envsim.explore.batches import explore
from envsim.files.dotted import flatten
from envsim.files.input_warnings import give_warnings
from envsim.files.schema import SchemaT, validate
from envsim.files.shown_units import chosen_units, shown_in
from envsim.files.text import named_path
from envsim.files.toml import read_toml
from envsim.idf.file import IdfFile
from envsim.study.build.plan import Definition
from envsim.study.costs.ledger import Ledger
from envsim.study.costs.schema import Costs, Limits
from envsim.study.define.named_variants import named_variants
from envsim.study.define.schema import (
    BUILDING,
    NAME,
    Explore,
    Outputs,
    StudyFile,
    Variations,
    is_edit_key,
)
from envsim.study.define.user_edit import EditFunction
from envsim.study.define.variant_models import VariantModels
from envsim.study.define.variants import Variants, read_cases
from envsim.study.results.results import Results
from envsim.study.run import (
    DEFAULT_TIME_LIMIT,
    Estimate,
    Report,
    Settings,
    estimate_study,
    run_study,
)


@dataclass
class Study:
    """Many cases of one building or several, to be simulated together.

    The cases are every combination of `weather`, `vary`, `cases` and `sample`. A key in those
    is "building", "design", "bridges" (which bridges count), "name" (a label), the dotted path of
    any value of the building, or any key under "edit.". Numbers are in SI, and a string may carry
    a unit. The fields are those of a study file, and may be changed before a run.

    Parameters
    ----------
    building
        A `Building`, or anything that `load_building` takes. Several, as a list or a dictionary
        by label, give the column "building".
    weather
        One year or several: names such as "chicago", paths of EPW files, or `Weather` objects. A
        dictionary gives each a label.
    vary
        A list of values for each key. Every combination is run, and savings are reported
        against the first value of each.
    set
        One value for each key, which holds in all cases.
    cases
        Cases one by one, for keys that change together: dictionaries, a DataFrame with a column
        for each key, or the path of a CSV file.
    sample
        Ranges to draw from, as a dictionary of `ranges` (the two ends for each key), `count`,
        `seed` and `method`: "latin-hypercube", "sobol", "morris" or "sobol-indices".
    bridges
        For each model that is no `Building` yet: its bridges file, or that file's tables.
    hourly
        Whether to keep hourly series too. They need a results folder. A list turns them on, and
        is added to `outputs`.
    title
        For the report. By default it is the building's name.
    file
        The study file, if there is one. Relative paths start at its folder, or else at the
        working directory.
    costs
        Prices, as a study file's `[costs]`.
    limits
        What the best design must keep to, as `[limits]`.
    exploration
        What `explore` searches, as `[explore]`.
    edit
        A function `edit(model, case)` that changes each case's eppy `IDF` in place, after its
        bridges are folded in. `case` has the case's values by their keys, and its "weather".
    outputs
        The engine's variables and meters to report: names, or dictionaries of `name` and `keys`.
    units
        "si" or "ip", for the report, the workbook and the charts. By default, the building's.
    show
        The variants that the report shows: designs, names of cases, or numbers. By default, the
        baseline and the best.

    Examples
    --------
    >>> study = envsim.Study("studies/house.toml", ["chicago", "tampa"])
    >>> study.set = {"operation.cooling_setpoint": 26}
    >>> study.vary = {"design": ["no-vip", "vip"]}
    >>> study.cases = [{"name": "as built"}, {"name": "turned", "geometry.orientation": 90}]
    >>> ranges = {"operation.heating_setpoint": [19, 22]}
    >>> study.sample = {"method": "latin-hypercube", "count": 5, "ranges": ranges}
    >>> study.estimate().cases
    40
    """

    building: Any
    weather: Weathers = ()
    _: KW_ONLY
    vary: dict[str, Any] = field(default_factory=dict)
    set: dict[str, Any] = field(default_factory=dict)
    cases: Iterable[Mapping[str, Any]] | pd.DataFrame | str | Path = ()
    sample: dict[str, Any] | None = None
    bridges: Mapping[str, Any] | str | Path | None = None
    hourly: bool | Iterable[Any] = False
    title: str = ""
    file: Path | None = None
    costs: dict[str, Any] | None = None
    limits: dict[str, Any] | None = None
    exploration: dict[str, Any] | None = None
    edit: EditFunction | None = None
    outputs: Iterable[Any] = ()
    units: str | None = None
    show: Iterable[str | int] | str | int = ()
    # The warnings from reading the file, for the report.
    _warnings: list[str] = field(default_factory=list, init=False, repr=False, compare=False)

    def __setattr__(self, name: str, value: Any) -> None:
        known = [declared.name for declared in fields(self) if not declared.name.startswith("_")]
        if name == "explore" and isinstance(value, Mapping):
            raise AttributeError("explore is a method. Its table goes into exploration.")
        if type(self) is Study and name not in known and not name.startswith("_"):
            raise AttributeError(str(unknown("field of a Study", name, known)))
        # Lists can be added to, and unlike a generator they serve a second run.
        if name == "weather" and value is not None:
            value = listed_weather(value)
        elif name in ("outputs", "hourly", "show") and isinstance(value, Iterator | tuple):
            value = list(value)
        elif name == "building":
            value = copied(value)
        elif name == "cases":
            value = _listed_cases(value)
        super().__setattr__(name, value)

    def run(
        self,
        out: str | Path | None = None,
        *,
        weather: Weathers | None = None,
        jobs: int | None = None,
        engine: str | Path | None = None,
        scheduler: Any = None,
        cache: bool = True,
        pack: bool = True,
        timeout: float = DEFAULT_TIME_LIMIT,
        progress: bool = False,
    ) -> Results:
        """Simulate every case for a year.

        Parameters
        ----------
        out
            The results folder, which also gets the report. Without it, nothing is written.
        weather
            Years in place of the study's, with paths from the working directory.
        jobs
            How many cores to use. By default, all.
        engine
            An EnergyPlus program or its folder, in place of the bundled one.
        scheduler
            The address of a Dask scheduler, or a `distributed.Client`, to run on a cluster.
        cache
            Whether to use and keep cached results.
        pack
            Whether cases may share a run of the engine, which is nearly twice as fast.
        timeout
            The longest that one run of the engine may take [s].
        progress
            Whether to show a progress bar.

        Returns
        -------
        `Results`. A case that fails in the engine is a row of its table, and the others go on.

        Raises
        ------
        `InputError` for bad input. Faulty tables are refused before anything is simulated. In a
        large study, a fault that shows only when its variant is built may come later.

        Examples
        --------
        >>> study = envsim.Study("studies/house.toml", "chicago", vary={"bridges": ["none", "all"]})
        >>> without, with_bridges = study.run().table["heating_kwh"]
        >>> with_bridges > 1.2 * without
        True
        """
        definition = self._definition(weather, engine, exploring=False)
        settings = Settings(find_engine(engine), jobs, scheduler, cache, pack, timeout)
        with progress_bar(shown=progress) as bar, settings.workers:
            folder = None if out is None else Path(out)
            return run_study(definition, settings, folder, bar, _report())

    def explore(
        self,
        out: str | Path | None = None,
        *,
        weather: Weathers | None = None,
        jobs: int | None = None,
        engine: str | Path | None = None,
        scheduler: Any = None,
        pack: bool = True,
        timeout: float = DEFAULT_TIME_LIMIT,
        progress: bool = False,
    ) -> Exploration:
        """Fit an emulator to runs of the engine, search it, and simulate the best design.

        What is explored stands in `exploration`. Runs always go through the cache, so exploring
        again resumes.

        Parameters
        ----------
        out
            The results folder, which also gets the report. Without it, nothing is written.
        weather
            Years in place of the study's, with paths from the working directory.
        jobs
            How many cores to use. By default, all.
        engine
            An EnergyPlus program or its folder, in place of the bundled one.
        scheduler
            The address of a Dask scheduler, or a `distributed.Client`, to run on a cluster.
        pack
            Whether cases may share a run of the engine, which is nearly twice as fast.
        timeout
            The longest that one run of the engine may take [s].
        progress
            Whether to show a progress bar.

        Returns
        -------
        An `Exploration`.

        Examples
        --------
        >>> study = envsim.Study("studies/house.toml", "chicago")
        >>> study.exploration = {"ranges": {"operation.heating_setpoint": [18, 22]}}
        >>> study.explore().best["operation.heating_setpoint"].item()
        18.0
        """
        with located(self.file or "study"):
            if (request := self._table("explore", self.exploration, Explore)) is None:
                raise InputError("explore: is missing. Add that table, with the ranges to search.")
        definition = self._definition(weather, engine, exploring=True)
        settings = Settings(find_engine(engine), jobs, scheduler, True, pack, timeout)
        with progress_bar(shown=progress) as bar, settings.workers:
            folder = None if out is None else Path(out)
            results = explore(definition, request, settings, folder, bar, _report())
        return Exploration(**vars(results))

    def estimate(
        self,
        *,
        weather: Weathers | None = None,
        jobs: int | None = None,
        engine: str | Path | None = None,
        cache: bool = True,
        pack: bool = True,
        progress: bool = False,
    ) -> Estimate:
        """Count the cases and those in the cache, and guess the time, without simulating.

        Parameters
        ----------
        weather
            Years in place of the study's, with paths from the working directory.
        jobs
            How many cores to use. By default, all.
        engine
            An EnergyPlus program or its folder, in place of the bundled one.
        cache
            Whether to use and keep cached results.
        pack
            Whether cases may share a run of the engine, which is nearly twice as fast.
        progress
            Whether to show a progress bar.

        Returns
        -------
        An `Estimate`.

        Examples
        --------
        >>> study = envsim.Study("studies/house.toml", "chicago", vary={"bridges": ["none", "all"]})
        >>> study.estimate().cases
        2
        """
        definition = self._definition(weather, engine, exploring=False)
        settings = Settings(find_engine(engine), jobs, None, cache, pack)
        with progress_bar(shown=progress) as bar, settings.workers:
            return estimate_study(definition, settings, bar)

    def _definition(
        self,
        weather: Weathers | None,
        engine: str | Path | None,
        *,
        exploring: bool,
    ) -> Definition:
        with collected_warnings() as notes:
            if self.exploration is not None and not exploring:
                warn(f"{self.file or 'study'}: explore: counts only for envsim explore.")
            if self.show and exploring:
                warn(f"{self.file or 'study'}: show: counts only for envsim run.")
            return replace(
                self._read(weather, engine, exploring), warnings=[*self._warnings, *notes]
            )

    def _read(
        self, weather: Weathers | None, engine: str | Path | None, exploring: bool
    ) -> Definition:
        origin = self.file or "study"
        with located(origin):
            cases, places = self.cases, []
            if isinstance(cases, str | Path):
                rows = read_cases(self._path(cases))
                cases, places = list(rows.values()), list(rows)
            given = {"set": self.set, "vary": self.vary, "cases": cases, "sample": self.sample}
            variations = validate(Variations, given)
            files = study_buildings(self.building, self.bridges, self._folder, engine)
            variations = _with_buildings(variations, list(files), self.exploration)
            title = self.title or ", ".join(files)
            hourly, outputs = self._outputs()
            models = VariantModels(files, partial(_loader, engine), self._edit(variations), outputs)
            variants = Variants(variations, models.resolve, places)
            for label in (label for label, file in files.items() if isinstance(file, IdfFile)):
                models.warn_of_notes(variants.values(0) | {BUILDING: label})
            sources = weather_sources(self.weather, self._folder, engine) if weather is None else []
        if weather is not None:
            sources = weather_sources(weather, Path(), engine)
        with located(origin):
            costs = self._table("costs", self.costs, Costs)
            ledger = Ledger(costs, self._table("limits", self.limits, Limits), self._folder)
            with shown_in(self.units, *(file.spec.units for file in files.values())):
                units = chosen_units()
            return Definition(
                *(title, origin, models, variants, sources, hourly),
                ledger=ledger,
                units=units,
                named=named_variants(self.show, variants) if not exploring else (),
            )

    def _table(self, name: str, given: Any, schema: type[SchemaT]) -> SchemaT | None:
        if given is None:
            return None
        with located(name):
            table = validate(schema, given)
        give_warnings(table, f"{self.file or 'study'}: {name}")
        return table

    def _edit(self, variations: Variations) -> EditFunction | None:
        if self.edit is not None and not callable(self.edit):
            raise wrong_kind("edit", self.edit, "a function of an eppy model and a case")
        for key in filter(is_edit_key, _keys_in(variations, self.exploration)):
            if self.edit is None:
                raise InputError(f"{key}: goes to the study's edit, and there is none. Give one.")
        return self.edit

    def _outputs(self) -> tuple[bool, list[Output]]:
        """Whether hourly series are kept, and the outputs, with any that `hourly` lists."""
        lists = [self.outputs or [], *([self.hourly] if isinstance(self.hourly, Iterable) else [])]
        specs = (spec for given in lists for spec in validate(Outputs, {"outputs": given}).outputs)
        return bool(self.hourly), list(dict.fromkeys(spec.output for spec in specs))

    @property
    def _folder(self) -> Path:
        return self.file.parent if self.file else Path()

    def _path(self, name: str | Path) -> Path:
        return named_path(str(name), self._folder)


def loads_of(study: Study, settings: Settings) -> pd.DataFrame:
    """The table of a study that envsim made itself, and of which it needs only the loads."""
    definition = study._definition(None, settings.engine.program, exploring=False)
    definition = replace(definition, is_shown=False, is_checked=False, is_for_loads=True)
    with progress_bar(shown=False) as bar, settings.workers:
        return run_study(definition, settings, None, bar).table


def _loader(engine: str | Path | None, folder: Path) -> WeatherLoader:
    return partial(one_weather, folder=folder, engine=engine)


def _keys_in(variations: Variations, exploration: Mapping[str, Any] | None) -> list[str]:
    tables = [variations.set, variations.vary, *variations.cases]
    tables += [variations.sample.ranges] if variations.sample else []
    explored = ((exploration or {}).get(part) for part in ("ranges", "choices"))
    tables += [flatten(table) for table in explored if isinstance(table, Mapping)]
    return [key for table in tables for key in table]


def _with_buildings(
    variations: Variations, labels: list[str], exploration: Mapping[str, Any] | None
) -> Variations:
    """Vary the building first, if there are several and the study does not choose among them."""
    if len(labels) == 1 or BUILDING in _keys_in(variations, exploration):
        return variations
    return variations.model_copy(update={"vary": {BUILDING: labels, **variations.vary}})


def _report() -> Report:
    return Report(add_report, "envsim.report.page.page")


def _listed_cases(cases: Any) -> Any:
    """The cases as a list. A table's empty cells change nothing, and its row labels are names."""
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
    """Read a study file.

    Parameters
    ----------
    path
        The file. The paths in it start at its folder.

    Returns
    -------
    A `Study`, whose fields may be changed before it is run.

    Examples
    --------
    >>> envsim.load_study("studies/thermal-bridges.toml").vary["design"]
    ['no-vip', 'vip']
    """
    path = Path(path)
    with collected_warnings() as notes, located(path):
        data = read_toml(path)
        if "geometry" in data:
            raise InputError(f'is a building. Run a study file that says building = "{path.name}".')
        tables = dict(validate(StudyFile, data))
        study = Study(exploration=tables.pop("explore"), **tables, file=path)
    study._warnings = notes
    return study
