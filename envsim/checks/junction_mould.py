"""Mould at an envelope's junctions, where the inside surface is coldest."""

from dataclasses import replace

from envsim.checks.results import Verdict, at_least
from envsim.checks.schema import Conditions
from envsim.checks.section import surface_moisture
from envsim.details.solve.surface_temperatures import temperature_factor
from envsim.envelope.folding.apply import Bridged
from envsim.envelope.psi.losses import Loss
from envsim.envelope.psi.mould import f_rsi
from envsim.envelope.psi.places import place_of
from envsim.envelope.takeoff.junctions import Line


def judge_junctions(bridged: Bridged, given: Conditions) -> tuple[list[Verdict], list[str]]:
    """Judge the coldest junction of each kind and form, and return the verdicts and notes."""
    if given.inside.humidity is None:
        return [], []
    exposed: dict[str, list[Loss]] = {}
    for loss in filter(is_judged, bridged.losses):
        exposed.setdefault(name_of(loss), []).append(loss)
    factors = {name: list(map(f_rsi, of_kind)) for name, of_kind in exposed.items()}
    places = {name: _coldest_place(exposed[name], factors[name], bridged) for name in exposed}
    for extra in bridged.extras:
        factor = temperature_factor(extra.drawn) if extra.drawn else None
        factors.setdefault(extra.name, []).append(factor)
        if factor is not None and factor == min(filter(None, factors[extra.name])):
            places[extra.name] = extra.place
    verdicts, notes = [], []
    for name, of_kind in factors.items():
        if known := [factor for factor in of_kind if factor is not None]:
            verdict = mould_verdict(name, min(known), given)
            verdicts.append(replace(verdict, place=places[name]))
    if verdicts:
        notes.append("Junctions are judged with ISO 13788's 0.25 m²·K/W on the inside surface.")
    if unjudged := [name for name, of_kind in factors.items() if None in of_kind]:
        notes.append(
            f"Mould is not judged at {', '.join(unjudged)}, where nothing is drawn. Give "
            '"computed" or a detail file for them.'
        )
    return verdicts, notes


def mould_verdict(name: str, factor: float, given: Conditions) -> Verdict:
    """Judge a junction by its f_Rsi, in conditions that have an inside humidity."""
    assert given.inside.humidity is not None
    # In summer the junction is the warmest place, and the plain surface decides.
    ends = factor, 1.0
    surface = surface_moisture(given, given.inside.humidity, ends, ends)
    coldest, limit = surface.sheltered_temperature_c, surface.mould_temperature_c
    return at_least(name, "mould at the junction", coldest, limit, "°C")


def is_judged(loss: Loss) -> bool:
    return any(face.exposure == "outside" for face in loss.junction.faces)


def _coldest_place(losses: list[Loss], factors: list[float | None], bridged: Bridged) -> str:
    lowest = min((factor for factor in factors if factor is not None), default=None)
    coldest = (one.junction for one, f in zip(losses, factors, strict=True) if f == lowest)
    return place_of(coldest, bridged.envelope)


def name_of(loss: Loss) -> str:
    junction = loss.junction
    return junction.label if isinstance(junction, Line) else f"point {junction.kind}"
