"""A results folder, read back."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from envsim.energyplus.user_outputs import FURTHER_METERS
from envsim.envelope.inputs.schema import BRIDGE_MODES
from envsim.errors import InputError
from envsim.files.table import unescape_cell
from envsim.files.text import read_text
from envsim.files.toml import SIZE_LIMIT
from envsim.study.define.schema import BRIDGES
from envsim.study.define.shown import ShownVariant
from envsim.study.results.folder import StoredFile, settle, stored_files
from envsim.study.results.manifest import Manifest
from envsim.study.results.row_checksum import TEXT_COLUMNS, RowChecksum
from envsim.study.results.stored_json import (
    EmulatorOutline,
    guarded_part,
    read_json,
    read_unchanged,
    refuse_changed,
)

FORMAT_VERSION = 1
# The columns that combined results gain.
STUDY = "study"
CASE_IN_STUDY = "case_in_study"
LOADS = ("heating_kwh", "cooling_kwh", "total_kwh")
FIGURES = (
    *(*LOADS, "sensible_cooling_kwh", "latent_cooling_kwh"),
    *(f"{load}_per_m2" for load in LOADS),
    *("peak_heating_w", "peak_cooling_w", "transmission_w_per_k"),
)
# These follow `message`. A folder is whole without them.
FURTHER_FIGURES = (
    *("overheating_hours", "h_tb_w_per_k", "y_value_w_per_m2k"),
    *(f"{quantity}_kwh" for quantity in FURTHER_METERS),
    *("site_total_kwh", "unmet_hours", "junction_loss_kwh", "min_f_rsi"),
)
CHECKS_PASSED = "checks_passed"
# How a case's message starts to quote the engine.
SEVERE_ERROR = "The engine went on after a severe error"
# The figures of `monthly.csv`. A folder is whole with the first two.
MONTHLY_FIGURES = (
    *(*LOADS[:2], "junction_loss_kwh"),
    *(f"{quantity}_kwh" for quantity in FURTHER_METERS),
    "site_total_kwh",
)
OUTPUT_COLUMNS = ("case", "name", "key", "unit", "month", "value")
# What each table is put in order by.
_ORDERS = {
    "results": ["case"],
    "monthly": ["case", "month"],
    "sensitivity": [],
    "outputs": ["case"],
}
# A spreadsheet keeps about ten digits, unless cells were formatted to fewer.
_ROUNDING = 1e-6
_CHANGED = "Run the study again, which takes its results from the cache."


@dataclass(frozen=True)
class CombinedStudy:
    """What one of several combined studies keeps for itself."""

    manifest: Manifest
    emulator: dict[str, Any] | None
    # By table, the columns that only other studies have.
    foreign_columns: dict[str, list[str]]


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """A study's results, as `Study.run`, `load_results` and `combine` give them.

    Units stand in the names of the columns. A varied number is in SI. A variant is a case
    without its weather.

    Attributes
    ----------
    table
        A row for each case: what was varied, its `status`, and figures such as `heating_kwh`,
        `cooling_kwh` and `total_kwh`.
    monthly
        Twelve rows for each case, with its loads, its junctions' loss and an IDF's fuels.
    outputs
        The study's `outputs`: a row for each `case`, `name`, `key` and `month`, with its `value`
        and `unit`.
    envelope, junctions, heat_loss
        The tables of those names that a `Building` gives, for each variant.
    sensitivity
        The ranking of a sample's ranges, if its method gives one.
    costs
        Each variant's priced items, if there are prices.
    manifest
        The inputs as they were read, the versions, the weather and every warning.
    folder
        Where they are stored. It is None for a selection, a combination and a run without `out`.

    Examples
    --------
    >>> study = envsim.Study("studies/house.toml", "chicago", vary={"bridges": ["none", "all"]})
    >>> results = study.run()
    >>> results.table[["weather", "bridges", "status"]]
       weather bridges status
    0  chicago    none     ok
    1  chicago     all     ok
    """

    table: pd.DataFrame
    monthly: pd.DataFrame
    envelope: pd.DataFrame
    junctions: pd.DataFrame
    sensitivity: pd.DataFrame
    manifest: Manifest
    folder: Path | None
    _shown_variants: list[ShownVariant] = field(default_factory=list)
    heat_loss: pd.DataFrame = field(default_factory=pd.DataFrame)
    costs: pd.DataFrame = field(default_factory=pd.DataFrame)
    _emulator: dict[str, Any] | None = None
    outputs: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=OUTPUT_COLUMNS))
    _hourly: dict[int, StoredFile] = field(default_factory=dict)
    # The text of each drawn detail, by the path that its variant names.
    _details: dict[str, str] = field(default_factory=dict)
    _studies: dict[str, CombinedStudy] = field(default_factory=dict)

    @property
    def failed(self) -> pd.DataFrame:
        """The cases without a result; `message` says why."""
        return self.table[self.table["status"] != "ok"]

    @property
    def objective(self) -> str:
        """The column that the best case has least of: the global cost, or else the load."""
        if any("costs" not in study.manifest for study in self._studies.values()):
            return "total_kwh"
        return _objective(self.table)

    @property
    def best(self) -> pd.DataFrame:
        """For each weather, the simulated case of least `objective` that keeps the limits.

        Combined results have one for each study too, by that study's own prices and limits.
        """
        from envsim.study.results.subsets import studies_of

        table, emulator = self.table, self._emulator or {}
        if studies := studies_of(self):
            cases = [case for study in studies.values() for case in study.best["case"]]
            return table[table["case"].isin(cases)]
        if emulator.get("has_baseline"):
            table = table[table["variant"] != emulator.get("first_variant", 1)]
        return best_cases(table)

    def select(self, values: Mapping[str, Any] | None = None, /, **named: Any) -> "Results":
        """The results of only some cases, for tables, charts and a report.

        Parameters
        ----------
        values, named
            The value that each key must have, or a list of values. A key is `weather`, `study`,
            `case`, `variant`, `status`, `basis` or one that was varied; dotted keys go in the
            dictionary. A number is in SI, a string may carry a unit, and None stands for the
            cases that leave the key as it is.

        Returns
        -------
        `Results` in which every table is cut down alike. Cases and variants keep their numbers.

        Examples
        --------
        >>> key = "operation.heating_setpoint"
        >>> results = envsim.Study("studies/house.toml", "chicago", vary={key: [20, 21]}).run()
        >>> results.select({key: "68 °F"}, weather="chicago").table[key].tolist()
        [20]
        """
        from envsim.study.results.selection import selected

        results = Results(**vars(selected(self, values, named)))
        is_emulated = (results._emulator or {}).get("climates")
        return type(self)(**vars(results)) if is_emulated else results

    def hourly(self, case: int) -> pd.DataFrame:
        """The hourly series of one case, in a study that was run with `hourly`.

        Parameters
        ----------
        case
            Its number in `table`, from 1.

        Returns
        -------
        Loads [W], zone temperatures [°C] and the study's `outputs`, as "key: name [unit]". They
        are indexed by each hour's start.

        Examples
        --------
        >>> results = envsim.Study("studies/house.toml", "chicago", hourly=True).run("by-hour")
        >>> len(results.hourly(1)["heating_w"])
        8760
        """
        if not self.table["case"].eq(case).any():
            raise InputError(f"there is no case {case}. Give one from the table's case column.")
        path = self._hourly[case].checked_path() if case in self._hourly else None
        if not (path and path.is_file()):
            raise InputError(f"case {case} has no hourly series. Run the study with hourly = true.")
        return pd.read_parquet(path)

    def __repr__(self) -> str:
        return f"{self.manifest['title']}\n{self.table!r}"

    def _repr_html_(self) -> str:
        from envsim.study.results.summary import results_html

        return results_html(self)


def _objective(table: pd.DataFrame) -> str:
    return "global_cost" if "global_cost" in table else "total_kwh"


def within_limits(cases: pd.DataFrame) -> pd.DataFrame:
    return cases[cases["share_of_limit"] <= 1 + 1e-9] if "share_of_limit" in cases else cases


def in_fullest_mode(cases: pd.DataFrame) -> pd.DataFrame:
    """The cases in the bridge mode that holds the most."""
    if BRIDGES not in cases or cases.empty:
        return cases
    return cases[cases[BRIDGES].eq(max(cases[BRIDGES], key=BRIDGE_MODES.index))]


def best_cases(table: pd.DataFrame) -> pd.DataFrame:
    """The best case in each weather. To leave bridges out is no design, so the fullest counts."""
    cases = within_limits(in_fullest_mode(table[table["status"] == "ok"]))
    return cases.loc[cases.groupby("weather", sort=False)[_objective(cases)].idxmin()]


def case_file(subfolder: str, case: int, suffix: str) -> str:
    return f"{subfolder}/case-{case:04}.{suffix}"


def shown_variants_of(results: Results) -> list[ShownVariant]:
    """The variants that are drawn. A selection may have none of them."""
    variants = results.table["variant"]
    return [shown for shown in results._shown_variants if variants.eq(shown["variant"]).any()]


def presented_variants_of(results: Results) -> list[ShownVariant]:
    """The variants that the report shows. In a selection without them, others that are drawn."""
    drawn = shown_variants_of(results)
    presented = [shown for shown in drawn if shown.get("is_presented", True)]
    return sorted(presented or drawn, key=lambda shown: shown["variant"])


def portraits_of(results: Results) -> list[ShownVariant]:
    """All that was drawn of the results' buildings, though a selection leaves the variant out."""
    return results._shown_variants


def detail_text(results: Results, path: str) -> str:
    if path not in results._details:
        raise InputError(f"{path}: was not in the results folder. {_CHANGED}")
    return results._details[path]


def emulator_of(results: Results) -> dict[str, Any] | None:
    return results._emulator


def load_results(folder: str | Path) -> Results:
    """Read a folder that a study wrote."""
    folder = Path(folder)
    settle(folder)
    if not (folder / "manifest.json").is_file():
        raise InputError(f"{folder}: has no manifest.json. Name a folder that envsim run wrote.")
    manifest = _read_manifest(folder)
    table, monthly, envelope, junctions = (
        _read_table(folder / f"{name}.csv", manifest)
        for name in ("results", "monthly", "envelope", "junctions")
    )
    # A folder need not have these columns to be whole.
    for column in ("form", "place", "source_dimensions"):
        junctions[column] = junctions.get(column, "")
    for column in ("f_rsi", "psi_of_set_w_per_mk", "psi_at_source_w_per_mk"):
        junctions[column] = junctions.get(column, float("nan"))
    if not _add_up(table, monthly, manifest):
        raise InputError(
            f"{folder / 'results.csv'}: was changed or cut short, or monthly.csv was. {_CHANGED}"
        )
    sensitivity, heat_loss, costs = (
        _read_table(path, manifest) if path.is_file() else pd.DataFrame()
        for path in (folder / f"{name}.csv" for name in ("sensitivity", "heat_loss", "costs"))
    )
    table = table.reindex(columns=list(dict.fromkeys([*table, *FURTHER_FIGURES, CHECKS_PASSED])))
    table = table.astype(dict.fromkeys([*FIGURES, *FURTHER_FIGURES], float))
    monthly = monthly.reindex(columns=list(dict.fromkeys([*monthly, *MONTHLY_FIGURES])))
    monthly = monthly.astype(dict.fromkeys(MONTHLY_FIGURES, float))
    outputs = pd.DataFrame(columns=OUTPUT_COLUMNS)
    if (path := folder / "outputs.csv").is_file() and "outputs" in manifest.get("labels", {}):
        outputs = _read_table(path, manifest).astype({"value": float})
    checksums, emulator = manifest.get("checksums", {}), None
    shown = read_unchanged(folder / "portraits.json", list[ShownVariant], checksums)
    if (path := folder / "emulator.json").is_file() or path.name in checksums:
        emulator = read_unchanged(path, EmulatorOutline, checksums)
    tables = table, monthly, envelope, junctions, sensitivity
    hourly = _hourly_files(folder, table["case"]) if (folder / "hourly").is_dir() else {}
    details = {
        name: read_text(folder / name, SIZE_LIMIT)
        for variant in shown
        for name in variant["details"].values()
        if (folder / name).is_file()
    }
    return Results(
        *tables, manifest, folder, shown, heat_loss, costs, emulator, outputs, hourly, details
    )


def _hourly_files(folder: Path, cases: "pd.Series[int]") -> dict[int, StoredFile]:
    names = [case_file("hourly", case, "parquet") for case in cases]
    return dict(zip(cases, stored_files(folder, names), strict=True))


def _read_table(path: Path, manifest: Manifest) -> pd.DataFrame:
    """Read a table, with its rows in the order that they were written in."""
    texts = [*TEXT_COLUMNS, *manifest["text_columns"]]
    table, order = _read_csv(path, texts), _ORDERS.get(path.stem, ["variant"])
    figures = [name for name in table.columns if re.search(r"_(kwh|w|m|m2|k|mk|m2k)$", name)]
    numbers = [name for name in (*order, *figures) if name not in texts]
    if (
        len(table.columns) < 3
        or not set(order) <= set(table)
        or (len(table) and any(table[name].dtype.kind not in "if" for name in numbers))
    ):
        raise InputError(
            f"{path}: was saved with other separators or columns, as by a spreadsheet. {_CHANGED}"
        )
    table = table.sort_values(order, kind="stable", ignore_index=True)
    labels = RowChecksum(table.columns, manifest["text_columns"])
    for cells in table[labels.columns].to_numpy():
        labels.add(cells)
    if manifest.get("labels", {}).get(path.stem, labels.digest) != labels.digest:
        raise InputError(f"{path}: its rows were changed, sorted or cut short. {_CHANGED}")
    return table


def _add_up(table: pd.DataFrame, monthly: pd.DataFrame, manifest: Manifest) -> bool:
    """Whether each case is there with its own figures, as after sorting one column it is not."""
    if not {"status", *FIGURES, *manifest["varied"]} <= set(table) or LOADS[0] not in monthly:
        return False
    ok = table[table["status"] == "ok"].set_index("case")[list(LOADS)].astype(float)
    years = monthly.groupby("case")[list(LOADS[:2])].sum().reindex(ok.index).astype(float)
    years[LOADS[2]] = years.sum(axis=1)
    is_whole = table["case"].tolist() == list(range(1, manifest["cases"] + 1))
    return is_whole and np.allclose(ok, years, rtol=_ROUNDING, atol=_ROUNDING)


def _read_manifest(folder: Path) -> Manifest:
    stored = read_json(path := folder / "manifest.json")
    stored = stored if isinstance(stored, dict) else {}
    if isinstance(version := stored.get("format"), int) and version != FORMAT_VERSION:
        raise InputError(
            f"{folder}: is in format {version}, and this envsim reads {FORMAT_VERSION}. "
            "Upgrade envsim."
        )
    is_guarded = "checksum" in stored and isinstance(stored.get("title"), str)
    value, written = (guarded_part(stored), stored["checksum"]) if is_guarded else (stored, None)
    refuse_changed(path, value, Manifest, written)
    return cast(Manifest, stored)


def _read_csv(path: Path, texts: list[str]) -> pd.DataFrame:
    """Read a CSV file so that a name such as 007, NA or =wall comes back as it was typed."""
    readers: dict[int | str, Any] = dict.fromkeys(texts, unescape_cell)
    try:
        gaps = {str(name): [""] for name in pd.read_csv(path, nrows=0) if name not in texts}
        table = pd.read_csv(
            path,
            converters=readers,
            keep_default_na=False,
            na_values=gaps,
        )
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({error}). Run the study again.") from None
    return table.rename(columns=unescape_cell)
