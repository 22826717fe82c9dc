"""Which detail stands for each junction of a building, and what it gives."""

from dataclasses import dataclass, field
from pathlib import Path

import tomli_w

from envsim.building.faces import Face
from envsim.building.spec import BuildingSpec
from envsim.building.takeoff import OPENING_KINDS, Junction
from envsim.details.drawing import Drawn, drawable
from envsim.details.junctions import draw_junction
from envsim.details.parts import Joint, JointSpec, Part
from envsim.details.reveals import draw_reveal
from envsim.details.solved import figures
from envsim.envelope.constructions import resolve_layers
from envsim.envelope.layers import Layers
from envsim.envelope.materials import find_material
from envsim.envelope.resistances import Element, Films, films
from envsim.envelope.vacuum import effective_conductivity
from envsim.errors import InputError, located
from envsim.files.text import named_path
from envsim.files.toml import read_toml

_THROUGH = {
    "wall_roof": ("wall", "roof"),
    "wall_ground": ("wall", "floor"),
    "wall_exposed_floor": ("wall", "floor"),
    "wall_floor": ("wall", "floor"),
    "partition": ("wall", "partition"),
    "partition_roof": ("roof", "partition"),
    "partition_ground": ("floor", "partition"),
}
_MEET_AN_INTERIOR_PART = ("wall_floor", "partition", "partition_roof", "partition_ground")


@dataclass
class Details:
    """Draws and solves a building's details, and remembers which were used."""

    spec: BuildingSpec
    folder: Path
    used: dict[Drawn, str] = field(default_factory=dict)
    # The resistance of the ground under each floor, by surface [m²·K/W].
    ground_resistance: dict[str, float] = field(default_factory=dict)
    _layers: dict[tuple[str, Element], Layers] = field(default_factory=dict)
    _files: dict[Path, Drawn] = field(default_factory=dict)

    def layers(self, face: Face) -> Layers:
        """The construction's layers, with vacuum panels as in a wall without end."""
        key = face.construction, face.element
        if key not in self._layers:
            with located(f"constructions.{face.construction}"):
                construction = self.spec.constructions[face.construction]
                self._layers[key] = resolve_layers(construction, self.spec.materials, face.element)
        return self._layers[key]

    def films(self, face: Face) -> Films:
        boundary = "unheated" if face.exposure == "interior" else face.exposure
        return films(face.element, boundary, self.spec.method.u_values)

    def name(self, drawn: Drawn) -> str:
        """Record a detail as used, under a name that no other has."""
        if drawn not in self.used:
            count = sum(other.name == drawn.name for other in self.used)
            self.used[drawn] = f"{drawn.name} {count + 1}" if count else drawn.name
        return self.used[drawn]

    def computed(self, junction: Junction) -> tuple[float, str]:
        """ψ or χ in the building's dimensions, and the name of its detail."""
        with located(f"details.{junction.kind}"):
            drawings = self._draw(junction)
            values = [self._bridge(drawn, junction) for drawn in drawings]
        names = [self.name(drawn) for drawn in drawings]
        return sum(values) / len(values), names[0]

    def from_file(self, junction: Junction, name: str) -> tuple[float, str]:
        path = named_path(name, self.folder)
        with located(path):
            if path not in self._files:
                from envsim.details.loading import load_detail

                tables = load_detail(read_toml(path), path.parent, f"{path}: ").tables
                self._files[path] = Drawn(path.stem, tomli_w.dumps(tables))
            drawn = self._files[path]
            return self._bridge(drawn, junction), self.name(drawn)

    def check_options(self) -> None:
        for kind, options in self.spec.details.items():
            with located(f"details.{kind}"):
                if options.through and options.through not in _THROUGH.get(kind, ()):
                    choices = " or ".join(_THROUGH.get(kind, ())) or "nothing here"
                    raise InputError(f"through: give {choices}.")
                if options.decoupled and kind not in _MEET_AN_INTERIOR_PART:
                    raise InputError("decoupled: is for partitions and floors within. Remove it.")
                if options.strip and kind in OPENING_KINDS:
                    raise InputError("strip: a reveal takes none. Use a detail file instead.")

    def _bridge(self, drawn: Drawn, junction: Junction) -> float:
        solved = figures(drawn)
        kind = "external" if self.spec.geometry.dimensions == "external" else "internal"
        wanted = 4 - len(junction.ends)
        if solved.dimensions != wanted or kind not in solved.bridge:
            raise InputError(
                f"gives no {'ψ' if wanted == 2 else 'χ'} for {junction.kind}. Give a {wanted}D "
                f"detail whose [[flanking]] entries all have an {kind} size."
            )
        return solved.bridge[kind]

    def _draw(self, junction: Junction) -> list[Drawn]:
        kind, faces = junction.kind, [face for face, _ in junction.shares]
        if junction.opening is not None:
            opening = faces[0].openings[junction.opening]
            options = self.spec.details.get(kind) or self.spec.details.get("jamb") or JointSpec()
            u_value = self.spec.opening_u(opening.construction, opening.glazed)
            return [draw_reveal("reveal", self._part(faces[0]), u_value, options)]
        if len(junction.ends) == 1:
            return [self._draw_point(junction)]
        if junction.interior:
            # Where the construction changes at the junction, each side stands for half of it.
            groups = [[face, junction.interior[0]] for face in faces]
        elif kind in ("corner", "inner_corner") or (
            kind in _THROUGH and junction.angle % 180 == 90
        ):
            groups = [sorted(faces, key=lambda face: (face.element != "wall", face.construction))]
        else:
            raise InputError(
                f"the junction of '{faces[0].construction}' and '{faces[1].construction}' cannot "
                f"be drawn. Give psi.{kind} as a number or a detail file."
            )
        angle = 90.0 if junction.interior else junction.angle
        drawings = [
            draw_junction(kind, tuple(map(self._part, group)), (self._joint(kind),), angle)
            for group in groups
        ]
        return list(dict.fromkeys(drawings))

    def _draw_point(self, junction: Junction) -> Drawn:
        """χ is small and changes little with the plan angle, so corners are drawn square."""
        upright, _, level = junction.kind.rpartition("_")
        faces = sorted((face for face, _ in junction.shares), key=lambda face: face.construction)
        faces += junction.interior
        walls = [face for face in faces if face.element == "wall" and face.is_envelope]
        seconds = [face for face in faces if face.element == "wall" and not face.is_envelope]
        if upright != "partition":
            seconds = [wall for wall in walls if abs(wall.normal @ walls[0].normal) < 0.999]
        element = {"roof": "roof", "ground": "floor"}.get(level)
        caps = [f for f in faces if f.element != "wall" and f.is_envelope == (element is not None)]
        caps = [face for face in caps if element in (None, face.element)]
        if not (walls and seconds and caps):
            raise InputError(
                f"the point on '{faces[0].construction}' cannot be drawn. "
                f"Give chi.{junction.kind} as a number or a detail file."
            )
        along_wall = "wall_exposed_floor" if caps[0].exposure != "ground" else "wall_ground"
        along_wall = along_wall if level == "ground" else f"wall_{level}"
        along_second = f"partition_{level}" if upright == "partition" else along_wall
        return draw_junction(
            f"point {junction.kind}",
            tuple(self._part(group[0]) for group in (walls, seconds, caps)),
            tuple(map(self._joint, (upright, along_wall, along_second))),
            270.0 if upright == "inner_corner" else 90.0,
        )

    def _part(self, face: Face) -> Part:
        surface = self.films(face)
        surface = Films(surface.inside, self.ground_resistance.get(face.name, surface.outside))
        layers = drawable(face.construction, self.layers(face))
        if face.is_envelope:
            return Part(face.construction, face.element, layers, surface)
        element: Element = "wall" if face.element == "wall" else "floor"
        return Part(face.construction, element, layers, surface, interior=True)

    def _joint(self, kind: str) -> Joint:
        options = self.spec.details.get(kind, JointSpec())
        if not (strip := options.strip) or not (strip.thickness and strip.width):
            return Joint(options.model_copy(update={"strip": None}))
        material = find_material(strip.material, self.spec.materials, need_mass=False)
        edge_psi = material.vacuum.edge_psi if material.vacuum else 0.0
        centre = material.centre_conductivity
        return Joint(
            options, effective_conductivity(centre, edge_psi, strip.thickness, 2, strip.width)
        )
