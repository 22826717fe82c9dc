"""Someone's own IDF made ready for an annual run that reports its heating and cooling."""

from pathlib import Path

from envsim.energyplus.engine import Engine
from envsim.energyplus.jobs import Basis, Job
from envsim.energyplus.outputs import IDEAL_LOAD_VARIABLES, UNMET_TIMES, ZONE_TEMPERATURE
from envsim.energyplus.runner import Runner
from envsim.errors import InputError, located, warn
from envsim.files.storage import digest, file_stem
from envsim.files.text import MEGABYTE, named_path, read_bytes
from envsim.idf.document import UPGRADE_HINT, Document, Edit
from envsim.idf.versions import version_text

_FUELS = (
    *("Electricity", "NaturalGas", "Gas", "Propane", "FuelOilNo1", "FuelOilNo2", "FuelOil#1"),
    *("FuelOil#2", "Diesel", "Gasoline", "Coal", "OtherFuel1", "OtherFuel2", "Steam"),
    *("DistrictHeating", "DistrictHeatingWater", "DistrictHeatingSteam", "DistrictCooling"),
)
_WHOLE_YEAR = {"begin_month": 1, "begin_day_of_month": 1, "end_month": 12, "end_day_of_month": 31}
_REFERRED_SIZE_LIMIT = 500 * MEGABYTE
_READING_TIME_LIMIT = 600.0


def own_model_job(document: Document, path: Path, *, hourly: bool) -> Job:
    """The model with its own HVAC, one annual run period, and only the outputs we read."""
    kinds = [kind for kind in document.kinds("Output") if kind != "Output:Diagnostics"]
    edits = [entry.removed(document.text) for entry in document.entries(*kinds)]
    added = _annual_run(document, path, edits)
    basis: Basis = "zone load" if _has_only_ideal_loads(document) else "fuel"
    if basis == "fuel":
        meters = {
            use: [f"{use.title()}:{fuel}" for fuel in _FUELS] for use in ("heating", "cooling")
        }
        added += [_hourly_meter(document, name) for names in meters.values() for name in names]
    else:
        meters = {quantity: [f"*,{name}"] for quantity, name in IDEAL_LOAD_VARIABLES.items()}
    variables = [*IDEAL_LOAD_VARIABLES.values()] if basis == "zone load" else []
    for variable in variables + UNMET_TIMES + [ZONE_TEMPERATURE] * hourly:
        added.append(
            document.new_object(
                "Output:Variable",
                key_value="*",
                variable_name=variable,
                reporting_frequency="Hourly",
            )
        )
    files = _referred_files(document, path, edits)
    if document.entries("SizingPeriod:DesignDay"):
        warn(f"{path}: autosized equipment follows the model's own design days in every climate.")
    for kind in document.kinds("ExternalInterface") + document.kinds("PythonPlugin"):
        raise InputError(f"{path}: {kind}: depends on code that a study cannot carry. Remove it.")
    return Job(
        document.edited(edits, "".join(added)).text,
        "",
        meters,
        basis,
        files=files,
        uses_templates=bool(document.kinds("HVACTemplate:")),
        hourly=hourly,
    )


def check_engine_reads(job: Job, document: Document, path: Path, engine: Engine) -> None:
    if document.version == engine.version:
        return
    model, ours = version_text(document.version), version_text(engine.version)
    if error := Runner(engine, _READING_TIME_LIMIT).reading_error(job):
        upgrade = f"{UPGRADE_HINT}, or name" if document.version < engine.version else "Name"
        raise InputError(
            f"{path}: is an EnergyPlus {model} model, which the engine in use, {ours}, cannot "
            f"read. {upgrade} an EnergyPlus {model} with --engine.\nThe engine says: {error[:400]}"
        )
    warn(f"{path}: is an EnergyPlus {model} model run on {ours}; fields may have changed meaning.")


def _hourly_meter(document: Document, name: str) -> str:
    # The meter's field was `name` in the oldest versions.
    key = "key_name" if "key_name" in document.positions("Output:Meter") else "name"
    return document.new_object("Output:Meter", **{key: name}, reporting_frequency="Hourly")


def _annual_run(document: Document, path: Path, edits: list[Edit]) -> list[str]:
    for control in document.entries("SimulationControl"):
        edits += control.changed(
            run_simulation_for_sizing_periods="No",
            run_simulation_for_weather_file_run_periods="Yes",
        )
    periods = document.entries("RunPeriod")
    if len(periods) == 1 and all(periods[0].number(f, 0) == v for f, v in _WHOLE_YEAR.items()):
        period = periods[0]
        one_year = period.text("end_year") in ("", period.text("begin_year"))
        if one_year and period.text("treat_weather_as_actual").lower() != "yes":
            return []
    warn(f"{path}: its run periods were replaced by one whole year.")
    edits += [period.removed(document.text) for period in periods]
    return [document.new_object("RunPeriod", name="Year", **_WHOLE_YEAR)]


def _has_only_ideal_loads(document: Document) -> bool:
    lists = document.entries("ZoneHVAC:EquipmentList")
    named = [value.upper() for one in lists for value in one.values[1:]]
    kinds = {kind.upper() for kind in document.kinds()}
    equipment = {value for value in named if value in kinds and value != "FAN:ZONEEXHAUST"}
    equipment |= {kind.upper() for kind in document.kinds("HVACTemplate:Zone:")}
    return bool(equipment) and all(kind.endswith("IDEALLOADSAIRSYSTEM") for kind in equipment)


def _referred_files(document: Document, path: Path, edits: list[Edit]) -> dict[str, bytes]:
    """The files travel with the model, under plain names that follow their content."""
    files = {}
    for entry, field in document.file_references():
        source = named_path(entry.text(field), path.parent)
        if not source.is_file() and (path.parent / source.name).is_file():
            warn(
                f"{path}: {entry.label}: {source} is missing, so the one beside the model is used."
            )
            source = path.parent / source.name
        with located(f"{path}: {entry.label}"):
            content = read_bytes(source, _REFERRED_SIZE_LIMIT)
        name = f"file-{digest(content)[:16]}.{file_stem(source.suffix)}"
        files[name] = content
        edits += entry.changed(**{field: name})
    return files
