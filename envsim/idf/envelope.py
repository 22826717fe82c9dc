"""The envelope of the user's model."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from envsim.envelope.inputs.selection import targets_of
from envsim.envelope.inputs.values import BridgeValues
from envsim.envelope.model import LEAST_AREA, Envelope, Method, Surface, films_of
from envsim.envelope.takeoff.faces import Face, compass
from envsim.envelope.takeoff.gaps import with_gaps_closed
from envsim.envelope.takeoff.panel_joints import joint_length
from envsim.envelope.takeoff.storeys import Storeys
from envsim.envelope.takeoff.takeoff import take_off
from envsim.errors import InputError, listed, located
from envsim.idf.built_as import with_folded_frames
from envsim.idf.enclosure import Enclosure
from envsim.idf.inputs.layer_changes import LayerChanges, Sizes, Use
from envsim.idf.inputs.schema import BridgesFile
from envsim.idf.objects.constructions import LEAST_BETWEEN_ZONES, Constructions
from envsim.idf.objects.ems import Switching
from envsim.idf.objects.existing_bridges import is_bridge
from envsim.idf.objects.ground import edge_held_by
from envsim.idf.objects.misplaced import misplaced
from envsim.idf.objects.openings import OpeningConstructions
from envsim.idf.objects.surfaces import IdfSurface, Surfaces
from envsim.idf.objects.voids import voids, with_suspended
from envsim.idf.objects.zones import Zones
from envsim.idf.syntax.document import Document
from envsim.layers.layers import Layers, resistance
from envsim.layers.vacuum import VacuumPanel

# A construction with less resistance than this is not insulated [m²·K/W]. Assumed.
_BARE = 0.7
# Two low storeys; assumed [m].
_TWO_STOREYS = 4.8


class ReadModel:
    """A model's surfaces and constructions, as its bridges file has them understood."""

    def __init__(
        self, path: Path, document: Document, bridges: BridgesFile, origin: Path, sizes: Sizes
    ) -> None:
        """Read the model at `path`. `origin` is the path of the bridges file."""
        self.document, self._path, self._bridges, self._origin = document, path, bridges, origin
        with located(path):
            self.zones = Zones(document)
            self._reader = Surfaces(document, self.zones, bridges.beyond)
            self.constructions = Constructions(document)
            self.switching = Switching(document)
            self._openings = OpeningConstructions(document, self.constructions)
            sides = list(self._reader.read())
            self.enclosure = Enclosure(
                document, self.zones, sides, self.constructions, self._openings.u_value, bridges
            )
            self.surfaces: dict[str, IdfSurface] = {}
            self._faces: list[Face] = []
            self._hull: list[Face] = []
            for surface, faces in (side.within(self.enclosure.inside) for side in sides):
                with located(surface.entry.label):
                    self._hull += faces
                    is_air = self.constructions[surface.face.construction].is_air
                    self.surfaces[surface.face.name] = replace(
                        surface, face=self._named(surface.face)
                    )
                    kept = [] if is_bridge(surface.entry) else faces
                    self._faces += [self._named(f) for f in kept if f.is_envelope or not is_air]
            self._voids = voids(self._hull, self.zones.plenums)
            self._faces = with_suspended(self._faces, self._voids, self._heat_capacity)
        with located(origin):
            self.changes = LayerChanges(bridges, self.constructions, sizes)

    @cached_property
    def fronts(self) -> dict[str, IdfSurface]:
        """The surfaces by name. Of a wall's two objects, only the heated side's or the first."""
        chosen: dict[frozenset[object], IdfSurface] = {}
        for surface in self.surfaces.values():
            key = frozenset((surface.entry, surface.twin))
            if key not in chosen or (surface.heated and not chosen[key].heated):
                chosen[key] = surface
        return {surface.face.name: surface for surface in chosen.values()}

    @cached_property
    def envelope(self) -> Envelope:
        bridges = self._bridges
        names = (entry.name for entry in self.constructions.entries.values())
        with located(self._origin):
            openings = [opening for face in self._faces for opening in face.openings]
            in_order = {**self.fronts, **self.surfaces}.values()
            surfaces = with_folded_frames(
                [self._surface(surface) for surface in in_order],
                self.changes.built_as,
                bridges.psi_set or "",
            )
            targets = [one for s in surfaces for one in targets_of(s.faces, s.labels)]
            storeys = Storeys.of(self._faces)
            values = BridgeValues.of(bridges, targets, names, storeys)
            kinds = dict.fromkeys((opening.construction, opening.glazed) for opening in openings)
            opening_u_values = {(name, glazed): self._opening_u(name) for name, glazed in kinds}
        return Envelope(
            name=str(self._path),
            surfaces=surfaces,
            faces=self._closed_faces,
            method=Method(
                u_values=bridges.u_values,
                folding=bridges.folding,
                specific_heat="mass",
                bridge_values=bridges.bridge_values,
                dimensions=bridges.model_dimensions or "overall-internal",
                junction_tolerance=bridges.junction_tolerance,
                undrawable="list",
            ),
            values=values,
            opening_u_values=opening_u_values,
            floor_area=self.zones.floor_area(self.enclosure.heated - self._voids, self._faces),
            volume=self._volume(),
            folder=self._origin.parent,
            notes=tuple(self._notes(surfaces)),
            assumptions=(
                *self.enclosure.assumptions,
                *self._of_gaps(),
                *self._of_tall_zones(storeys),
            ),
            adds_soil=True,
        )

    @cached_property
    def _closed_faces(self) -> tuple[Face, ...]:
        return with_gaps_closed(tuple(self._faces), self._bridges.widest_gap)

    def _of_tall_zones(self, storeys: Storeys) -> Iterator[str]:
        """Name the zones whose walls may hide storeys that the model has no floors for."""
        heights: dict[str, list[float]] = defaultdict(list)
        for face in self._faces:
            if face.element == "wall" and face.is_envelope:
                # The second highest corner, so that a gable's peak does not count.
                levels = sorted(z for *_, z in face.vertices)
                heights[face.zone] += levels[0], levels[-2]
        tall = [
            zone
            for zone, levels in heights.items()
            if max(levels) - min(levels) > _TWO_STOREYS
            and not any(min(levels) + 1 < floor < max(levels) - 1 for floor in storeys.levels)
        ]
        if tall:
            yield (
                f"These zones are over {_TWO_STOREYS:g} m high, and are taken as one storey: "
                f"{listed(tall)}. If they have floors that the model leaves out, give those "
                "floors' edges as [[extra_bridges]], and check the floor area."
            )

    def _of_gaps(self) -> Iterator[str]:
        if self._closed_faces != tuple(self._faces):
            before, after = (
                take_off(faces).open_share for faces in (self._faces, self._closed_faces)
            )
            yield (
                f"Gaps of up to {1000 * self._bridges.widest_gap:g} mm between a zone's surfaces "
                f"are closed to find the junctions, which takes the open edges from "
                f"{100 * before:.0f} % to {100 * after:.0f} %. The model stays as it is. "
                "widest_gap changes that size."
            )
        elif take_off(self._faces).open_edges:
            yield (
                f"Only gaps of up to {1000 * self._bridges.widest_gap:g} mm between a zone's "
                "surfaces would be closed. widest_gap changes that size."
            )

    def _volume(self) -> float:
        volumes = self.zones.volumes(self._hull)
        return sum(
            volumes[key] * self.zones.multipliers[key] for key in sorted(self.enclosure.inside)
        )

    def _heat_capacity(self, face: Face) -> float:
        return sum(layer.heat_capacity for layer in self.constructions[face.construction].layers)

    def _named(self, face: Face) -> Face:
        """The face with its constructions spelt as they are defined."""
        openings = tuple(self._openings.named(opening) for opening in face.openings)
        name = self.constructions[face.construction].name
        return replace(face, construction=name, openings=openings)

    def _surface(self, surface: IdfSurface) -> Surface:
        face = surface.face
        back = self.surfaces[surface.twin.name].face if surface.twin else None

        def joints_per_area(panel: VacuumPanel) -> float:
            length = joint_length([face], panel.width, panel.height)
            return length / face.net_area if face.net_area > LEAST_AREA else 0.0

        on_ground = face.exposure == "ground"
        use = Use(face.element, back.construction if back else None, on_ground)
        typical = self.changes.layers(face.construction, use)
        layers = self.changes.layers(face.construction, use, joints_per_area)
        counted = [layer.thickness for layer in layers if layer.counted]
        inward = -1 if surface.seen_from_behind else 1
        return Surface(
            faces=(face,),
            area=surface.area * face.multiplier,
            layers=layers[::inward],
            typical_layers=typical[::inward],
            films=films_of(face, self._bridges.u_values),
            thickness=sum(counted) if counted and all(counted) else None,
            heated=surface.heated,
            takes_bridges=face.name in self.fronts
            and not (surface.adiabatic or is_bridge(surface.entry)),
            why_not_derated=self._why_not_derated(surface, back, layers),
            back=back,
            ground_resistance=sum(layer.resistance for layer in layers if layer.soil),
            unmarked_soil=self.changes.unmarked_soil(face.construction) if on_ground else 0.0,
            u_with_ground=self.constructions[face.construction].u_with_ground,
            edge_held_by=edge_held_by(self.document, surface.entry) if on_ground else "",
            labels=_labels(face) if surface.heated else (),
            adiabatic=surface.adiabatic,
        )

    def _why_not_derated(self, surface: IdfSurface, back: Face | None, layers: Layers) -> str:
        sides = (self.constructions[face.construction] for face in (surface.face, back) if face)
        why_not_derated = next((side.why_not_derated for side in sides if side.why_not_derated), "")
        if why_not_derated and self.constructions.is_changed(surface.face.construction, layers):
            raise InputError(
                f"constructions.{surface.face.construction}: its layers cannot be changed, as "
                f"{why_not_derated}. Change the material itself, under [idf]."
            )
        names = (face.name for face in (surface.face, back) if face)
        why_not_derated = why_not_derated or next(
            filter(None, map(self.switching.why_not_derated, names)), ""
        )
        if surface.area < LEAST_AREA:
            return "it has no opaque area"
        if not why_not_derated and all(layer.fixed for layer in layers if layer.counted):
            return "each layer has properties of its own"
        return why_not_derated

    def _opening_u(self, name: str) -> float | None:
        """The U of an opening as it is simulated, or else as the bridges file states it."""
        stated = self.changes.stated.get(name)
        return self._simulated_u(name) or (stated.u_value if stated else None)

    def _simulated_u(self, name: str) -> float | None:
        if self._openings.is_opaque(name):
            return self._openings.door_u(self.changes.layers(name))
        return self._openings.window_u(name)

    def _notes(self, surfaces: tuple[Surface, ...]) -> list[str]:
        bridges, notes = self._bridges, [*self.enclosure.notes, *self.changes.notes]
        notes += [*self._of_what_it_holds(surfaces), *_of_bare_envelope(surfaces)]
        notes += dict.fromkeys(self._of_frames_left_out(surfaces))
        notes += misplaced(self._faces)
        if strangers := self.document.unknown_kinds():
            notes.append(f"left alone, as unknown in its version: {', '.join(strangers)}.")
        has_details = any(isinstance(value, str) for value in bridges.all_values)
        if (
            has_details or bridges.computes_junctions or bridges.psi_set
        ) and not bridges.model_dimensions:
            notes.append(
                "it is taken to be drawn in overall internal dimensions, which the details' ψ then "
                "follow. State model_dimensions in the bridges file."
            )
        used = {user.text("construction_name").upper() for user in self.constructions.users()}
        openings = {opening.construction for face in self._faces for opening in face.openings}
        for name, change in self.changes.stated.items():
            changes_layers = any(layer.model_fields_set for layer in change.layers.values())
            if name.upper() not in used and (changes_layers or change.build_up or change.built_as):
                notes.append(
                    f"no surface has the construction '{name}', so its changes do nothing."
                )
            if change.u_value and name not in openings:
                notes.append(
                    f"'{name}' is no window or door of the envelope, so its u_value does nothing."
                )
            elif change.u_value and abs((self._opening_u(name) or 0) / change.u_value - 1) > 0.01:
                notes.append(
                    f"constructions.{name}.u_value is set aside, as the model's own "
                    f"{self._opening_u(name):.3g} W/(m²·K) is what the engine simulates. To change "
                    "that, set its material's field under [idf]."
                )
        framed = [name for name, kind in self.changes.built_as.items() if kind != "as-layered"]
        if framed and not bridges.computes_junctions:
            notes.append(
                f"no junction is computed, so the built_as of {listed(framed)} adds no loss."
            )
        return [f"{self._path}: {note}" for note in notes]

    def _of_frames_left_out(self, surfaces: tuple[Surface, ...]) -> Iterator[str]:
        """Name each new material that takes the place of a layer which allowed for a frame."""
        for surface in (surface for surface in surfaces if surface.encloses_heated_space):
            if (folded := surface.folded_frame) and folded.layer is not None:
                host, name = surface.layers[folded.layer], surface.face.construction
                if host.name not in (layer.name for layer in self.constructions[name].layers):
                    yield (
                        f"nothing in '{name}' bears but a frame in '{host.name}', and that new "
                        "layer allows for none, so its U has no studs. Give the layer a frame in "
                        'place of any built_as, or give built_as = "as-layered".'
                    )

    def _of_what_it_holds(self, surfaces: tuple[Surface, ...]) -> Iterator[str]:
        if names := self._reader.neighbours:
            yield (
                f"{', '.join(names)[:600]}: held warm from behind, so taken to adjoin heated "
                "neighbours, as if adiabatic. To correct that, name them under [beyond]."
            )
        existing = [surface for surface in surfaces if is_bridge(self.surfaces[surface.name].entry)]
        if existing and self._bridges.existing_bridges is None:
            loss = sum(
                wall.area / (films_of(wall.face).total + resistance(wall.layers))
                for wall in existing
            )
            yield (
                f"has DesignBuilder's own bridges already, {loss:.3g} W/K in {len(existing)} "
                "detached walls, and any of ours add to them. Give existing_bridges = "
                '"replace" to take them out, or "keep".'
            )
        sheets = (
            surface
            for surface in surfaces
            if surface.back and 0 < resistance(surface.layers) < LEAST_BETWEEN_ZONES
        )
        if names := list(dict.fromkeys(sheet.face.construction for sheet in sheets)):
            yield (
                f"{', '.join(names)}: parts two zones with under {LEAST_BETWEEN_ZONES:g} m²·K/W, "
                "for which the engine can give loads that are far too low, without a warning. "
                "Add a layer with that resistance."
            )


def _of_bare_envelope(surfaces: tuple[Surface, ...]) -> Iterator[str]:
    bare = [
        surface
        for surface in surfaces
        if surface.heated and surface.face.exposure == "unheated" and surface.layers
        if resistance(surface.layers) < _BARE
    ]
    if bare:
        names = listed(dict.fromkeys(surface.face.construction for surface in bare))
        yield (
            f"its envelope runs along {sum(surface.area for surface in bare):,.0f} m² of bare "
            f"partitions, floors or ceilings: {names}. Their junctions count as those of outer "
            "walls and roofs. If the zones behind them are warm, list those under inside or heated."
        )


def _labels(face: Face) -> tuple[str, ...]:
    """The groups of a surface, as a building file calls them. Directions are from true north."""
    if face.element != "wall":
        return (f"{face.element}s",) if face.is_envelope else ()
    direction = compass(face.normal[0], face.normal[1])
    groups = {"outside": (direction, "walls"), "ground": (f"{direction} buried", "walls buried")}
    return groups.get(face.exposure, ())
