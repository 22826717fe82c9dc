"""Putting bridges into someone's own IDF."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from envsim.building.bridge_values import bridge_mode
from envsim.building.losses import junction_table, kinds_without_value, quantities
from envsim.energyplus.document import Document
from envsim.energyplus.injection import BridgesFile, Injector
from envsim.energyplus.injection_tables import surface_rows
from envsim.errors import located, warn
from envsim.files.schema import validate
from envsim.files.storage import write_output
from envsim.files.text import named_path
from envsim.files.toml import read_toml


@dataclass(frozen=True, eq=False)
class Injection:
    """What was put into a model. Lengths [m] and counts are by kind, for the whole building."""

    added_w_per_k: float
    junction_lengths: dict[str, float]
    point_counts: dict[str, float]
    # The kinds that occur and have no value, under "psi" and "chi".
    without_value: dict[str, list[str]]
    heated_zones: list[str]
    surfaces: pd.DataFrame
    junctions: pd.DataFrame

    def to_dict(self) -> dict[str, Any]:
        return {
            name: records(value) if isinstance(value, pd.DataFrame) else value
            for name, value in vars(self).items()
        }


def records(table: pd.DataFrame) -> list[Any]:
    """Rows that are fit for JSON, which has no NaN."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def inject(
    model: str | Path,
    bridges: str | Path | Mapping[str, Any],
    out: str | Path,
    *,
    mode: str = "all",
) -> Injection:
    """Write `model` to `out` with the bridges folded into its constructions.

    `bridges` is a bridges file or its tables. An earlier injection is replaced, not added to.
    """
    model, out = Path(model), Path(out)
    origin = Path("bridges" if isinstance(bridges, Mapping) else bridges)
    with located(origin):
        tables = validate(
            BridgesFile, bridges if isinstance(bridges, Mapping) else read_toml(origin)
        )
    injector = Injector(model, Document.read(model), tables, origin)
    injected = injector.inject(bridge_mode(mode))
    write_output(out, injected.document.content, model, origin)
    if injector.was_injected:
        warn(f"{model}: held bridges from an earlier injection, which these replace.")
    for entry, field in injected.document.file_references():
        beside_model, beside_out = (named_path(entry.text(field), p.parent) for p in (model, out))
        if beside_model.is_file() and not beside_out.is_file():
            warn(f"{out}: {entry.label} reads {entry.text(field)}. Copy it beside the new model.")
    if any(one.surface.frame_area for one in injected.surfaces):
        warn(f"{model}: areas leave out its window frames, as the engine's own areas do.")
    rows, zones = surface_rows(injected), injector.zones
    return Injection(
        sum(row["added_w_per_k"] for row in rows),
        quantities(injector.takeoff.lines),
        quantities(injector.takeoff.points),
        kinds_without_value(injected.losses),
        [zone.name for key, zone in zones.zones.items() if key in zones.heated],
        pd.DataFrame(rows),
        junction_table(injected.losses),
    )
