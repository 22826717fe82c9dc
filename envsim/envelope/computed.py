"""Which detail stands for each junction of an envelope, and its solution."""

from dataclasses import dataclass, field
from pathlib import Path

import tomli_w

from envsim.details.drawing import Drawn, drawable
from envsim.details.junctions import draw_junction
from envsim.details.layered_parts import Joint, JointSpec, Part
from envsim.details.reveals import draw_reveal
from envsim.details.solved import Figures, figures
from envsim.envelope.bridge_values import CAN_RUN_THROUGH
from envsim.envelope.faces import Face
from envsim.envelope.junctions import Junction, Line, LineKind, Point
from envsim.envelope.model import Envelope
from envsim.envelope.takeoff import FLAT
from envsim.errors import InputError, located
from envsim.files.text import named_path
from envsim.files.toml import read_toml
from envsim.layers.materials import find_material
from envsim.layers.resistances import Element, Films
from envsim.layers.vacuum import effective_conductivity

_WAY_OUT = "Give the junction as a number or a detail file."
# A corner within this of square is square, but for the rounding of its coordinates [°].
_SQUARE = 0.1
# For each horizontal line along a wall: the element that it meets, and its like along a partition.
_CAPS: dict[LineKind, tuple[Element | None, LineKind | None]] = {
    LineKind.WALL_ROOF: ("roof", LineKind.PARTITION_ROOF),
    LineKind.WALL_GROUND: ("floor", LineKind.PARTITION_GROUND),
    LineKind.WALL_EXPOSED_FLOOR: ("floor", LineKind.PARTITION_GROUND),
    LineKind.WALL_FLOOR: (None, None),
}


@dataclass
class Details:
    """Draws and solves an envelope's details, and remembers which were used."""

    envelope: Envelope
    used: dict[Drawn, str] = field(default_factory=dict)
    # What the drawings had to guess and may have guessed wrong.
    doubts: dict[str, None] = field(default_factory=dict)
    _files: dict[Path, Drawn] = field(default_factory=dict)
    _failures: dict[Drawn, InputError] = field(default_factory=dict)

    def name(self, drawn: Drawn) -> str:
        """Record a detail as used, under a name that no other has."""
        if drawn not in self.used:
            count = sum(other.name == drawn.name for other in self.used)
            self.used[drawn] = f"{drawn.name} {count + 1}" if count else drawn.name
        return self.used[drawn]

    def computed(self, junction: Junction) -> tuple[list[Figures], str]:
        """The solutions of which each stands for an equal part of it, and the first one's name."""
        drawings = self._lines(junction) if isinstance(junction, Line) else [self._point(junction)]
        solved = [self._solved(drawn) for drawn in drawings]
        names = [self.name(drawn) for drawn in drawings]
        return solved, names[0]

    def from_file(self, name: str) -> tuple[Figures, str, Path]:
        path = named_path(name, self.envelope.folder)
        with located(path):
            if path not in self._files:
                from envsim.details.loading import load_detail

                tables = load_detail(read_toml(path), path.parent, f"{path}: ").tables
                self._files[path] = Drawn(path.stem, tomli_w.dumps(tables))
            return figures(self._files[path]), self.name(self._files[path]), path

    def _solved(self, drawn: Drawn) -> Figures:
        """A detail that fails may take long to do so, and stands for many junctions."""
        if drawn in self._failures:
            raise self._failures[drawn]
        try:
            return figures(drawn)
        except InputError as error:
            self._failures[drawn] = error
            raise

    def _lines(self, line: Line) -> list[Drawn]:
        if line.opening is not None:
            return [self._reveal(line, line.opening)]
        off_square = abs(line.angle % 180 - 90)
        square = 90.0 if line.angle < 180 else 270.0
        if line.interior:
            # Where the construction changes at the junction, each side stands for half of it.
            groups, angle = [[face, line.interior[0]] for face in line.faces], 90.0
        elif line.kind in (LineKind.CORNER, LineKind.INNER_CORNER):
            groups = [sorted(line.faces, key=lambda face: face.construction)]
            angle = square if off_square < _SQUARE else line.angle
        elif line.kind in CAN_RUN_THROUGH and off_square < FLAT:
            # The wall comes first. The fall of a flat roof is left out.
            groups, angle = [line.faces], square
        else:
            names = " and ".join(f"'{face.construction}'" for face in line.faces)
            raise InputError(
                f"the junction of {names} cannot be drawn, as they meet at a slope. {_WAY_OUT}"
            )
        joints = (self._joint(line.kind),)
        drawings = (
            draw_junction(line.kind.value, tuple(map(self._part, group)), joints, angle)
            for group in groups
        )
        return list(dict.fromkeys(drawings))

    def _reveal(self, line: Line, number: int) -> Drawn:
        (face,), options = line.faces, self.envelope.values.tables.details
        opening = face.openings[number]
        if (u_value := self.envelope.opening_u(opening)) is None:
            raise InputError(
                f"the reveal of '{opening.construction}' cannot be drawn, as its U is not known. "
                "Give that construction a u_value."
            )
        own = options.get(line.kind) or options.get(LineKind.JAMB) or JointSpec()
        return draw_reveal("reveal", self._part(face), u_value, own)

    def _point(self, point: Point) -> Drawn:
        """χ is small and changes little with the plan angle, so corners are drawn square."""
        if point.lines is None:
            raise InputError(f"a point between sloping roofs cannot be drawn. {_WAY_OUT}")
        upright, along_wall = point.lines
        element, along_partition = _CAPS[along_wall]
        faces = [*sorted(point.faces, key=lambda face: face.construction), *point.interior]
        walls = [face for face in faces if face.element == "wall" and face.is_envelope]
        if upright is LineKind.PARTITION:
            seconds = [face for face in faces if face.element == "wall" and not face.is_envelope]
            along_second = along_partition
        else:
            seconds = [wall for wall in walls if abs(wall.normal @ walls[0].normal) < 0.999]
            along_second = along_wall
        if element:
            caps = [face for face in faces if face.element == element and face.is_envelope]
        else:
            caps = [face for face in faces if face.element != "wall" and not face.is_envelope]
        if not (walls and seconds and caps):
            raise InputError(f"the point on '{faces[0].construction}' cannot be drawn. {_WAY_OUT}")
        return draw_junction(
            f"point {point.kind}",
            tuple(self._part(group[0]) for group in (walls, seconds, caps)),
            tuple(map(self._joint, (upright, along_wall, along_second))),
            270.0 if upright is LineKind.INNER_CORNER else 90.0,
        )

    def _part(self, face: Face) -> Part:
        surface = self.envelope.surface_of(face)
        if not surface.layers:
            raise InputError(
                f"'{face.construction}' cannot be drawn, as {surface.obstacle}. {_WAY_OUT}"
            )
        layers = drawable(face.construction, surface.typical_layers)
        # Rounded, so that a change of wall thickness does not redraw the floor's details.
        ground = float(f"{surface.ground_resistance:.2g}")
        films = Films(surface.films.inside, ground or surface.films.outside)
        if face.is_envelope:
            part = Part(face.construction, face.element, layers, films)
            if face.element == "wall" and (rival := part.rival_core_index) is not None:
                side = "further in" if rival > part.core_index else "further out"
                self.doubts[
                    f"'{part.core.name}' is drawn as the structure of '{part.name}'. If floors "
                    f"bear on the '{layers[rival].name}' {side}, its junctions come out far too "
                    "high: give that layer structure = true."
                ] = None
            return part
        if face.element == "wall":
            return Part(face.construction, "wall", layers, films, interior=True)
        # A floor within is drawn from the top down, as a ceiling's layers are listed.
        from_top = layers[::-1] if surface.face.element == "floor" else layers
        return Part(face.construction, "floor", from_top, films, interior=True)

    def _joint(self, kind: LineKind | None) -> Joint:
        tables = self.envelope.values.tables
        options = tables.details.get(kind or "", JointSpec())
        if not (strip := options.strip) or not (strip.thickness and strip.width):
            return Joint(options.model_copy(update={"strip": None}))
        material = find_material(strip.material, tables.materials, need_mass=False)
        edge_psi = material.vacuum.edge_psi if material.vacuum else 0.0
        centre = material.centre_conductivity
        return Joint(
            options, effective_conductivity(centre, edge_psi, strip.thickness, 2, strip.width)
        )
