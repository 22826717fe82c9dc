"""What the report and the inspector's own page both show of an envelope."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from envsim.envelope.ashrae import NOTE, ashrae_table
from envsim.envelope.by_assembly import assembly_table, ground_note
from envsim.envelope.pictures import PictureData
from envsim.envelope.schedule import ScheduleRow
from envsim.envelope.tables import ENVELOPE_COLUMNS, JUNCTION_COLUMNS
from envsim.files.shown_units import amount, in_shown_units
from envsim.report.charts.fabric import junction_names
from envsim.report.page.inspector import Compared, inspector_data
from envsim.report.page.sheets import CalculationSheet, CalculationSheets
from envsim.report.page.tables import bridge_sentence, readable, with_entries


def envelope_page(
    pictures: PictureData,
    surfaces: pd.DataFrame,
    junctions: pd.DataFrame,
    details: Mapping[str, str],
    sheets: CalculationSheets,
    compared: Compared = Compared(),  # noqa: B008 (it is a tuple)
) -> dict[str, Any]:
    """`details` has each one's text by its name. Earlier releases stored nothing to inspect."""
    inspected, names = pictures.get("inspected"), names_in(pictures)
    rows = inspected["schedule"] if inspected else []
    of_junctions = {name for row in rows for name in row["details"]}
    by_name = {
        name: sheets.add(
            name,
            text,
            inspected["solved"].get(name) if inspected else None,
            is_junction=name in of_junctions,
        )
        for name, text in details.items()
    }
    for row in rows if inspected else ():
        for name in row["details"]:
            by_name[name].in_tables.append(_in_tables(row, pictures["inspected"]["dimensions"]))
    has_values = any(row["loss_w_per_k"] for row in rows)
    has_losses = surfaces["delta_u_junctions_w_per_m2k"].any()
    return {
        "figures": bridge_sentence(pictures["figures"])
        if has_losses and "figures" in pictures
        else "",
        "inspector": inspector_data(pictures, compared, surfaces, by_name, names)
        if inspected and pictures["faces"]
        else None,
        "assemblies": readable(assembly_table(surfaces)),
        "ground_note": ground_note(surfaces),
        "surfaces": readable(surfaces[list(ENVELOPE_COLUMNS)]),
        "schedule": readable(_schedule(junctions, by_name)),
        "ashrae": readable(ashrae_table(rows, inspected["wall_area"]))
        if inspected and has_values
        else None,
        "ashrae_note": NOTE,
        "assumptions": [in_shown_units(text, names) for text in pictures.get("assumptions", [])],
    }


def names_in(pictures: PictureData) -> set[str]:
    """The user's names, which no conversion of units touches."""
    build_ups = pictures["inspected"]["build_ups"] if "inspected" in pictures else []
    return {
        *(face["name"] for face in pictures["faces"]),
        *(section["construction"] for section in pictures["sections"]),
        *(layer["layer"] for layers in build_ups for layer in layers),
    }


def _schedule(junctions: pd.DataFrame, sheets: Mapping[str, CalculationSheet]) -> pd.DataFrame:
    table = with_entries(junctions[list(JUNCTION_COLUMNS)]).assign(
        junction=junction_names(junctions),
        sheet=[
            sheets[name].id.removeprefix("sheet-") if name in sheets else ""
            for name in junctions["detail"]
        ],
    )
    rest = table.columns.drop(["junction", "place", "kind", "type", "detail", "form"])
    return table[["junction", "place", *rest]]


def _in_tables(row: ScheduleRow, dimensions: str) -> str:
    """What became of a drawing's result: in the building's dimensions, and with its fellows."""
    if row["psi_w_per_mk"] is None:
        value = f"χ = {amount(row['chi_w_per_k'] or 0.0, 'W/K', 3)}"
    else:
        value = f"ψ = {amount(row['psi_w_per_mk'], 'W/(m·K)', 3)}"
    cold = "" if row["f_rsi"] is None else f" and f_Rsi = {row['f_rsi']:.2f}"
    how = f"in the building's {dimensions} dimensions"
    if len(row["details"]) > 1:
        how += f", as the mean of {len(row['details'])} drawings"
    if row["kind"] == "threshold":
        how += ", less the floor's edge without a door"
    return f"In the tables, {how}, {row['form'] or row['kind']} has {value}{cold}."
