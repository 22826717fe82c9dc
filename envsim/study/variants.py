"""A study's variants: every combination of its grid, its listed cases and its samples."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from envsim.errors import InputError, located
from envsim.files.schema import plain
from envsim.files.table import read_table, unescape_cell
from envsim.study.file import BRIDGES, DESIGN, NAME, Variations, tidy_key
from envsim.study.sampling import sample_size, unit_sample

# A key's value, in SI, and its unit, once some values are set.
Resolver = Callable[[Mapping[str, Any], str], tuple[Any, str]]


class Variants:
    """Made one at a time. Samples change fastest, and the grid's first key slowest."""

    def __init__(self, variations: Variations, resolve: Resolver) -> None:
        self.variations, self._resolve = variations, resolve
        sample = variations.sample
        listed = dict.fromkeys(key for case in variations.cases for key in case)
        self.keys = [*variations.vary, *listed, *(sample.ranges if sample else ())]
        if twice := [
            key
            for key in self.keys
            if self.keys.count(key) > 1 or key in variations.vary.keys() & variations.set
        ]:
            raise InputError(f"'{twice[0]}' is set in two places. Remove one.")
        self.samples = sample_size(sample) if sample else 1
        self._axes: list[Sequence[Mapping[str, Any]]] = [
            [{key: value} for value in values] for key, values in variations.vary.items()
        ]
        self._axes.append(variations.cases or [{}])
        self.count = math.prod(map(len, self._axes)) * self.samples

    def values(self, index: int) -> dict[str, Any]:
        index, point = divmod(index, self.samples)
        chosen = self._sampled(point)
        for axis in reversed(self._axes):
            index, position = divmod(index, len(axis))
            chosen = {**axis[position], **chosen}
        return self.variations.set | chosen

    def _sampled(self, point: int) -> dict[str, Any]:
        if not self.variations.sample:
            return {}
        values: dict[str, Any] = {}
        for (key, low, high, unit), share in zip(self._ranges, self._shares[point], strict=True):
            value = float(f"{low + share * (high - low):.6g}")
            # A bare length of some metres would be taken for millimetres.
            values[key] = f"{value} m" if unit == "m" else value
        return values

    @cached_property
    def _shares(self) -> Any:
        assert self.variations.sample
        with located("sample"):
            return unit_sample(self.variations.sample)

    @cached_property
    def _ranges(self) -> list[tuple[str, float, float, str]]:
        assert self.variations.sample
        base = self.variations.set | {k: v for axis in self._axes for k, v in axis[0].items()}
        found = []
        for key, ends in self.variations.sample.ranges.items():
            with located(f"sample.ranges.{key}"):
                (low, unit), (high, _) = (self._resolve(base | {key: end}, key) for end in ends)
                if not (isinstance(low, float) and isinstance(high, float) and low < high):
                    raise InputError("give two numbers, the lower first. Choices go under [vary].")
            found.append((key, low, high, unit))
        return found


def read_cases(path: Path) -> list[dict[str, Any]]:
    """A case for each row of a CSV file. An empty cell leaves its value as it is."""

    def is_key(heading: str) -> bool:
        path_like = "." in heading.strip(".") and ". " not in heading and heading[0].isalpha()
        return path_like or plain(heading) in (DESIGN, BRIDGES, NAME)

    rows = read_table(path, is_key, "design, bridges, name or dotted paths")
    with located(path):
        return [
            {tidy_key(key): unescape_cell(cell) for key, cell in row.cells.items() if cell}
            for row in rows
        ]
