"""The measures and the guesses as tables, and what was assumed in trying them."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from envsim.checks.junction_mould import name_of
from envsim.envelope.psi.losses import Source
from envsim.errors import held_warnings, warn
from envsim.improve.practice import GuessRange
from envsim.improve.prices import added_items, money_columns
from envsim.improve.ranking import MeasureRanking, SolvedMeasure
from envsim.improve.trials import Trials
from envsim.layers.materials import find_material
from envsim.study.costs.gaps import overcharged
from envsim.study.costs.quantities import Item
from envsim.study.costs.schema import Costs

_MEASURE_COLUMNS = (
    *("design", "subject", "place", "measure", "material", "size", "chosen"),
    *("saved_w_per_k", "h_tb_w_per_k"),
    *("heating_saved_kwh", "cooling_saved_kwh", "kwh_from", "f_rsi_before", "f_rsi_after"),
    *("ends_mould_at", "starts_mould_at"),
    *("investment", "simple_payback_years", "discounted_payback_years", "redrawn", "notes"),
)
_GUESS_COLUMNS = (
    *("subject", "assumed", "best_way", "best_change_w_per_k"),
    *("worst_way", "worst_change_w_per_k", "spread_w_per_k"),
)


def measure_tables(
    ranking: MeasureRanking, trials: Trials, costs: Costs | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each measure, and one for the chosen ones together if there are several."""
    items: dict[str, list[Item]] = {}
    if costs:
        with held_warnings():
            items = {m.name: added_items(costs, trials.file, m.proposal) for m in ranking.measures}
            priced = (m.proposal.values for m in ranking.measures if items[m.name])
            too_dear = overcharged(costs, (trials.file.edited(one).envelope for one in priced))
        if ranking.measures and not any(items.values()):
            warn(
                "costs: no price follows any measure, so none has a payback. Price an option, as "
                "details.wall_floor.strip, or a measure by its name under designs."
            )
        for text in too_dear:
            warn(f"costs: {text}, so the payback of its measures is too long.")
        if ranking.together and all(items[measure.name] for measure in ranking.chosen):
            items[ranking.together.name] = [i for m in ranking.chosen for i in items[m.name]]

    def table(measures: list[SolvedMeasure]) -> pd.DataFrame:
        rows = [_row(measure, ranking, costs, items.get(measure.name, [])) for measure in measures]
        return pd.DataFrame(rows, columns=_MEASURE_COLUMNS)

    return table(ranking.measures), table([ranking.together] if ranking.together else [])


def _row(
    measure: SolvedMeasure, ranking: MeasureRanking, costs: Costs | None, items: list[Item]
) -> dict[str, Any]:
    proposal, result, savings, loads = measure.proposal, measure.result, ranking.savings, None
    row = {
        "design": measure.name,
        "subject": proposal.target,
        "place": result.place,
        "measure": proposal.measure,
        "material": proposal.material,
        "size": proposal.size,
        "chosen": measure in ranking.chosen or measure is ranking.together,
        "saved_w_per_k": result.saved,
        "h_tb_w_per_k": result.h_tb,
        "f_rsi_before": result.f_rsi[0],
        "f_rsi_after": result.f_rsi[1],
        "ends_mould_at": ", ".join(
            [*result.ends_mould, *(f"{name} in part" for name in result.ends_mould_in_part)]
        ),
        "starts_mould_at": ", ".join(result.starts_mould),
        "redrawn": ", ".join(result.redrawn),
        "notes": " ".join(result.notes),
    }
    if savings:
        loads = savings.of(measure.name)
        row["heating_saved_kwh"], row["cooling_saved_kwh"] = loads.tolist()
        row["kwh_from"] = "simulated" if measure.name in savings.simulated else "estimated"
    return row | (money_columns(costs, items, loads) if costs else {})


def guess_table(ranges: list[GuessRange]) -> pd.DataFrame:
    """A row for each assumption. One that no other way was solved for has no figures."""
    rows = [
        (entry.guess.target, entry.guess.assumed)
        + ((*entry.extreme(-1), *entry.extreme(1), entry.spread) if entry.changes else (None,) * 5)
        for entry in ranges
    ]
    figures = [column for column in _GUESS_COLUMNS if column.endswith("_w_per_k")]
    return pd.DataFrame(rows, columns=_GUESS_COLUMNS).astype(dict.fromkeys(figures, float))


def measure_assumptions(ranking: MeasureRanking, trials: Trials) -> Iterator[str]:
    """Say what the measures are made of, and which junctions have none."""
    names = dict.fromkeys(m.proposal.material for m in ranking.measures if m.proposal.material)
    made_of = []
    for name in names:
        using = next(m.proposal for m in ranking.measures if m.proposal.material == name)
        material = find_material(
            name, trials.file.edited(using.values).spec.materials, need_mass=False
        )
        at = " at its centre" * bool(material.vacuum)
        made_of.append(f"{material.centre_conductivity:.3g} W/(m·K) for {name}{at}")
    yield (
        "The measures' sizes and materials are assumed"
        + (f", with a λ of {', '.join(made_of)}." if made_of else ".")
        + " Their strength, fire safety and watertightness are not checked."
    )
    if any(measure.proposal.measure == "strip" for measure in ranking.measures):
        yield "A strip lies in a cavity outside the structure if it fits, and else on the outside."
    untried = dict.fromkeys(
        name_of(loss)
        for loss in trials.bridged.losses
        if loss.source not in (Source.COMPUTED, Source.NO_BRIDGE)
    )
    if untried:
        yield (
            f"Nothing is tried at {', '.join(untried)}, where the value is not computed. To try "
            'one that has a value of its own, give it as "computed" under [psi].'
        )
