"""Where a study's prices and what it builds do not match."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from envsim.envelope.model import Envelope
from envsim.envelope.psi.option_probe import OptionProbe
from envsim.errors import InputError
from envsim.files.schema import normalise_key
from envsim.study.costs.quantities import charged_lines, items_of, make_up, option_of
from envsim.study.costs.schema import Costs
from envsim.study.define.schema import BRIDGES, BUILDING, DESIGN, NAME
from envsim.study.define.variant_models import Values, VariantModels
from envsim.study.define.variants import Variants

# How many variants are searched for missing prices. Assumed.
_MOST_VARIANTS = 48
# In about how many of those each key is changed. Assumed.
_TRIALS_OF_A_KEY = 4


def _contexts(variants: Variants) -> list[Values]:
    spread = np.unique(np.linspace(0, variants.count - 1, _MOST_VARIANTS).astype(int))
    return [variants.values(int(index)) for index in spread]


def overcharged_in_study(costs: Costs, models: VariantModels, variants: Variants) -> list[str]:
    return overcharged(costs, (models.unchecked(one).envelope for one in _contexts(variants)))


def overcharged(costs: Costs, envelopes: Iterable[Envelope]) -> list[str]:
    """The options that are charged on more than is drawn, in the first envelope that has each."""
    waiting = [name for table, name in costs.prices if table == "details"]
    found = []
    for envelope in envelopes if waiting else ():
        for name in list(waiting):
            if not (lines := charged_lines(name, costs, envelope)):
                continue
            waiting.remove(name)
            if "per_m" not in costs.prices["details", name].keys:
                continue
            probe = OptionProbe(envelope, option_of(name))
            charged = sum(line.quantity for line in lines)
            drawn = sum(line.quantity for line in lines if not probe.has_no_effect_at(line))
            # An option that is drawn nowhere has a warning of its own.
            if 0 < drawn < charged:
                found.append(
                    f"details.{name} is charged on {charged:,.1f} m, but drawn on {drawn:,.1f} m"
                )
        if not waiting:
            break
    return found


def unpriced(costs: Costs, models: VariantModels, variants: Variants, idle: list[str]) -> list[str]:
    """What varies and has no price, so that more of it would always look best."""
    contexts = _contexts(variants)
    priced = {normalise_key(key) for key in (*costs.values, BUILDING, BRIDGES, NAME, *idle)}
    keys = (key for key in variants.keys if normalise_key(key) not in priced)
    of_keys = [gap for key in keys for gap in _of_key(key, costs, models, variants, contexts)]
    return [*dict.fromkeys(of_keys), *_of_materials(costs, models, contexts)]


def _of_key(
    key: str, costs: Costs, models: VariantModels, variants: Variants, contexts: list[Values]
) -> Iterator[str]:
    """The key, or those of its choices, that leave every priced quantity as it is."""

    def quantities(values: Values, table: str, value: Any) -> object:
        """With the key at this value, and the rest of `table` as a case that has it gives it."""
        source = next((one for one in contexts if repr(one.get(key)) == repr(value)), {})
        values = {k: v for k, v in values.items() if not k.startswith(f"{table}.")}
        values |= {k: v for k, v in source.items() if k.startswith(f"{table}.")}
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
    steps = key.split(".")
    tables = [key, *(".".join(steps[:count]) for count in range(len(steps) - 1, 1, -1))]
    for other in others[-1:] if is_number else others:
        for table in tables:
            try:
                is_free = all(
                    quantities(trial, table, first) == quantities(trial, table, other)
                    for trial in trials
                )
            except InputError:
                # The key is not whole without the rest of its table, as a strip's width is not.
                continue
            if is_free:
                is_choice = table == key and not (is_number or isinstance(other, list | dict))
                yield f"{key} = {other}" if is_choice else table
            break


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
