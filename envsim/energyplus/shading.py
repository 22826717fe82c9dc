"""A building's fixed shades as engine objects."""

import math

from envsim.building.file import BuildingFile
from envsim.energyplus.writer import Writer, safe_name


def write_shades(writer: Writer, file: BuildingFile) -> None:
    """Among the shared objects, so that only cases with the same shades run in one pack.

    The engine lets a shade fall on every zone of a model, whatever surface it is attached to.
    """
    turn = math.radians(file.spec.geometry.orientation)
    cosine, sine = math.cos(turn), math.sin(turn)
    for number, shade in enumerate(file.layout.shades, 1):
        added = writer.model.newidfobject(
            "SHADING:BUILDING:DETAILED",
            Name=f"shade {number}: {safe_name(shade.name)}",
            Number_of_Vertices=len(shade.vertices),
        )
        turned = ((x * cosine + y * sine, y * cosine - x * sine, z) for x, y, z in shade.vertices)
        first = added.objls.index("Vertex_1_Xcoordinate")
        added.obj[first:] = [round(value, 7) for vertex in turned for value in vertex]
