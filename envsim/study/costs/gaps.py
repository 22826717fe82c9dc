"""What varies in a study and has no price, so that more of it would always look best."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from envsim.errors import InputError
from envsim.files.schema import normalise_key
from envsim.study.costs.quantities import items_of, make_up
from envsim.study.costs.schema import Costs
from envsim.study.define.schema import BRIDGES, BUILDING, DESIGN, NAME
from envsim.study.define.variant_models import Values, VariantModels
from envsim.study.define.variants import Variants

# How many variants are searched for missing prices. Assumed.
_MOST_VARIANTS = 48
# In about how many of those each key is changed. Assumed.
_TRIALS_OF_A_KEY = 4


def unpriced(costs: Costs, models: VariantModels, variants: Variants, idle: list[str]) -> list[str]:
    spread = np.unique(np.linspace(0, variants.count - 1, _MOST_VARIANTS).astype(int))
    contexts: list[Values] = [variants.values(int(index)) for index in spread]
    priced = {normalise_key(key) for key in (*costs.values, BUILDING, BRIDGES, NAME, *idle)}
    keys = (key for key in variants.keys if normalise_key(key) not in priced)
    of_keys = [gap for key in keys for gap in _of_key(key, costs, models, variants, contexts)]
    return [*of_keys, *_of_materials(costs, models, contexts)]


def _of_key(
    key: str, costs: Costs, models: VariantModels, variants: Variants, contexts: list[Values]
) -> Iterator[str]:
    """The key, or those of its choices, that leave every priced quantity as it is."""

    def quantities(values: Values, value: Any) -> object:
        values = {k: v for k, v in {**values, key: value}.items() if v is not None}
        items = items_of(costs, models.unchecked(values), values)
        return [
            (item.name, round(item.quantity, 9)) for item in items if item.table != "floor_area"
        ]

    given = variants.variations.vary.get(key) or [context.get(key) for context in contexts]
    first, *others = {repr(choice): choice for choice in given}.values()
    if not others:
        return
    stated = next(context for context in contexts if key in context)
    is_number = isinstance(models.resolve(stated, key)[0], float)
    if first is None and not is_number:
        # A case that leaves the key alone has one of the choices already.
        own = models.resolve(next(context for context in contexts if context.get(key) is None), key)
        others = [other for other in others if models.resolve({**stated, key: other}, key) != own]
    trials = contexts[:: -max(len(contexts) // _TRIALS_OF_A_KEY, 1)]
    for other in others[-1:] if is_number else others:
        try:
            if all(quantities(trial, first) == quantities(trial, other) for trial in trials):
                yield key if is_number or isinstance(other, list | dict) else f"{key} = {other}"
        except InputError:
            # The key is not whole without the rest of its case.
            continue


def _of_materials(costs: Costs, models: VariantModels, contexts: list[Values]) -> Iterator[str]:
    """The materials that vary without a price. A design's price stands for all that it changes."""
    priced = {(table, normalise_key(name)) for table, name in costs.prices}
    plain_ones = (
        c for c in contexts if ("designs", normalise_key(str(c.get(DESIGN, "")))) not in priced
    )
    uses = [make_up(models.unchecked(values).envelope) for values in plain_ones]
    for key in dict.fromkeys(key for use in uses for key in use):
        if key not in priced and len({use.get(key) for use in uses}) > 1:
            yield ".".join(key)
