"""The solution on one mesh, and how far it can be from the true one.

Every mesh is solved twice, once for temperatures and once for flows. The first gives a heat flow
that is too high and the second one that is too low, so the true one lies between them however poor
the mesh is. The gap between the two also shows whether a finer mesh is finer where it matters.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from envsim.conduction.model import Floats, Integers, Model, Point, place
from envsim.conduction.system import System, UnitFields
from envsim.errors import InputError

MOST_REFINEMENTS = 40
# A gap below this share of the flows is rounding.
_CLOSED = 1e-7
# With three environments or more, the bounds hold for each one's total and not for each pair. A
# pair's error is then this many times its distance from the farther bound. Assumed.
_PAIR_SAFETY = 1.5
# A pair's error is at least this share of what is certain. Assumed.
_LEAST_PAIR_SHARE = 0.1


class Mesh(Protocol):
    """What a solution needs of a grid or a triangulation."""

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
        by_name = {}
        for name, point in self.model.probes.items():
            weights = self.mesh.sample(self.unit.weights, point)
            if weights is None:
                raise InputError(
                    f"probes.{name}: {place(point)} is not in or on any solid shape. Move it."
                )
            by_name[name] = weights
        return by_name

    @cached_property
    def watched(self) -> Floats:
        """The temperatures that must settle: probes, then each surface's coldest and warmest."""
        probes = [weights @ self.model.temperatures for weights in self.probe_weights.values()]
        surfaces = [self.temperatures[contact.nodes] for contact in self.mesh.system.contacts]
        return np.array(probes + [pick(t) for t in surfaces for pick in (np.min, np.max)])

    @property
    def watched_is_fixed(self) -> NDArray[np.bool_]:
        """Which of `watched` are on a surface without resistance, and so exact on any mesh."""
        fixed = [len(contact.fixed) == len(contact.nodes) for contact in self.mesh.system.contacts]
        return np.concatenate([np.zeros(len(self.model.probes), dtype=bool), np.repeat(fixed, 2)])


@dataclass(frozen=True)
class Approximation:
    """The best estimate from the meshes so far, with bounds on its error."""

    field: Field
    # The best estimate of `UnitFields.flows`, and bounds on its error and on `watched`'s.
    flows: Floats
    flow_error: Floats
    temperature_error: Floats
    # What the best estimate was extrapolated from: best = this + weight·(this − coarser).
    coarser: Field | None = None
    weight: float = 0.0
    # Where the mesh is already very fine and still leaves the largest error.
    pinch: Point | None = None


@dataclass(frozen=True)
class Bounds:
    """`UnitFields.flows` from above and from below."""

    upper: Floats
    lower: Floats
    # Environments whose fixed temperatures meet: their gap never closes.
    unbounded: list[int]

    @classmethod
    def of(cls, field: Field, lower: Floats) -> "Bounds":
        clashing = {air for pair in field.mesh.system.clashes() for air in pair}
        return cls(field.unit.flows, lower, sorted(clashing))

    @property
    def middle(self) -> Floats:
        return (self.upper + self.lower) / 2

    @property
    def gap(self) -> float:
        """The sum of the gaps that can close, or 0 if only rounding is left of them."""
        upper, lower = (
            np.delete(np.diag(bound), self.unbounded) for bound in (self.upper, self.lower)
        )
        gap = float((upper - lower).sum())
        return gap if gap > _CLOSED * upper.sum() else 0.0

    def error_of(self, best: Floats) -> Floats:
        """How far `best` can be from the true flows."""
        gaps = np.abs(np.diag(self.upper - self.lower))
        # By the Cauchy–Schwarz inequality. With two environments it is the farther bound.
        certain = np.sqrt(np.outer(gaps, gaps)) / 2 + np.abs(best - self.middle)
        likely = _PAIR_SAFETY * np.maximum(np.abs(best - self.upper), np.abs(best - self.lower))
        least = 0.0 if self.unbounded else _LEAST_PAIR_SHARE * certain
        return np.asarray(np.clip(likely, least, certain))


def check_contacts(model: Model, mesh: Mesh) -> None:
    if (floating := mesh.system.floating).any():
        raise InputError(
            f"{model.shape_label(mesh.shape_of(int(floating.argmax())))}: this solid touches no "
            "environment, even through other solids. Join it to one, or remove it."
        )
    for name, contact in zip(model.environments, mesh.system.contacts, strict=True):
        if not len(contact.nodes):
            raise InputError(
                f"environments.{name}: touches no solid. Add a shape filled with it "
                "against the solid, or say where it is with at or along, or remove it."
            )


def solved(model: Model, mesh: Mesh, *, check: bool, is_rough: bool = False) -> Field:
    if check:
        check_contacts(model, mesh)
    return Field(model, mesh, mesh.system.solve(is_rough=is_rough))
