"""Seeded random details of the kinds that engineers draw, as the tables of a detail file."""

import math
import random
from dataclasses import dataclass, field

_INSULATION = (0.005, 0.022, 0.035, 0.04)
_BUILDING = (0.13, 0.21, 0.45, 0.8, 1.4, 2.3)
_METAL = (17, 50, 160)
_AIR = 0.1


@dataclass
class Sketch:
    """A detail being drawn. Sizes are whole millimetres, but for the thickness of sheets."""

    chance: random.Random
    materials: dict = field(default_factory=dict)
    environments: dict = field(default_factory=dict)
    shapes: list = field(default_factory=list)
    probes: dict = field(default_factory=dict)

    def size(self, least, most):
        return round(math.exp(self.chance.uniform(math.log(least), math.log(most))), 3)

    def sheet(self):
        return self.chance.choice((0.0005, 0.0006, 0.001, 0.0015, 0.003))

    def material(self, conductivities):
        conductivity = self.chance.choice(conductivities)
        name = f"λ {conductivity}"
        self.materials[name] = {"conductivity": conductivity}
        return name

    def air(self, name, temperature, resistances):
        resistance = self.chance.choice(resistances)
        self.environments[name] = {"temperature": temperature, "surface_resistance": resistance}

    def usual_airs(self):
        self.air("inside", 20, (0.13, 0.13, 0.1, 0.17, 0.25, 0))
        self.air("outside", -5, (0.04, 0.04, 0.04, 0.13, 0))

    def box(self, fill, *spans):
        self.shapes.append({"fill": fill, "box": [list(end) for end in zip(*spans, strict=True)]})

    def layers(self):
        """Two to four layers from 0 outside, as (material, from, to), one of them insulation."""
        kinds = [_INSULATION, *[_BUILDING] * self.chance.randint(1, 3)]
        self.chance.shuffle(kinds)
        layers, depth = [], 0
        for kind in kinds:
            end = depth + self.size(0.04 if kind is _INSULATION else 0.012, 0.25)
            layers.append((self.material(kind), depth, end))
            depth = end
        return layers

    def wall(self, *spans):
        """A layered wall across x with air on both sides. Returns its layers and thickness."""
        layers = self.layers()
        thickness = layers[-1][2]
        self.box("outside", (-2, 0), *spans)
        self.box("inside", (thickness, thickness + 2), *spans)
        for fill, start, end in layers:
            self.box(fill, (start, end), *spans)
        return layers, thickness

    def tables(self):
        return {key: value for key, value in vars(self).items() if key != "chance"}


def thin_sheets(sketch):
    """A wall with a steel channel in one layer, and often a flashing through several."""
    sketch.usual_airs()
    height = sketch.size(0.3, 3)
    layers, thickness = sketch.wall((0, height))
    _, start, end = sketch.chance.choice(layers)
    metal, sheet, web = sketch.material(_METAL), sketch.sheet(), sketch.size(0.05, height / 2)
    flange = web + sketch.size(0.02, 0.08)
    sketch.box(metal, (start, end), (web, web + sheet))
    sketch.box(metal, (start, start + sheet), (web, flange))
    sketch.box(metal, (end - sheet, end), (web, flange))
    if sketch.chance.random() < 0.5:
        reach = (-sketch.chance.choice((0, 0.04)), sketch.size(0.02, thickness))
        sketch.box(metal, reach, (0.9 * height, 0.9 * height + sketch.sheet()))
    sketch.probes["web"] = [(start + end) / 2, web]


def fin(sketch):
    """A bar whose two environments end part-way along its faces."""
    sketch.usual_airs()
    metal = sketch.chance.random() < 0.3
    length, thickness = sketch.size(0.2, 3), sketch.size(*((0.002, 0.02) if metal else (0.03, 0.4)))
    sketch.box(sketch.material(_METAL if metal else _BUILDING), (0, length), (0, thickness))
    for face in ((-_AIR, 0), (thickness, thickness + _AIR))[: sketch.chance.randint(1, 2)]:
        sketch.box("outside", (0, sketch.size(0.1 * length, 0.48 * length)), face)
        sketch.box("inside", (length - sketch.size(0.1 * length, 0.48 * length), length), face)
    sketch.probes["middle"] = [length / 2, thickness / 2]


def floor_through_wall(sketch):
    """A slab that enters a wall or passes through it, often with a cooler room below."""
    sketch.usual_airs()
    height, depth = sketch.size(0.8, 1.5), sketch.size(0.12, 0.3)
    layers, thickness = sketch.wall((-height, height))
    if sketch.chance.random() < 0.5:
        sketch.air("cellar", 8, (0.13, 0.17))
        sketch.box("cellar", (thickness, thickness + 2), (-height, 0))
    tip = sketch.chance.choice((-sketch.size(0.3, 1.8), 0, sketch.chance.choice(layers)[1]))
    sketch.box(sketch.material(_BUILDING), (tip, thickness + 1), (0, depth))
    if sketch.chance.random() < 0.5:
        sketch.box(sketch.material(_INSULATION), (0, sketch.size(0.02, thickness)), (0, depth))
    sketch.probes["bearing"] = [thickness, depth]


def touching_airs(sketch):
    """Two environments that meet on a face or at a corner of a block."""
    sketch.air("inside", 20, (0.13, 0.25, 0.04))
    sketch.air("outside", -5, (0.04, 0.13, 0))
    width, height = sketch.size(0.1, 2), sketch.size(0.05, 1)
    meeting = sketch.chance.choice((0, sketch.size(0.1 * width, 0.9 * width)))
    sketch.box("outside", (-_AIR, meeting), (0, height + _AIR))
    sketch.box("inside", (meeting, width), (height, height + _AIR))
    sketch.box(sketch.material(_BUILDING + _INSULATION), (0, width), (0, height))
    if sketch.chance.random() < 0.5:
        sketch.box(sketch.material(_BUILDING), (0, width), (0, sketch.size(0.01, 0.8 * height)))
    sketch.probes["middle"] = [width / 2, height / 2]


def soil(sketch):
    """A floor on a large block of soil, behind an adiabatic strip or a wall on a footing."""
    sketch.usual_airs()
    half, wall, far = sketch.size(2, 12), sketch.size(0.15, 0.5), sketch.size(5, 30)
    sketch.box("inside", (-half, 0), (0, 1))
    sketch.box("outside", (wall, far), (0, 1))
    sketch.box(sketch.material((1.5, 2.0, 3.5)), (-half, far), (-far, 0))
    if sketch.chance.random() < 0.5:
        sketch.air("deep", 10, (0,))
        sketch.box("deep", (-half, far), (-far - 1, -far))
    if sketch.chance.random() < 0.7:
        depth, board = sketch.size(0.4, 1.5), sketch.size(0.03, 0.14)
        sketch.box(sketch.material(_BUILDING), (0, wall), (-depth, 1))
        sketch.box(sketch.material(_INSULATION), (wall - board, wall), (-depth / 2, 1))
        sketch.box(sketch.material(_INSULATION), (-half, 0), (-0.1 - board, -0.1))
    sketch.probes["under the wall"] = [wall / 2, -0.3]


def sloping(sketch):
    """A layered wall crossed at a slant by a rib or a sheet."""
    sketch.usual_airs()
    height = sketch.size(1.5, 3)
    _, thickness = sketch.wall((0, height))
    metal, rise = sketch.chance.random() < 0.5, sketch.chance.uniform(0.1, 0.6)
    width = 2 * sketch.sheet() if metal else sketch.size(0.04, 0.3)
    ends = [[0, 0.4], [thickness, 0.4 + rise], [thickness, 0.4 + rise + width], [0, 0.4 + width]]
    sketch.shapes.append({"fill": sketch.material(_METAL if metal else _BUILDING), "polygon": ends})
    sketch.probes["rib"] = [thickness / 2, 0.4 + (rise + width) / 2]


def anchor(sketch):
    """A quarter of a bar or a plate that pierces some layers of a wall."""
    sketch.usual_airs()
    side = sketch.size(0.15, 0.6)
    layers, thickness = sketch.wall((0, side), (0, side))
    start = sketch.chance.choice((-0.05, 0, layers[1][1] / 2))
    across = sketch.chance.choice((sketch.sheet(), sketch.size(0.003, 0.03)))
    reach = (start, sketch.size(0.8 * thickness, thickness))
    sketch.box(sketch.material(_METAL), reach, (0, across), (0, sketch.size(0.003, 0.06)))


def room_corner(sketch):
    """Two walls and a roof, with the insulation outside or inside."""
    sketch.usual_airs()
    kinds = sketch.chance.sample((_INSULATION, _BUILDING), 2)
    sketch.box("outside", *[(-_AIR, 1.2)] * 3)
    depth = 0
    for kind in kinds:
        sketch.box(sketch.material(kind), *[(depth, 1.2)] * 3)
        depth += sketch.size(0.05, 0.25)
    sketch.box("inside", *[(depth, 1.2)] * 3)


def ground_slab(sketch, strip):
    """A quarter of a slab on soil, with an adiabatic strip of that width around it."""
    width, length, far = sketch.size(2, 8), sketch.size(2, 8), sketch.size(4, 15)
    x, y = (0, width + far), (0, length + far)
    sketch.box(sketch.material((1.5, 2.0, 3.5)), x, y, (-far, 0))
    sketch.box("inside", (0, width), (0, length), (0, 1))
    sketch.box("outside", (width + strip, x[1]), y, (0, 1))
    sketch.box("outside", x, (length + strip, y[1]), (0, 1))


def slab_with_strip(sketch):
    sketch.usual_airs()
    ground_slab(sketch, sketch.size(0.15, 0.5))


def slab_with_equal_films(sketch):
    """This one has a series solution."""
    resistance = (sketch.chance.choice((0.1, 0.17, 0.5, 2)),)
    sketch.air("inside", 20, resistance)
    sketch.air("outside", -5, resistance)
    ground_slab(sketch, 0)


def turned(detail, degrees):
    """The same 2D detail at an angle, which is then solved on triangles."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def turn(x, y):
        return [x * cos - y * sin, x * sin + y * cos]

    def corners(shape):
        if "polygon" in shape:
            return shape["polygon"]
        (left, bottom), (right, top) = shape["box"]
        return (left, bottom), (right, bottom), (right, top), (left, top)

    shapes = [
        {"fill": shape["fill"], "polygon": [turn(*corner) for corner in corners(shape)]}
        for shape in detail["shapes"]
    ]
    probes = {name: turn(*point) for name, point in detail.get("probes", {}).items()}
    return detail | {"shapes": shapes, "probes": probes}


def extruded(detail, depth):
    """The same 2D detail of boxes in 3D."""
    shapes = [
        {"fill": shape["fill"], "box": [[*shape["box"][0], 0], [*shape["box"][1], depth]]}
        for shape in detail["shapes"]
    ]
    probes = {name: [*point, depth / 2] for name, point in detail.get("probes", {}).items()}
    return detail | {"shapes": shapes, "probes": probes}
