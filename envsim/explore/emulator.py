"""Gaussian processes that stand in for the engine. They are plain data, and need only NumPy."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from envsim.errors import InputError
from envsim.explore.space import Axis, Floats, Space
from envsim.files.json_text import misfit

FORMAT_VERSION = 1
USES = ("heating", "cooling")
TRANSMISSION = "transmission_w_per_k"
# The half-width of a normal distribution's middle 95 %, in standard deviations.
WIDTH_95 = 1.96
_POINTS_AT_ONCE = 4096
_OPTIONAL_KEYS = ("transmissions", "cheap_runs", "cheap_error")

Scale = Literal["root", "log", "plain"]


@dataclass(frozen=True)
class Process:
    """One figure: k(x, x′) = signal·exp(−½·Σ((x − x′)/length)²) + trend·(1 + x·x′) + noise·δ."""

    # What is fitted: the figure's root, its logarithm or itself, less `mean`, over `spread`.
    scale: Scale
    mean: float
    spread: float
    signal: float
    lengths: list[float]
    trend: float
    noise: float
    weights: list[float]
    # What its standard deviations are multiplied by, to cover the runs that were kept out.
    calibration: float = 1.0

    @property
    def is_warped(self) -> bool:
        """Whether it takes a thickness's logarithm, as heat follows that and money does not."""
        return self.scale != "plain"

    def kernel(self, first: Floats, second: Floats) -> Floats:
        a, b = first / self.lengths, second / self.lengths
        squares = (a**2).sum(axis=1)[:, None] + (b**2).sum(axis=1) - 2 * a @ b.T
        return np.asarray(self.signal * np.exp(-squares / 2) + self.trend * (1 + first @ second.T))

    def whitened(self, known: Floats, inputs: Floats) -> Floats:
        """The inputs' covariance with the runs, whitened, with a column for each input.

        Knowing the runs lowers the covariance of two inputs by the product of their columns.
        """
        from scipy.linalg import cholesky, solve_triangular

        factor = cholesky(self.kernel(known, known) + self.noise * np.eye(len(known)), lower=True)
        return np.asarray(solve_triangular(factor, self.kernel(known, inputs), lower=True))

    def values(self, known: Floats, inputs: Floats) -> Floats:
        fitted = self.mean + self.spread * self.kernel(inputs, known) @ self.weights
        if self.scale == "root":
            return np.asarray(fitted.clip(0) ** 2)
        return np.asarray(np.exp(fitted) if self.scale == "log" else fitted)

    def deviations(self, known: Floats, inputs: Floats, values: Floats) -> Floats:
        """Standard deviations of the figure itself."""
        prior = self.signal + self.trend * (1 + (inputs**2).sum(axis=1)) + self.noise
        variance = (prior - (self.whitened(known, inputs) ** 2).sum(axis=0)).clip(self.noise)
        fitted = self.calibration * self.spread * np.sqrt(variance)
        if self.scale == "root":
            return np.asarray(2 * np.sqrt(values) * fitted + fitted**2)
        return np.asarray(fitted * values if self.scale == "log" else fitted)


def with_transmission(inputs: Floats, transmissions: Floats, fitted: Process) -> Floats:
    """The inputs of the loads: with ΣU·A as a further one, from about −1 to 1.

    Most of a design acts on the loads through that one figure, which is simpler to learn.
    """
    above_usual = transmissions / np.exp(fitted.mean) - 1
    return np.column_stack([inputs, above_usual / (2 * fitted.spread)])


@dataclass(frozen=True)
class WeatherFit:
    """The loads in one weather, and the total's relative errors on runs that were kept out."""

    loads: dict[str, Process]
    total_calibration: float
    error_median: float
    error_95: float


@dataclass(frozen=True)
class Emulator:
    """The processes that give a design's loads and costs, and the runs that they rest on."""

    space: Space
    points: Floats
    climates: dict[str, WeatherFit]
    # The figures that need no weather, by their columns; `present_value` is the investment's.
    fabric: dict[str, Process] = field(default_factory=dict)
    # The present value of a kWh of load a year, by use.
    energy_factors: dict[str, float] = field(default_factory=dict)
    # The largest that a figure may be, by its column.
    limits: dict[str, float] = field(default_factory=dict)
    # ΣU·A of each run, if the loads take it as an input [W/K].
    transmissions: list[float] = field(default_factory=list)
    # How many of the points had only a cheap run. They come last.
    cheap_runs: int = 0
    # How far corrected cheap runs missed 19 full ones of 20, as a share, if they were tried.
    cheap_error: float | None = None

    @property
    def objective(self) -> str:
        """The column that the best design has least of."""
        return "global_cost" if "present_value" in self.fabric else "total_kwh"

    @property
    def error_95(self) -> float:
        return self.climates[self.worst_weather].error_95

    @property
    def worst_weather(self) -> str:
        return max(self.climates, key=lambda name: self.climates[name].error_95)

    def figures(self, points: Floats, weather: str) -> dict[str, Floats]:
        figures = {
            name: process.values(*self.inputs(process, points))
            for name, process in self._processes(weather).items()
        }
        figures["total_kwh"] = figures["heating_kwh"] + figures["cooling_kwh"]
        if "present_value" in figures:
            running = sum(rate * figures[f"{use}_kwh"] for use, rate in self.energy_factors.items())
            figures["global_cost"] = figures.pop("present_value") + running
        return figures

    def table(self, points: Floats, weather: str) -> pd.DataFrame:
        """The figures, each with the half-width that holds 95 % of the engine's."""
        starts = range(0, len(points), _POINTS_AT_ONCE)
        parts = [self._table(points[start : start + _POINTS_AT_ONCE], weather) for start in starts]
        return pd.concat(parts, ignore_index=True)

    def _table(self, points: Floats, weather: str) -> pd.DataFrame:
        figures, spreads = self.figures(points, weather), {}
        for name, process in self._processes(weather).items():
            inputs = self.inputs(process, points)
            spreads[name] = process.deviations(*inputs, process.values(*inputs))
        together = np.hypot(spreads["heating_kwh"], spreads["cooling_kwh"])
        spreads["total_kwh"] = self.climates[weather].total_calibration * together
        if "present_value" in spreads:
            parts = (rate * spreads[f"{use}_kwh"] for use, rate in self.energy_factors.items())
            spreads["global_cost"] = spreads.pop("present_value") + sum(parts)
        columns = {name: figures[name] for name in sorted(figures, key=lambda n: "kwh" not in n)}
        for name in list(columns):
            stem, unit = (name.removesuffix("_kwh"), "_kwh") if "_kwh" in name else (name, "")
            columns[f"{stem}_uncertainty{unit}"] = WIDTH_95 * spreads[name]
        return self.space.frame(points).assign(weather=weather, **columns, emulated=True)

    def _processes(self, weather: str) -> dict[str, Process]:
        return self.climates[weather].loads | self.fabric

    def inputs(self, process: Process, points: Floats) -> tuple[Floats, Floats]:
        """The runs and the points, as a process takes them."""
        known, asked = (
            self.space.encoded(some, warped=process.is_warped) for some in (self.points, points)
        )
        if process.scale != "root" or not (fitted := self.fabric.get(TRANSMISSION)):
            return known, asked
        return (
            with_transmission(known, np.array(self.transmissions), fitted),
            with_transmission(asked, fitted.values(known, asked), fitted),
        )

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT_VERSION, **asdict(self), "points": self.points.tolist()}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Emulator":
        def processes(tables: Mapping[str, Any]) -> dict[str, Process]:
            return {name: Process(**table) for name, table in tables.items()}

        try:
            if data["format"] != FORMAT_VERSION:
                raise InputError(f"emulator.json: is in format {data['format']}. Upgrade envsim.")
            axes = (
                Axis(**axis | {"choices": tuple(axis["choices"])}) for axis in data["space"]["axes"]
            )
            climates = {
                name: WeatherFit(**fit | {"loads": processes(fit["loads"])})
                for name, fit in data["climates"].items()
            }
            rest = processes(data["fabric"]), data["energy_factors"], data["limits"]
            space, points = Space(tuple(axes)), np.array(data["points"], float)
            optional = {key: data[key] for key in _OPTIONAL_KEYS if key in data}
            emulator = cls(space, points, climates, *rest, **optional)
            if place := misfit(json.loads(json.dumps(data)), cls) or emulator._mismatch():
                raise ValueError(f"{place} does not fit the rest")
        except InputError:
            raise
        except (KeyError, TypeError, ValueError, IndexError, AttributeError) as error:
            raise InputError(f"emulator.json: was changed ({error}). Explore again.") from None
        return emulator

    def _mismatch(self) -> str | None:
        """The first figure whose process does not go with the runs, if there is one."""
        for weather in self.climates:
            processes = self._processes(weather)
            for name in (*(f"{use}_kwh" for use in USES), *processes):
                process = processes[name]
                known, first = self.inputs(process, self.points[:1])
                is_whole = known.shape == (len(process.weights), len(process.lengths))
                if not (is_whole and np.isfinite(process.values(known, first)).all()):
                    return name
        return None
