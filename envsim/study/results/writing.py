"""Writing a study's tables, models and manifest, one case at a time."""

import csv
import datetime
import json
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import Any, Literal, cast

import numpy as np
import pandas as pd

from envsim.energyplus.outputs import Outcome
from envsim.envelope.tables import ENVELOPE_COLUMNS, HEAT_LOSS_COLUMNS, JUNCTION_COLUMNS
from envsim.errors import warn, without_folders
from envsim.files.storage import file_stem
from envsim.files.table import escape_cell
from envsim.study.build.description import VariantDescription
from envsim.study.build.plan import Definition, Plan
from envsim.study.costs.ledger import ITEM_COLUMNS, LedgerEntry
from envsim.study.define.sampling import gives_indices, indices
from envsim.study.define.schema import BRIDGES
from envsim.study.results.manifest import CostsData, Manifest, OptionalKeys, VariationsData
from envsim.study.results.results import (
    CHECKS_PASSED,
    FIGURES,
    FORMAT_VERSION,
    FURTHER_FIGURES,
    LOADS,
    MONTHLY_FIGURES,
    OUTPUT_COLUMNS,
    SEVERE_ERROR,
    best_cases,
    case_file,
)
from envsim.study.results.row_checksum import RowChecksum
from envsim.study.results.stored_json import checksum, guarded_part
from envsim.weather.year import HOURS

# Past this many cases the models would take gigabytes; `envsim idf` writes any one of them.
MODEL_LIMIT = 2000
_MESSAGES_KEPT = 30
_VariantTable = Literal["envelope", "junctions", "heat_loss", "costs"]
_VARIANT_TABLES: dict[_VariantTable, Sequence[str]] = {
    "envelope": ENVELOPE_COLUMNS,
    "junctions": JUNCTION_COLUMNS,
    "heat_loss": HEAT_LOSS_COLUMNS,
}
# With more hours off its set points than this, a case gets a note [h]. Assumed.
_UNMET_HOURS_ALLOWED = 300


def write_results(
    plan: Plan,
    folder: Path,
    warnings: Sequence[Sequence[str]],
    unfinished: str,
) -> None:
    """Write the tables, models and manifest into a folder.

    `warnings` may still grow meanwhile. `unfinished` says why a case has no outcome.
    """
    keys, tables = plan.definition.variants.keys, _Tables(folder, plan.text_keys)
    priced: dict[_VariantTable, Sequence[str]] = (
        {"costs": ITEM_COLUMNS} if plan.definition.ledger.costs else {}
    )
    for name, columns in (_VARIANT_TABLES | priced).items():
        with tables.writing(name, ["variant", *keys, *columns]) as write:
            for number, variant in plan.store.variants():
                for row in variant[name]:
                    write({"variant": number, **variant["columns"], **row})
    messages, complete = _write_cases(
        plan, tables, Outcome(f"{unfinished} Run it again to finish.")
    )
    if plan.definition.models.outputs:
        _write_outputs(plan, tables)
    plan.show(_best_variants(plan, folder))
    for shown in plan.shown:
        texts = shown["details"]
        stems = {
            name: f"{shown['variant']}-{n}-{file_stem(name)}" for n, name in enumerate(texts, 1)
        }
        shown["details"] = {name: f"details/{stem}.toml" for name, stem in stems.items()}
        for detail, text in texts.items():
            _write(folder / shown["details"][detail], text.encode())
    checksums = {}
    for stem, value in (("portraits", plan.shown), ("emulator", plan.definition.emulator)):
        if value is not None:
            _write(folder / f"{stem}.json", content := _json(value, indent=None))
            checksums[f"{stem}.json"] = checksum(json.loads(content))
    notes = list(dict.fromkeys(note for group in warnings for note in group))
    manifest = _manifest(plan, notes, messages, complete, tables.digests, checksums)
    manifest["checksum"] = checksum(guarded_part(json.loads(_json(manifest, indent=None))))
    _write(folder / "manifest.json", _json(manifest, indent=1))


def _best_variants(plan: Plan, folder: Path) -> list[int]:
    """The variant of each weather's best case, from the table that has just been written."""
    wanted = {"weather", BRIDGES, "status", "variant", "total_kwh", "global_cost", "share_of_limit"}
    texts = dict.fromkeys(("weather", BRIDGES), str)
    table = pd.read_csv(
        folder / "results.csv",
        usecols=wanted.__contains__,
        converters=texts,
    )
    if (plan.definition.emulator or {}).get("has_baseline"):
        table = table[table["variant"] != 1]
    return best_cases(table)["variant"].tolist()


def _write_cases(plan: Plan, tables: "_Tables", not_run: Outcome) -> tuple[list[str], bool]:
    folder = tables.folder
    definition, sample = plan.definition, plan.definition.variants.variations.sample
    labels = ["case", "weather", *definition.variants.keys]
    columns = [*labels, "status", *FIGURES, "basis", "variant", "message"]
    columns += [*FURTHER_FIGURES, CHECKS_PASSED]
    columns += definition.ledger.columns
    messages: dict[str, None] = {}
    group: list[dict[str, Any]] = []
    ranked: list[dict[str, Any]] = []
    complete = True
    with (
        tables.writing("results", columns) as write,
        tables.writing("monthly", ["case", "month", *MONTHLY_FIGURES]) as write_month,
    ):
        for case, number, weather, key, variant, finished in plan.store.cases():
            outcome, complete = finished or not_run, complete and finished is not None
            row = {"case": case, "weather": plan.weather[weather]["name"], **variant["columns"]}
            row |= _figures(outcome, variant) | {"variant": number}
            write(row | _costs(definition, row, variant["ledger"], weather))
            for monthly in _months(outcome):
                write_month({"case": case, **monthly})
            if definition.case_count <= MODEL_LIMIT or (finished and finished.error):
                job = plan.store.job(key)
                _write(folder / case_file("models", case, "idf"), job.content)
                for name, content in job.files.items():
                    _write(folder / "models" / name, content)
            if outcome.hourly:
                (folder / "hourly").mkdir(exist_ok=True)
                series = pd.DataFrame(outcome.hourly, HOURS.rename("time"))
                series.to_parquet(folder / case_file("hourly", case, "parquet"))
            for severity, texts in (("Severe", outcome.severe), ("Warning", outcome.warnings)):
                # The report refers to the severe errors, so warnings must not crowd them out.
                kept = sum(message.startswith(severity) for message in messages)
                room = max(_MESSAGES_KEPT - kept, 0)
                messages |= dict.fromkeys(f"{severity}: {text}" for text in texts[:room])
            if gives_indices(sample):
                group.append(row)
                if len(group) == definition.variants.samples:
                    ranked += _ranking(plan, group)
                    group = []
    if ranked:
        with tables.writing("sensitivity", list(ranked[0])) as write:
            for row in ranked:
                write(row)
    return list(messages), complete


def _months(outcome: Outcome) -> Iterator[dict[str, Any]]:
    for month, energies in enumerate(zip(*outcome.monthly_kwh.values(), strict=True), 1):
        by_use = _with_site_total(dict(zip(outcome.monthly_kwh, energies, strict=True)))
        yield {"month": month, **{f"{use}_kwh": energy for use, energy in by_use.items()}}


def _with_site_total(by_use: dict[str, float]) -> dict[str, float]:
    by_fuel = [energy for use, energy in by_use.items() if use.startswith("site_")]
    return by_use | {"site_total": math.fsum(by_fuel)} if by_fuel else by_use


def _write_outputs(plan: Plan, tables: "_Tables") -> None:
    """Write the series that the study asked for, and name those that some cases lack."""
    lacking: Counter[str] = Counter()
    with tables.writing("outputs", OUTPUT_COLUMNS) as write:
        for case, *_, outcome in plan.store.cases():
            if not outcome or outcome.error:
                continue
            for series in outcome.outputs:
                for month, value in enumerate(series["months"], 1):
                    write({"case": case, **series, "month": month, "value": value})
            lacking.update(
                output.name
                for output in plan.definition.models.outputs
                if not any(output.takes(each["key"], each["name"]) for each in outcome.outputs)
            )
    for name, count in lacking.items():
        warn(f"{plan.definition.origin}: outputs: {count:,} of the cases have no '{name}'.")


def _costs(
    definition: Definition, row: dict[str, Any], described: LedgerEntry, weather: int
) -> dict[str, Any]:
    if not described:
        return {}
    is_ok, number = row["status"] == "ok", row["variant"]
    loads = {use: row[f"{use}_kwh"] for use in ("heating", "cooling")} if is_ok else None
    variants = definition.variants
    baseline = variants.baseline(number - 1) + 1 if variants.count > variants.samples else None
    return definition.ledger.row(described, loads, (weather, number), baseline)


def _figures(outcome: Outcome, variant: VariantDescription) -> dict[str, Any]:
    row: dict[str, Any] = {
        "transmission_w_per_k": variant["transmission"],
        "basis": variant["basis"],
        "h_tb_w_per_k": variant["h_tb_w_per_k"],
        "y_value_w_per_m2k": variant["y_value_w_per_m2k"],
        "min_f_rsi": variant["min_f_rsi"],
        CHECKS_PASSED: variant["checks_passed"],
    }
    if outcome.error:
        return row | {"status": "failed", "message": outcome.error}
    year = _with_site_total({use: math.fsum(months) for use, months in outcome.monthly_kwh.items()})
    year["total"] = year["heating"] + year["cooling"]
    if "sensible_cooling" in year:
        year["latent_cooling"] = max(year["cooling"] - year["sensible_cooling"], 0.0)
    if "site_total" in year:
        row["unmet_hours"] = outcome.unmet_hours
    row |= {f"{use}_kwh": energy for use, energy in year.items()}
    if area := variant["floor_area"]:
        row |= {f"{load}_per_m2": row[load] / area for load in LOADS}
    row |= {f"peak_{use}_w": outcome.peak_w[use] for use in ("heating", "cooling")}
    row["overheating_hours"] = outcome.overheating_hours
    notes = [f"{SEVERE_ERROR}: {text}" for text in outcome.severe[:1]]
    notes = outcome.notes + notes
    if outcome.unmet_hours > _UNMET_HOURS_ALLOWED:
        notes.insert(
            0,
            f"The system misses its set points for {outcome.unmet_hours:,.0f} hours of use, so "
            "its figures understate the need.",
        )
    return row | {"status": "ok", "message": " ".join(notes)}


def _ranking(plan: Plan, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The indices of one whole sample, in one weather and one point of the grid."""
    variants = plan.definition.variants
    sample = variants.variations.sample
    assert sample
    same = {key: rows[0][key] for key in ("weather", *variants.keys) if key not in sample.ranges}
    if any(row["status"] != "ok" for row in rows):
        warn(f"No sensitivity is given for {same['weather']}, as some of its cases have no result.")
        return []
    loads = {load: np.array([row[load] for row in rows]) for load in LOADS}
    return [
        {**same, "result": load, **index}
        for load, values in loads.items()
        if np.ptp(values)
        for index in indices(sample, variants.shares, values)
    ]


def _manifest(
    plan: Plan,
    notes: list[str],
    messages: list[str],
    complete: bool,
    labels: dict[str, str],
    checksums: dict[str, str],
) -> Manifest:
    definition = plan.definition
    optional: OptionalKeys = {}
    if costs := definition.ledger.costs:
        optional["costs"] = cast(CostsData, costs.model_dump(warnings=False))
    if limits := definition.ledger.limits:
        optional["limits"] = limits.model_dump(warnings=False)
    if definition.units:
        optional["units"] = definition.units
    return {
        "format": FORMAT_VERSION,
        "title": definition.title,
        "date": datetime.date.today().isoformat(),
        "envsim": metadata.version("envsim"),
        "engine": plan.engine.build,
        "cases": definition.case_count,
        "complete": complete,
        "varied": {key: plan.units[key] for key in definition.variants.keys},
        "text_columns": sorted(plan.text_keys),
        "idle_keys": plan.idle_keys,
        "study": cast(VariationsData, definition.variants.variations.model_dump(warnings=False)),
        **optional,
        "inputs": definition.models.inputs(),
        "weather": plan.weather,
        "warnings": list(dict.fromkeys(map(without_folders, notes))),
        "engine_messages": messages,
        "labels": labels,
        "checksums": checksums,
        "checksum": "",
    }


class _Tables:
    def __init__(self, folder: Path, varied_texts: set[str]) -> None:
        self.folder, self._varied_texts = folder, varied_texts
        self.digests: dict[str, str] = {}

    @contextmanager
    def writing(
        self, name: str, columns: Sequence[str]
    ) -> Iterator[Callable[[dict[str, Any]], None]]:
        labels, path = RowChecksum(columns, self._varied_texts), self.folder / f"{name}.csv"

        def write(row: dict[str, Any]) -> None:
            writer.writerow(_cell(row.get(column)) for column in columns)
            cells = map(row.get, labels.columns)
            labels.add(cell if isinstance(cell, str) else _cell(cell) for cell in cells)

        with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
            writer = csv.writer(stream, lineterminator="\n")
            writer.writerow(map(escape_cell, columns))
            yield write
        self.digests[name] = labels.digest


def _cell(value: object) -> object:
    if isinstance(value, float) and math.isnan(value):
        return ""
    if isinstance(value, float):
        return f"{value + 0.0:.10g}"
    return escape_cell(value) if isinstance(value, str) else value


def _json(value: object, indent: int | None) -> bytes:
    return json.dumps(value, indent=indent, ensure_ascii=False, default=str).encode(
        errors="replace"
    )


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content)
