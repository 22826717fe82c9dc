"""Putting thermal bridges into someone's own IDF."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from pydantic import model_validator

from envsim.building.bridge_values import (
    BridgeMode,
    BridgeTables,
    BridgeValues,
    DimensionSystem,
    Override,
)
from envsim.building.faces import Face
from envsim.building.losses import Loss, convert_psi, kinds_without_value, share_out
from envsim.building.takeoff import Junction, Takeoff, take_off
from envsim.energyplus.document import Document, Edit
from envsim.energyplus.idf_constructions import Constructions, without_injection
from envsim.energyplus.idf_surfaces import IdfSurface, Surfaces
from envsim.envelope.folding import Folding, fold
from envsim.envelope.layers import Layers
from envsim.envelope.resistances import Convention, Films, films
from envsim.errors import InputError, located, warn
from envsim.files.schema import Schema

# A surface with less opaque area than this can take no loss [m²].
_LEAST_AREA = 1e-3


class BridgesFile(BridgeTables):
    model_config = Schema.model_config | {"protected_namespaces": ()}

    u_values: Convention = "iso-6946"
    folding: Folding = "insulation"
    model_dimensions: DimensionSystem | None = None
    heated: list[str] = []
    unheated: list[str] = []

    @model_validator(mode="after")
    def _usable(self) -> "BridgesFile":
        if self.psi_dimensions and not self.model_dimensions:
            raise InputError(
                "psi_dimensions needs model_dimensions, to say how the model was measured. Add it."
            )
        sources: list[BridgeTables | Override] = [self, *self.overrides]
        for source in sources:
            for kind, value in (*source.psi.items(), *source.chi.items()):
                if isinstance(value, str):
                    raise InputError(
                        f"{kind}: a bridges file takes numbers. Get one with envsim detail."
                    )
        return self


@dataclass(frozen=True)
class Derated:
    """One surface before and after. U is in W/(m²·K); W/K are for all its copies."""

    surface: IdfSurface
    before: Layers
    after: Layers
    films: Films
    construction: str
    # W/K by source: "delta_u" or a kind of junction, with "point " before a point's.
    sources: dict[str, float]

    @property
    def area(self) -> float:
        return self.surface.area * self.surface.face.multiplier

    def u_value(self, layers: Layers, surface: Films | None = None) -> float | None:
        total = sum(layer.resistance for layer in layers)
        return 1 / ((surface or self.films).total + total) if layers else None


@dataclass(frozen=True)
class Injected:
    document: Document
    surfaces: list[Derated]
    losses: list[Loss]


class Injector:
    """A model read once, into which any mode of one bridges file can be put."""

    def __init__(
        self, path: Path, document: Document, bridges: BridgesFile, origin: object
    ) -> None:
        """`origin` names the bridges in messages."""
        self.path, self.bridges, self._origin = path, bridges, origin
        with located(path):
            self.document = without_injection(document)
            self.was_injected = self.document is not document
            self.zones = Surfaces(self.document, bridges.heated, bridges.unheated)
            self.constructions = Constructions(self.document)
            self.surfaces: dict[str, IdfSurface] = {}
            self.faces: list[Face] = []
            for surface, faces in self.zones.read():
                with located(surface.entry.label):
                    found = self.constructions[surface.face.construction]
                face = replace(surface.face, construction=found.name)
                self.surfaces[face.name] = replace(surface, face=face)
                solid = [face for face in faces if face.is_envelope or not found.is_air]
                self.faces += [replace(face, construction=found.name) for face in solid]
        if strangers := self.document.unknown_kinds():
            warn(f"{path}: left alone, as unknown in its version: {', '.join(strangers)}.")
        names = (entry.name for entry in self.constructions.entries.values())
        with located(origin):
            self.values = BridgeValues.of(bridges, self.surfaces, names)

    @cached_property
    def takeoff(self) -> Takeoff:
        found = take_off(self.faces)
        if found.open_edges:
            listed = ", ".join(f"{n} ({length:.2f} m)" for n, length in found.open_edges.items())
            warn(f"{self.path}: these edges meet no other surface, so get no ψ: {listed[:900]}.")
        return found

    def inject(self, mode: BridgeMode = "all") -> Injected:
        sources: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        losses = self._losses() if mode in ("junctions", "all") else []
        for loss in losses:
            kind = loss.junction.kind if loss.is_line else f"point {loss.junction.kind}"
            for name, share in loss.by_surface.items():
                sources[name][kind] += share
        copies = Constructions(self.document)
        edits: list[Edit] = []
        derated = []
        for surface in self._one_side_of_each():
            own = dict(sources[surface.face.name])
            if mode in ("studs", "all") and (delta_u := self._delta_u(surface)):
                own = {"delta_u": delta_u * surface.area * surface.face.multiplier, **own}
            if own or (surface.heated and surface.face.is_envelope):
                with located(f"{self.path}: {surface.entry.label}"):
                    derated.append(self._derate(surface, own, copies, edits))
        return Injected(self.document.edited(edits, copies.added), derated, losses)

    def _one_side_of_each(self) -> list[IdfSurface]:
        """Of two objects for one wall, the heated side's, or else the first."""
        chosen: dict[frozenset[object], IdfSurface] = {}
        for surface in self.surfaces.values():
            key = frozenset((surface.entry, surface.twin))
            if key not in chosen or (surface.heated and not chosen[key].heated):
                chosen[key] = surface
        return list(chosen.values())

    def _delta_u(self, surface: IdfSurface) -> float | None:
        sides = [surface, *([self.surfaces[surface.twin.name]] if surface.twin else [])]
        given = (self.values.delta_u(side.face) for side in sides)
        value = next((one for one in given if one is not None), None)
        return None if surface.adiabatic or surface.area < _LEAST_AREA else value

    def _films(self, face: Face) -> Films:
        boundary = "unheated" if face.exposure == "interior" else face.exposure
        return films(face.element, boundary, self.bridges.u_values)

    def _obstacle(self, face: Face) -> str:
        surface = self.surfaces[face.name]
        if surface.area < _LEAST_AREA:
            return "it has no opaque area"
        twin = surface.twin and self.constructions[surface.twin.text("construction_name")].obstacle
        return self.constructions[face.construction].obstacle or twin or ""

    def _losses(self) -> list[Loss]:
        passed_over: dict[str, str] = {}

        def takes(face: Face) -> bool:
            return self.bridges.share_with_ground or face.exposure != "ground"

        def loss(junction: Junction) -> Loss:
            value = self.values.of_junction(junction)
            if value is None or isinstance(value, str):
                return Loss(junction, None, "none given", "", {})
            stated, wanted = self.bridges.psi_dimensions, self.bridges.model_dimensions
            if stated and wanted and len(junction.ends) == 2:
                value = convert_psi(value, junction, stated, wanted, self._u_value, self._thickness)
            faces = [face for face, _ in junction.shares]
            blocked = {face.name: why for face in faces if (why := self._obstacle(face))}
            passed_over.update(blocked if value else {})
            able = [face for face in faces if face.name not in blocked]
            able = [face for face in able if takes(face)] or able
            return Loss(junction, value, "given", "", share_out(junction, value, able.__contains__))

        losses = [loss(junction) for junction in (*self.takeoff.lines, *self.takeoff.points)]
        for name, why in passed_over.items():
            warn(
                f"{self.path}: '{name}' cannot be derated, as {why}; its neighbours take its share."
            )
        if missing := kinds_without_value(losses)["psi"]:
            warn(f"{self._origin}: no ψ is given for {', '.join(missing)}, so they add no loss.")
        return losses

    def _u_value(self, face: Face) -> float:
        layers = self.constructions[face.construction].layers
        if not layers:
            raise InputError(
                f"{self._origin}: ψ cannot be converted at '{face.name}', whose construction has "
                "no layers. Give ψ in the model's own dimensions."
            )
        return 1 / (self._films(face).total + sum(layer.resistance for layer in layers))

    def _thickness(self, face: Face) -> float:
        name = face.construction
        thickness = self.values.thickness.get(name, self.constructions[name].thickness)
        if thickness is None:
            raise InputError(
                f"{self._origin}: thickness: converting ψ needs the thickness of '{name}', which "
                "has a layer without one. Add it to the [thickness] table."
            )
        return thickness

    def _derate(
        self,
        surface: IdfSurface,
        sources: dict[str, float],
        copies: Constructions,
        edits: list[Edit],
    ) -> Derated:
        face = surface.face
        layers, surface_films = self.constructions[face.construction].layers, self._films(face)
        result = Derated(surface, layers, layers, surface_films, face.construction, sources)
        if not (added := sum(sources.values())):
            return result
        if why := self._obstacle(face):
            raise InputError(
                f"cannot take its {added:.3g} W/K, as {why}. Set its values to 0 in an override."
            )
        fixed = sum(layer.resistance for layer in layers if not layer.counted)
        if any(layer.insulation and not layer.counted for layer in layers):
            warn(
                f"{self.path}: '{face.construction}' has insulation with special "
                "properties, which stays as it is."
            )
        around = Films(surface_films.inside, surface_films.outside + fixed)
        target = self._u_value(face) + added / result.area
        after = fold(layers, target, around, self.bridges.folding)
        name = copies.derated(face.construction, after)
        edits += surface.entry.changed(construction_name=name)
        if twin := surface.twin:
            mirrored = copies.derated(twin.text("construction_name"), after[::-1])
            edits += twin.changed(construction_name=mirrored)
        return replace(result, after=after, construction=name)
