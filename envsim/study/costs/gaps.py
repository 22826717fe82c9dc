"""What varies in a study and has no price, so that more of it would always look best."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from envsim.errors import InputError
from envsim.files.schema import plain
from envsim.study.costs.file import Costs
from envsim.study.costs.quantities import items_of, make_up
from envsim.study.file import BRIDGES, DESIGN, NAME
from envsim.study.variant_models import Values, VariantModels
from envsim.study.variants import Variants

_MOST_VARIANTS, _TRIALS_OF_A_KEY = 48, 4


def unpriced(costs: Costs, models: VariantModels, variants: Variants, idle: list[str]) -> list[str]:
    spread = np.unique(np.linspace(0, variants.count - 1, _MOST_VARIANTS).astype(int))
    contexts: list[Values] = [variants.values(int(index)) for index in spread]
    priced = {plain(key) for key in (*costs.values, BRIDGES, NAME, *idle)}
    keys = (key for key in variants.keys if plain(key) not in priced)
    found = [one for key in keys for one in _of_key(key, costs, models, variants, contexts)]
    return [*found, *_of_materials(costs, models, contexts)]


def _of_key(
    key: str, costs: Costs, models: VariantModels, variants: Variants, contexts: list[Values]
) -> Iterator[str]:
    """The key, or those of its choices, that leave every priced quantity as it is."""

    def quantities(values: Values, value: Any) -> object:
        values = {k: v for k, v in {**values, key: value}.items() if v is not None}
        items = items_of(costs, models.unchecked(values), str(values.get(DESIGN, "")))
        return [(one.name, round(one.quantity, 9)) for one in items if one.table != "floor_area"]

    given = variants.variations.vary.get(key) or [one.get(key) for one in contexts]
    first, *others = {repr(one): one for one in given}.values()
    if not others:
        return
    stated = next(one for one in contexts if key in one)
    is_number = isinstance(models.resolve(stated, key)[0], float)
    trials = contexts[:: -max(len(contexts) // _TRIALS_OF_A_KEY, 1)]
    for other in others[-1:] if is_number else others:
        try:
            if all(quantities(one, first) == quantities(one, other) for one in trials):
                yield key if is_number else f"{key} = {other}"
        except InputError:
            # The key is not whole without the rest of its case.
            continue


def _of_materials(costs: Costs, models: VariantModels, contexts: list[Values]) -> Iterator[str]:
    """A design's own price stands for all that it changes."""
    priced = {(table, plain(name)) for table, name in costs.prices}
    plain_ones = (c for c in contexts if ("designs", plain(str(c.get(DESIGN, "")))) not in priced)
    uses = [make_up(models.unchecked(values).envelope) for values in plain_ones]
    for key in dict.fromkeys(key for one in uses for key in one):
        if key not in priced and len({one.get(key) for one in uses}) > 1:
            yield ".".join(key)
