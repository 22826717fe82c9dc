"""Junction take-off: every line and point where the surfaces of heated zones meet."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from envsim.building.faces import Face, Vectors, Vertex
from envsim.building.segments import Fin, Segment, outward_signs, wireframe

LINE_KINDS = (
    *("corner", "inner_corner", "wall_roof", "wall_ground", "wall_exposed_floor", "wall_floor"),
    *("partition", "partition_roof", "partition_ground", "ridge", "valley", "floor_fold"),
    *("head", "sill", "jamb"),
)
OPENING_KINDS = LINE_KINDS[-3:]
_UPRIGHT_KINDS = ("corner", "inner_corner", "partition")
_LEVELS = {
    "wall_roof": "roof",
    "wall_ground": "ground",
    "wall_exposed_floor": "ground",
    "wall_floor": "floor",
}
POINT_KINDS = (
    *(f"{upright}_{level}" for upright in _UPRIGHT_KINDS for level in ("roof", "ground", "floor")),
    "apex",
)
# Faces within this of one plane make no bridge [°].
FLAT = 5.0


@dataclass(frozen=True)
class Junction:
    """A line, or a point if it has one end."""

    kind: str
    ends: tuple[Vertex, ...]
    # The envelope faces that meet here, each with its share of the junction.
    shares: tuple[tuple[Face, float], ...]
    # The partitions, floors and party walls that meet here.
    interior: tuple[Face, ...] = ()
    # The inside angle between two envelope faces [°].
    angle: float = 180.0
    opening: int | None = None

    @property
    def size(self) -> float:
        """Length of one copy [m], or 1 for a point."""
        return math.dist(*self.ends) if len(self.ends) == 2 else 1.0

    @property
    def quantity(self) -> float:
        """Length [m] or count in the whole building, with multipliers."""
        return self.size * sum(share * face.multiplier for face, share in self.shares)


@dataclass(frozen=True)
class Takeoff:
    lines: tuple[Junction, ...]
    points: tuple[Junction, ...]
    # Envelope faces with edges that meet nothing, and how long those are [m].
    open_edges: dict[str, float]


@dataclass(frozen=True)
class _Blade:
    """A fin placed by its angle around the segment."""

    fin: Fin
    face: Face
    angle: float
    # Whether its zone lies on the side of rising angles.
    opens_forward: bool


def take_off(faces: Sequence[Face]) -> Takeoff:
    """The junctions among the faces of heated zones. Each edge is counted once."""
    faces = [face for face in faces if face.gross_area > 1e-6]
    if not faces:
        return Takeoff((), (), {})
    wires = wireframe(faces)
    signs = outward_signs(faces, wires)
    corners: list[Vertex] = [(x, y, z) for x, y, z in wires.points.tolist()]
    lines: list[Junction] = []
    at_point: dict[int, list[Junction]] = defaultdict(list)
    open_edges: dict[str, float] = defaultdict(float)
    for segment, fins in wires.fins.items():
        if not any(faces[fin.face].is_envelope for fin in fins):
            continue
        ends = corners[segment[0]], corners[segment[1]]
        blades = _blades(fins, faces, signs, _direction(wires.points, segment))
        found = list(_building_junctions(blades, ends, open_edges))
        for point in segment:
            at_point[point] += found
        lines += found or _reveals(fins, faces, _direction(wires.points, segment), ends)
    points = (_corner_point(corners[point], meeting) for point, meeting in at_point.items())
    return Takeoff(tuple(lines), tuple(point for point in points if point), dict(open_edges))


def _direction(points: Vectors, segment: Segment) -> Vectors:
    vector = points[segment[1]] - points[segment[0]]
    return np.asarray(vector / math.hypot(*vector))


def _cross(a: Vectors, b: Vectors) -> Vectors:
    # NumPy's own is ten times slower on single vectors.
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def _blades(
    fins: list[Fin], faces: Sequence[Face], signs: list[int], axis: Vectors
) -> list[_Blade]:
    on_edge = {fin.face for fin in fins if fin.source == "edge"}
    reference = faces[fins[0].face].normal
    square = _cross(axis, reference)
    blades = []
    for fin in dict.fromkeys(fins):
        if fin.source == "opening" or (fin.source == "middle" and fin.face in on_edge):
            continue
        face = faces[fin.face]
        # The face runs off a quarter turn before its normal if it lies to the left.
        normal_angle = math.degrees(math.atan2(face.normal @ square, face.normal @ reference))
        angle = normal_angle + (-90 if fin.on_left else 90)
        blades.append(_Blade(fin, face, angle % 360, fin.on_left != (signs[fin.face] > 0)))
    return blades


def _building_junctions(
    blades: list[_Blade], ends: tuple[Vertex, Vertex], open_edges: dict[str, float]
) -> Iterator[Junction]:
    """Pair the envelope faces that enclose a wedge of heated space."""
    envelope = [blade for blade in blades if blade.face.is_envelope]
    interior = [blade for blade in blades if not blade.face.is_envelope]
    closing = [blade for blade in envelope if not blade.opens_forward]
    alone = []
    for first in (blade for blade in envelope if blade.opens_forward):
        wedges = [((blade.angle - first.angle) % 360, i) for i, blade in enumerate(closing)]
        angle, index = min((wedge for wedge in wedges if 1 < wedge[0] < 359), default=(0, -1))
        if index < 0:
            alone.append(first)
            continue
        between = [b.face for b in interior if 1 < (b.angle - first.angle) % 360 < angle - 1]
        if junction := _two_sided(first.face, closing.pop(index).face, angle, between, ends):
            yield junction
    for blade in (blade for blade in alone + closing if blade.fin.source == "edge"):
        across = [b.face for b in interior if FLAT < (b.angle - blade.angle) % 180 < 180 - FLAT]
        if across:
            # The other half belongs to a neighbour or a storey that the model leaves out.
            kind = _interior_kind(blade.face, across[0])
            yield Junction(kind, ends, ((blade.face, 0.5),), tuple(across))
        elif not interior:
            open_edges[blade.face.name] += math.dist(*ends)


def _two_sided(
    one: Face, other: Face, angle: float, between: list[Face], ends: tuple[Vertex, Vertex]
) -> Junction | None:
    one, other = sorted(
        (one, other), key=lambda face: ("wall", "roof", "floor").index(face.element)
    )
    shares = (one, 0.5), (other, 0.5)
    if abs(angle - 180) < FLAT:
        if not between:
            return None
        return Junction(_interior_kind(one, between[0]), ends, shares, tuple(between))
    if other.element == "floor" and one.element != "floor":
        kind = "wall_ground" if other.exposure == "ground" else "wall_exposed_floor"
    elif one.element != other.element:
        kind = "wall_roof"
    else:
        convex, concave = {
            "wall": ("corner", "inner_corner"),
            "roof": ("ridge", "valley"),
            "floor": ("floor_fold", "floor_fold"),
        }[one.element]
        kind = convex if angle < 180 else concave
    return Junction(kind, ends, shares, angle=round(angle, 2))


def _interior_kind(envelope: Face, interior: Face) -> str:
    if interior.element != "wall":
        return "wall_floor"
    kinds = {"wall": "partition", "roof": "partition_roof", "floor": "partition_ground"}
    return kinds[envelope.element]


def _reveals(
    fins: list[Fin], faces: Sequence[Face], axis: Vectors, ends: tuple[Vertex, Vertex]
) -> list[Junction]:
    """An opening's edge, unless another opening adjoins it."""
    edges = [fin for fin in fins if fin.source == "opening"]
    if len(edges) != 1:
        return []
    fin, face = edges[0], faces[edges[0].face]
    slope = math.hypot(*face.normal[:2])
    into_opening = _cross(face.normal, axis) * (1 if fin.on_left else -1)
    rise = into_opening[2] / slope if slope > math.sin(math.radians(FLAT)) else 0.0
    kind = "jamb" if abs(rise) < 0.7 else "sill" if rise > 0 else "head"
    share = (face, face.openings[fin.opening].multiplier)
    return [Junction(kind, ends, (share,), opening=fin.opening)]


def _corner_point(place: Vertex, meeting: list[Junction]) -> Junction | None:
    """The point where three planes meet, if these lines make one."""
    by_kind = {line.kind: line for line in meeting}
    upright = next((by_kind[kind] for kind in _UPRIGHT_KINDS if kind in by_kind), None)
    level = next((by_kind[kind] for kind in _LEVELS if kind in by_kind), None)
    if len(by_kind) < 2 and not by_kind.keys() & {"ridge", "valley"}:
        return None
    planes: list[list[Face]] = []
    for face in {id(face): face for line in meeting for face, _ in line.shares}.values():
        flat = math.cos(math.radians(FLAT))
        plane = next((p for p in planes if abs(p[0].normal @ face.normal) > flat), None)
        if plane is None:
            planes.append(plane := [])
        plane.append(face)
    if upright and level:
        kind, angle = f"{upright.kind}_{_LEVELS[level.kind]}", upright.angle
        whole = math.prod(sum(share for _, share in line.shares) for line in (upright, level))
        interior = (*upright.interior[:1], *level.interior[:1])
    elif len(planes) >= 3 and by_kind.keys() & {"ridge", "valley"}:
        kind, angle, whole, interior = "apex", 180.0, 1.0, ()
    else:
        return None
    shares = tuple((face, whole / len(planes) / len(plane)) for plane in planes for face in plane)
    return Junction(kind, (place,), shares, interior, angle)
