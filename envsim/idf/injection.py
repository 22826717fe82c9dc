"""Writing a bridged envelope back into the model that it came from."""

from collections import defaultdict
from dataclasses import dataclass
from typing import TypedDict

from envsim.envelope.bridges import Bridged
from envsim.envelope.junctions import Line
from envsim.envelope.tables import with_losses
from envsim.errors import located
from envsim.idf.constructions import Constructions
from envsim.idf.document import Document, Edit, Entry
from envsim.idf.file import IdfFile
from envsim.layers.layers import Layers, u_value


class InjectedRow(TypedDict):
    surface: str
    construction: str
    new_construction: str
    area_m2: float
    u_before_w_per_m2k: float | None
    u_after_w_per_m2k: float | None
    added_w_per_k: float
    # By "delta_u" or a kind of junction, with "point " before a point's.
    sources_w_per_k: dict[str, float]


@dataclass(frozen=True)
class Injected:
    document: Document
    # The construction that each surface has in it.
    constructions: dict[str, str]


def injected(file: IdfFile, bridged: Bridged) -> Injected:
    """The model with a copy of each construction whose layers are changed or folded."""
    model, copies = file.model, Constructions(file.document)
    edits: list[Edit] = []
    names: dict[Entry, str] = {}

    def give(user: Entry, layers: Layers) -> None:
        original = user.text("construction_name")
        if user not in names and copies.is_changed(original, layers):
            with located(f"{file.model_path}: {user.label}"):
                names[user] = copies.derated(original, layers)
            edits.extend(user.changed(construction_name=names[user]))

    for assembly in bridged.assemblies:
        surface = model.surfaces[assembly.surface.name]
        layers = assembly.folded[:: -1 if surface.seen_from_behind else 1]
        give(surface.entry, layers)
        if surface.twin and surface.entry in names:
            give(surface.twin, layers[::-1])
    of_surfaces = {user.name: name for user, name in names.items()}
    # Doors and internal masses follow a change of their layers too.
    surface_entries = {surface.entry for surface in model.surfaces.values()}
    for user in (user for user in model.constructions.users() if user not in surface_entries):
        if model.changes.has_layers(construction := user.text("construction_name")):
            give(user, model.changes.layers(construction))
    return Injected(file.document.edited(edits, copies.added), of_surfaces)


def injected_rows(bridged: Bridged, result: Injected) -> list[InjectedRow]:
    by_junctions: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for loss in bridged.losses:
        kind = loss.junction.kind.value
        for name, share in loss.by_surface.items():
            by_junctions[name][kind if isinstance(loss.junction, Line) else f"point {kind}"] += (
                share
            )
    for extra in bridged.extras:
        for name, share in extra.by_surface.items():
            by_junctions[name]["extra"] += share
    rows = []
    for assembly in with_losses(bridged):
        surface, construction = assembly.surface, assembly.surface.face.construction
        studs = {"delta_u": assembly.studs * surface.area} if assembly.studs else {}
        sources = {**studs, **by_junctions[surface.name]}
        rows.append(
            InjectedRow(
                surface=surface.name,
                construction=construction,
                new_construction=result.constructions.get(surface.name, construction),
                area_m2=surface.area,
                u_before_w_per_m2k=surface.clear_u,
                u_after_w_per_m2k=u_value(assembly.folded, surface.films)
                if surface.layers
                else None,
                added_w_per_k=sum(sources.values()),
                sources_w_per_k=sources,
            )
        )
    return rows
