"""The bridges by the kinds of ASHRAE 90.1-2022, section 5.5.5."""

from collections.abc import Sequence

import pandas as pd

from envsim.envelope.schedule import ScheduleRow

NOTE = (
    "The kinds are those of ASHRAE 90.1-2022's Table A10.1, second-hand, and were not checked "
    "against the standard. Its exceptions, such as for mild climates, are not applied, and this "
    "is no proof of compliance. ΔU is the loss over all opaque walls above the ground together; "
    "add it to their mean U with studs. Each ψ is in the building's own dimensions, so a "
    "converted one differs from the standard's figure."
)
_NOT_COUNTED = "not counted by the standard"
_COLUMNS = ("ashrae_kind", "length_m", "psi_w_per_mk", "count", "chi_w_per_k", "loss_w_per_k")


def ashrae_table(rows: Sequence[ScheduleRow], wall_area: float) -> pd.DataFrame:
    """Each kind's length or count, its mean ψ or χ, its loss and its ΔU; then their sum.

    U_tot = U_o + (Σψ·L + Σχ·n)/A, as the standard's appendix A10 is quoted.
    """
    table = pd.DataFrame(list(rows), columns=[*_COLUMNS, "type"]).dropna(subset="loss_w_per_k")
    table = table.astype(dict.fromkeys(_COLUMNS[1:], float))
    is_counted = table["ashrae_kind"] != ""
    amounts = ["length_m", "count", "loss_w_per_k"]
    kinds = table[is_counted].groupby(["ashrae_kind", "type"])[amounts].sum(min_count=1)
    kinds = kinds.reset_index().sort_values("loss_w_per_k", ascending=False)
    kinds["psi_w_per_mk"] = kinds["loss_w_per_k"] / kinds["length_m"]
    kinds["chi_w_per_k"] = kinds["loss_w_per_k"] / kinds["count"]
    sums = [
        {"ashrae_kind": name, "loss_w_per_k": table.loc[chosen, "loss_w_per_k"].sum()}
        for name, chosen in (("all of these", is_counted), (_NOT_COUNTED, ~is_counted))
    ]
    whole = pd.DataFrame([*kinds.to_dict("records"), *sums], columns=list(_COLUMNS))
    whole["delta_u_w_per_m2k"] = whole["loss_w_per_k"] / (wall_area or float("nan"))
    return whole.rename(columns={"ashrae_kind": "bridge"})
