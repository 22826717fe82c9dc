"""Junctions with their ψ or χ, and each surface's part of the loss."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import pandas as pd

from envsim.building.bridge_values import DimensionSystem
from envsim.building.faces import Face
from envsim.building.takeoff import LINE_KINDS, OPENING_KINDS, POINT_KINDS, Junction


@dataclass(frozen=True)
class Loss:
    junction: Junction
    # ψ [W/(m·K)] or χ [W/K] in the model's dimensions; None where none was given.
    value: float | None
    # "given", "computed", "detail file" or "none given", and the detail's name if there is one.
    source: str
    detail: str
    # W/K by surface, for the whole building.
    by_surface: dict[str, float]

    @property
    def is_line(self) -> bool:
        return len(self.junction.ends) == 2

    @property
    def total(self) -> float:
        return sum(self.by_surface.values())


def share_out(junction: Junction, value: float, takes: Callable[[Face], bool]) -> dict[str, float]:
    """W/K by surface. Faces that cannot take their share pass it to the others that meet here."""
    shares = [(face, share * face.multiplier) for face, share in junction.shares]
    takers = [(face, share) for face, share in shares if takes(face)] or shares
    scale = value * junction.quantity / sum(share for _, share in takers)
    by_surface: dict[str, float] = defaultdict(float)
    for face, share in takers:
        by_surface[face.name] += share * scale
    return dict(by_surface)


def convert_psi(
    psi: float,
    junction: Junction,
    stated: DimensionSystem,
    wanted: DimensionSystem,
    u_value: Callable[[Face], float],
    thickness: Callable[[Face], float],
) -> float:
    """ψ in other dimensions: ψ + ΣU·l is the same in each [W/(m·K)]."""
    if stated == wanted or junction.kind in OPENING_KINDS:
        return psi
    faces = [face for face, _ in junction.shares]
    if junction.interior:
        # Only strictly internal dimensions leave out a partition's or a floor's thickness.
        more = (wanted != "internal") - (stated != "internal")
        if not more:
            return psi
        mean_u = sum(map(u_value, faces)) / len(faces)
        return psi - more * mean_u * thickness(junction.interior[0])
    more = (wanted == "external") - (stated == "external")
    if not more:
        return psi
    angle = math.radians(junction.angle)
    return psi - more * sum(
        u_value(face) * (thickness(other) + thickness(face) * math.cos(angle)) / math.sin(angle)
        for face, other in (faces, faces[::-1])
    )


def quantities(junctions: Iterable[Junction]) -> dict[str, float]:
    """Total length [m], or number, of each kind that occurs."""
    totals: dict[str, float] = defaultdict(float)
    for junction in junctions:
        totals[junction.kind] += junction.quantity
    order = dict.fromkeys((*LINE_KINDS, *POINT_KINDS))
    return {kind: round(totals[kind], 9) for kind in order if kind in totals}


def kinds_without_value(losses: Iterable[Loss]) -> dict[str, list[str]]:
    missing = [loss for loss in losses if loss.source == "none given"]
    return {
        table: list(quantities(loss.junction for loss in missing if loss.is_line == is_line))
        for table, is_line in (("psi", True), ("chi", False))
    }


JUNCTION_COLUMNS = (
    *("kind", "type", "source", "detail", "length_m", "psi_w_per_mk"),
    *("count", "chi_w_per_k", "loss_w_per_k"),
)


def junction_rows(losses: Iterable[Loss]) -> list[dict[str, object]]:
    """A row for each kind and value, largest loss first."""
    groups: dict[tuple[str, bool, str, str, float | None], list[Loss]] = defaultdict(list)
    for loss in losses:
        value = loss.value and round(loss.value, 9)
        groups[loss.junction.kind, loss.is_line, loss.source, loss.detail, value].append(loss)
    rows = []
    for (kind, is_line, source, detail, value), group in groups.items():
        figures = (sum(loss.junction.quantity for loss in group), value)
        total = None if value is None else sum(loss.total for loss in group)
        measures = (*figures, None, None) if is_line else (None, None, *figures)
        cells = (kind, "line" if is_line else "point", source, detail, *measures, total)
        rows.append((-(total or 0), dict(zip(JUNCTION_COLUMNS, cells, strict=True))))
    return [dict(row) for _, row in sorted(rows, key=lambda pair: pair[0])]


def junction_table(losses: Iterable[Loss]) -> pd.DataFrame:
    table = pd.DataFrame(junction_rows(losses), columns=list(JUNCTION_COLUMNS))
    return table.astype(dict.fromkeys(JUNCTION_COLUMNS[4:], float))
