"""The heating and cooling that measures save: some by the engine, and the rest in proportion."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

# A year's heating and cooling [kWh].
Loads = NDArray[np.float64]
# Simulates the building with each set of dotted paths.
Simulate = Callable[[Sequence[Mapping[str, Any]]], list[Loads]]
# The fall in ΣU·A, by the side of the building: a facing, the ground or an unheated space [W/K].
Saved = Mapping[str, float]

# A measure is simulated if more than this share of it lies beyond what the runs tell; assumed.
_MOST_UNKNOWN = 0.15


@dataclass
class Savings:
    """The loads that measures save. A W/K is worth less on a sunny side, or to the ground."""

    simulate: Simulate
    # Each measure's dotted paths and its fall in ΣU·A, by name.
    values: dict[str, Mapping[str, Any]]
    saved: Mapping[str, Saved]
    baseline: Loads | None = None
    simulated: dict[str, Loads] = field(default_factory=dict)

    def set_values(self, name: str, values: Mapping[str, Any]) -> None:
        """Give a name these dotted paths, and forget any run of it that had others."""
        if self.values.get(name) != values:
            self.simulated.pop(name, None)
        self.values[name] = values

    def run(self, names: Sequence[str]) -> None:
        """Simulate these measures, and the building as it is, unless that has been done."""
        wanted = [name for name in dict.fromkeys(names) if name not in self.simulated]
        cases = [self.values[name] for name in wanted]
        if self.baseline is None:
            self.baseline, *loads = self.simulate([{}, *cases])
        else:
            loads = self.simulate(cases) if cases else []
        for name, load in zip(wanted, loads, strict=True):
            self.simulated[name] = self.baseline - load

    def calibrating(self, planned: Sequence[str]) -> list[str]:
        """The planned measures and the fewest more, of whose spread over the sides all are made."""
        names = [name for name in planned if name in self._moving]
        for name in sorted(self._moving, key=lambda name: -sum(self.saved[name].values())):
            spread = self._spread(name)
            known = np.array([self._spread(other) for other in names]).reshape(-1, spread.size).T
            unknown = spread - known @ np.linalg.lstsq(known, spread)[0]
            names += [name] * bool(np.linalg.norm(unknown) > _MOST_UNKNOWN)
        return names

    def of(self, name: str) -> Loads:
        """The heating and cooling that a measure saves, simulated or else estimated [kWh]."""
        return self.simulated[name] if name in self.simulated else self._parts(name) @ self._rates()

    def _rates(self) -> NDArray[np.float64]:
        """The heating and cooling for each W/K on each side, fitted to the runs [kWh·K/W].

        Where the runs cannot tell two sides apart, those get the same rate.
        """
        runs = [name for name in self.simulated if name in self._moving]
        if not runs:
            return np.zeros((len(self._sides), 2))
        parts = np.array([self._parts(name) for name in runs])
        loads = np.array([self.simulated[name] for name in runs])
        common = np.linalg.lstsq(parts.sum(axis=1, keepdims=True), loads)[0]
        rest = loads - parts.sum(axis=1, keepdims=True) @ common
        # Each run counts alike, so that a small saving to the ground still sets its own rate.
        sizes = np.linalg.norm(parts, axis=1, keepdims=True)
        return np.asarray(common + np.linalg.lstsq(parts / sizes, rest / sizes, rcond=0.05)[0])

    @property
    def _moving(self) -> list[str]:
        return [name for name, saved in self.saved.items() if any(saved.values())]

    @property
    def _sides(self) -> list[str]:
        return sorted({side for saved in self.saved.values() for side in saved})

    def _parts(self, name: str) -> NDArray[np.float64]:
        return np.array([self.saved[name].get(side, 0.0) for side in self._sides])

    def _spread(self, name: str) -> NDArray[np.float64]:
        return self._parts(name) / np.linalg.norm(self._parts(name))
