"""A study's costs and limits, from each variant as it is built to each row of results."""

import warnings
from collections.abc import Collection, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypedDict

from envsim.checks.results import Verdict
from envsim.errors import EnvsimWarning
from envsim.study.costs.appraisal import (
    CapitalCosts,
    figures,
    paybacks,
    present_value_factor,
    times_made,
)
from envsim.study.costs.gaps import overcharged_in_study, unpriced
from envsim.study.costs.limits import shares_of_limits, wall_thickness
from envsim.study.costs.quantities import items_of, wall_plan_area
from envsim.study.costs.schema import Costs, Limits
from envsim.study.define.variant_models import Input, Values, VariantModels
from envsim.study.define.variants import Variants


class ItemRow(TypedDict):
    item: str
    quantity: float
    unit: str
    price: float
    investment: float
    present_value: float
    embodied_carbon_kg: float
    is_panel: bool


class LedgerEntry(TypedDict, total=False):
    """What the ledger knows of a variant. It is empty without costs and limits."""

    # By their columns in the results.
    figures: dict[str, float]
    # The fields of its `CapitalCosts`.
    fabric: dict[str, Any]
    items: list[ItemRow]


ITEM_COLUMNS = tuple(ItemRow.__annotations__)
_MONEY = ("investment", "energy_cost_per_year", "global_cost")
_PAYBACKS = ("simple_payback_years", "discounted_payback_years")
_CARBON = ("embodied_carbon_kg", "operating_carbon_kg", "total_carbon_kg")
_WALLS = ("wall_thickness_m", "wall_plan_area_m2")
_SHARES = ("share_of_limit", "u_share_of_limit", "checks_share_of_limit")


@dataclass
class Ledger:
    """Works out the columns that costs and limits add to the results."""

    costs: Costs | None = None
    limits: Limits | None = None
    # Where the path of a code file starts.
    folder: Path = Path()
    # The capital costs and the loads of each case that is another's baseline.
    _baselines: dict[tuple[int, int], tuple[CapitalCosts, Mapping[str, float]]] = field(
        default_factory=dict
    )

    @property
    def columns(self) -> list[str]:
        """The columns that it adds to the results."""
        money = [*_MONEY, *_PAYBACKS, *_CARBON] if self.costs else []
        walls = _WALLS if self.costs or self.limits else ()
        return [*money, *walls, *(_SHARES if self.limits else ())]

    def describe(self, file: Input, values: Values, verdicts: list[Verdict]) -> LedgerEntry:
        """A variant's sizes, shares of limits and priced items, as plain data."""
        if not self.columns:
            return {}
        sizes = wall_thickness(file), wall_plan_area(file.envelope)
        entry: LedgerEntry = {"figures": dict(zip(_WALLS, sizes, strict=True))}
        if self.limits:
            entry["figures"] |= shares_of_limits(self.limits, file, self.folder, verdicts)
        if costs := self.costs:
            items = items_of(costs, file, values)
            entry["fabric"] = asdict(CapitalCosts.of(items, costs))
            entry["items"] = [
                {
                    "item": f"{item.table}.{item.name}".rstrip("."),
                    "quantity": item.quantity,
                    "unit": item.unit,
                    "price": item.investment / item.quantity,
                    "investment": item.investment,
                    "present_value": item.investment * present_value_factor(item.price, costs),
                    "embodied_carbon_kg": item.carbon * times_made(item.price, costs),
                    "is_panel": item.is_panel,
                }
                for item in items
            ]
        return entry

    def row(
        self,
        described: LedgerEntry,
        loads: Mapping[str, float] | None,
        case: tuple[int, int],
        baseline: int | None,
    ) -> dict[str, Any]:
        """A case's columns. `case` is its weather and its variant, and comes after its baseline."""
        row = dict(described.get("figures", {}))
        if not self.costs or loads is None:
            return row
        capital = CapitalCosts(**described["fabric"])
        if case[1] == baseline:
            self._baselines[case] = capital, loads
        elif baseline and (known := self._baselines.get((case[0], baseline))):
            base_capital, base_loads = known
            saved = {use: base_loads[use] - loads[use] for use in loads}
            row |= paybacks(capital, base_capital, saved, self.costs)
        return row | figures(capital, loads, self.costs)

    def gaps(
        self,
        models: VariantModels,
        variants: Variants,
        idle_keys: list[str],
        basis: str,
        charged: Collection[str],
    ) -> Iterator[str]:
        """A warning for each price that is missing or idle. `charged` are all variants' items."""
        if not (costs := self.costs):
            return
        priced = (".".join(key).rstrip(".") for key in costs.prices)
        if idle := [item for item in priced if item not in charged]:
            yield f"costs: no variant has any {', '.join(idle)}, so that price counts for nothing."
        for use in (use for use in ("heating", "cooling") if use not in costs.energies):
            yield f"costs.{use}: is not given, so {use} is free. Give it a price, if only 0."
        if basis == "fuel" and any(energy.efficiency != 1 for energy in costs.energies.values()):
            yield "costs: the model's figures are fuel already, so an efficiency counts twice."
        with warnings.catch_warnings(action="ignore", category=EnvsimWarning):
            free = unpriced(costs, models, variants, idle_keys)
            too_dear = overcharged_in_study(costs, models, variants)
        for text in too_dear:
            yield f"costs: {text}. Give that option under [[overrides]], only where it is built."
        if free:
            yield (
                f"costs: no price follows {', '.join(free)[:600]}, so whatever saves most will "
                "look best. Give each a price, if only 0."
            )
