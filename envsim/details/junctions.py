"""Junctions of two or three elements, drawn from their layers.

Each element is square to one axis. Where envelope elements overlap, the layer that stands further
out wins, so linings wrap around and one core runs through; in an inner corner the layer further
in wins. One rule serves 2D and 3D, so a 3D corner's cut ends are exactly the 2D junctions.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from envsim.details.drawing import AIR, Drawing, Drawn, Span, cut_off
from envsim.details.layered_parts import Joint, Part, Rank
from envsim.errors import InputError, unknown
from envsim.layers.layers import resistance
from envsim.layers.resistances import INSIDE

# A 3D detail's cut ends share its grid, so χ settles long before the whole heat flow does.
_TOLERANCE = {2: 0.004, 3: 0.05}


@lru_cache(maxsize=256)
def draw_junction(
    kind: str, parts: tuple[Part, ...], joints: tuple[Joint, ...], angle: float = 90.0
) -> Drawn:
    """The junction of `parts`, walls first, whose first two enclose `angle` [°] of inside air.

    `joints` has an entry for each pair of parts: (0, 1), and in 3D also (0, 2) and (1, 2).
    """
    pairs = itertools.combinations(range(len(parts)), 2)
    return _Junction(kind, parts, dict(zip(pairs, joints, strict=True)), angle).draw()


@dataclass
class _Junction:
    """Part i is square to axis i. Places on an envelope part's axis are depths in that part."""

    kind: str
    parts: tuple[Part, ...]
    joints: dict[tuple[int, int], Joint]
    angle: float

    def draw(self) -> Drawn:
        self._box("outside", {})
        for region in self._inward_of(dict.fromkeys(self._envelope, 0.0)):
            self._box("inside", region)
        for axis in self._envelope:
            self._envelope_layers(axis)
        for axis in self._interior:
            self._interior_layers(axis)
        for axis, other in itertools.permutations(self._axes, 2):
            if not (self.parts[axis].interior and self.parts[other].interior):
                self._strip(axis, other)
                self._members(axis, other)
        self._flank()
        names = dict.fromkeys(part.name for part in self.parts)
        return self._drawing.finish(" ".join([self.kind, *names]))

    @property
    def _axes(self) -> range:
        return range(len(self.parts))

    @cached_property
    def _envelope(self) -> list[int]:
        return [axis for axis in self._axes if not self.parts[axis].interior]

    @cached_property
    def _interior(self) -> list[int]:
        return [axis for axis in self._axes if self.parts[axis].interior]

    def _reflex(self, axis: int) -> bool:
        return self.angle > 180 and axis < 2

    def _joint(self, axis: int, other: int) -> Joint:
        return self.joints[min(axis, other), max(axis, other)]

    @cached_property
    def _reach(self) -> float:
        """From the junction to a cut end, with room for any strip."""
        widths = [
            joint.options.strip.width for joint in self.joints.values() if joint.options.strip
        ]
        reach = cut_off(*(part.thickness for part in self.parts)) + max(widths, default=0) / 2
        slant = abs(math.cos(math.radians(self.angle)))
        return round(reach + slant * max(part.thickness for part in self.parts), 6)

    def _domain(self, axis: int) -> Span:
        part = self.parts[axis]
        if part.interior:
            return -self._reach - part.thickness / 2, self._reach + part.thickness / 2
        strips = [j.options.strip.thickness for j in self.joints.values() if j.options.strip]
        if not self._reflex(axis):
            return -self._reach, part.thickness + AIR + max(strips, default=0)
        return -(self._reach if len(self.parts) == 3 else AIR), part.thickness + self._reach

    @cached_property
    def _drawing(self) -> Drawing:
        first, last = self.parts[0], self.parts[-1]
        inside, outside = (first.films.inside,) * 3, (first.films.outside,) * 3
        if last.element != "wall":
            inside = (inside[0], INSIDE["floor"], INSIDE["roof"]) if inside[0] else inside
            cap = outside[0] if last.interior else last.films.outside
            outside = (outside[0], cap, cap)
        title = f"{self.kind}: {', '.join(part.name for part in self.parts)}"
        settings = {"tolerance": _TOLERANCE[len(self.parts)]}
        return Drawing(title, inside, outside, settings, self._skew())

    def _skew(self) -> Callable[[float, float], tuple[float, float]] | None:
        if self.angle in (90, 270):
            return None
        opening = math.radians(min(self.angle, 360 - self.angle))
        return lambda x, y: (x, (y + x * math.cos(opening)) / math.sin(opening))

    def _box(self, fill: str, spans: dict[int, Span]) -> None:
        """Add a box that fills the domain along any axis that `spans` leaves out."""
        placed = []
        for axis, part in enumerate(self.parts):
            low, high = spans.get(axis, self._domain(axis))
            sign = 1 if part.element == "roof" or part.interior else -1
            placed.append((sign * low, sign * high))
        self._drawing.box(fill, placed)

    def _inward_of(self, depths: dict[int, float]) -> Iterator[dict[int, Span]]:
        """Boxes that together hold all that is further in than these depths."""
        spans = {axis: (self._domain(axis)[0], depth) for axis, depth in depths.items()}
        if self.angle > 180 and 0 in spans and 1 in spans:
            for dropped in (0, 1):
                yield {axis: span for axis, span in spans.items() if axis != dropped}
        else:
            yield spans

    def _rank(self, axis: int, index: int) -> Rank:
        part = self.parts[axis]
        tie_break = axis + 1
        if part.element != "wall" and self._joint(0, axis).options.through != "wall":
            tie_break = 0
        flipped = self._reflex(axis) and len(self.parts) == 2 and self.parts[1].element != "wall"
        return part.rank(index, -tie_break if flipped else tie_break)

    def _stop(self, axis: int, index: int, other: int) -> float:
        """The depth in envelope part `other` at which a layer of part `axis` ends."""
        part, host = self.parts[axis], self.parts[other]
        if not part.interior:
            rank = self._rank(axis, index)
            layers = enumerate(host.layers)
            return sum(layer.thickness for i, layer in layers if self._rank(other, i) > rank)
        if index != part.core_index or self._joint(axis, other).options.decoupled:
            return 0.0
        inner_face, outer_face = host.depths(host.core_index)
        return outer_face if self._runs_through(axis, other) else inner_face

    def _runs_through(self, interior: int, host: int) -> bool:
        options = self._joint(interior, host).options
        if self.parts[interior].element == "wall":
            return options.through == "partition" and not options.decoupled
        return options.through != "wall" and not options.decoupled

    def _alongside(self, axis: int, index: int, others: list[int]) -> dict[int, Span]:
        """How far a layer runs along other axes, where it lines a junction."""
        spans = {}
        for other in others:
            if not self.parts[other].interior:
                low, high = self._domain(other)
                stop = self._stop(axis, index, other)
                spans[other] = (stop, high) if self._reflex(other) else (low, stop)
        return spans

    def _envelope_layers(self, axis: int) -> None:
        part = self.parts[axis]
        others = [other for other in self._envelope if other != axis]
        for index, layer in enumerate(part.layers):
            if self._reflex(axis):
                regions = [self._alongside(axis, index, others)]
            else:
                regions = list(self._inward_of({o: self._stop(axis, index, o) for o in others}))
            for region in regions:
                self._box(self._drawing.fill_of(layer), {**region, axis: part.depths(index)})

    def _interior_layers(self, axis: int) -> None:
        for index, layer in enumerate(self.parts[axis].layers):
            depths = {other: self._stop(axis, index, other) for other in self._envelope}
            for region in self._inward_of(depths):
                self._box(self._drawing.fill_of(layer), {**region, axis: self._span(axis, index)})

    def _span(self, axis: int, index: int) -> Span:
        part = self.parts[axis]
        inner, outer = part.depths(index)
        shift = part.thickness / 2 if part.interior else 0.0
        return inner - shift, outer - shift

    def _members(self, axis: int, other: int) -> None:
        """The tracks, rims and end studs in the core of part `axis` where it meets `other`."""
        part, met, options = self.parts[axis], self.parts[other], self._joint(axis, other).options
        frame = part.core.frame
        if not frame or not options.tracks:
            return
        if not (stud := frame.stud):
            raise InputError(
                f"the construction '{part.name}' cannot be drawn: its frame has no profile. "
                "Give one, or give the junction as a number or a detail file."
            )
        low, high = self._span(other, met.core_index)
        if not met.interior:
            outward = self._reflex(axis) and self._reflex(other)
            ends = [(self._stop(axis, part.core_index, other), 1 if outward else -1)]
        elif self._runs_through(other, axis):
            ends = [(low, -1), (high, 1)]
        elif met.element == part.element == "wall" and not options.decoupled:
            ends = [((low + high - stud.flange) / 2, 1)]
        else:
            ends = []
        third = [a for a in self._axes if a not in (axis, other)]
        along = self._alongside(axis, part.core_index, third)
        face = self._span(axis, part.core_index)[1]
        for web, direction in ends:
            for near, far, first, last in stud.channel(lipped=False):
                across = web + direction * first, web + direction * last
                spans = {**along, axis: (face - far, face - near), other: across}
                self._box(self._drawing.fill_of(frame), spans)

    def _strip(self, axis: int, other: int) -> None:
        """A cover strip in or on envelope part `axis`, centred on the core of `other`."""
        part, met, joint = self.parts[axis], self.parts[other], self._joint(axis, other)
        strip = joint.options.strip
        if not strip or part.interior or (part.element != "wall" and not met.interior):
            return
        index, start = 0, part.thickness
        if strip.layer is not None:
            names = [layer.name for layer in part.layers]
            if strip.layer not in names:
                raise unknown(f"layer of '{part.name}' for the strip", strip.layer, names)
            index = names.index(strip.layer)
            start = part.depths(index)[0]
            if strip.thickness > part.layers[index].thickness + 1e-9:
                raise InputError(
                    f"the strip is thicker than the layer '{strip.layer}' of '{part.name}'. "
                    "Make it thinner, or leave layer out to put it on the outside."
                )
        spans = self._alongside(axis, index, [a for a in self._axes if a != axis])
        low, high = spans.get(other, self._domain(other))
        centre = sum(self._span(other, met.core_index)) / 2
        spans[other] = max(low, centre - strip.width / 2), min(high, centre + strip.width / 2)
        spans[axis] = start, start + strip.thickness
        if spans[other][0] < spans[other][1]:
            self._box(self._drawing.material(strip.material, joint.strip_conductivity), spans)

    def _length(self, axis: int) -> tuple[float, float]:
        """Of the envelope along an axis, in internal and external dimensions."""
        part, (low, high) = self.parts[axis], self._domain(axis)
        if part.interior:
            return high - low, high - low
        internal = high if self._reflex(axis) else -low
        if len(self.parts) == 3 or self.parts[1].interior:
            return internal, internal + (-1 if self._reflex(axis) else 1) * part.thickness
        angle = math.radians(self.angle)
        # The face runs slanted to the axis, and its outer side starts at the mitre.
        internal /= abs(math.sin(angle))
        beyond = part.thickness + self.parts[1 - axis].thickness * math.cos(angle)
        return internal, internal + beyond / math.sin(angle)

    def _u_value(self, axis: int) -> float:
        part, drawing = self.parts[axis], self._drawing
        facing = {"wall": 0, "floor": 1, "roof": 2}[part.element]
        return 1 / (drawing.inside[facing] + resistance(part.layers) + drawing.outside[facing])

    def _flank(self) -> None:
        flank = self._drawing.flank
        if len(self.parts) == 2:
            for axis in self._envelope:
                flank(self.parts[axis].name, *self._length(1 - axis), u_value=self._u_value(axis))
            return
        for axis in self._axes:
            pair = [self.parts[other] for other in self._axes if other != axis]
            if not all(part.interior for part in pair):
                at_max = (self.parts[axis].element != "roof") != self._reflex(axis)
                cut = f"{'xyz'[axis]}_{'max' if at_max else 'min'}"
                flank(" and ".join(part.name for part in pair), *self._length(axis), cut=cut)
        for axis in self._envelope:
            others = [other for other in self._axes if other != axis]
            # Two cuts cover a surface twice; over an inner corner they leave a square bare.
            bare = all(map(self._reflex, others))
            sides = [
                (self._reach, self._reach + self.parts[o].thickness) if bare else self._length(o)
                for o in others
            ]
            areas = (sides[0][i] * sides[1][i] for i in (0, 1))
            flank(self.parts[axis].name, *areas, u_value=self._u_value(axis), overlap=not bare)
