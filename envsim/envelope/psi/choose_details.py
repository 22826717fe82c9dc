"""Which detail stands for each junction of an envelope, and its solution."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import tomli_w

from envsim.details.draw.drawing import GeneratedDetail
from envsim.details.draw.options import JunctionOptions, OptionsT
from envsim.details.draw.parts import Part
from envsim.details.draw.pieces import Continuation
from envsim.details.draw.window_position import PlacedOpening, WindowPosition
from envsim.details.kinds.eaves import EavesOptions
from envsim.details.kinds.foundations import FoundationChoice, FoundationOptions, draw_ground
from envsim.details.kinds.junctions import draw_junction
from envsim.details.kinds.meetings import MeetingOptions
from envsim.details.kinds.partitions import with_footing
from envsim.details.kinds.reveals import REVEALS, draw_reveal
from envsim.details.solve.cached import DetailValues, detail_values
from envsim.details.solve.refinement import COARSE, BridgeEstimate, estimate
from envsim.details.solve.surface_temperatures import for_mould
from envsim.envelope.inputs.schema import CAN_RUN_THROUGH
from envsim.envelope.model import Envelope, Surface
from envsim.envelope.psi.detail_options import Draw, OptionReader, kind_of_options
from envsim.envelope.psi.drawing_warnings import drawing_warnings, label_of
from envsim.envelope.psi.forms import pitch
from envsim.envelope.psi.measuring import Measuring
from envsim.envelope.psi.parts import WAY_OUT, Parts
from envsim.envelope.takeoff import faces
from envsim.envelope.takeoff.junctions import Form, Junction, Line, LineKind, Point
from envsim.envelope.takeoff.segments import TOLERANCE
from envsim.envelope.takeoff.takeoff import FLAT
from envsim.errors import InputError, listed, located
from envsim.files.text import named_path
from envsim.layers.resistances import Element

# A corner within this of square is square, but for the rounding of its coordinates [°].
_SQUARE = 0.1
_HOW_TO_STATE = "A layer's structure = true, and [details], change how junctions are drawn."
# For each horizontal line along a wall: the element that it meets, and its like along a partition.
_CAPS: dict[LineKind, tuple[Element | None, LineKind | None]] = {
    LineKind.WALL_ROOF: ("roof", LineKind.PARTITION_ROOF),
    LineKind.WALL_GROUND: ("floor", LineKind.PARTITION_GROUND),
    LineKind.WALL_EXPOSED_FLOOR: ("floor", LineKind.PARTITION_GROUND),
    LineKind.WALL_FLOOR: (None, None),
}
_CONTINUATIONS = {
    Form.PARAPET: Continuation.PARAPET,
    Form.BALCONY: Continuation.BALCONY,
    Form.EAVES: Continuation.EAVES,
    Form.GABLE: Continuation.RUNS_ON,
}


@dataclass
class DetailSolver:
    """Draws and solves an envelope's details, and remembers which were used."""

    envelope: Envelope
    # What a surface's studs and fixings add to its U [W/(m²·K)].
    delta_u_of: Callable[[Surface], float]
    # Whether each junction is solved on one coarse mesh, whatever the tolerance.
    is_coarse: bool = False
    used: dict[GeneratedDetail, str] = field(default_factory=dict)
    # What the user should look at before trusting the drawings, and the lines that it is said of.
    warnings: dict[str, list[Junction]] = field(default_factory=lambda: defaultdict(list))
    # How finely each junction is solved, where the building's total needs more than the coarsest.
    refinements: dict[GeneratedDetail, int] = field(default_factory=dict)
    # The options that lines were drawn with, by their label and their first surface.
    kinds_of_options: dict[tuple[str, str], type[JunctionOptions]] = field(default_factory=dict)
    # What was chosen for the user, by the kind or form of junction, and the constructions that it
    # is said of.
    _assumed: dict[str, dict[str, set[str]]] = field(default_factory=lambda: defaultdict(dict))
    # All the constructions that each kind or form was drawn in.
    _hosts: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    _files: dict[Path, GeneratedDetail] = field(default_factory=dict)
    _failures: dict[GeneratedDetail, InputError] = field(default_factory=dict)

    @cached_property
    def parts(self) -> Parts:
        return Parts(self.envelope)

    @cached_property
    def measuring(self) -> Measuring:
        return Measuring(self.envelope, self.parts, self.delta_u_of)

    @cached_property
    def options(self) -> OptionReader:
        return OptionReader(self.envelope)

    @property
    def has_read_files(self) -> bool:
        return bool(self._files)

    @property
    def assumptions(self) -> list[str]:
        """The roles of the layers that were drawn, and how each junction was taken to be built."""
        roles = [f"In '{name}', {text}." for name, text in self.parts.roles.items()]
        built = [
            sentence
            for name, hosts in self._hosts.items()
            for sentence in _told(name, self._assumed[name], hosts)
        ]
        frames = [f"'{name}' {text}." for name, text in self.parts.stand_ins.items()]
        return [*frames, *roles, *built, *([_HOW_TO_STATE] if roles else [])]

    def _assume(self, line: Line, *texts: str, of: faces.Face | None = None) -> None:
        """Keep what was chosen for a line, as said of one face: without `of`, its first."""
        name, host = label_of(line), (of or line.faces[0]).construction
        self._hosts[name].add(host)
        for text in texts:
            self._assumed[name].setdefault(text, set()).add(host)

    def name(self, drawn: GeneratedDetail) -> str:
        """Record a detail as used, under a name that no other has."""
        if drawn not in self.used:
            count = sum(other.name == drawn.name for other in self.used)
            self.used[drawn] = f"{drawn.name} {count + 1}" if count else drawn.name
        return self.used[drawn]

    def drawings(self, junction: Junction, meeting: Sequence[Line]) -> list[GeneratedDetail]:
        """Draw a junction. Each drawing stands for an equal part of it.

        `meeting` are the lines that meet at a point.
        """
        if isinstance(junction, Point):
            return [self._point(junction, meeting)]
        return list(dict.fromkeys(self._lines(junction)))

    def without_soil(self, junction: Junction) -> GeneratedDetail | None:
        """Draw a floor's edge on the ground without its soil, as the points at its ends have it."""
        if not (isinstance(junction, Line) and self._stands_on_soil(junction)):
            return None
        options = self.options.read(junction, [junction.kind], MeetingOptions)
        return draw_junction(junction.label, tuple(map(self.parts.of, junction.faces)), (options,))

    def from_file(self, name: str) -> tuple[GeneratedDetail, DetailValues, Path]:
        path = named_path(name, self.envelope.folder)
        with located(path):
            if path not in self._files:
                from envsim.details.input.loading import detail_tables, load_detail

                tables = load_detail(detail_tables(path), path.parent, f"{path}: ").tables
                self._files[path] = GeneratedDetail(
                    path.stem, tomli_w.dumps(tables), for_mould(tables)
                )
            return self._files[path], detail_values(self._files[path]), path

    def solved(self, drawn: GeneratedDetail) -> BridgeEstimate:
        """Solve a detail at its refinement. A failure may take long, so it is remembered."""
        if drawn in self._failures:
            raise self._failures[drawn]
        try:
            return estimate(drawn, COARSE if self.is_coarse else self.refinements.get(drawn, 0))
        except InputError as error:
            self._failures[drawn] = error
            raise

    def _options(self, line: Line, kind: type[OptionsT]) -> OptionsT:
        return self.options.read(line, line.option_tables, kind, (line.floor_edge or line).options)

    def _lines(self, whole: Line) -> list[GeneratedDetail]:
        """Draw a line. A threshold is its floor's edge, with the door in place of the wall."""
        line = whole.floor_edge or whole
        if line.kind.is_reveal:
            return self._reveal(line)
        return self._ground(whole) if self._stands_on_soil(line) else self._meeting(whole)

    def _drawn(self, line: Line, options: OptionsT, draw: Draw[OptionsT]) -> list[GeneratedDetail]:
        """Draw a line, and keep what the user should know of the drawings."""
        drawings = draw(options)
        self.kinds_of_options[line.label, line.faces[0].name] = type(options)
        self.options.try_without(line, options, draw)
        # What holds for the floor's edge, and for openings, holds at a threshold too.
        for face, drawn in () if line.floor_edge else zip(line.faces, drawings, strict=False):
            self._assume(line, *drawn.assumed, of=face)
            for warning in drawing_warnings(
                line, face, drawn, options, self.parts, self._internal_psi
            ):
                self.warnings[warning].append(line)
        if len(set(drawings)) > 1 and not line.floor_edge:
            sides = " and ".join(sorted(f"'{face.construction}'" for face in line.faces))
            for face in line.faces:
                self._assume(line, f"between {sides}, ψ is the mean of a drawing of each", of=face)
        return drawings

    def _internal_psi(self, drawn: GeneratedDetail) -> float:
        return self.solved(drawn).bridge["internal"]

    def _reveal(self, line: Line) -> list[GeneratedDetail]:
        assert line.opening
        options = self._options(line, REVEALS[LineKind.JAMB if line.form else line.kind])
        if line.form is Form.ROOF_WINDOW and not options.is_placed:
            options = options.model_copy(update={"setback": 0.0})
            self._assume(line, "the frame lies flush with the roof's outer face")
        wall, u_value = self.parts.of(line.faces[0]), self._opening_u(line.opening)
        return self._drawn(line, options, lambda some: [draw_reveal(wall, u_value, some)])

    def _meeting(self, whole: Line) -> list[GeneratedDetail]:
        line = whole.floor_edge or whole
        continuation = _continuation(line)
        options = self._options(whole, kind_of_options(line, continuation))
        if isinstance(options, EavesOptions) and line.loft_pitch and not options.pitch:
            options = options.model_copy(update={"pitch": line.loft_pitch})
        groups = [(parts, angle, self._door(whole, parts)) for parts, angle in self._groups(line)]
        neighbour = 0 if whole.floor_edge else _neighbours_side(line)

        def draw(some: MeetingOptions) -> list[GeneratedDetail]:
            beyond, side = continuation, neighbour
            if self._rises_into_loft(line, some):
                beyond, side = Continuation.RUNS_ON, 0
            drawings = []
            for parts, angle, door in groups:
                own, assumed = with_footing(some, parts, is_party=line.is_at_party)
                drawn = draw_junction(whole.label, parts, (own,), angle, beyond, door, side)
                drawings.append(replace(drawn, assumed=(*drawn.assumed, *assumed)))
            return drawings

        return self._drawn(whole, options, draw)

    def _rises_into_loft(self, line: Line, options: MeetingOptions) -> bool:
        """A party wall parts the lofts too. Another wall ends under the ceiling, unless stated."""
        if line.kind is not LineKind.PARTITION_ROOF or options.decoupled:
            return False
        rises = options.through == "partition" if options.through else line.is_at_party
        return rises and self.envelope.is_under_loft(line)

    def _groups(self, line: Line) -> list[tuple[tuple[Part, ...], float]]:
        """The parts of each of a line's drawings, and the angle between them."""
        if line.interior:
            # Where the construction changes at the junction, each side stands for half of it.
            within = self.parts.of(line.interior[0])
            return [((self.parts.of(face), within), 90.0) for face in line.faces]
        in_order = line.faces
        # The wall comes first, and the fall of a flat roof is left out.
        leeway = FLAT if line.kind in CAN_RUN_THROUGH else _SQUARE
        if line.kind not in CAN_RUN_THROUGH:
            in_order = sorted(in_order, key=lambda face: face.construction)
        is_square = abs(line.angle % 180 - 90) < leeway
        angle = (90.0 if line.angle < 180 else 270.0) if is_square else round(line.angle, 1)
        return [(tuple(map(self.parts.of, in_order)), angle)]

    def _stands_on_soil(self, line: Line) -> bool:
        wall, floor = line.faces[0], line.faces[-1]
        if line.kind is not LineKind.WALL_GROUND or wall.element != "wall" or line.angle > 180:
            return False
        if (foundation := self._options(line, FoundationChoice).foundation) == "none":
            return False
        surface = self.envelope.surface_of(floor)
        if (slab := surface.slab or self.envelope.slab) and slab.crawl_space:
            lumped = "the crawl space is drawn as a resistance under the floor"
            self._assume(line, lumped)
            return False
        if self.parts.has_soil(surface, self.parts.of(floor), foundation):
            return True
        held = "the framed floor is a deck whose underside is held, so no soil is drawn"
        self._assume(line, held)
        return False

    def _ground(self, whole: Line) -> list[GeneratedDetail]:
        line, options = whole.floor_edge or whole, self._options(whole, FoundationOptions)
        depth = line.burial.floor_depth if line.burial and line.form is Form.BASEMENT else 0.0
        parts = wall, floor = tuple(map(self.parts.of, line.faces))
        conductivity, is_usual = self.parts.soil_conductivity
        if is_usual and not options.soil_conductivity:
            self._assume(line, f"the soil has λ = {conductivity:g} W/(m·K)")
        site = self.parts.site(depth, options.soil_conductivity)
        door = self._door(whole, parts)
        return self._drawn(
            whole, options, lambda some: [draw_ground(whole.label, wall, floor, some, site, door)]
        )

    def _door(self, line: Line, parts: tuple[Part, ...]) -> PlacedOpening | None:
        if not (line.floor_edge and line.floor_edge.door):
            return None
        tables: list[str] = [LineKind.JAMB, LineKind.SILL, LineKind.THRESHOLD]
        options = self.options.read(line, tables, WindowPosition)
        return PlacedOpening.of(parts[0], self._opening_u(line.floor_edge.door), options)

    def _opening_u(self, opening: faces.Opening) -> float:
        if (u_value := self.envelope.opening_u(opening)) is None:
            raise InputError(
                f"the reveal of '{opening.construction}' cannot be drawn, as its U is not known. "
                "Give that construction a u_value."
            )
        return u_value

    def _point(self, point: Point, meeting: Sequence[Line]) -> GeneratedDetail:
        """Draw a point: square, whatever the plan's angle and the slope, and without soil."""
        assert point.lines
        upright, along_wall = point.lines
        element, along_partition = _CAPS[along_wall]
        met = [*sorted(point.faces, key=lambda face: face.construction), *point.interior]
        walls = [face for face in met if face.element == "wall" and face.is_envelope]
        if upright is LineKind.PARTITION:
            seconds = [face for face in met if face.element == "wall" and not face.is_envelope]
            along_second = along_partition
        else:
            seconds = [wall for wall in walls if abs(wall.normal @ walls[0].normal) < 0.999]
            along_second = along_wall
        if element:
            caps = [face for face in met if face.element == element and face.is_envelope]
        else:
            caps = [face for face in met if face.element != "wall" and not face.is_envelope]
        if not (walls and seconds and caps):
            raise InputError(f"the point on '{met[0].construction}' cannot be drawn. {WAY_OUT}")
        # Only what runs all round the corner is drawn in it.
        continuations = {_continuation(line) for line in meeting if line.kind is along_wall}
        is_upstand = continuations in ({Continuation.PARAPET}, {Continuation.RUNS_ON})
        continuation = continuations.pop() if is_upstand else Continuation.PLAIN
        lines = (
            _line_at(meeting, kind, face)
            for kind, face in (
                (upright, walls[0]),
                (along_wall, walls[0]),
                (along_second, seconds[0]),
            )
        )
        return draw_junction(
            f"point {point.kind}",
            tuple(self.parts.of(group[0]) for group in (walls, seconds, caps)),
            tuple(self._at_point(line, continuation) for line in lines),
            270.0 if upright is LineKind.INNER_CORNER else 90.0,
            continuation,
        )

    def _at_point(self, line: Line | None, continuation: Continuation) -> MeetingOptions:
        """The options of one of the lines at a point, as far as the point is drawn with them."""
        if line is None:
            return MeetingOptions()
        if line.kind is LineKind.WALL_GROUND:
            return self.options.read(line, [line.kind], MeetingOptions)
        if _continuation(line) is not continuation:
            return self.options.read(line, [line.kind], kind_of_options(line, Continuation.PLAIN))
        return self._options(line, kind_of_options(line, continuation))


def _told(name: str, choices: Mapping[str, set[str]], all_hosts: set[str]) -> Iterator[str]:
    """A sentence for what holds at all junctions of a name, and one for each narrower group."""
    by_hosts: dict[frozenset[str], list[str]] = defaultdict(list)
    for text, said_of in choices.items():
        by_hosts[frozenset(said_of)].append(text)
    for hosts, texts in by_hosts.items():
        of = "" if hosts == all_hosts else f" of {listed(sorted(hosts))}"
        yield f"At {name}{of}, {'; '.join(texts)}."


def _line_at(meeting: Sequence[Line], kind: LineKind | None, face: faces.Face) -> Line | None:
    """The line of this kind among those at a point: the one along this face, if there are two."""
    lines = [line for line in meeting if line.kind is kind]
    along = (line for line in lines if face.name in (other.name for other in line.faces))
    return next(along, lines[0] if lines else None)


def _neighbours_side(line: Line) -> int:
    """The side of a party wall or floor that is not ours, as it is drawn; else 0."""
    if not (line.is_at_party and line.faces[0].exposure == "outside"):
        return 0
    if line.interior[0].element == "wall":
        return 1
    # A floor is drawn with its top on the positive side.
    lowest = min(z for *_, z in line.faces[0].vertices)
    return -1 if lowest > line.ends[0][2] - TOLERANCE else 1


def _continuation(line: Line) -> Continuation:
    """What lies beyond a line. Along rafters the roof is a part itself, so nothing does."""
    if line.interior:
        return Continuation.BALCONY if line.form is Form.BALCONY else Continuation.PLAIN
    wall, slab = line.faces[0], line.faces[-1]
    if wall.element != "wall" or pitch(slab) > FLAT or abs(line.angle - 90) > FLAT:
        return Continuation.PLAIN
    if line.form in _CONTINUATIONS:
        return _CONTINUATIONS[line.form]
    wall_continues = slab.exposure == "unheated" and wall.exposure != "unheated"
    return Continuation.RUNS_ON if wall_continues else Continuation.PLAIN
