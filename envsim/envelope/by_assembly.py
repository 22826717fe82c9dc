"""The surfaces by their construction, with clear and effective U and R."""

import pandas as pd

_WEIGHTED = {
    "u_clear_w_per_m2k": ["u_clear_w_per_m2k"],
    "u_with_studs_w_per_m2k": ["u_clear_w_per_m2k", "delta_u_studs_w_per_m2k"],
    "u_effective_w_per_m2k": ["u_total_w_per_m2k"],
}

_WITHOUT_GROUND = (
    "What lies on the ground has its own U here, without the soil or a crawl space. The heat loss "
    "by its parts holds those too."
)


def ground_note(surfaces: pd.DataFrame) -> str:
    return _WITHOUT_GROUND if surfaces["boundary"].eq("ground").any() else ""


def assembly_table(surfaces: pd.DataFrame) -> pd.DataFrame:
    """A row for each construction and boundary, from the table of surfaces. U is by area."""
    area = surfaces["area_m2"]
    losses = {
        name: area * surfaces[parts].sum(axis=1, skipna=False) for name, parts in _WEIGHTED.items()
    }
    table = surfaces[["construction", "boundary", "area_m2"]].assign(surfaces=1, **losses)
    table = table.groupby(["construction", "boundary"], sort=False).sum(min_count=1).reset_index()
    table["ua_w_per_k"] = table["u_effective_w_per_m2k"]
    for name in _WEIGHTED:
        table[name] /= table["area_m2"]
    for kind in ("clear", "effective"):
        table[f"r_{kind}_m2k_per_w"] = 1 / table[f"u_{kind}_w_per_m2k"]
    return table[[*table.columns.drop("ua_w_per_k"), "ua_w_per_k"]]
