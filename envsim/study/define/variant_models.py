"""The engine's model for each variant of a building file or an IDF."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NotRequired, TypedDict, cast

from envsim.building.file import BuildingFile
from envsim.checks.run import WeatherLoader, check_envelope
from envsim.energyplus.edits import edited_job
from envsim.energyplus.engine import Engine
from envsim.energyplus.jobs import Job, Output
from envsim.energyplus.model import build_job
from envsim.energyplus.requested import with_outputs
from envsim.energyplus.user_ground import follows_climate, warn_of_ground_that_stays
from envsim.energyplus.user_model import (
    TextEdit,
    check_engine_reads,
    ground_kinds_set,
    tell_of_version,
    user_model_job,
)
from envsim.envelope.folding.apply import Bridged
from envsim.envelope.heat_loss import junctions_by_zone
from envsim.envelope.inputs.schema import BridgeMode, bridge_mode
from envsim.envelope.pictures import picture_data
from envsim.errors import InputError, held_warnings, located, warn
from envsim.files.dotted import canonical
from envsim.files.schema import choose
from envsim.files.storage import digest
from envsim.idf.file import IdfFile
from envsim.idf.injection import injected
from envsim.idf.inputs.added_objects import with_objects
from envsim.idf.syntax.document import Document
from envsim.study.define.schema import BRIDGES, BUILDING, CHOOSING_KEYS, DESIGN, NAME, is_edit_key
from envsim.study.define.shown import CheckData, Checks, Portrait
from envsim.study.define.user_edit import EditFunction
from envsim.weather.design import SiteClimate
from envsim.weather.year import Weather

Values = Mapping[str, Any]
Input = BuildingFile | IdfFile
JobMaker = Callable[[SiteClimate, TextEdit | None], Job]


class StudyInputs(TypedDict):
    """The building file's tables, or the digest of a user's model and its bridges file's tables."""

    file: str
    building: NotRequired[Mapping[str, Any]]
    model_digest: NotRequired[str]
    bridges: NotRequired[Mapping[str, Any]]
    # The first release stored none for a user's model.
    designs: NotRequired[Mapping[str, Any]]
    # Where there are several buildings, each by its label. The keys above are the first one's.
    buildings: NotRequired[dict[str, "StudyInputs"]]
    # The name of the study's edit.
    edit: NotRequired[str]


@dataclass(frozen=True)
class Variant:
    """One variant, ready to run in any weather."""

    file: Input
    bridged: Bridged
    job: JobMaker


class VariantModels:
    """Applies a variant's values to the input file, and makes its jobs."""

    def __init__(
        self,
        files: Mapping[str, Input],
        load_weather: Callable[[Path], WeatherLoader],
        edit: EditFunction | None = None,
        outputs: Sequence[Output] = (),
    ) -> None:
        """`files` are the buildings by label, and `load_weather` gives a folder its loader."""
        self.files, self.edit, self.outputs = files, edit, outputs
        self._load_weather = load_weather
        self._designed: dict[tuple[str, str | None], Input] = {}
        self._last: tuple[str, Input] = "", self.file_of({})
        self._engine_reads: set[Path] = set()
        self._years: dict[tuple[Path, str], tuple[Weather, list[str]]] = {}

    def with_coarse_details(self) -> "VariantModels":
        files = {label: replace(file, is_coarse=True) for label, file in self.files.items()}
        return VariantModels(files, self._load_weather, self.edit, self.outputs)

    def file_of(self, values: Values) -> Input:
        """A variant's building, as it was given."""
        return self.files[self._label(values)]

    def _label(self, values: Values) -> str:
        return choose("building", values.get(BUILDING, next(iter(self.files))), self.files)

    def resolve(self, values: Values, key: str) -> tuple[Any, str]:
        """A key's value in a variant, and its unit."""
        file = self._changed(values)
        if is_edit_key(key):
            return values.get(key), ""
        if key == BUILDING:
            return self._label(values), ""
        if key == BRIDGES:
            return mode_of(values), ""
        if key == DESIGN and key in values:
            return choose("design", values[key], file.designs), ""
        if key in (DESIGN, NAME):
            return str(values.get(key, "")), ""
        try:
            return file.value_at(key)
        except InputError:
            # The layer that it names has been given another material.
            return file.value_at(canonical(self.designed(values).data, key))

    def designed(self, values: Values) -> Input:
        """The file with a variant's design, and without its other values."""
        design = None if values.get(DESIGN) is None else str(values[DESIGN])
        if (key := (self._label(values), design)) not in self._designed:
            self._designed[key] = self.file_of(values).changed(design, {})
        return self._designed[key]

    def unchecked(self, values: Values) -> Input:
        """A variant's file for a trial, with no check of what its values add or outgrow."""
        designed, paths = self.designed(values), paths_of(values)
        return designed.edited(paths) if paths else designed

    def warn_of_notes(self, values: Values) -> None:
        """Give the notes on a variant's model, which building it would give only after its work."""
        # Building the variant says best what is wrong with it, and in which variant.
        with suppress(InputError):
            for note in self.unchecked(values).envelope.notes:
                warn(note)

    def variant(self, values: Values, engine: Engine, hourly: bool) -> Variant:
        return self.variant_of(self._changed(values), mode_of(values), engine, hourly)

    def variant_of(self, file: Input, mode: BridgeMode, engine: Engine, hourly: bool) -> Variant:
        bridged = file.bridged(mode)
        if isinstance(file, IdfFile):
            job_in = self._user_model(file, bridged, engine, hourly)
        else:
            job_in = _building_model(file, bridged, engine, hourly)
        return Variant(
            file, bridged, lambda site, edit: with_outputs(job_in(site, edit), self.outputs)
        )

    def shown(self, variant: Variant) -> Portrait:
        """What the report shows of a variant."""
        file, method = variant.file, variant.bridged.envelope.method
        pictures = picture_data(variant.bridged)
        if isinstance(file, BuildingFile):
            tables = {"method", "ground", "operation", "simulation"}
            settings = file.spec.model_dump(include=tables, warnings=False)
            settings["overheating_limit"] = file.spec.operation.overheating_limit
        else:
            keys = ("u_values", "folding", "bridge_values")
            settings = {"method": {key: getattr(method, key) for key in keys}}
        checks: Checks = {}
        if file.spec.check is not None:
            checks["check"] = cast(
                CheckData, check_envelope(file, {}, self.weather_loader(file)).to_dict()
            )
        return {**pictures, "settings": settings, **checks}

    def weather_loader(self, file: Input) -> WeatherLoader:
        """What reads the weather that a file's checks name."""
        return partial(self._year, file.path.parent)

    def _year(self, folder: Path, entry: str) -> Weather:
        """A year is read once, and warned of for every variant."""
        if (folder, entry) not in self._years:
            with held_warnings() as notes:
                self._years[folder, entry] = self._load_weather(folder)(entry), notes
        year, notes = self._years[folder, entry]
        for note in notes:
            warn(note)
        return year

    def inputs(self) -> StudyInputs:
        """The inputs as the manifest records them."""
        inputs = _inputs_of(self.file_of({}))
        if len(self.files) > 1:
            inputs["buildings"] = {label: _inputs_of(file) for label, file in self.files.items()}
            inputs["file"] = ", ".join(each["file"] for each in inputs["buildings"].values())
        if self.edit:
            inputs["edit"] = getattr(self.edit, "__qualname__", type(self.edit).__name__)
        return inputs

    def _user_model(
        self, file: IdfFile, bridged: Bridged, engine: Engine, hourly: bool
    ) -> JobMaker:
        document, resize = injected(file, bridged).document, file.spec.size_on == "weather"
        kept = ground_kinds_set(file)

        if self.edit and file.document.version != engine.version:
            raise InputError(
                f"{file.model_path}: is newer than the engine, so eppy cannot read it for the "
                "edit. Name an EnergyPlus of its version with engine."
            )

        def build(climate: SiteClimate | None, edit: TextEdit | None) -> Job:
            job = user_model_job(
                document,
                file.model_path,
                hourly=hourly,
                climate=climate,
                resize=resize,
                kept=kept,
                edit=edit,
            )
            if file.model_path not in self._engine_reads:
                check_engine_reads(job, file, engine)
                tell_of_version(file, engine)
                self._engine_reads.add(file.model_path)
            return replace(job, junctions=junctions_by_zone(bridged))

        unedited = cache(partial(build, edit=None))

        def job_in(climate: SiteClimate, edit: TextEdit | None) -> Job:
            warn_of_ground_that_stays(document, file.model_path, climate)
            own = climate if resize or follows_climate(document) else None
            return build(own, edit) if edit else unedited(own)

        return job_in

    def _changed(self, values: Values) -> Input:
        paths = paths_of(values)
        if (key := repr((values.get(BUILDING), values.get(DESIGN), paths))) != self._last[0]:
            self._last = key, self.designed(values).changed(None, paths)
        return self._last[1]


def _building_model(file: BuildingFile, bridged: Bridged, engine: Engine, hourly: bool) -> JobMaker:
    build = cache(partial(build_job, file, bridged, engine, hourly=hourly))

    def job_in(climate: SiteClimate, edit: TextEdit | None) -> Job:
        def changed(text: str) -> str:
            if name := file.spec.idf_objects:
                with located(file.path):
                    text = with_objects(Document(text), name, file.path.parent).text
            return edit(text) if edit else text

        job = build(climate.monthly_air if bridged.envelope.slab else None)
        return edited_job(job, changed, file.path)

    return job_in


def _inputs_of(file: Input) -> StudyInputs:
    if isinstance(file, BuildingFile):
        return {"file": file.path.name, "building": file.data, "designs": file.designs}
    return {
        "file": file.model_path.name,
        "model_digest": digest((file.as_injected or file.original).content),
        "bridges": file.data,
        "designs": file.designs,
    }


def paths_of(values: Values) -> dict[str, Any]:
    """The values that lead into the building file or the bridges file."""
    return {k: v for k, v in values.items() if not (k in CHOOSING_KEYS or is_edit_key(k))}


def mode_of(values: Values) -> BridgeMode:
    return bridge_mode(values.get(BRIDGES, "all"))
