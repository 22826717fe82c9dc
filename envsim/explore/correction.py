"""What turns a cheap run's figures into a full run's, learnt from designs that have had both."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from envsim.explore.emulator import TRANSMISSION, USES
from envsim.explore.space import Floats

_LOADS = [f"{use}_kwh" for use in USES]
# The other columns that the coarse details move.
_OF_FABRIC = (TRANSMISSION, "u_share_of_limit", "checks_share_of_limit")


@dataclass(frozen=True)
class Correction:
    """In one weather: full − cheap, as a function of the cheap run's own figures."""

    # By column, the factors of `_terms`.
    factors: Mapping[str, Floats]
    # The 95th percentile of the relative error that is left, with each pair kept out in turn.
    error: float

    @classmethod
    def between(cls, cheap: pd.DataFrame, full: pd.DataFrame, least: float = 1.0) -> "Correction":
        """Fit it to two tables of the same designs. A total counts as at least `least` [kWh]."""
        known = [name for name in _OF_FABRIC if name in full and (full[name] > 0).all()]
        factors, missed = {}, {}
        for name in (*_LOADS, *known):
            whole = _of(full, "total_kwh").clip(least) if name in _LOADS else _of(full, name)
            terms = _terms(cheap, name) / whole[:, None]
            inverse, change = np.linalg.pinv(terms), (_of(full, name) - _of(cheap, name)) / whole
            factors[name] = inverse @ change
            # A residual over one minus its leverage is the error of a fit without that pair.
            leverage = np.diag(terms @ inverse).clip(max=1 - 1e-9)
            missed[name] = (change - terms @ factors[name]) / (1 - leverage)
        errors = [sum(missed[name] for name in _LOADS), *(missed[name] for name in known)]
        return cls(factors, float(np.quantile(np.abs(errors), 0.95, axis=1).max()))

    def applied(self, cheap: pd.DataFrame, prices: Mapping[str, float]) -> pd.DataFrame:
        """The cheap runs' rows as full ones. `prices` are a yearly kWh's present value, by use."""
        changes = {name: _terms(cheap, name) @ factors for name, factors in self.factors.items()}
        rows = cheap.assign(
            **{name: (cheap[name] + change).clip(lower=0) for name, change in changes.items()}
        )
        rows["total_kwh"] = rows[_LOADS].sum(axis=1)
        for use, price in prices.items():
            rows["global_cost"] += price * (rows[f"{use}_kwh"] - cheap[f"{use}_kwh"])
        return rows


def _of(rows: pd.DataFrame, name: str) -> Floats:
    return np.asarray(rows[name], float)


def _terms(cheap: pd.DataFrame, name: str) -> Floats:
    if name not in _LOADS:
        return np.column_stack([np.ones(len(cheap)), _of(cheap, name)])
    heating, cooling = (_of(cheap, load) for load in _LOADS)
    # A long step errs most on days that need both, and the geometric mean stands for those.
    return np.column_stack([heating, cooling, np.sqrt(heating * cooling)])
