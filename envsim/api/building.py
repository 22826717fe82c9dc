"""A building file or an IDF, to inspect, change and turn into a model."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any, cast

import pandas as pd

from envsim.api.weather import WeatherLike, one_weather
from envsim.building.file import BuildingFile
from envsim.checks.results import CheckResult
from envsim.checks.run import check_envelope
from envsim.energyplus.engine import Engine, find_engine
from envsim.energyplus.model import as_eppy, build_job
from envsim.energyplus.preprocessors import expanded_macros
from envsim.envelope.tables import bridge_figures, heat_loss_table, junction_table, surface_table
from envsim.errors import InputError, warn
from envsim.files.dotted import flatten
from envsim.files.storage import file_stem, write_output
from envsim.files.text import is_idf
from envsim.idf.document import Document
from envsim.idf.file import IdfFile
from envsim.idf.injection import injected
from envsim.idf.model_files import model_content
from envsim.idf.versions import version_text
from envsim.weather.year import monthly_temperatures

BridgesLike = str | Path | Mapping[str, Any]


class Building:
    """Made by `load_building`. It never changes: each `with_` method returns another.

    `bridges` is "none", "studs", "junctions" or "all" throughout.
    """

    def __init__(self, source: BuildingFile | IdfFile) -> None:
        self._file = source
        # Faulty tables are refused now, and not at their first use.
        self._spec = source.spec

    def __repr__(self) -> str:
        return f"<Building {self.name!r}>"

    @property
    def name(self) -> str:
        return self._file.name

    @property
    def u_values(self) -> str:
        """How its U-values are quoted: "iso-6946" or "surface-to-surface"."""
        file = self._file
        return file.spec.u_values if isinstance(file, IdfFile) else file.spec.method.u_values

    @property
    def designs(self) -> list[str]:
        return list(self._file.designs)

    def with_design(self, design: str) -> "Building":
        return Building(self._file.changed(design, {}))

    def with_values(self, values: Mapping[str, Any]) -> "Building":
        """With dotted paths set, such as `{"operation.heating_setpoint": 20}`.

        For an IDF the paths lead into its bridges file.
        """
        return Building(self._file.changed(None, flatten(values)))

    def envelope(self, bridges: str = "all") -> pd.DataFrame:
        """A row for each surface: its clear U, its studs, its junctions and the total."""
        return surface_table(self._file.bridged(bridges))

    def junctions(self) -> pd.DataFrame:
        """A row for each kind and form of junction and its value, largest loss first."""
        return junction_table(self._file.bridged("junctions"))

    def heat_loss(self, bridges: str = "all") -> pd.DataFrame:
        """The heat loss coefficient, a row for each part of it, air to air as it is simulated.

        The parts are the clear walls, roof and floor, windows and doors, studs, junctions, panel
        edges and air. One that is not known, such as an IDF's air, is NaN.
        """
        return heat_loss_table(self._file.bridged(bridges))

    def bridge_figures(self) -> dict[str, float | None]:
        """H_TB, the y-value and the area that they refer to, each under a key with its unit.

        Where junctions are computed beside a `psi_set`, `h_tb_of_set_w_per_k` is H_TB by that set.
        """
        return cast(dict[str, float | None], bridge_figures(self._file.bridged("junctions")))

    def assumptions(self) -> list[str]:
        """What is taken for granted: in the roof and the ground, and in computed junctions."""
        return self._file.bridged("junctions").assumptions

    def write_details(self, folder: str | Path, bridges: str = "all") -> list[Path]:
        """Write each stud section and junction that was solved as a detail file."""
        paths: list[Path] = []
        for drawn, name in self._file.bridged(bridges).details.items():
            path = Path(folder) / f"{len(paths) + 1:02}-{file_stem(name)}.toml"
            write_output(path, drawn.text.encode(), *self._file.files)
            paths.append(path)
        return paths

    def check(self, settings: Mapping[str, Any] | None = None) -> CheckResult:
        """Run the file's `[check]` table, with `settings` laid over it."""
        load = partial(one_weather, folder=self._file.path.parent)
        return check_envelope(self._file, flatten(settings or {}), load)

    def to_idf(
        self,
        bridges: str = "all",
        *,
        weather: WeatherLike | None = None,
        engine: str | Path | None = None,
    ) -> Any:
        """The model as an eppy `IDF`. An ISO 13370 ground takes its temperatures from `weather`."""
        file, found = self._file, find_engine(engine)
        if isinstance(file, BuildingFile):
            return as_eppy(_model_text(file, bridges, weather, found), found)
        if (version := file.original.version) != found.version:
            raise InputError(
                f"{file.model_path}: is an EnergyPlus {version_text(version)} model, which eppy "
                "can read only with that engine. Name it with engine, upgrade the model, or use "
                "write_idf."
            )
        return as_eppy(injected(file, file.bridged(bridges)).document.text, found)

    def write_idf(
        self,
        path: str | Path,
        bridges: str = "all",
        *,
        weather: WeatherLike | None = None,
        engine: str | Path | None = None,
    ) -> None:
        """Write the model that `to_idf` gives, as epJSON if `path` ends so."""
        file = self._file
        if isinstance(file, BuildingFile):
            text = _model_text(file, bridges, weather, find_engine(engine))
            document = Document(text.encode("utf-8", "replace").decode())
        else:
            if weather or engine:
                warn(f"{file.model_path}: keeps its own ground and version, whatever the weather.")
            document = injected(file, file.bridged(bridges)).document
        write_output(Path(path), model_content(document, Path(path)), *file.files)


def _model_text(
    file: BuildingFile, bridges: str, weather: WeatherLike | None, engine: Engine
) -> str:
    bridged = file.bridged(bridges)
    year = None if weather is None else one_weather(weather, Path(), engine.program)
    return build_job(file, bridged, engine, monthly_temperatures(year) if year else None).text


def load_building(
    path: str | Path, design: str | None = None, *, bridges: BridgesLike | None = None
) -> Building:
    """Read a building file, or an IDF with its bridges.

    Parameters
    ----------
    path
        A building file, or a model that ends in `.idf`, `.imf` or `.epJSON`.
    design
        One of the `[designs]` of the building file or the bridges file.
    bridges
        For an IDF: its bridges file, or that file's tables.
    """
    return Building(read_input(Path(path), bridges).changed(design, {}))


def read_input(path: Path, bridges: BridgesLike | None) -> BuildingFile | IdfFile:
    if is_idf(path):
        return IdfFile.read(
            path, Path(bridges) if isinstance(bridges, str) else bridges, expanded_macros
        )
    if bridges is not None:
        raise InputError(
            f"{path}: is no IDF, and holds its own bridges. Leave the bridges file out."
        )
    return BuildingFile.read(path)


def file_of(building: Building) -> BuildingFile | IdfFile:
    return building._file
