"""What the inspector shows of one variant: its scene, its legends and its panels."""

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import Colormap, ListedColormap, to_hex

from envsim.envelope.pictures import Inspected, PictureData, PicturedFace
from envsim.envelope.schedule import ScheduleRow
from envsim.envelope.takeoff.faces import Polygon
from envsim.files.shown_units import amount, figure, in_shown_units, shown_unit
from envsim.report.charts.building import JUNCTION_COLOURS
from envsim.report.charts.fabric import junction_names
from envsim.report.page.sheets import CalculationSheet
from envsim.report.page.tables import Table, layer_table, readable, with_entries

_NO_VALUE = "#A9B2BA"
_SURFACE_COLOURS = ListedColormap(colormaps["YlGnBu"](np.linspace(0.03, 0.6, 64)))
# A storey is shown from just under its floor to just under the next [m].
_UNDER_A_FLOOR = 0.05
_MOST_AROUND = 1.8
_U = "W/(m²·K)"
_IN_TABLE = ("loss_w_per_k", "psi_w_per_mk", "f_rsi", "length_m", "chi_w_per_k", "count", "place")


class Compared(NamedTuple):
    """The variants that share their scales of colours, and their surfaces' U [W/(m²·K)]."""

    pictures: Sequence[PictureData] = ()
    u_values: Sequence[float] = ()


def inspector_data(
    pictures: PictureData,
    compared: Compared,
    surfaces: pd.DataFrame,
    sheets: Mapping[str, CalculationSheet],
    names: set[str],
) -> dict[str, Any]:
    """`sheets` are by the names of the details, and `names` are the user's."""
    inspected = pictures["inspected"]
    rows = inspected["schedule"]
    table = schedule_frame(rows)
    others = (other["inspected"]["schedule"] for other in compared.pictures if "inspected" in other)
    of_all = schedule_frame([*rows, *itertools.chain.from_iterable(others)])
    u_values = surfaces["u_total_w_per_m2k"]
    scales = {
        key: _Scale(name, unit, decimals, table[column], of_all[column], colours)
        for key, name, unit, decimals, column, colours in (
            ("psi", "ψ", "W/(m·K)", 3, "psi_w_per_mk", JUNCTION_COLOURS),
            ("loss", "loss", "W/K", 1, "loss_w_per_k", JUNCTION_COLOURS),
            ("f_rsi", "f_Rsi", "", 2, "f_rsi", JUNCTION_COLOURS.reversed()),
        )
    } | {
        "u": _Scale(
            "U", _U, 2, u_values, pd.Series([*u_values, *compared.u_values]), _SURFACE_COLOURS
        )
    }
    scene = _geometry(pictures, list(surfaces["surface"]))
    scene["colours"] = {key: scale.colours for key, scale in scales.items()}
    scene["surfaces"] = [_surface(row, inspected) for row in surfaces.to_dict("records")]
    titles, sources = junction_names(table), with_entries(table)["source"]
    return {
        "scene": scene,
        "legends": {key: scale.legend for key, scale in scales.items()},
        "has_values": table["psi_w_per_mk"].notna().any(),
        "table": readable(table[list(_IN_TABLE)].assign(junction=titles)[["junction", *_IN_TABLE]]),
        "junctions": [
            {
                "name": title,
                "place": row["place"],
                "figures": _figures(row, source, inspected["dimensions"]),
                "sheets": [sheets[name] for name in row["details"]],
                "assumed": [in_shown_units(text, names) for text in row["assumed"]],
                "toml": in_shown_units(row["toml"], names),
            }
            for row, title, source in zip(rows, titles, sources, strict=True)
        ],
        "build_ups": [
            readable(layer_table(layers)) if layers else Table([], [])
            for layers in inspected["build_ups"]
        ],
    }


def schedule_frame(rows: Sequence[ScheduleRow]) -> pd.DataFrame:
    table = pd.DataFrame(list(rows), columns=list(ScheduleRow.__annotations__))
    return table.astype(dict.fromkeys(_IN_TABLE[:-1], float))


class _Scale:
    """The colour of each of some values, and their legend."""

    def __init__(
        self,
        name: str,
        unit: str,
        decimals: int,
        values: "pd.Series[float]",
        spanned: "pd.Series[float]",
        colours: Colormap,
    ) -> None:
        low, high = spanned.min(), spanned.max()
        shares = (values - low) / (high - low) if high > low else 0 * values + 0.5
        self.colours = [_NO_VALUE if pd.isna(at) else to_hex(colours(float(at))) for at in shares]
        ends = ["" if pd.isna(end) else figure(end, unit, decimals) for end in (low, high)]
        self.legend = {
            "name": name,
            "label": f"{name} [{shown_unit(unit).symbol}]" if unit else name,
            "low": ends[0],
            "high": ends[1],
            "colours": [to_hex(colours(at)) for at in np.linspace(0, 1, 7)],
        }


def _edges_of_surfaces(faces: list[PicturedFace]) -> list[Polygon]:
    """The faces' edges, without the seams between pieces of one surface, which nobody builds."""
    counts = Counter(
        (face["name"], tuple(sorted(ends)))
        for face in faces
        for ends in itertools.pairwise(map(tuple, [*face["vertices"], face["vertices"][0]]))
    )
    return [cast(Polygon, ends) for (_, ends), count in counts.items() if count == 1]


def _geometry(pictures: PictureData, surfaces: list[str]) -> dict[str, Any]:
    """The shapes about the middle of the building, since a GPU has few digits [m]."""
    inspected, outlines = pictures["inspected"], pictures.get("outlines", [])
    corners = np.array([c for face in pictures["faces"] for c in face["vertices"]] or [(0, 0, 0)])
    around = np.array([*corners, *(corner for outline in outlines for corner in outline)])
    # A loft is fitted in, and a neighbour that shades it is not.
    if np.ptp(around, axis=0).max() < _MOST_AROUND * np.ptp(corners, axis=0).max():
        corners = around
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    numbers = {name: number for number, name in enumerate(surfaces)}

    def moved(polygon: Polygon) -> Any:
        return (np.array(polygon) - middle).round(3).tolist()

    # Far beyond any building, and within what JSON can hold.
    floors = [-1e6, *(level - middle[2] - _UNDER_A_FLOOR for level in inspected["levels"][1:]), 1e6]
    return {
        "centre": [0, 0, 0],
        "radius": float(np.linalg.norm(corners - middle, axis=1).max()) or 1.0,
        "storeys": list(itertools.pairwise(floors)),
        "faces": [
            {
                "vertices": moved(face["vertices"]),
                "openings": list(map(moved, face["openings"])),
                "surface": numbers.get(face["name"]),
            }
            for face in pictures["faces"]
        ],
        "edges": list(map(moved, _edges_of_surfaces(pictures["faces"]))),
        "junctions": [
            {"ends": moved(junction["ends"]), "row": junction["row"]}
            for junction in pictures["junctions"]
            if len(junction["ends"]) == 2 or junction["value"] is not None
        ],
        "open_edges": list(map(moved, inspected["open_edges"])),
        "outlines": list(map(moved, outlines)),
    }


def _surface(row: Mapping[Any, Any], inspected: Inspected) -> dict[str, Any]:
    figures = f"{row['construction']}, {amount(row['area_m2'], 'm²', 1)}."
    if pd.notna(row["u_total_w_per_m2k"]):
        clear, studs, junctions = (
            figure(row[f"{part}_w_per_m2k"], _U, 3)
            for part in ("u_clear", "delta_u_studs", "delta_u_junctions")
        )
        total = amount(row["u_total_w_per_m2k"], _U, 3)
        figures += f" U is {total}: {clear} clear, {studs} by studs and {junctions} by junctions."
    layers = inspected["build_up_of"][row["surface"]]
    return {"name": row["surface"], "figures": figures, "layers": layers}


def _figures(row: ScheduleRow, source: str, dimensions: str) -> list[tuple[str, str]]:
    amounts = (
        (f"ψ, {dimensions}", row["psi_w_per_mk"], "W/(m·K)", 3),
        (
            f"ψ at its source, {row['source_dimensions']}",
            row["psi_at_source_w_per_mk"],
            "W/(m·K)",
            3,
        ),
        ("χ", row["chi_w_per_k"], "W/K", 3),
        ("Length", row["length_m"], "m", 2),
        ("Count", row["count"], "", 1),
        ("Loss", row["loss_w_per_k"], "W/K", 2),
        ("f_Rsi", row["f_rsi"], "", 2),
    )
    known = [(name, amount(value, *rest)) for name, value, *rest in amounts if value is not None]  # type: ignore[arg-type]
    return [*known, ("Source", source)]
