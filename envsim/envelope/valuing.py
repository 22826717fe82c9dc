"""Giving each junction its ψ or χ, in the envelope's own dimensions."""

from collections import defaultdict

from envsim.details.solved import Figures
from envsim.envelope.bridge_values import COMPUTED, DimensionSystem
from envsim.envelope.computed import Details
from envsim.envelope.dimensions import convert_psi
from envsim.envelope.faces import Face
from envsim.envelope.junctions import Junction, Line
from envsim.envelope.losses import Loss, Source, quantities, share_out
from envsim.envelope.model import Envelope
from envsim.envelope.takeoff import take_off
from envsim.errors import InputError, located, warn

_LONGEST_LIST = 900  # letters


def junction_losses(envelope: Envelope, details: Details) -> list[Loss]:
    found = take_off(envelope.faces)
    if found.open_edges:
        listed = ", ".join(f"{name} ({length:.2f} m)" for name, length in found.open_edges.items())
        warn(
            f"{envelope.name}: these edges meet no other surface, so get no ψ: "
            f"{listed[:_LONGEST_LIST]}."
        )
    junctions: list[Junction] = [*found.lines, *found.points]
    losses = [_loss(junction, envelope, details) for junction in junctions]
    for doubt in details.doubts:
        warn(f"{envelope.name}: {doubt}")
    _warn_of_gaps(envelope, losses)
    return losses


def _loss(junction: Junction, envelope: Envelope, details: Details) -> Loss:
    surfaces = [envelope.surface_of(face) for face in junction.faces]
    with_own = {surface.name for surface in surfaces if surface.own.gives_junctions}
    if all(surface.name in with_own for surface in surfaces):
        return Loss(junction, Source.IN_SURFACE)
    given = envelope.values.of_junction(junction)
    if given is None and envelope.method.bridge_values == "given":
        return Loss(junction, Source.NONE)
    if given is None or given == COMPUTED:
        try:
            value, detail = _computed(junction, envelope, details)
        except InputError as error:
            if envelope.method.undrawable == "list":
                return Loss(junction, Source.UNDRAWABLE, reason=str(error))
            raise InputError(f"details.{junction.kind}: {error}") from None
        source = Source.COMPUTED
    elif isinstance(given, str):
        source, (value, detail) = Source.DETAIL_FILE, _from_file(junction, given, envelope, details)
    else:
        stated = envelope.values.tables.psi_dimensions
        source, value, detail = Source.GIVEN, _converted(given, junction, stated, envelope), ""
    able = [surface for surface in surfaces if not surface.obstacle]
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
    return Loss(junction, source, value, detail, by_surface)


def _computed(junction: Junction, envelope: Envelope, details: Details) -> tuple[float, str]:
    """Drawn details count their internal dimensions across partitions and floors."""
    solved, name = details.computed(junction)
    is_external = envelope.method.dimensions == "external"
    value = sum(one.bridge["external" if is_external else "internal"] for one in solved)
    stated: DimensionSystem = "external" if is_external else "overall-internal"
    return _converted(value / len(solved), junction, stated, envelope), name


def _from_file(
    junction: Junction, file: str, envelope: Envelope, details: Details
) -> tuple[float, str]:
    solved, name, path = details.from_file(file)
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
                return _converted(offered[stated], junction, stated, envelope), name
        raise InputError(
            f"gives no {'ψ' if is_line else 'χ'} for {junction.kind}. Give a "
            f"{2 if is_line else 3}D detail whose [[flanking]] entries all have an "
            f"{'external' if wanted == 'external' else 'internal'} size."
        )


def _by_dimensions(
    solved: Figures, junction: Junction, stated: DimensionSystem | None
) -> dict[DimensionSystem, float]:
    """What a detail file's internal and external figures are in the three systems."""
    internal, external = (solved.bridge.get(kind) for kind in ("internal", "external"))
    found: dict[DimensionSystem, float | None] = {"external": external}
    if not (isinstance(junction, Line) and junction.interior):
        found |= {"internal": internal, "overall-internal": internal}
    elif external is not None:
        # Past a partition or a floor the wall runs straight on, inside as it does outside.
        found["overall-internal"] = external
        found["internal"] = None if internal == external else internal
    else:
        found["internal" if stated == "internal" else "overall-internal"] = internal
    return {system: value for system, value in found.items() if value is not None}


def _converted(
    value: float, junction: Junction, stated: DimensionSystem | None, envelope: Envelope
) -> float:
    """χ is left as it is."""
    if stated is None or not isinstance(junction, Line):
        return value

    def u_value(face: Face) -> float:
        surface = envelope.surface_of(face)
        if surface.clear_u is None:
            raise InputError(
                f"ψ cannot be converted at '{face.name}', whose construction has no layers. "
                "Give ψ in the model's own dimensions."
            )
        return 1 / (1 / surface.clear_u + surface.ground_resistance)

    def thickness(face: Face) -> float:
        own = envelope.surface_of(face).thickness
        if (found := envelope.values.thickness.get(face.construction, own)) is None:
            raise InputError(
                f"thickness: converting ψ needs the thickness of '{face.construction}', which "
                "has a layer without one. Add it to the [thickness] table."
            )
        return found

    return convert_psi(value, junction, stated, envelope.method.dimensions, u_value, thickness)


def _warn_of_gaps(envelope: Envelope, losses: list[Loss]) -> None:
    """Name each surface that passes its share on, and each junction that adds no loss."""
    surfaces = (
        envelope.surface_of(f) for loss in losses if loss.value for f in loss.junction.faces
    )
    for name, obstacle in {one.name: one.obstacle for one in surfaces if one.obstacle}.items():
        warn(
            f"{envelope.name}: '{name}' cannot be derated, as {obstacle}; its neighbours take its "
            "share."
        )
    lines = (loss for loss in losses if isinstance(loss.junction, Line))
    if missing := quantities(loss.junction for loss in lines if loss.source is Source.NONE):
        warn(f"{envelope.name}: no ψ is given for {', '.join(missing)}, so they add no loss.")
    by_reason: dict[str, list[Junction]] = defaultdict(list)
    for loss in (loss for loss in losses if loss.source is Source.UNDRAWABLE):
        by_reason[loss.reason].append(loss.junction)
    if by_reason:
        listed = (f"{_amounts(junctions)}: {reason}" for reason, junctions in by_reason.items())
        warn("\n- ".join([f"{envelope.name}: these are not drawn, so they add no loss.", *listed]))


def _amounts(junctions: list[Junction]) -> str:
    lines = quantities(one for one in junctions if isinstance(one, Line))
    points = quantities(one for one in junctions if not isinstance(one, Line))
    return ", ".join(
        [
            *(f"{length:,.1f} m of {kind}" for kind, length in lines.items()),
            *(f"{count:,.4g} × point {kind}" for kind, count in points.items()),
        ]
    )
