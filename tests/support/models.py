"""Small IDF models of our own making, and a reader that shares no code with envsim's."""

import re

import numpy as np

BRIDGES = {
    "psi": {
        "corner": 0.1,
        "wall_roof": 0.3,
        "wall_ground": 0.4,
        "wall_floor": 0.2,
        "partition": 0.05,
        "jamb": 0.04,
    },
    "chi": {"corner": 0.02},
}

_HEAD = """Version, {version};
Building, test, {north}, Suburbs, 0.04, 0.4, FullExterior, 25, 6;
Timestep, 4;
RunPeriod, year, 1, 1, , 12, 31;
Site:GroundTemperature:BuildingSurface, 18, 18, 18, 18, 18, 18, 18, 18, 18, 18, 18, 18;
GlobalGeometryRules, {rules};
Material, Block, Rough, 0.1, 1.0, 1500, 1000;   ! a comment; with marks, in it
Material, Wool, Rough, 0.1, 0.04, 30, 1000;
Material:NoMass, Batt, Rough, 2.5;
Material:AirGap, Gap, 0.18;
WindowMaterial:SimpleGlazingSystem, Glass, 1.4, 0.6;
Construction, Shell, Wool, Block;
Construction, Shell Back, Block, Wool;
Construction, Light, Block, Gap, Batt, Block;
Construction, Double, Glass;
Schedule:Constant, Heat, , 20;
Schedule:Constant, Cool, , 26;
Schedule:Constant, Dual, , 4;
ThermostatSetpoint:DualSetpoint, Points, Heat, Cool;
"""
_HEATING = """ZoneControl:Thermostat, {0} stat, {0}, Dual, ThermostatSetpoint:DualSetpoint, Points;
ZoneHVAC:IdealLoadsAirSystem, {0} loads, , {0} in;
ZoneHVAC:EquipmentList, {0} list, SequentialLoad, ZoneHVAC:IdealLoadsAirSystem, {0} loads, 1, 1;
ZoneHVAC:EquipmentConnections, {0}, {0} list, {0} in, , {0} air, {0} out;
"""


def head(version="25.2", rules="UpperLeftCorner, Counterclockwise, Relative", north=0):
    return _HEAD.format(version=version, rules=rules, north=north)


def zone(name, *, heated=True, origin=(0, 0, 0), turn=0, multiplier=1):
    text = f"Zone, {name}, {turn}, {', '.join(map(str, origin))}, 1, {multiplier};\n"
    return text + _HEATING.format(name) * heated


def box_faces(x=(0, 8), y=(0, 6), z=(0, 2.7)):
    """Anticlockwise from outside, upper left corner first."""
    plan = [(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])]
    faces = {
        side: [(*a, z[1]), (*a, z[0]), (*b, z[0]), (*b, z[1])]
        for side, a, b in zip(
            ("south", "east", "north", "west"), plan, plan[1:] + plan[:1], strict=True
        )
    }
    return faces | {"roof": [(*p, z[1]) for p in plan], "floor": [(*p, z[0]) for p in plan[::-1]]}


def box(name, faces=None, *, behind=None, construction="Shell", space=True, reverse=False):
    """`behind` gives some sides a boundary, what lies behind them, and their construction."""
    text = ""
    for side, corners in (faces or box_faces()).items():
        kind = side if side in ("roof", "floor") else "wall"
        usual = "Ground" if side == "floor" else "Outdoors", "", construction
        boundary, other, layers = (behind or {}).get(side, usual)
        exposed = "SunExposed, WindExposed" if boundary == "Outdoors" else "NoSun, NoWind"
        numbers = ", ".join(str(v) for corner in corners[:: -1 if reverse else 1] for v in corner)
        text += (
            f"BuildingSurface:Detailed, {name} {side}, {kind}, {layers}, {name}, {', ' * space}"
            f"{boundary}, {other}, {exposed}, , {len(corners)},\n  {numbers};\n"
        )
    return text


def room(version="25.2"):
    has_space = tuple(map(int, version.split(".")[:2])) >= (9, 6)
    return head(version) + zone("Room") + box("Room", space=has_space)


def objects(content):
    text = re.sub(r"!.*", "", content.decode("latin-1").lstrip("ï»¿"))
    return [[cell.strip().upper() for cell in chunk.split(",")] for chunk in text.split(";")]


def total_ua(content, between_storeys=0.10):
    """ΣU·A [W/K] of detailed surfaces by ISO 6946, less openings and frames, each wall once.

    `between_storeys` is the surface resistance of floors between zones, by default for heat rising.
    """
    found = objects(content)
    for one in found:
        if one[0] in ("WALL:DETAILED", "ROOFCEILING:DETAILED", "FLOOR:DETAILED"):
            one[:2] = "BUILDINGSURFACE:DETAILED", one[1], one[0].partition(":")[0]

    def named(*kinds):
        return {one[1]: one for one in found if one[0] in kinds}

    def corners(cells):
        numbers = [float(cell) for cell in cells if cell]
        return np.reshape(numbers, (-1, 3))

    def area(points):
        return np.linalg.norm(np.cross(points, np.roll(points, -1, axis=0)).sum(axis=0)) / 2

    version = tuple(map(int, next(iter(named("VERSION"))).split(".")[:2]))
    resistance = {n: float(m[3]) / float(m[4]) for n, m in named("MATERIAL").items()}
    resistance |= {n: float(m[3]) for n, m in named("MATERIAL:NOMASS").items()}
    resistance |= {n: float(m[2]) for n, m in named("MATERIAL:AIRGAP").items()}
    copies = {n: float(z[7] or 1) if len(z) > 7 else 1 for n, z in named("ZONE").items()}
    for group in named("ZONEGROUP").values():
        for name in named("ZONELIST")[group[2]][2:]:
            copies[name] *= float(group[3])
    holes = {}
    for window in named("FENESTRATIONSURFACE:DETAILED").values():
        frame, multiplier, _, *cells = window[8 if version < (9, 0) else 7 :]
        points = corners(cells)
        width = float(named("WINDOWPROPERTY:FRAMEANDDIVIDER")[frame][2] or 0) if frame else 0
        around = np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1).sum()
        size = area(points) + width * (around + 4 * width)
        holes[window[4]] = holes.get(window[4], 0) + float(multiplier or 1) * size
    total = 0.0
    for name, surface in named("BUILDINGSURFACE:DETAILED").items():
        kind, construction, owner = surface[2:5]
        boundary, _, _, _, _, _, *cells = surface[6 if version >= (9, 6) else 5 :]
        layers = named("CONSTRUCTION").get(construction, [])[2:]
        if not layers:
            continue
        inside = {"WALL": 0.13, "FLOOR": 0.17}.get(kind, 0.10)
        if boundary in ("SURFACE", "ZONE"):
            inside = 0.13 if kind == "WALL" else between_storeys
        outside = {"OUTDOORS": 0.04, "SURFACE": inside, "ZONE": inside}.get(boundary, 0.0)
        u = 1 / (inside + outside + sum(resistance[layer] for layer in layers if layer))
        share = 0.5 if boundary == "SURFACE" else 1
        total += u * (area(corners(cells)) - holes.get(name, 0)) * copies[owner] * share
    return total
