"""An envelope in one bridge mode: every junction with its value, and every surface folded."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from envsim.details.draw.drawing import GeneratedDetail
from envsim.details.kinds.studs import frame_assumptions, studs_in
from envsim.envelope.folding import assemblies
from envsim.envelope.folding.assemblies import Assembly
from envsim.envelope.folding.redistribute import placed
from envsim.envelope.folding.tracks import Tracks
from envsim.envelope.ground_contact import GroundContact
from envsim.envelope.inputs.schema import BridgeMode
from envsim.envelope.model import Envelope, Surface
from envsim.envelope.psi.assign import held_edges, junction_losses
from envsim.envelope.psi.choose_details import DetailSolver
from envsim.envelope.psi.drawing_warnings import ITS_PSI
from envsim.envelope.psi.extras import ExtraLoss, extra_losses
from envsim.envelope.psi.losses import Loss, Source
from envsim.envelope.psi.places import where
from envsim.envelope.psi.shallow_walls import FULL_DEPTH
from envsim.envelope.takeoff.faces import opening_areas
from envsim.envelope.takeoff.junctions import Junction, Line
from envsim.envelope.takeoff.mullions import WIDEST_MULLION
from envsim.envelope.takeoff.takeoff import take_off
from envsim.errors import InputError, held_warnings, listed, warn


@dataclass(frozen=True)
class Bridged:
    """An envelope with its bridges worked out and folded into its layers."""

    envelope: Envelope
    mode: BridgeMode
    # One for each of the envelope's surfaces, in their order.
    assemblies: list[Assembly]
    losses: list[Loss]
    # The details that were solved, with their names.
    details: dict[GeneratedDetail, str]
    extras: list[ExtraLoss]
    # What was taken for granted in its shape and in their drawings, in sentences.
    assumptions: list[str]
    solver: DetailSolver = field(compare=False, repr=False)

    @property
    def enclosing(self) -> list[Assembly]:
        """The assemblies that part the heated space from outside air, the ground or an unheated
        space.
        """
        return [assembly for assembly in self.assemblies if assembly.surface.encloses_heated_space]

    def ground_contact(self, assembly: Assembly) -> GroundContact | None:
        return self.envelope.ground_contact(assembly.surface, assembly.folded)

    def air_to_air_u(self, assembly: Assembly) -> float | None:
        """U as simulated, with ISO 6946 surface resistances and any ground [W/(m²·K)]."""
        return self.envelope.air_to_air_u(assembly.surface, assembly.folded)

    @property
    def opening_areas(self) -> dict[tuple[str, bool], float]:
        """The area of the heated space's openings, by construction and whether glazed [m²]."""
        return opening_areas(face for assembly in self.enclosing for face in assembly.surface.faces)

    @property
    def transmission(self) -> float | None:
        """ΣU·A around the heated space, air to air [W/K]; None if some part's U is not known."""
        terms = [
            (self.air_to_air_u(assembly), assembly.surface.area) for assembly in self.enclosing
        ]
        u_values = self.envelope.opening_u_values
        terms += [(u_values[kind], area) for kind, area in self.opening_areas.items()]
        known = [u_value * area for u_value, area in terms if u_value is not None]
        return sum(known) if len(known) == len(terms) else None


def apply_bridges(envelope: Envelope, mode: BridgeMode, *, is_coarse: bool = False) -> Bridged:
    """Work out the bridges that count in this mode, and fold them into the surfaces' layers."""
    tracks = Tracks(envelope)
    details = DetailSolver(envelope, _delta_u_of(envelope, tracks), is_coarse)
    built = [Assembly(surface, surface.layers) for surface in envelope.surfaces]
    with_studs = mode in ("studs", "all")
    losses: list[Loss] = []
    extras: list[ExtraLoss] = []
    if with_studs:
        built = [assemblies.with_studs(assembly, envelope, tracks) for assembly in built]
        built = [assemblies.with_fixings(assembly, envelope) for assembly in built]
        built = _with_openings(built, envelope)
        for cell in (cell for assembly in built for cell in assembly.cells):
            details.name(cell.detail)
    if mode in ("junctions", "all"):
        losses, extras = junction_losses(envelope, details), extra_losses(envelope, details)
        built = _with_junctions(built, losses, envelope)
        for extra in extras:
            built = [assemblies.with_extra(assembly, extra) for assembly in built]
        _warn_of_drawings(envelope, details, losses)
        _warn_of_guessed_frames(details, losses)
    built = [
        assemblies.folded(assembly, envelope.method, frame_mass=with_studs) for assembly in built
    ]
    _warn_of_fixed_insulation(envelope, built)
    assumptions = [
        *envelope.assumptions,
        *_of_places(envelope, extras),
        *(_of_frames(envelope, tracks) if mode != "none" else ()),
        *_of_take_off(envelope, losses),
        *held_edges(envelope, losses),
        *_of_soil(envelope),
        *_of_set(envelope, losses, extras),
        *details.assumptions,
    ]
    return Bridged(envelope, mode, built, losses, details.used, extras, assumptions, details)


def _delta_u_of(envelope: Envelope, tracks: Tracks) -> Callable[[Surface], float]:
    """What studs and fixings add to a surface's U, in any mode, so that ψ is the same in each."""
    known: dict[str, float] = {}

    def delta_u_of(surface: Surface) -> float:
        if surface.name not in known:
            known[surface.name] = 0.0
            # A mode that counts the studs gives their errors and warnings itself.
            with suppress(InputError), held_warnings():
                framed = assemblies.with_studs(Assembly(surface, surface.layers), envelope, tracks)
                known[surface.name] = assemblies.with_fixings(framed, envelope).studs
        return known[surface.name]

    return delta_u_of


def _of_places(envelope: Envelope, extras: list[ExtraLoss]) -> Iterator[str]:
    """What each direction, zone or pattern took, and the surfaces that lose nothing."""
    taken = [*envelope.values.assumptions, *(note for extra in extras for note in extra.notes)]
    yield from dict.fromkeys(taken)
    if adiabatic := [surface.name for surface in envelope.surfaces if surface.adiabatic]:
        yield f"These are adiabatic, and take no bridges: {listed(adiabatic, most=24)}."


def _of_frames(envelope: Envelope, tracks: Tracks) -> Iterator[str]:
    """The assumptions about the frames whose ΔU is computed."""
    framed = [
        surface
        for surface in envelope.surfaces
        if studs_in(surface.typical_layers) and assemblies.computes_studs(surface, envelope)
    ]
    tracks.warn_of_heights(framed)
    yield from tracks.assumptions(framed)
    constructions = {surface.face.construction: surface.typical_layers for surface in framed}
    for name, layers in constructions.items():
        yield from frame_assumptions(name, layers)


def _of_take_off(envelope: Envelope, losses: list[Loss]) -> Iterator[str]:
    """The assumptions that the take-off made."""
    lines = [loss.junction for loss in losses if isinstance(loss.junction, Line)]
    if bends := [line for line in lines if line.turn < 1]:
        length = sum(line.quantity for line in bends)
        whole = sum(line.quantity * line.turn for line in bends)
        yield (
            f"{length:,.1f} m of shallow bends are the facets of a curve. With a given ψ, they "
            f"count as {whole:,.1f} m of right angle."
        )
    if any(line.is_at_party for line in lines):
        yield (
            "At a party wall or floor, a row has half of the line's length, as the neighbour has "
            "the rest. Where only our side of it is drawn, it has the whole length. A computed ψ "
            "takes the building to be measured to that wall's or floor's middle."
        )
    if any(line.portion < 1 for line in lines):
        yield (
            f"The floor lies less than {FULL_DEPTH:g} m below the ground. Its edge counts partly "
            "as a basement's, in step with that depth, and partly as if it lay above the ground."
        )
    if losses and (mullions := take_off(envelope.faces).mullions) > 1e-6:
        yield (
            f"{mullions:,.1f} m of strips between windows, at most {WIDEST_MULLION:g} m wide, are "
            "mullions and have no reveals."
        )


def _of_soil(envelope: Envelope) -> Iterator[str]:
    """Say which soil the heat loss figures hold, where the model simulates another."""
    buried = [s for s in envelope.surfaces if s.heated and s.face.exposure == "ground" and s.layers]
    if not (envelope.adds_soil and buried):
        return
    if slab := envelope.slab_of_faces:
        holders = dict.fromkeys(surface.edge_held_by for surface in buried if surface.edge_held_by)
        yield (
            f"In the heat loss, what lies on the ground has ISO 13370's soil of λ = "
            f"{slab.soil_conductivity:g} W/(m·K) behind it, for {slab.area:,.0f} m² of floor with "
            f"{slab.exposed_perimeter:,.1f} m of edge. The simulation keeps the model's own ground"
            + "".join(f", and any edge insulation of {holder}" for holder in holders)
            + "."
        )
    else:
        yield "In the heat loss, what lies on the ground has no soil, as no floor's edge was found."


def _of_set(envelope: Envelope, losses: list[Loss], extras: list[ExtraLoss]) -> list[str]:
    """The sentence that says what the set of ψ was used for."""
    if not ((chosen := envelope.psi_set) and losses):
        return []
    sources = {loss.source for loss in losses} | ({e.source for e in extras} & {Source.PUBLISHED})
    uses = {
        Source.PUBLISHED: "gives the ψ of junctions that have none of their own",
        Source.COMPUTED: "stands beside the computed ψ for comparison only",
    }
    if not (used_for := [use for source, use in uses.items() if source in sources]):
        warn(f"{envelope.name}: psi_set counts for nothing, as no junction takes a value from it.")
        return []
    text = " and ".join(used_for)
    sentences = [f"{chosen.title}, in {chosen.dimensions} dimensions, {text}. {chosen.source}"]
    of_set = (loss.junction for loss in losses if loss.source is Source.PUBLISHED)
    at_party = (j for j in of_set if isinstance(j, Line) and j.is_at_party)
    if parties := dict.fromkeys(line.interior[0].name for line in at_party):
        sentences.append(
            f"The edges of {listed(parties)} take its values for a party wall or floor."
        )
    return sentences


def _with_openings(built: list[Assembly], envelope: Envelope) -> list[Assembly]:
    """Add the ΔU of doors and windows to their walls."""
    surfaces = (assembly.surface for assembly in built)
    shares = {surface.name: assemblies.loss_of_openings(surface, envelope) for surface in surfaces}
    if not any(shares.values()):
        return built
    built, taken = placed(built, shares, envelope)
    return [
        replace(assembly, studs=assembly.studs + loss / assembly.surface.area)
        if (loss := taken.get(assembly.surface.name))
        else assembly
        for assembly in built
    ]


def _with_junctions(
    built: list[Assembly], losses: list[Loss], envelope: Envelope
) -> list[Assembly]:
    shares: dict[str, float] = defaultdict(float)
    points: dict[str, float] = defaultdict(float)
    for loss in losses:
        for name, share in loss.by_surface.items():
            shares[name] += share
            points[name] += 0.0 if isinstance(loss.junction, Line) else share
    built, taken = placed(built, dict(shares), envelope)
    result = []
    for assembly in built:
        whole = taken.get(name := assembly.surface.name, 0.0)
        at_points = points[name] if whole or not shares[name] else 0.0
        result.append(assemblies.with_junctions(assembly, whole - at_points, at_points))
    return result


def _warn_of_drawings(envelope: Envelope, details: DetailSolver, losses: list[Loss]) -> None:
    for warning, junctions in details.warnings.items():
        if ITS_PSI in warning:
            warning = warning.replace(ITS_PSI, _values_of(junctions, losses))
        place = f" It lies {where(junctions, envelope)}." if junctions else ""
        warn(f"{envelope.name}: {warning}{place}")
    if idle := details.options.idle:
        warn(
            f"{envelope.name}: no drawing is changed by {', '.join(idle)}. The junction is drawn "
            "just so without it. To confirm that a part is absent, give it as false."
        )
    if unread := list(details.options.unread()):
        warn(
            f"{envelope.name}: no junction that is drawn uses {', '.join(unread)}. Check the "
            "table's name, and whether that junction has a value of its own."
        )


def _values_of(junctions: list[Junction], losses: list[Loss]) -> str:
    """The ψ of some lines, as the table of junctions gives it."""
    # A party line's portion may have changed since it was drawn.
    places = {(line.kind, line.ends) for line in junctions if isinstance(line, Line)}
    values = [
        loss.value or 0.0
        for loss in losses
        if isinstance(line := loss.junction, Line) and (line.kind, line.ends) in places
    ]
    return " to ".join(dict.fromkeys(f"{pick(values):z.3f}" for pick in (min, max)))


def _warn_of_guessed_frames(details: DetailSolver, losses: list[Loss]) -> None:
    """Give the total that steel would make, where nothing tells the kind of a frame."""
    envelope, guessed = details.envelope, dict[str, None]()

    def in_steel(surface: Surface) -> Surface:
        folded, name = surface.folded_frame, surface.face.construction
        if not folded or folded.reason:
            return surface
        if name in details.parts.stand_ins:
            guessed[name] = None
        return replace(surface, folded_frame=replace(folded, kind="steel-frame"))

    other = replace(envelope, surfaces=tuple(map(in_steel, envelope.surfaces)))
    if not guessed:
        return
    with held_warnings():
        in_other = junction_losses(other, DetailSolver(other, details.delta_u_of))
    total, other_total = (sum(loss.total for loss in some) for some in (losses, in_other))
    warn(
        f"{envelope.name}: nothing in {listed(guessed)} bears, so there is a frame, and nothing "
        f"tells its kind. As wood-frame the junctions lose {total:,.1f} W/K; as steel-frame they "
        f"would lose {other_total:,.1f} W/K. Give each construction its built_as."
    )


def _warn_of_fixed_insulation(envelope: Envelope, built: list[Assembly]) -> None:
    for construction in dict.fromkeys(
        assembly.surface.face.construction
        for assembly in built
        if (assembly.studs or assembly.junctions)
        and any(layer.insulation and layer.fixed for layer in assembly.folded)
    ):
        warn(
            f"{envelope.name}: '{construction}' has insulation with special properties, "
            "which stays as it is."
        )
