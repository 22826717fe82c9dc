"""Trying every measure, putting them in order, and choosing the best that go together."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from envsim.errors import held_warnings, warn
from envsim.improve.energy import Savings, Simulate
from envsim.improve.measures import Proposal, proposals
from envsim.improve.trials import TrialResult, Trials
from envsim.workers import Workers

TOGETHER = "together"
# A saving below this share of the junctions' losses is within their error, and is not listed.
_LEAST_SAVING = 0.005


@dataclass(frozen=True)
class SolvedMeasure:
    proposal: Proposal
    result: TrialResult

    @property
    def name(self) -> str:
        return self.proposal.name


@dataclass
class MeasureRanking:
    """The measures that help, the best first, and the chosen ones among them."""

    measures: list[SolvedMeasure] = field(default_factory=list)
    # Why each other measure is not listed, by name.
    left_out: dict[str, str] = field(default_factory=dict)
    chosen: list[SolvedMeasure] = field(default_factory=list)
    # All the chosen ones at once, if there are several.
    together: SolvedMeasure | None = None
    savings: Savings | None = None

    def sort(self) -> None:
        """Those that end most failures for mould come first, and those that bring one last."""

        def merit(measure: SolvedMeasure) -> tuple[bool, int, int, float]:
            result = measure.result
            saved = self.savings.of(measure.name)[0] if self.savings else result.saved
            ended = len(result.ends_mould), len(result.ends_mould_in_part)
            return not result.starts_mould, *ended, saved

        self.measures.sort(key=merit, reverse=True)


def rank_measures(
    trials: Trials, workers: Workers, count: int, simulate: Simulate | None
) -> MeasureRanking:
    """Solve the measures and choose `count` of them. With `simulate`, they go by their heating."""
    ranking = _tried(trials, workers)
    ranking.sort()
    if not simulate:
        _choose(ranking, trials, count)
        return ranking
    # Those that save most W/K mostly save most heat too, so one round of runs is often enough.
    with held_warnings():
        _choose(ranking, trials, count)
    values = {measure.name: measure.proposal.values for measure in ranking.measures}
    saved = {measure.name: measure.result.saved_by_side for measure in ranking.measures}
    savings = ranking.savings = Savings(simulate, values, saved)
    _simulate_chosen(ranking, savings, savings.calibrating([m.name for m in ranking.chosen]))
    _choose(ranking, trials, count)
    _simulate_chosen(ranking, savings, [])
    ranking.chosen.sort(key=ranking.measures.index)
    return ranking


def _simulate_chosen(ranking: MeasureRanking, savings: Savings, others: list[str]) -> None:
    """Simulate the chosen measures, their sum and these others, and sort by what that shows."""
    names = [measure.name for measure in ranking.chosen]
    if together := ranking.together:
        savings.set_values(together.name, together.proposal.values)
        names.append(together.name)
    savings.run([*names, *others])
    ranking.sort()


def _tried(trials: Trials, workers: Workers) -> MeasureRanking:
    """Solve each measure's strongest size, and the others unless that one saves nothing."""
    ranking, families = MeasureRanking(), _distinct(proposals(trials.file, trials.bridged))
    least = _LEAST_SAVING * sum(abs(loss.total) for loss in trials.bridged.losses)
    weak = set()

    def solve(some: Sequence[Proposal]) -> None:
        results = workers.in_order(trials.solve, [entry.values for entry in some], is_slow=True)
        for proposal, result in zip(some, results, strict=True):
            if isinstance(result, str):
                ranking.left_out[proposal.name] = f"cannot be drawn: {result}"
            elif same := _same_as(proposal, result, ranking.measures):
                ranking.left_out[proposal.name] = f"is the same as {same.name}."
            elif result.saved > least or result.ends_mould or result.ends_mould_in_part:
                ranking.measures.append(SolvedMeasure(proposal, result))
            elif result.redrawn or result.saved:
                ranking.left_out[proposal.name] = f"saves only {result.saved:z.3f} W/K."
                weak.add(proposal.name)
            else:
                ranking.left_out[proposal.name] = "changes no drawing."

    solve([family[0] for family in families])
    solve([entry for first, *rest in families if first.name not in weak for entry in rest])
    for first, *rest in (family for family in families if family[0].name in weak):
        reason = f"was not solved, as {first.name} saves too little."
        ranking.left_out |= {entry.name: reason for entry in rest}
    return ranking


def _same_as(
    proposal: Proposal, result: TrialResult, measures: Iterable[SolvedMeasure]
) -> SolvedMeasure | None:
    """A listed measure with this outcome, as when one for all places acts only at an override."""
    alike = (one for one in measures if one.proposal.measure == proposal.measure)
    return next((one for one in alike if one.result == result), None)


def _distinct(families: Iterable[list[Proposal]]) -> list[list[Proposal]]:
    """Join the repeats that a kind and its form make where they share one stated option."""
    by_values: dict[str, list[Proposal]] = {}
    for family in families:
        if same := by_values.get(key := repr(family[0].values)):
            both = f"{same[0].target} and {family[0].target}"
            by_values[key] = [replace(proposal, target=both) for proposal in same]
        else:
            by_values[key] = family
    return list(by_values.values())


def _choose(ranking: MeasureRanking, trials: Trials, count: int) -> None:
    """Take the best measures that change different things, and that can be drawn together."""
    ranking.chosen, ranking.together = [], None
    taken: set[str] = set()
    values: Mapping[str, Any] = {}
    for measure in ranking.measures:
        if len(ranking.chosen) == count:
            break
        if measure.result.starts_mould or taken & _changed_by(measure):
            continue
        merged = {**values, **measure.proposal.values}
        if ranking.chosen:
            if isinstance(result := trials.solve(merged), str):
                warn(f"{measure.name} is not chosen, as it does not go with the others: {result}")
                continue
            ranking.together = SolvedMeasure(Proposal("", TOGETHER, "", merged), result)
        ranking.chosen.append(measure)
        taken, values = taken | _changed_by(measure), merged


def _changed_by(measure: SolvedMeasure) -> set[str]:
    """What a measure is for. One on a frame redraws its junctions too, but leaves them free."""
    proposal = measure.proposal
    if any(path.startswith("constructions.") for path in proposal.values):
        return {proposal.target}
    return {proposal.target, *measure.result.redrawn}
