"""A building file, to inspect, change and turn into a model."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from envsim.api.weather import WeatherLike, one_weather
from envsim.building.losses import junction_table
from envsim.building.source import BuildingSource
from envsim.building.tables import ENVELOPE_COLUMNS, envelope_rows
from envsim.checks.results import CheckResult
from envsim.checks.run import check_building
from envsim.energyplus.engine import Engine, find_engine
from envsim.energyplus.jobs import Job
from envsim.energyplus.model import as_eppy, build_job
from envsim.files.dotted import flatten
from envsim.files.storage import file_stem, write_output
from envsim.weather.year import monthly_temperatures


class Building:
    """Made by `load_building`. It never changes: each `with_` method returns another.

    `bridges` is "none", "studs", "junctions" or "all" throughout.
    """

    def __init__(self, source: BuildingSource) -> None:
        self._source, self._spec = source, source.spec

    def __repr__(self) -> str:
        return f"<Building {self.name!r}>"

    @property
    def name(self) -> str:
        return self._spec.name

    @property
    def u_values(self) -> str:
        """How its U-values are quoted: "iso-6946" or "surface-to-surface"."""
        return self._spec.method.u_values

    @property
    def designs(self) -> list[str]:
        return list(self._source.designs)

    def with_design(self, design: str) -> "Building":
        return Building(self._source.changed(design, {}))

    def with_values(self, values: Mapping[str, Any]) -> "Building":
        """With dotted paths set, such as `{"operation.heating_setpoint": 20}`."""
        return Building(self._source.changed(None, flatten(values)))

    def envelope(self, bridges: str = "all") -> pd.DataFrame:
        """A row for each surface: its clear U, its studs, its junctions and the total."""
        table = pd.DataFrame(
            envelope_rows(self._source.thermal(bridges)), columns=list(ENVELOPE_COLUMNS)
        )
        return table.astype(dict.fromkeys(ENVELOPE_COLUMNS[3:], float))

    def junctions(self) -> pd.DataFrame:
        """A row for each kind of junction and its value, largest loss first."""
        return junction_table(self._source.thermal("junctions").losses)

    def write_details(self, folder: str | Path, bridges: str = "all") -> list[Path]:
        """Write each stud section and junction that was solved as a detail file."""
        paths: list[Path] = []
        for drawn, name in self._source.thermal(bridges).details.items():
            path = Path(folder) / f"{len(paths) + 1:02}-{file_stem(name)}.toml"
            write_output(path, drawn.text.encode(), self._source.path)
            paths.append(path)
        return paths

    def check(self, settings: Mapping[str, Any] | None = None) -> CheckResult:
        """Run the file's `[check]` table, with `settings` laid over it."""
        load = partial(one_weather, folder=self._source.path.parent)
        return check_building(self._source, flatten(settings or {}), load)

    def to_idf(
        self,
        bridges: str = "all",
        *,
        weather: WeatherLike | None = None,
        engine: str | Path | None = None,
    ) -> Any:
        """The model as an eppy `IDF`. An ISO 13370 ground takes its temperatures from `weather`."""
        found = find_engine(engine)
        return as_eppy(self._job(bridges, weather, found), found)

    def write_idf(
        self,
        path: str | Path,
        bridges: str = "all",
        *,
        weather: WeatherLike | None = None,
        engine: str | Path | None = None,
    ) -> None:
        """Write the model that `to_idf` gives."""
        job = self._job(bridges, weather, find_engine(engine))
        write_output(Path(path), job.content, self._source.path)

    def _job(self, bridges: str, weather: WeatherLike | None, engine: Engine) -> Job:
        model = self._source.thermal(bridges)
        year = None if weather is None else one_weather(weather, Path(), engine.program)
        return build_job(model, engine, monthly_temperatures(year) if year else None)


def load_building(path: str | Path, design: str | None = None) -> Building:
    """Read a building file, as it stands or with one of its designs applied."""
    return Building(BuildingSource.read(Path(path)).changed(design, {}))


def source_of(building: Building) -> BuildingSource:
    return building._source
