"""Checks on a model's shapes, and which shape lies at a point."""

from collections.abc import Iterable

import numpy as np
import shapely

from envsim.conduction.model import HAIRLINE, SNAP, Floats, Integers, Model, Point, Shape, place
from envsim.errors import InputError, located, unknown


def outline(shape: Shape) -> shapely.Polygon:
    return shapely.Polygon(shape.rings[0], shape.rings[1:])


def shape_at(model: Model, points: Floats) -> Integers:
    """The index of the last shape that covers each point, or -1."""
    found = np.full(len(points), -1)
    for index, shape in enumerate(model.shapes):
        if shape.box:
            low, high = shape.box
            covered = ((points >= low) & (points <= high)).all(axis=1)
        else:
            covered = shapely.intersects_xy(outline(shape), points[:, 0], points[:, 1])
        found[covered] = index
    return found


def check_shapes(model: Model) -> None:
    if both := set(model.solids) & set(model.environments):
        raise InputError(f"'{min(both)}' is both a material and an environment. Rename one.")
    if not any(shape.fill in model.solids for shape in model.shapes):
        _check_each(model)
        raise InputError("shapes: none is filled with a material. Add one.")
    _check_each(model)
    for name, point in model.probes.items():
        if len(point) != model.dimensions:
            raise InputError(f"probes.{name}: give {model.dimensions} coordinates, as the shapes.")


def _check_each(model: Model) -> None:
    for index, shape in enumerate(model.shapes):
        with located(model.shape_label(index)):
            if shape.fill not in model.fills:
                raise unknown("fill", shape.fill, model.fills)
            if {len(point) for point in shape.points} != {model.dimensions}:
                raise InputError(
                    f"mixes 2D and 3D: the first shape has {model.dimensions} coordinates a "
                    "point. Give every point as many."
                )
            if shape.box:
                if np.any(np.subtract(shape.box[1], shape.box[0]) <= 2 * SNAP):
                    raise InputError("the box is flat. Give two opposite corners.")
            elif model.dimensions == 3:
                raise InputError("polygons are 2D only. Build a 3D detail from boxes.")
            elif min(map(len, shape.rings)) < 3:
                raise InputError("a polygon needs at least three points. Add some.")
            elif not (polygon := outline(shape)).is_valid:
                raise InputError(
                    f"the polygon crosses itself or its holes ({shapely.is_valid_reason(polygon)})."
                    " List its points in order around it, with each hole inside."
                )


def hairline_error(model: Model, neighbours: Iterable[int], where: Point | Floats) -> InputError:
    names = " and ".join(model.shape_label(index) for index in sorted(set(neighbours)))
    return InputError(
        f"{names}: a hairline gap, under {HAIRLINE * 1000:.0f} mm, lies between them near "
        f"{place(where)}. Give the same coordinates where shapes touch, or fill the gap."
    )


def check_polygon_gaps(model: Model, regions: list[shapely.Geometry]) -> None:
    """Refuse slivers of air between solids, and of void between a solid and anything."""
    solid = [i for i, shape in enumerate(model.shapes) if shape.fill in model.solids]
    solids = shapely.union_all([regions[index] for index in solid])
    for body in (solids, shapely.union_all(regions)):
        grown = body.buffer(HAIRLINE / 2, join_style="mitre", mitre_limit=1e3)
        closed = grown.buffer(-HAIRLINE / 2, join_style="mitre", mitre_limit=1e3)
        for sliver in shapely.get_parts(closed.difference(body.buffer(SNAP / 10))):
            if sliver.length < 10 * HAIRLINE or sliver.distance(solids) > SNAP:
                continue
            # Only shapes along the sliver count, not those that merely close its ends.
            around = sliver.buffer(SNAP)
            beside = [
                index
                for index, region in enumerate(regions)
                if not region.is_empty
                and region.boundary.intersection(around).length > 2 * HAIRLINE
                and (body is not solids or index in solid)
            ]
            if beside:
                raise hairline_error(model, beside, sliver.representative_point().coords[0])


def visible_regions(model: Model) -> list[shapely.Geometry]:
    """What is left of each 2D shape under the later ones, with near points made one."""
    polygons = [outline(shape) for shape in model.shapes]
    points = np.unique(shapely.get_coordinates(polygons), axis=0)
    near = shapely.STRtree(shapely.points(points)).query(shapely.points(points), "dwithin", SNAP)
    first = np.arange(len(points))
    np.minimum.at(first, near[0], near[1])
    anchors = shapely.multipoints(points[np.unique(first)])
    regions: list[shapely.Geometry] = []
    covered = shapely.Polygon()
    for polygon in reversed(polygons):
        snapped = shapely.make_valid(shapely.snap(polygon, anchors, 1.01 * SNAP))
        regions.append(snapped.difference(covered))
        covered = covered.union(snapped)
    return regions[::-1]
