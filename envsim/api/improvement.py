"""Ranking the measures that would mend a building's bridges, and the guesses made about it."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from envsim.api.injection import records
from envsim.api.weather import WeatherLike, one_weather
from envsim.building.file import BuildingFile
from envsim.checks.schema import Conditions, Requests
from envsim.energyplus.engine import find_engine
from envsim.envelope.psi.losses import Source
from envsim.errors import EnvsimError, InputError, held_warnings, located, warn
from envsim.files.dotted import flatten
from envsim.files.input_warnings import give_warnings
from envsim.files.schema import validate
from envsim.files.storage import write_output
from envsim.files.toml import read_toml
from envsim.idf.file import IdfFile
from envsim.improve.designs import BASELINE, designs_text, study_text
from envsim.improve.energy import Loads
from envsim.improve.practice import practice_limit, ranked_guesses
from envsim.improve.ranking import MeasureRanking, rank_measures
from envsim.improve.tables import guess_table, measure_assumptions, measure_tables
from envsim.improve.trials import Trials
from envsim.study.costs.schema import Costs
from envsim.study.run import Settings
from envsim.workers import Workers, usable_cores

# Where `[check]` gives no humidity. These ask for an f_Rsi of 0.70; assumed.
_USUAL_AIRS = {"inside": {"temperature": 20, "humidity": "50 %"}, "outside": {"temperature": -5}}
_USUAL_MOULD = (
    "Mould is judged at 20 °C and 50 % inside and −5 °C outside, which asks for an f_Rsi of 0.70. "
    "Give your own as conditions under [check]."
)


@dataclass(frozen=True, eq=False, repr=False)
class Improvements:
    """The measures and the guesses of a building, as `Building.improve` gives them.

    Attributes
    ----------
    name
        The building's.
    measures
        A row for each measure that helps, the best first, with `saved_w_per_k`,
        `heating_saved_kwh`, `cooling_saved_kwh`, f_Rsi before and after, and its payback.
    together
        The same for all the chosen measures at once: one row, or none if under two are chosen.
    designs
        The dotted paths of each measure, of "together" and of the baseline "as-it-is", by name.
    left_out
        Why each other measure is not listed, by name.
    guesses
        A row for each assumption of the junctions, with the change in H_TB by the best and the
        worst other way to build. Those most worth checking on site come first.
    figures
        `h_tb_w_per_k` as assumed, `h_tb_good_practice_w_per_k` and `h_tb_poor_practice_w_per_k`.
        With a weather, the building's own `heating_kwh` and `cooling_kwh` too.
    basis
        What the kWh are, as the column of that name in a study's results. Empty with no weather.
    mould_at
        The junctions that fail for mould as the building is.
    assumptions
        What was assumed in the measures and in the building, in sentences.

    Examples
    --------
    >>> found = envsim.load_building("studies/gabled-house.toml").improve()
    >>> bool(found.measures["saved_w_per_k"].max() > 0)
    True
    """

    name: str
    measures: pd.DataFrame
    together: pd.DataFrame
    designs: dict[str, dict[str, Any]]
    left_out: dict[str, str]
    guesses: pd.DataFrame
    figures: dict[str, float]
    basis: str
    mould_at: list[str]
    assumptions: list[str]
    _ranking: MeasureRanking = field(kw_only=True)
    # The building as it was given, its weather, and the other files that were read.
    _file: BuildingFile | IdfFile = field(kw_only=True)
    _weather: WeatherLike | None = field(kw_only=True)
    _inputs: Sequence[Path] = field(kw_only=True)
    _costs: Costs | None = field(kw_only=True)

    def __repr__(self) -> str:
        return f"<Improvements of {self.name!r}: {len(self.measures)} measures>"

    def to_dict(self) -> dict[str, Any]:
        """All of it as plain data, as `--json` prints it."""
        tables = {key: records(getattr(self, key)) for key in ("measures", "together", "guesses")}
        others = ("designs", "left_out", "basis", "mould_at", "assumptions")
        return {"name": self.name, **self.figures, **tables} | {k: getattr(self, k) for k in others}

    def write(self, folder: str | Path) -> list[Path]:
        """Write the chosen measures as designs and as a study, with their drawings.

        Parameters
        ----------
        folder
            Where to write them. It is made if need be.

        Returns
        -------
        The files: `designs.toml`, `study.toml` if the building came from files, and `best.png`.

        Examples
        --------
        >>> files = envsim.load_building("studies/gabled-house.toml").improve().write("improved")
        >>> [file.name for file in files]
        ['designs.toml', 'study.toml', 'best.png']
        """
        from envsim.report.charts.improvements import before_and_after

        folder, ranking = Path(folder), self._ranking
        names = [BASELINE, *(m.name for m in (*ranking.chosen, ranking.together) if m)]
        designs = {name: self._changes() | self.designs[name] for name in names}
        contents = {"designs.toml": designs_text(designs).encode()}
        if head := self._study_head(folder):
            contents["study.toml"] = study_text(head, designs).encode()
        if picture := before_and_after(ranking.chosen):
            contents["best.png"] = picture
        for name, content in contents.items():
            write_output(folder / name, content, *self._file.files, *self._inputs)
        return [folder / name for name in contents]

    def _changes(self) -> dict[str, Any]:
        """The dotted paths that make the file as it was read into the building that was given."""
        file, read = self._file, self._file.as_read or self._file
        with held_warnings():
            for design in [] if read.data == file.data else read.designs:
                with suppress(InputError):
                    if read.edited(read.design_values(design)).data == file.data:
                        return {"extends": design}
        before = flatten(read.data)
        changes = {k: v for k, v in flatten(file.data).items() if v not in (before.get(k), {})}
        if read.edited(changes).spec != file.spec:
            raise InputError(
                f"{file.path}: its changes cannot be written as dotted paths. Make them a design."
            )
        return changes

    def _study_head(self, folder: Path) -> dict[str, Any] | None:
        file = self._file
        named = {"building": file.files[0]}
        if isinstance(file, IdfFile) and file.has_bridges_file:
            named["bridges"] = file.path
        if not all(path.is_file() for path in named.values()):
            warn(f"{file.path}: is no file, so no study is written. Give Study the designs.")
            return None
        head: dict[str, Any] = {"title": f"Measures for {self.name}"}
        head |= {key: _seen_from(folder, path) for key, path in named.items()}
        if isinstance(weather := self._weather, str | Path):
            is_file = os.path.isfile(weather)  # noqa: PTH113 (a URL may be too long for a path)
            head["weather"] = [_seen_from(folder, Path(weather)) if is_file else str(weather)]
        if self._costs:
            head["costs"] = self._costs.model_dump(
                exclude_unset=True, exclude_none=True, warnings=False
            )
        return head


def _seen_from(folder: Path, path: Path) -> str:
    # On Windows there is no way from one drive to another.
    with suppress(ValueError):
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    return path.resolve().as_posix()


def improve(
    given: BuildingFile | IdfFile,
    weather: WeatherLike | None,
    costs: Mapping[str, Any] | str | Path | None,
    best: int,
    jobs: int | None,
    engine: str | Path | None,
) -> Improvements:
    for name, count in (("best", best), ("jobs", 1 if jobs is None else jobs)):
        if isinstance(count, bool) or not isinstance(count, int) or count < 1:
            raise InputError(f"{name}: is {count!r}. Give a whole number from 1 on.")
    prices = None if costs is None else _read_costs(costs, has_weather=weather is not None)
    if weather is not None:
        one_weather(weather, Path(), engine)
    file, computing = _computed(given)
    with located(file.path), located("check"):
        conditions = validate(Requests, file.spec.check or {}).conditions
    is_stated = bool(conditions and conditions.inside.humidity)
    with Workers(jobs or usable_cores()) as workers:
        workers.prepare("envsim.api.improvement")
        airs = conditions if conditions and is_stated else validate(Conditions, _USUAL_AIRS)
        trials = Trials(file, airs)
        if not any(loss.source is Source.COMPUTED for loss in trials.bridged.losses):
            raise InputError(
                f"{file.origin}: no junction is computed, so there is nothing to try. Remove the "
                'values under [psi], or give them as "computed".'
            )
        runs = None if weather is None else _EngineRuns(file, weather, jobs, engine, trials.notes)
        ranges = ranked_guesses(trials, workers)
        ranking = rank_measures(trials, workers, best, runs)
    figures = {
        "h_tb_w_per_k": trials.h_tb,
        "h_tb_good_practice_w_per_k": practice_limit(trials, ranges, -1),
        "h_tb_poor_practice_w_per_k": practice_limit(trials, ranges, 1),
    }
    if ranking.savings and (loads := ranking.savings.baseline) is not None:
        figures["heating_kwh"], figures["cooling_kwh"] = loads.tolist()
    solved = filter(None, [*ranking.measures, ranking.together])
    return Improvements(
        file.name,
        *measure_tables(ranking, trials, prices),
        {BASELINE: computing} | {m.name: {**computing, **m.proposal.values} for m in solved},
        ranking.left_out,
        guess_table(ranges),
        figures,
        runs.basis if runs else "",
        trials.failing,
        [
            *measure_assumptions(ranking, trials),
            "Mould is judged at the conditions of [check]." if is_stated else _USUAL_MOULD,
            *trials.bridged.assumptions,
        ],
        _ranking=ranking,
        _file=given,
        _weather=weather,
        _costs=prices,
        _inputs=[Path(costs)] if isinstance(costs, str | Path) else [],
    )


def _computed(file: BuildingFile | IdfFile) -> tuple[BuildingFile | IdfFile, dict[str, Any]]:
    """The building with its bridges computed, and the dotted path that makes it so."""
    if file.value_at(file.computing_key)[0] == "computed":
        return file, {}
    warn(
        f"{file.path}: only what is drawn can be improved, so {file.computing_key} is taken as "
        '"computed" here and in the designs. Savings are against that, and not the given values.'
    )
    computing = {file.computing_key: "computed"}
    return file.changed(None, computing), computing


def _read_costs(given: Mapping[str, Any] | str | Path, *, has_weather: bool) -> Costs:
    if isinstance(given, Mapping):
        place, table = "costs", given
    else:
        with located(given):
            if "costs" not in (tables := read_toml(Path(given))):
                raise InputError("has no [costs]. Name a file with that table, such as a study.")
        place, table = f"{given}: costs", tables["costs"]
    with located(place):
        costs = validate(Costs, table)
    give_warnings(costs, place)
    if not has_weather:
        warn(f"{place}: there is no payback without kWh. Give a weather.")
    for use in (use for use in ("heating", "cooling") if use not in costs.energies):
        warn(f"{place}.{use}: is not given, so {use} is free. Give it a price, if only 0.")
    return costs


@dataclass
class _EngineRuns:
    """Simulates a building with sets of dotted paths, as the cases of a study."""

    file: BuildingFile | IdfFile
    weather: WeatherLike
    jobs: int | None
    engine: str | Path | None
    # The warnings that have been given.
    known: list[str]
    basis: str = ""

    def __call__(self, changes: Sequence[Mapping[str, Any]]) -> list[Loads]:
        from envsim.api.study import Study, loads_of

        cases = [dict(values) for values in changes]
        study = Study(self.file, [self.weather], cases=cases)
        with held_warnings() as notes:
            table = loads_of(study, Settings(find_engine(self.engine), self.jobs))
        if not (failed := table[table["status"] != "ok"]).empty:
            raise EnvsimError(f"{self.file.origin}: the engine failed: {failed['message'].iloc[0]}")
        # What is said of these cases as a study is nothing that the user wrote.
        new = (n for n in notes if not n.startswith(("study: ", *self.known)))
        for note in new:
            warn(note)
        self.known, self.basis = [*self.known, *notes], table["basis"].iloc[0]
        return list(np.asarray(table[["heating_kwh", "cooling_kwh"]], float))
