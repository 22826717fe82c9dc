"""The study file format."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from envsim.energyplus.jobs import Output
from envsim.errors import InputError
from envsim.files.dotted import flatten
from envsim.files.keys import declare
from envsim.files.schema import Quantity, Schema, Shorthand, normalise_key
from envsim.files.shown_units import ShownUnits, units_key

SampleMethod = Literal["latin-hypercube", "sobol", "morris", "sobol-indices"]

# Keys that choose something, where any other is a path into the building or the bridges file.
DESIGN = "design"
BRIDGES = "bridges"
NAME = "name"
BUILDING = "building"
CHOOSING_KEYS = BUILDING, DESIGN, BRIDGES, NAME
# Keys that begin so go to the study's edit.
EDIT_PREFIX = "edit."


def tidy_key(key: str) -> str:
    if normalise_key(key) == "weather":
        raise InputError("weather: every case runs in each weather. List it at the top instead.")
    return normalise_key(key) if normalise_key(key) in CHOOSING_KEYS else key.strip()


def is_edit_key(key: str) -> bool:
    return key.startswith(EDIT_PREFIX)


def _paths(table: Any) -> Any:
    if not isinstance(table, Mapping):
        return table
    return {tidy_key(key): value for key, value in flatten(table).items()}


def _choices(value: Any) -> Any:
    """Any collection as a list, NumPy's too; one value stands for a list of one."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, str | Path | Mapping) or not isinstance(value, Iterable):
        return [value]
    return [item.item() if hasattr(item, "dtype") else item for item in value]


_Paths = Shorthand(_paths, ("object",))
_ONE_OR_MORE = Shorthand(_choices, ("string", "number", "boolean", "object"))
_Choices = Annotated[list[Any], Field(min_length=1), _ONE_OR_MORE]
_Range = Annotated[list[Any], Field(min_length=2, max_length=2)]


class Sample(Schema):
    method: SampleMethod = declare("`latin-hypercube`, `sobol`, `morris` or `sobol-indices`")
    count: int = declare("How many points or paths are drawn", ge=2)
    seed: int = declare("Of the draw", default=0, ge=0, lt=2**32)
    ranges: Annotated[dict[str, _Range], Field(min_length=1), _Paths] = declare(
        "The two ends, by dotted path"
    )


class Explore(Schema):
    """The `[explore]` table: what to search, and how closely."""

    tolerance: Annotated[float, Quantity("", 1e-4, 0.5)] = declare(
        "Of the total load, at the 95th percentile of runs that are kept out of the fit",
        default=0.01,
    )
    max_runs: int = declare(
        "The most variants to simulate, from 16 to 1,024, cheap ones too. Each has every weather",
        default=256,
        ge=16,
        le=1024,
    )
    cheap_runs: bool = declare(
        "Whether to train on [cheap runs](#cheap-runs), if they follow full ones in a trial",
        default=True,
    )
    seed: int = declare("Of the points that are tried", default=0, ge=0, lt=2**32)
    ranges: Annotated[dict[str, _Range], Field(min_length=1), _Paths] = declare(
        "The two ends of each number, by its [path](files.md#dotted-paths)"
    )
    choices: Annotated[dict[str, _Choices], _Paths] = declare(
        "For a key that is no number, the list of its values", default={}
    )


class Variations(Schema):
    """The values that a study sets, varies, lists and samples."""

    set: Annotated[dict[str, Any], _Paths] = declare("Values for all cases", default={})
    vary: Annotated[dict[str, _Choices], _Paths] = declare(
        "A list of values for each key", default={}
    )
    cases: list[Annotated[dict[str, Any], _Paths]] = declare(
        "Values that change together", default=[]
    )
    sample: Sample | None = declare("Ranges to sample", default=None)


class OutputSpec(Schema):
    name: str = declare("Of a variable or a meter of the engine")
    keys: Annotated[list[str], _ONE_OR_MORE] = declare(
        "The objects that it is wanted for", default=[], absent="all"
    )

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            return {"keys" if key == "key" else key: value for key, value in given.items()}
        return {"name": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _is_one_name(self) -> "OutputSpec":
        if not self.name.strip() or re.search(r"[,;!\x00-\x1f]", self.name):
            raise InputError("give the name of one variable or meter, and any keys as keys.")
        return self

    @property
    def output(self) -> Output:
        # The engine lists each name with its unit.
        name = re.sub(r"\s*\[[^\]]*\]$", "", self.name.strip())
        return Output(name, () if "*" in self.keys else tuple(key.strip() for key in self.keys))


def _listed_outputs(given: Any) -> Any:
    """The outputs as a list. A table of names, each with its keys, is one way to give them."""
    if isinstance(given, Mapping) and "name" not in given:
        return [{"name": name, "keys": keys or []} for name, keys in given.items()]
    return _choices(given)


class Outputs(Schema):
    outputs: Annotated[list[OutputSpec], BeforeValidator(_listed_outputs)] = declare(
        "The engine's variables and meters to report", default=[]
    )


def _listed_or_labelled(given: Any) -> Any:
    return given if isinstance(given, Mapping) else _choices(given)


class StudyFile(Schema):
    title: str = declare("For the report", default="", absent="the building's name")
    units: ShownUnits = units_key()
    show: Annotated[list[int | str], _ONE_OR_MORE] = declare(
        "The variants that the [report](report.md) shows: designs, names of cases, or numbers",
        default=[],
        absent="the baseline and the best",
    )
    building: Any = declare("A building file, an IDF, or [several](studies.md#several-buildings)")
    bridges: str | None = declare("The [bridges file](own-idf.md) of an IDF", default=None)
    weather: Annotated[Any, BeforeValidator(_listed_or_labelled)] = declare(
        "A list of [weather entries](weather.md), or a table of them by label, such as `{ Cold "
        '= "chicago" }`. `--weather` replaces it',
        default=[],
    )
    hourly: bool | list[Any] = declare(
        "Also write hourly series, as `--hourly` does. A list of names adds those to `outputs` too",
        default=False,
    )
    outputs: Any = declare(
        "The engine's [variables and meters](scripting.md#any-output) to report", default=[]
    )
    set: dict[str, Any] = declare("Values for all cases", default={})
    vary: dict[str, Any] = declare("A list of values for each key", default={})
    cases: Any = declare(
        'For values that change together, a table for each case. Or `cases = "FILE.csv"`, with '
        "a column for each key; an empty cell changes nothing",
        default=[],
    )
    sample: dict[str, Any] | None = declare("Ranges to [sample](studies.md#samples)", default=None)
    costs: dict[str, Any] | None = declare("[Prices](costs.md)", default=None)
    limits: dict[str, Any] | None = declare(
        "What a design must [keep to](costs.md#limits)", default=None
    )
    explore: dict[str, Any] | None = declare(
        "What [`envsim explore`](exploring.md) searches", default=None
    )
