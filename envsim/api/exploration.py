"""The results of exploring: real runs, and the emulator that was fitted to them."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from envsim.errors import InputError, located, unknown
from envsim.explore import search
from envsim.explore.emulator import Emulator
from envsim.files.schema import choose, find_name
from envsim.study.results import results as folders
from envsim.study.results.results import Results


class Exploration(Results):
    """`Results` whose `table` holds real runs, with an emulator for the designs between them.

    `Study.explore` gives one. Whatever comes from the emulator has the column `emulated`.

    Examples
    --------
    >>> study = envsim.Study("studies/house.toml", "chicago")
    >>> study.exploration = {"ranges": {"operation.heating_setpoint": [18, 22]}}
    >>> study.explore().accuracy["meets_tolerance"].item()
    True
    """

    @cached_property
    def _fit(self) -> Emulator:
        return Emulator.from_dict(folders.emulator_of(self) or {})

    def predict(self, frame: pd.DataFrame | Mapping[str, Any]) -> pd.DataFrame:
        """The emulator's figures for some designs.

        Parameters
        ----------
        frame
            A column for each key that was explored, in SI or with units. Without a column
            `weather`, each row is given in each weather. A value outside its range is refused.

        Returns
        -------
        `heating_kwh`, `cooling_kwh` and `total_kwh`, and with costs `investment` and `global_cost`.
        Beside each, such as in `total_uncertainty_kwh`, is the half-width that should hold 95 % of
        the engine's results. Rows keep their index.

        Examples
        --------
        >>> study = envsim.Study("studies/house.toml", "chicago")
        >>> study.exploration = {"ranges": {"operation.heating_setpoint": [18, 22]}}
        >>> loads = study.explore().predict({"operation.heating_setpoint": [19, 20, 21]})
        >>> loads["heating_kwh"].is_monotonic_increasing
        True
        """
        emulator = self._fit
        if not isinstance(frame, pd.DataFrame):
            is_one = all(pd.api.types.is_scalar(value) for value in frame.values())
            frame = pd.DataFrame([frame] if is_one else frame)
        with located("predict"):
            if frame.empty:
                raise InputError("give at least one row.")
            for name in (name for name in frame.columns if "." in name):
                if not find_name(name, emulator.space.keys):
                    raise unknown("explored key", name, emulator.space.keys)
            points = emulator.space.points(frame)
            if "weather" not in frame:
                parts = (emulator.table(points, name) for name in emulator.climates)
                return pd.concat(part.set_axis(frame.index) for part in parts)
            names = frame["weather"].map(lambda name: choose("weather", name, emulator.climates))
        places = names.reset_index(drop=True).groupby(names.to_numpy()).indices
        tables = [emulator.table(points[at], str(name)).set_axis(at) for name, at in places.items()]
        return pd.concat(tables).sort_index().set_axis(frame.index)

    @property
    def accuracy(self) -> pd.DataFrame:
        """By weather, the total's relative error on runs that were kept out of the fit."""
        tolerance = (folders.emulator_of(self) or {})["tolerance"]
        return pd.DataFrame(
            {
                "weather": name,
                "runs": len(self._fit.points) - self._fit.cheap_runs,
                "error_median": climate.error_median,
                "error_95": climate.error_95,
                "meets_tolerance": climate.error_95 <= tolerance,
                "cheap_runs": self._fit.cheap_runs,
            }
            for name, climate in self._fit.climates.items()
        )

    @property
    def near_best(self) -> pd.DataFrame:
        """By weather and key: the `best` value, and the range or choices `within_1_percent`."""
        rows = []
        for number, weather in enumerate((best := self.best)["weather"]):
            point = self._fit.space.points(best.iloc[[number]])[0]
            rows += [
                {"weather": weather, "key": key, "best": best[key].iloc[number]}
                | {"within_1_percent": near, "emulated": True}
                for key, near in search.near_best(self._fit, weather, point).items()
            ]
        return pd.DataFrame(rows)

    @property
    def front(self) -> pd.DataFrame:
        """The designs of least load for their investment, cheapest first; empty without costs."""
        if "investment" not in self._fit.fabric:
            return pd.DataFrame()
        fronts = (search.front(self._fit, weather) for weather in self._fit.climates)
        return pd.concat(fronts, ignore_index=True)

    @property
    def effects(self) -> pd.DataFrame:
        """Each key's curve: the mean figures over all other keys, and its share of the variance."""
        return pd.concat(
            (
                pd.DataFrame(
                    {"weather": weather, "key": effect.key, "value": effect.values, **effect.means}
                    | {"share_of_variance": effect.shares["total_kwh"], "emulated": True}
                )
                for weather in self._fit.climates
                for effect in search.effects(self._fit, weather)
            ),
            ignore_index=True,
        )


def load_results(folder: str | Path) -> Results:
    """Read a results folder.

    Parameters
    ----------
    folder
        One that a study wrote.

    Returns
    -------
    `Results`, or an `Exploration` if the folder is that of one.

    Examples
    --------
    >>> study = envsim.Study("studies/house.toml", "chicago", vary={"bridges": ["none", "all"]})
    >>> _ = study.run("out")
    >>> len(envsim.load_results("out").table)
    2
    """
    results = folders.load_results(folder)
    return Exploration(**vars(results)) if folders.emulator_of(results) else results
