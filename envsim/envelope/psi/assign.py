"""Giving each junction its ψ or χ, in the envelope's own dimensions."""

import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from envsim.details.draw.drawing import GeneratedDetail
from envsim.details.solve.cached import DetailValues
from envsim.envelope.inputs.psi_set import FoundEntry, PsiSet
from envsim.envelope.inputs.schema import COMPUTED, DimensionSystem
from envsim.envelope.model import Envelope
from envsim.envelope.psi.accuracy import refine
from envsim.envelope.psi.choose_details import DetailSolver
from envsim.envelope.psi.drawing_warnings import tall_veneer_warnings
from envsim.envelope.psi.forms import with_forms
from envsim.envelope.psi.losses import Loss, Source, quantities, share_out
from envsim.envelope.psi.places import where
from envsim.envelope.psi.shallow_walls import with_shallow_walls
from envsim.envelope.takeoff.faces import Vertex
from envsim.envelope.takeoff.facets import SHARPEST_BEND
from envsim.envelope.takeoff.junctions import Form, Junction, Line, LineKind, Point, PointKind
from envsim.envelope.takeoff.takeoff import take_off
from envsim.errors import InputError, listed, located, warn
from envsim.files.text import is_therm
from envsim.layers.ground import edge_psi


def junction_losses(envelope: Envelope, details: DetailSolver) -> list[Loss]:
    """Find an envelope's junctions, and give each its value and its shares of the surfaces."""
    junctions = take_off(envelope.faces)
    if junctions.open_edges:
        longest = sorted(junctions.open_edges.items(), key=lambda edge: -edge[1])
        edges = listed((f"{name} ({length:.2f} m)" for name, length in longest), quoted=False)
        warn(
            f"{envelope.name}: {sum(junctions.open_edges.values()):,.1f} m, or "
            f"{100 * junctions.open_share:.1f} % of the envelope's edges, meet no other surface, "
            f"so get no ψ: {edges}."
        )
    lines, points = junctions_of(envelope)
    losses = _losses(lines, points, envelope, details)
    if not details.is_coarse and refine(details, losses):
        details.warnings.clear()
        losses = _losses(lines, points, envelope, details)
    details.warnings |= {warning: [] for warning in tall_veneer_warnings(losses)}
    _warn_of_gaps(envelope, losses)
    _warn_of_own_lists(details, losses)
    _warn_of_given_balconies(envelope, losses)
    return [_as_our_side(loss) if _is_one_sided(loss.drawings) else loss for loss in losses]


def _is_one_sided(drawings: Sequence[GeneratedDetail]) -> bool:
    return any(drawn.is_one_sided for drawn in drawings)


def _as_our_side(loss: Loss) -> Loss:
    """The same loss, as our side's ψ along the whole length of the party line."""
    whole = replace(loss.junction, portion=2 * loss.junction.portion)
    published = loss.published and loss.published / 2
    return replace(loss, junction=whole, value=(loss.value or 0.0) / 2, published=published)


def junctions_of(envelope: Envelope) -> tuple[Sequence[Line], Sequence[Point]]:
    """An envelope's lines with their forms, and its points."""
    junctions = take_off(envelope.faces)
    return with_shallow_walls(with_forms(junctions.lines, envelope), junctions.points, envelope)


def threshold_on(edge: Line) -> Line:
    return Line(LineKind.THRESHOLD, edge.ends, shares=edge.shares, floor_edge=edge)


def _losses(
    lines: Sequence[Line], points: Sequence[Point], envelope: Envelope, details: DetailSolver
) -> list[Loss]:
    losses = [_loss(line, (), envelope, details) for line in lines]
    at_place: dict[Vertex, list[Loss]] = defaultdict(list)
    for loss in losses:
        if isinstance(line := loss.junction, Line) and not line.kind.is_reveal:
            for end in line.ends:
                at_place[end].append(loss)
    losses += [_loss(line, (), envelope, details) for line in _thresholds(losses, envelope)]
    return losses + [
        _loss(point, tuple(at_place[point.place]), envelope, details) for point in points
    ]


def _thresholds(losses: list[Loss], envelope: Envelope) -> list[Line]:
    """The thresholds with a value, or on a computed edge. A given ψ covers its doors."""
    thresholds = []
    for loss in losses:
        if isinstance(edge := loss.junction, Line) and edge.door:
            line = threshold_on(edge)
            if loss.source is Source.COMPUTED or envelope.values.of_junction(line) is not None:
                thresholds.append(line)
    return thresholds


def _loss(
    junction: Junction, meeting: tuple[Loss, ...], envelope: Envelope, details: DetailSolver
) -> Loss:
    surfaces = [envelope.surface_of(face) for face in junction.faces]
    with_own = {surface.name for surface in surfaces if surface.own.gives_junctions}
    if all(surface.name in with_own for surface in surfaces):
        return Loss(junction, Source.IN_SURFACE)
    if _held_by(junction, envelope):
        return Loss(junction, Source.IN_MODEL, 0.0)
    loss = _with_value(junction, meeting, envelope, details)
    if (value := loss.value) is None:
        return loss
    able = [surface for surface in surfaces if not surface.why_not_derated]
    # A floor's share would go to the ground, while the bridge loses its heat to the air.
    takers = [
        surface
        for surface in able
        if envelope.values.tables.share_with_ground
        or surface.face.exposure != "ground"
        or surface.name in with_own
    ]
    shares = share_out(junction, value, {surface.name for surface in takers or able or surfaces})
    by_surface = {name: share for name, share in shares.items() if name not in with_own}
    if envelope.slab and not takers and any(surface.face.element == "wall" for surface in surfaces):
        by_surface = _above_ground(sum(shares.values()), envelope) or by_surface
    return replace(loss, by_surface=by_surface)


def _held_by(junction: Junction, envelope: Envelope) -> str:
    """What holds a junction's loss in the model already, if anything does."""
    if junction.kind is LineKind.THRESHOLD:
        return ""
    for floor in (envelope.surface_of(face) for face in junction.faces if face.element == "floor"):
        is_at_edge = any(face.element == "wall" for face in junction.faces)
        # A ground model leaves out the partitions, while an F-factor is the floor's whole loss.
        if floor.edge_held_by and (is_at_edge or floor.u_with_ground is not None):
            return floor.edge_held_by
    return ""


def held_edges(envelope: Envelope, losses: list[Loss]) -> Iterator[str]:
    """Say which junctions the model's own ground holds, and warn where they were given a value."""
    held: dict[str, list[Junction]] = defaultdict(list)
    for junction in (loss.junction for loss in losses if loss.source is Source.IN_MODEL):
        held[_held_by(junction, envelope)].append(junction)
    for holder, junctions in held.items():
        yield f"Nothing is added for {_amounts(junctions)}, as {holder} holds that loss already."
        value_of = envelope.values.of_junction
        if given := [j for j in junctions if value_of(j) not in (None, 0, COMPUTED)]:
            warn(
                f"{envelope.name}: the values given for {_amounts(given)} are set aside, as "
                f"{holder} holds that loss already. Give any more as [[extra_bridges]]."
            )


def is_computed(junction: Junction, envelope: Envelope) -> bool:
    """Whether a junction is to be drawn and solved: by its own entry, or as all without one are."""
    given = envelope.values.of_junction(junction)
    computes = envelope.method.bridge_values == "computed" or junction.kind is LineKind.THRESHOLD
    return given == COMPUTED or (given is None and computes)


def _with_value(
    junction: Junction, meeting: tuple[Loss, ...], envelope: Envelope, details: DetailSolver
) -> Loss:
    """Give a junction its own value, or else a computed one if all are, or else the set's."""
    given = envelope.values.of_junction(junction)
    published = _published(junction, details)
    if junction.kind is LineKind.CEILING and given in (None, COMPUTED):
        return published or Loss(junction, Source.NO_BRIDGE, 0.0)
    drawings: list[GeneratedDetail] = []
    at_source = None
    if is_computed(junction, envelope):
        try:
            value, drawings = _computed(junction, meeting, envelope, details)
        except InputError as error:
            if envelope.method.undrawable == "list":
                return published or Loss(junction, Source.UNDRAWABLE, reason=str(error))
            table = junction.label if isinstance(junction, Line) else junction.kind
            place = where([junction], envelope)
            raise InputError(f"details.{table}: {error} It lies {place}.") from None
        source = Source.COMPUTED
    elif given is None:
        return published or Loss(junction, Source.NONE)
    elif isinstance(given, str):
        value, drawn, at_source = _from_file(junction, given, envelope, details)
        source, drawings = Source.DETAIL_FILE, [drawn]
    else:
        stated = envelope.values.tables.psi_dimensions
        source, value = (
            Source.GIVEN,
            _converted(given * _share(junction), junction, stated, details),
        )
        at_source = (
            (given, stated or envelope.method.dimensions) if isinstance(junction, Line) else None
        )
    names = [details.name(drawn) for drawn in drawings]
    return Loss(
        junction,
        source,
        value,
        detail=names[0] if names else "",
        drawings=tuple(drawings),
        meeting=meeting,
        without_soil=details.without_soil(junction) if source is Source.COMPUTED else None,
        published=published.value if published else None,
        at_source=at_source,
    )


def _share(junction: Junction) -> float:
    """The share of a whole corner's value that a junction takes: under 1 for a curve's bend."""
    return junction.turn if junction.turn < SHARPEST_BEND / 90 else 1.0


def _published(junction: Junction, details: DetailSolver) -> Loss | None:
    envelope = details.envelope
    if not ((chosen := envelope.psi_set) and (entry := entry_in(chosen, junction, envelope))):
        return None
    assert isinstance(junction, Line)
    stated = entry.dimensions or chosen.dimensions
    try:
        value = _converted(entry.value * _share(junction), junction, stated, details)
    except InputError as error:
        if not entry.dimensions:
            raise
        details.warnings[f"the set's {junction.label} is left out. {error}"].append(junction)
        return None
    at_source = entry.value / entry.sides, stated
    return Loss(
        junction, Source.PUBLISHED, value, entry.entry, published=value, at_source=at_source
    )


def entry_in(psi_set: PsiSet, junction: Junction, envelope: Envelope) -> FoundEntry | None:
    """A junction's entry in a published set. No set has points."""
    if not isinstance(junction, Line):
        return None
    return psi_set.entry_for(junction, under_loft=envelope.is_under_loft(junction))


def _above_ground(loss: float, envelope: Envelope) -> dict[str, float]:
    """Share a buried junction's W/K by area among the outside walls, or else what faces the air.

    Its ψ has the soil in it already. In a buried surface the soil would be counted again.
    """
    exposed = [
        surface
        for surface in envelope.surfaces
        if surface.heated and surface.face.exposure == "outside" and not surface.own.gives_junctions
    ]
    takers = [surface for surface in exposed if surface.face.element == "wall"] or exposed
    area = sum(taker.area for taker in takers)
    return {taker.name: loss * taker.area / area for taker in takers}


def _computed(
    junction: Junction, meeting: tuple[Loss, ...], envelope: Envelope, details: DetailSolver
) -> tuple[float, list[GeneratedDetail]]:
    """Solve a junction for its value in the envelope's dimensions. Returns its drawings too."""

    def internal(drawings: list[GeneratedDetail]) -> float:
        return statistics.fmean(details.solved(drawn).bridge["internal"] for drawn in drawings)

    if isinstance(junction, Point) and junction.kind is PointKind.APEX:
        # The corners under a roof are drawn square, so they hold all of its turning already.
        return details.measuring.computed_chi(0.0, junction, meeting), []
    lines = [loss.junction for loss in meeting if isinstance(loss.junction, Line)]
    value = internal(drawings := details.drawings(junction, lines))
    # The take-off counts half of a party line.
    value *= 2 if _is_one_sided(drawings) else 1
    if isinstance(junction, Point):
        return details.measuring.computed_chi(value * junction.turn, junction, meeting), drawings
    if junction.floor_edge:
        return value - internal(details.drawings(junction.floor_edge, ())), drawings
    if details.without_soil(junction):
        value -= _saved_in_floor(junction, envelope)
    return details.measuring.computed_psi(value, junction), drawings


def _saved_in_floor(line: Line, envelope: Envelope) -> float:
    """What edge insulation adds to the floor's U already, below 0, as a ψ [W/(m·K)].

    The drawing holds that insulation too, and its ψ is measured from the floor without it.
    """
    floor = envelope.surface_of(line.faces[-1])
    ground = envelope.ground_contact(floor, floor.layers)
    return edge_psi(ground.slab, ground.nominal_u) if ground else 0.0


def _from_file(
    junction: Junction, file: str, envelope: Envelope, details: DetailSolver
) -> tuple[float, GeneratedDetail, tuple[float, str] | None]:
    drawn, solved, path = details.from_file(file)
    is_line = isinstance(junction, Line)
    offered = _by_dimensions(solved, junction, envelope.values.tables.psi_dimensions)
    wanted = envelope.method.dimensions
    # A figure in other dimensions will do only for ψ, and only where they were stated or are plain.
    usable: list[DimensionSystem | None] = [wanted]
    if is_line:
        usable += [envelope.values.tables.psi_dimensions]
        usable += ["overall-internal"] if wanted == "internal" else []
    with located(path):
        for stated in usable if solved.dimensions == (2 if is_line else 3) else []:
            if stated and stated in offered:
                value = _converted(offered[stated] * _share(junction), junction, stated, details)
                return value, drawn, (offered[stated], stated) if is_line else None
        if is_therm(path):
            raise InputError(
                "has no flanking elements, so gives no ψ. Name a detail file that has "
                f'drawing.file = "{path.name}" and [[flanking]], or start from envsim draft.'
            )
        raise InputError(
            f"gives no {'ψ' if is_line else 'χ'} for {junction.kind}. Give a "
            f"{2 if is_line else 3}D detail whose [[flanking]] entries all have an "
            f"{'external' if wanted == 'external' else 'internal'} size."
        )


def _by_dimensions(
    solved: DetailValues, junction: Junction, stated: DimensionSystem | None
) -> dict[DimensionSystem, float]:
    """What a detail file's internal and external figures are in the three systems."""
    internal, external = (solved.bridge.get(kind) for kind in ("internal", "external"))
    values: dict[DimensionSystem, float | None] = {"external": external}
    if not (isinstance(junction, Line) and junction.interior):
        values |= {"internal": internal, "overall-internal": internal}
    elif external is not None:
        # Past a partition or a floor the wall runs straight on, inside as it does outside.
        values["overall-internal"] = external
        values["internal"] = None if internal == external else internal
    else:
        values["internal" if stated == "internal" else "overall-internal"] = internal
    return {system: value for system, value in values.items() if value is not None}


def _converted(
    value: float, junction: Junction, stated: DimensionSystem | None, details: DetailSolver
) -> float:
    """A given ψ in the envelope's dimensions, from the `stated` ones. A χ is left as it is."""
    if stated is None or not isinstance(junction, Line):
        return value
    return details.measuring.given_psi(value, junction, stated)


def _warn_of_gaps(envelope: Envelope, losses: list[Loss]) -> None:
    """Name each surface that passes its share on, and each junction that adds no loss."""
    surfaces = (
        surface
        for loss in losses
        for surface in map(envelope.surface_of, loss.junction.faces)
        if loss.value and surface.name not in loss.by_surface
    )
    for name, why_not_derated in {
        surface.name: surface.why_not_derated for surface in surfaces if surface.why_not_derated
    }.items():
        warn(
            f"{envelope.name}: '{name}' cannot be derated, as {why_not_derated}; its neighbours "
            "take its share."
        )
    lines = (loss for loss in losses if isinstance(loss.junction, Line))
    bare = [loss.junction for loss in lines if loss.source is Source.NONE]
    if (missing := quantities(bare)) and not envelope.needs_no_psi:
        # Only overrides can leave some of a kind without a value.
        at = f" They lie {where(bare, envelope)}." if envelope.values.overrides else ""
        warn(f"{envelope.name}: no ψ is given for {', '.join(missing)}, so they add no loss.{at}")
    by_reason: dict[str, list[Junction]] = defaultdict(list)
    for loss in (loss for loss in losses if loss.source is Source.UNDRAWABLE):
        by_reason[loss.reason].append(loss.junction)
    if by_reason:
        reasons = (
            f"{_amounts(junctions)} {where(junctions, envelope)}: {reason}"
            for reason, junctions in by_reason.items()
        )
        warn("\n- ".join([f"{envelope.name}: these are not drawn, so they add no loss.", *reasons]))


def _warn_of_own_lists(details: DetailSolver, losses: list[Loss]) -> None:
    """Warn where a surface's lists replace its junctions, as one balcony may drop the corners."""
    envelope = details.envelope
    replaced: dict[str, list[Junction]] = defaultdict(list)
    for junction in (loss.junction for loss in losses):
        if envelope.values.of_junction(junction) or _published(junction, details):
            for name in dict.fromkeys(face.name for face in junction.faces):
                replaced[name].append(junction)
    for surface in envelope.surfaces:
        lists = [key for key in ("lines", "points") if getattr(surface.own, key) is not None]
        if lists and (junctions := replaced.get(surface.name)):
            warn(
                f"{envelope.name}: the {' and '.join(lists)} of '{surface.name}' replace its share "
                f"of all its other junctions: {_amounts(junctions)}. To add to those, give them "
                "as [[extra_bridges]]."
            )


def _warn_of_given_balconies(envelope: Envelope, losses: list[Loss]) -> None:
    value_of, published = envelope.values.of_junction, envelope.psi_set
    for loss in losses:
        line = loss.junction
        if not isinstance(line, Line) or line.form is not Form.BALCONY:
            continue
        if loss.source is Source.PUBLISHED and published:
            is_plain = Form.BALCONY not in published.entries
        elif loss.source in (Source.GIVEN, Source.DETAIL_FILE):
            is_plain = value_of(line) == value_of(replace(line, form=None))
        else:
            continue
        if is_plain:
            warn(
                f"{envelope.name}: a balcony takes the ψ of a plain {line.kind}, and most lose far "
                'more. Give psi.balcony as a number, or as "computed".'
            )
        elif line.options and line.options.thermal_break:
            warn(f"{envelope.name}: a balcony's thermal_break is set aside, as its ψ is given.")


def _amounts(junctions: list[Junction]) -> str:
    lines = quantities(junction for junction in junctions if isinstance(junction, Line))
    points = quantities(junction for junction in junctions if not isinstance(junction, Line))
    return ", ".join(
        [
            *(f"{length:,.1f} m of {kind}" for kind, length in lines.items()),
            *(f"{count:,.4g} × point {kind}" for kind, count in points.items()),
        ]
    )
