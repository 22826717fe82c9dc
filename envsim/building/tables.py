"""A thermal model as rows and plain data, for results folders and the terminal."""

from typing import Any

from envsim.building.faces import Face
from envsim.building.losses import Loss
from envsim.building.thermal import ThermalModel
from envsim.envelope.layers import Layers

ENVELOPE_COLUMNS = (
    *("surface", "construction", "boundary", "area_m2", "u_clear_w_per_m2k"),
    *("delta_u_studs_w_per_m2k", "delta_u_2d_w_per_m2k", "delta_u_3d_w_per_m2k"),
    *("delta_u_junctions_w_per_m2k", "u_total_w_per_m2k", "ua_w_per_k"),
)


def envelope_row(face: Face, area: float, *u_values: float | None) -> dict[str, Any]:
    """`u_values` are clear, studs, 2D, 3D, junctions and total."""
    cells = (face.name, face.construction, face.exposure, area, *u_values)
    return dict(zip(ENVELOPE_COLUMNS, (*cells, (u_values[-1] or 0) * area), strict=True))


def envelope_rows(model: ThermalModel) -> list[dict[str, Any]]:
    return [
        envelope_row(
            one.surface.face,
            one.surface.area,
            *(one.clear, one.studs, one.lines, one.points, one.junctions, one.total),
        )
        for one in model.assemblies
        if one.surface.encloses_heated_space or one.studs or one.junctions
    ]


def layer_rows(layers: Layers) -> list[dict[str, Any]]:
    return [
        {
            "layer": layer.name,
            "thickness_m": layer.thickness,
            "resistance_m2k_per_w": layer.resistance,
            "heat_capacity_j_per_m2k": layer.heat_capacity,
            "insulation": layer.insulation,
            "framed": layer.frame is not None,
        }
        for layer in layers
    ]


def portrait(
    faces: list[Face], losses: list[Loss], sections: list[tuple[Face, Layers, Layers]]
) -> dict[str, Any]:
    """What the report draws of one case: its faces, junctions, and layers before and after."""
    shown = {face.construction: (face, before, after) for face, before, after in reversed(sections)}
    return {
        "faces": [
            {
                "name": face.name,
                "vertices": face.vertices,
                "openings": [opening.vertices for opening in face.openings],
            }
            for face in faces
            if face.is_envelope
        ],
        "junctions": [
            {"kind": loss.junction.kind, "ends": loss.junction.ends, "value": loss.value}
            for loss in losses
        ],
        "sections": [
            {
                "construction": name,
                "surface": face.name,
                "before": layer_rows(before),
                "after": layer_rows(after),
            }
            for name, (face, before, after) in reversed(shown.items())
        ],
    }


def model_portrait(model: ThermalModel) -> dict[str, Any]:
    sections = [(one.surface.face, one.layers, one.folded) for one in model.envelope]
    return portrait(list(model.layout.heated_faces), model.losses, sections)
