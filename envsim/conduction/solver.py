"""Solving a model to its tolerance, and reading results off the solution."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from envsim.conduction.approximation import Approximation, Field, check_contacts, solved
from envsim.conduction.grid import Grid, Outline
from envsim.conduction.grid_refinement import grids, on_grids
from envsim.conduction.model import Floats, Model, Point
from envsim.conduction.shapes import check_shapes
from envsim.conduction.volumes import Volumes
from envsim.errors import InputError

# A coupling this small beside all those of its two environments need not settle in its own right.
# Assumed.
_NEGLIGIBLE = 0.05
# A coupling below this is rounding [W/K, or W/(m·K) in 2D].
NO_FLOW = 1e-9
# The relative change at which periodic flows have settled. Assumed.
_PERIODIC_TOLERANCE = 0.01
# In 3D a further grid takes too long, so an extrapolation by up to this share is trusted; assumed.
_MOST_EXTRAPOLATED = 0.05
# A wave that arrives weaker than this has died out [W/(m·K)]. Assumed.
_FADED = 1e-5
_NEEDS_BOXES = "this needs shapes whose edges follow the axes. Use boxes."


@dataclass(frozen=True)
class SurfacePoint:
    temperature: float
    point: Point


@dataclass(frozen=True)
class Solution:
    """A solved model. Flows are in W, or W/m in 2D, and NaN where they are unbounded."""

    model: Model
    best: Approximation

    @property
    def field(self) -> Field:
        return self.best.field

    @property
    def unbounded(self) -> list[tuple[str, str]]:
        """Pairs of environments whose fixed surface temperatures meet at a point."""
        names = list(self.model.environments)
        return [(names[i], names[j]) for i, j in self.field.mesh.system.clashes()]

    @property
    def couplings(self) -> Floats:
        """Coupling coefficients L between environments [W/K, or W/(m·K) in 2D]."""
        couplings = -(self.best.flows + self.best.flows.T) / 2
        np.fill_diagonal(couplings, 0)
        for i, j in self.field.mesh.system.clashes():
            couplings[i, j] = couplings[j, i] = np.nan
        return couplings

    @property
    def heat_flows(self) -> dict[str, float]:
        """The heat flow into the solid from each environment."""
        temperatures = self.model.temperatures
        differences = temperatures[:, None] - temperatures
        flows = np.where(differences, self.couplings * differences, 0).sum(axis=1)
        return dict(zip(self.model.environments, flows.tolist(), strict=True))

    @property
    def imbalance(self) -> float:
        """The sum of the flows through all surfaces, as a share of the largest."""
        flows = self.field.unit.flows
        return float(np.abs(flows.sum(axis=0)).max() / (np.abs(flows).max() or 1))

    @property
    def flow_error(self) -> float:
        """Estimated relative error of the least settled bounded coupling."""
        couplings = np.abs(self.couplings)
        between = np.isfinite(couplings) & ~np.eye(len(couplings), dtype=bool)
        totals = np.nansum(couplings, axis=1)
        scale = np.maximum(couplings, _NEGLIGIBLE * np.minimum.outer(totals, totals))
        between &= scale > NO_FLOW
        return float((self.best.flow_error[between] / scale[between]).max(initial=0.0))

    @property
    def temperature_error(self) -> float:
        """Estimated error of the probes and extreme surface temperatures [K]."""
        errors = self.best.temperature_error
        # Where fixed temperatures meet, the extremes are the mesh's and not the section's.
        errors = errors[: len(self.model.probes)] if self.unbounded else errors
        return float(errors.max(initial=0.0))

    @property
    def flows_settled(self) -> bool:
        return self.flow_error <= self.model.tolerance

    @property
    def temperatures_settled(self) -> bool:
        return self.temperature_error <= self.model.temperature_tolerance

    @property
    def is_stopped_by_rounding(self) -> bool:
        """Whether an unsettled solution's triangles ended far short of the limit of size."""
        far_short = 16 * self.field.mesh.system.unknowns < self.model.max_unknowns
        return far_short and not self.model.is_rectilinear

    @property
    def point_contact(self) -> Point | None:
        """A place that no mesh resolves, if there is one."""
        if self.model.is_rectilinear:
            return Outline.of(self.model).point_contact
        return self.best.pinch

    @property
    def probes(self) -> dict[str, float]:
        weights = self.field.probe_weights
        return {name: float(weights[name] @ self.model.temperatures) for name in weights}

    def surface_extremes(self, environment: str) -> tuple[SurfacePoint, SurfacePoint]:
        """The coldest and the warmest point of the surface that an environment touches."""
        system = self.field.mesh.system
        nodes = system.contacts[list(self.model.environments).index(environment)].nodes
        shares = system.fixed_shares[nodes]
        unshared = nodes[~((shares > 0) & (shares < 1)).any(axis=1)]
        nodes = unshared if len(unshared) else nodes
        temperatures = self.field.temperatures
        ends = nodes[[temperatures[nodes].argmin(), temperatures[nodes].argmax()]]
        coldest, warmest = (
            SurfacePoint(float(temperatures[node]), tuple(point))
            for node, point in zip(ends, self.field.mesh.coordinates(ends).tolist(), strict=True)
        )
        return coldest, warmest

    def cut_couplings(self, axis: int, side: int) -> Floats:
        """Couplings of a cut end (side 0 or -1) as if it ran on for ever, per length or area.

        They are solved on the same grids as the whole, so that most of the error cancels in χ.
        """
        flows = _cut_flows(self.field, axis, side)
        # The cut of a section is a row of layers, which any grid solves exactly.
        if self.best.coarser and self.model.dimensions == 3:
            flows += self.best.weight * (flows - _cut_flows(self.best.coarser, axis, side))
        return -flows


def solve(model: Model) -> Solution:
    """Refine until the solution settles, or until `max_unknowns` forbids a finer mesh."""
    for solution in solutions(model):
        if solution.flows_settled and solution.temperatures_settled:
            break
    return solution


def solutions(model: Model) -> Iterator[Solution]:
    """Yield ever finer solutions, for a caller that decides when to stop."""
    check_shapes(model)
    return (Solution(model, approximation) for approximation in approximations(model))


def on_one_grid(model: Model, grid: Grid) -> Solution:
    """Solve a rectilinear model on one grid, with no error estimate, in half the time."""
    mesh = Volumes(model, grid, up=model.dimensions - 1)
    field = solved(model, mesh, check=True, is_rough=True)
    unknown = np.full_like(field.unit.flows, np.inf), np.full_like(field.watched, np.inf)
    return Solution(model, Approximation(field, field.unit.flows, *unknown))


def rough_solution(model: Model, coarseness: float = 1.0) -> Solution:
    """A solution that is fine enough for a picture, or for a step of an iteration."""
    grid = Outline.of(model).refined(coarseness) if model.is_rectilinear else None
    return on_one_grid(model, grid) if grid else next(solutions(model))


def approximations(model: Model) -> Iterator[Approximation]:
    """Yield ever finer approximations, up to `max_unknowns`."""
    if model.is_rectilinear:
        return on_grids(model)
    if model.repeats:
        raise InputError("repeats: needs shapes whose edges follow the axes. Use boxes.")
    # Importing the elements takes longer than solving most grids.
    from envsim.conduction.triangle_refinement import on_triangles

    return on_triangles(model)


def periodic_flows(model: Model, periods: Sequence[float]) -> NDArray[np.complex128]:
    """For each period [s], the complex flows into the solid while each environment swings by 1 K.

    A wave needs a finer mesh than the steady state does, so this refines in its own right.
    """
    check_shapes(model)
    if not model.is_rectilinear:
        raise InputError(_NEEDS_BOXES)
    last = best = None
    for grid, step in grids(model):
        mesh = Volumes(model, grid, up=model.dimensions - 1)
        if last is None:
            check_contacts(model, mesh)
        storages = (1j * math.tau / period * mesh.node_capacities() for period in periods)
        flows = np.array([mesh.system.solve(np.asarray(storage)).flows for storage in storages])
        if last is not None:
            before, best = best, flows + (flows - last) / (step**2 - 1)
            if before is not None and np.allclose(best, before, _PERIODIC_TOLERANCE, _FADED):
                return np.asarray(best)
            if model.dimensions == 3 and np.allclose(best, flows, _MOST_EXTRAPOLATED, _FADED):
                return np.asarray(best)
        last = flows
    raise InputError("the periodic response did not settle. Fold by another method.")


def _volumes(field: Field) -> Volumes:
    if not isinstance(field.mesh, Volumes):
        raise InputError(_NEEDS_BOXES)
    return field.mesh


def _cut_flows(field: Field, axis: int, side: int) -> Floats:
    whole = _volumes(field)
    up = None if axis == whole.up else len(whole.grid.axes) - 2
    grid = whole.grid.cut(axis, side)
    if not field.model.is_solid(grid.fills).any():
        raise InputError("no solid reaches this end of the detail. Name a cut through the element.")
    system = Volumes(replace(field.model, repeats=False), grid, up=up).system
    if system.floating.any():
        raise InputError("the solid touches no environment at this end. Name another cut.")
    return np.asarray(system.solve().flows, dtype=float)
