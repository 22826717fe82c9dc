"""What an injection did, as rows and totals."""

from typing import Any

from envsim.building.faces import polygon_area
from envsim.building.tables import envelope_row, portrait
from envsim.energyplus.injection import Derated, Injected, Injector
from envsim.envelope.resistances import films


def surface_rows(injected: Injected) -> list[dict[str, Any]]:
    return [
        {
            "surface": one.surface.face.name,
            "construction": one.surface.face.construction,
            "new_construction": one.construction,
            "area_m2": one.area,
            "u_before_w_per_m2k": one.u_value(one.before),
            "u_after_w_per_m2k": one.u_value(one.after),
            "added_w_per_k": sum(one.sources.values()),
            "sources_w_per_k": one.sources,
        }
        for one in injected.surfaces
    ]


def envelope_rows(injected: Injected) -> list[dict[str, Any]]:
    return [_envelope_row(one) for one in injected.surfaces if one.area > 0]


def _envelope_row(one: Derated) -> dict[str, Any]:
    studs = one.sources.get("delta_u", 0.0) / one.area
    points = sum(loss for kind, loss in one.sources.items() if kind.startswith("point ")) / one.area
    junctions = sum(loss for kind, loss in one.sources.items() if kind != "delta_u") / one.area
    parts = studs, junctions - points, points, junctions
    clear, total = one.u_value(one.before), one.u_value(one.after)
    return envelope_row(one.surface.face, one.area, clear, *parts, total)


def floor_area(injector: Injector) -> float | None:
    """Of the heated zones that the model counts as floor area [m²]."""
    zones = injector.zones
    counted = {
        key
        for key in zones.heated - zones.plenums
        if zones.zones[key].text("part_of_total_floor_area").lower() != "no"
    }
    floors = [face for face in injector.faces if face.element == "floor" and face.zone in counted]
    return sum(face.gross_area * face.multiplier for face in floors) or None


def transmission(injector: Injector, injected: Injected) -> float | None:
    """ΣU·A of the envelope, air to air [W/K]; None if some part's U is not known."""
    terms: list[tuple[float | None, float]] = []
    for one in injected.surfaces:
        face = one.surface.face
        if one.surface.heated and face.exposure != "interior":
            terms.append((one.u_value(one.after, films(face.element, face.exposure)), one.area))
            terms += [
                (
                    injector.constructions.opening_u(opening.construction),
                    polygon_area(opening.vertices) * opening.multiplier * face.multiplier,
                )
                for opening in face.openings
            ]
    if any(u_value is None for u_value, _ in terms):
        return None
    return sum((u_value or 0.0) * area for u_value, area in terms)


def injection_portrait(injector: Injector, injected: Injected) -> dict[str, Any]:
    largest = sorted((one for one in injected.surfaces if one.before), key=lambda one: -one.area)
    sections = [(one.surface.face, one.before, one.after) for one in largest]
    return portrait(injector.faces, injected.losses, sections)
