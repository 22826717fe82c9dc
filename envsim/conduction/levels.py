"""Ever finer solutions of a model, each with an estimate of its error."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from envsim.conduction.grid import Outline, too_large
from envsim.conduction.model import Floats, Integers, Model, Point, place
from envsim.conduction.system import System, UnitFields
from envsim.conduction.volumes import Volumes
from envsim.errors import InputError

# Each grid's cells are this much smaller than the last one's.
_STEP = {2: 1.6, 3: 1.45}
_FIRST_COARSENESS = {2: 1.0, 3: 1.45}
# Second order is expected; the estimate counts on less, and on less still if less is seen.
_CAUTIOUS_ORDER, _LEAST_ORDER = 1.8, 1.0
# At a sharp corner the third order keeps up to two thirds of the second's error.
_ORDER_SAFETY = 2.0
_MARKED_SHARE = 0.75
_MOST_LEVELS = 40
# Third-order unknowns for each point of a triangulation, and their memory beside a grid's.
_UNKNOWNS_PER_POINT, _MEMORY_RATIO = 9, 4


class Mesh(Protocol):
    @property
    def system(self) -> System: ...
    def coordinates(self, nodes: Integers) -> Floats: ...
    def shape_of(self, node: int) -> int: ...
    def sample(self, values: Floats, point: Point) -> Floats | None: ...
    def triangles(self) -> tuple[Floats, Integers, Integers, Integers]: ...


@dataclass(frozen=True)
class Field:
    """The solution on one mesh."""

    model: Model
    mesh: Mesh
    unit: UnitFields

    @cached_property
    def temperatures(self) -> Floats:
        return np.asarray(self.unit.weights @ self.model.temperatures)

    @cached_property
    def probe_weights(self) -> dict[str, Floats]:
        found = {}
        for name, point in self.model.probes.items():
            weights = self.mesh.sample(self.unit.weights, point)
            if weights is None:
                raise InputError(
                    f"probes.{name}: {place(point)} is not in or on any solid shape. Move it."
                )
            found[name] = weights
        return found

    @cached_property
    def watched(self) -> Floats:
        """The temperatures that must settle: probes, then each surface's coldest and warmest."""
        probes = [weights @ self.model.temperatures for weights in self.probe_weights.values()]
        surfaces = [self.temperatures[contact.nodes] for contact in self.mesh.system.contacts]
        return np.array(probes + [pick(t) for t in surfaces for pick in (np.min, np.max)])


@dataclass(frozen=True)
class Level:
    field: Field
    # The best estimate of `UnitFields.flows`, and bounds on its error and on `watched`'s.
    flows: Floats
    flow_error: Floats
    temperature_error: Floats
    # What the best estimate was extrapolated from: best = this + weight·(this − coarser).
    coarser: Field | None = None
    weight: float = 0.0


def levels(model: Model) -> Iterator[Level]:
    if all(shape.is_rectilinear for shape in model.shapes):
        return _grid_levels(model)
    if model.repeats:
        raise InputError("repeats: needs shapes whose edges follow the axes. Use boxes.")
    return _triangle_levels(model)


def _solved(model: Model, mesh: Mesh, *, check: bool) -> Field:
    if check:
        if (node := mesh.system.floating_node()) is not None:
            raise InputError(
                f"{model.shape_label(mesh.shape_of(node))}: this solid touches no environment, "
                "even through other solids. Join it to one, or remove it."
            )
        for name, contact in zip(model.environments, mesh.system.contacts, strict=True):
            if not len(contact.nodes):
                raise InputError(
                    f"environments.{name}: touches no solid. Add a shape filled with it "
                    "against the solid, or remove it."
                )
    return Field(model, mesh, mesh.system.solve())


def _grid_levels(model: Model) -> Iterator[Level]:
    outline = Outline.of(model)
    step, coarseness = _STEP[model.dimensions], _FIRST_COARSENESS[model.dimensions]
    weight = 1 / (step**2 - 1)
    previous: Field | None = None
    flows_seen: list[Floats] = []
    temperatures_seen: list[Floats] = []
    for _ in range(_MOST_LEVELS):
        grid = outline.refined(coarseness)
        if grid is None:
            if previous is None:
                raise too_large(model)
            return
        coarseness /= step
        field = _solved(model, Volumes(model, grid, up=model.dimensions - 1), check=not previous)
        flows = field.unit.flows
        flows_seen.append(flows)
        temperatures_seen.append(field.watched)
        best = flows + weight * (flows - previous.unit.flows) if previous else flows
        errors = _remaining(flows_seen, step), _remaining(temperatures_seen, step)
        yield Level(field, best, *errors, previous, weight)
        previous = field


def _remaining(sequence: list[Floats], step: float) -> Floats:
    """How far the last of a converging sequence may still be from its limit."""
    if len(sequence) == 1:
        return np.full_like(sequence[0], np.inf)
    change = np.abs(sequence[-1] - sequence[-2])
    if len(sequence) == 2:
        return change / (step - 1)
    before = np.abs(sequence[-2] - sequence[-3])
    shrinking = before.max() / change.max() if change.max() else np.inf
    ratio = np.clip(shrinking, step**_LEAST_ORDER, step**_CAUTIOUS_ORDER)
    # Cell counts are whole numbers, so one step may by chance change little.
    return np.asarray(np.maximum(change, before / step**3) / (ratio - 1))


def _triangle_levels(model: Model) -> Iterator[Level]:
    from envsim.conduction.elements import Elements, SolidMesh
    from envsim.conduction.triangulation import Triangulation

    triangulation = Triangulation(model)
    for count in range(_MOST_LEVELS):
        if len(triangulation.points) * _UNKNOWNS_PER_POINT * _MEMORY_RATIO > model.max_unknowns:
            if not count:
                raise too_large(model)
            return
        solid = SolidMesh(triangulation)
        lower, higher = Elements(solid, 2), Elements(solid, 3)
        rough, field = _solved(model, lower, check=not count), _solved(model, higher, check=False)
        yield Level(
            field,
            field.unit.flows,
            _ORDER_SAFETY * np.abs(field.unit.flows - rough.unit.flows),
            _ORDER_SAFETY * np.abs(field.watched - rough.watched),
        )
        shortfall = sum(
            higher.energy_between(fine, lower, coarse)
            for fine, coarse in zip(field.unit.weights.T, rough.unit.weights.T, strict=True)
        )
        triangulation.refine(solid.cells[_marked(np.asarray(shortfall))])


def _marked(shortfall: Floats) -> Integers:
    """The worst triangles: most of the error, and at least a tenth of them."""
    order = np.argsort(-shortfall)
    count = np.searchsorted(np.cumsum(shortfall[order]), _MARKED_SHARE * shortfall.sum()) + 1
    return order[: max(int(count), len(order) // 10)]
