"""A plain wall, which tests of details add to."""

AIRS = {
    "inside": {"temperature": 20, "surface_resistance": 0.13},
    "outside": {"temperature": 0, "surface_resistance": 0.04},
}
MATERIALS = {
    "brick": {"conductivity": 0.4, "density": 1500, "specific_heat": 1000},
    "wool": {"conductivity": 0.04, "density": 30, "specific_heat": 1000},
    "steel": {"conductivity": 50},
}
WALL_U = 1 / (0.04 + 0.1 / 0.04 + 0.2 / 0.4 + 0.13)


def wall(*extra, height=1, **tables):
    spans = (("outside", -0.1, 0), ("wool", 0, 0.1), ("brick", 0.1, 0.3), ("inside", 0.3, 0.4))
    shapes = [{"fill": fill, "box": [[a, 0], [b, height]]} for fill, a, b in spans]
    return {"materials": MATERIALS, "environments": AIRS, "shapes": [*shapes, *extra], **tables}
