"""Finite elements of the second and third order on a triangulation, with scikit-fem."""

from functools import cached_property
from typing import Any

import numpy as np
import skfem
from scipy import sparse
from scipy.spatial import Delaunay
from skfem.helpers import dot, grad

from envsim.conduction.model import SNAP, Floats, Integers, Model, Point
from envsim.conduction.shapes import shape_at
from envsim.conduction.system import Contact, System
from envsim.conduction.triangulation import Triangulation

_ELEMENTS = {2: skfem.ElementTriP2, 3: skfem.ElementTriP3}
_QUADRATURE_ORDER = 4
# ISO 6946 counts heat flow within 30° of the horizontal as horizontal.
_UPRIGHT = 0.5 - 1e-9

_conduction = skfem.BilinearForm(lambda u, v, w: w.conductivity * dot(grad(u), grad(v)))
_exchange = skfem.BilinearForm(lambda u, v, w: w.conductance * u * v)


class SolidMesh:
    """The solid triangles of a triangulation, and the air along their boundary."""

    def __init__(self, triangulation: Triangulation) -> None:
        self.model: Model = triangulation.model
        self.cells = np.flatnonzero(self.model.is_solid(triangulation.fills))
        self.fills, self.shapes = triangulation.fills[self.cells], triangulation.shapes[self.cells]
        corners = triangulation.corners[self.cells]
        used, renumbered = np.unique(corners, return_inverse=True)
        self.corners = renumbered.reshape(-1, 3)
        self.points = triangulation.points[used]
        self.mesh = skfem.MeshTri(self.points.T.copy(), self.corners.T.copy())
        facets = self.mesh.boundary_facets()
        starts, ends = self.points[self.mesh.facets[:, facets]]
        middles = (starts + ends) / 2
        normals = (ends - starts)[:, ::-1] * (1, -1)
        centres = self.points[self.corners[self.mesh.f2t[0, facets]]].mean(axis=1)
        outward = np.sign(np.einsum("ij,ij->i", normals, middles - centres))
        normals *= (outward / np.linalg.norm(normals, axis=1))[:, None]
        beyond = self.model.shape_fills()[shape_at(self.model, middles + 5 * SNAP * normals)]
        in_air = beyond >= len(self.model.solids)
        self.facets, self.facet_air = facets[in_air], beyond[in_air] - len(self.model.solids)
        rise = normals[in_air, 1]
        facing = np.where(np.abs(rise) < _UPRIGHT, 0, np.where(rise > 0, 1, 2))
        table = np.array([air.resistances for air in self.model.environments.values()])
        self.facet_resistance = table[self.facet_air, facing]


class Elements:
    def __init__(self, solid: SolidMesh, order: int) -> None:
        self.solid, self.model = solid, solid.model
        self.basis = skfem.Basis(solid.mesh, _ELEMENTS[order](), intorder=_QUADRATURE_ORDER)
        self._conductivity = solid.model.conductivities()[solid.fills][:, None]

    @cached_property
    def system(self) -> System:
        conduction = _conduction.assemble(self.basis, conductivity=self._conductivity)
        contacts = [self._contact(index) for index in range(len(self.model.environments))]
        return System(sparse.csr_array(conduction), contacts, 2)

    def coordinates(self, nodes: Integers) -> Floats:
        return np.asarray(self.basis.doflocs.T[nodes])

    def shape_of(self, node: int) -> int:
        return int(self.solid.shapes[(self.basis.element_dofs == node).any(axis=0)].max())

    def sample(self, values: Floats, point: Point) -> Floats | None:
        """Node `values` interpolated at a point, or None if it is outside the solid."""
        corners = self.solid.mesh.p.T[self.solid.mesh.t.T]
        sides = np.swapaxes(corners[:, 1:] - corners[:, :1], 1, 2)
        local = np.linalg.solve(sides, (point - corners[:, 0])[:, :, None])[:, :, 0]
        inside = np.clip(local, 0, 1)
        inside /= np.maximum(inside.sum(axis=1, keepdims=True), 1)
        missed = np.linalg.norm(np.einsum("nij,nj->ni", sides, inside - local), axis=1)
        cell = int(missed.argmin())
        if missed[cell] > 20 * SNAP:
            return None
        nodes = self.basis.element_dofs[:, cell]
        shape = [self.basis.elem.lbasis(inside[cell], i)[0] for i in range(len(nodes))]
        return np.asarray(np.array(shape) @ values[nodes])

    def energy_between(self, field: Floats, other: "Elements", other_field: Floats) -> Floats:
        """For each triangle, ∫λ·|∇(field − other_field)|²: where the lower order falls short."""
        difference = self.basis.interpolate(field).grad - other.basis.interpolate(other_field).grad
        return np.asarray((self._conductivity * (difference**2).sum(0) * self.basis.dx).sum(1))

    def triangles(self) -> tuple[Floats, Integers, Integers, Integers]:
        """The mesh for drawing, each triangle cut up between its nodes."""
        local = self.basis.elem.doflocs
        parts = Delaunay(local).simplices
        sides = local[parts[:, 1:]] - local[parts[:, :1]]
        parts = parts[np.abs(np.linalg.det(sides)) > 1e-9]
        corners = self.basis.element_dofs.T[:, parts].reshape(-1, 3)
        nodes = np.arange(self.basis.N)
        return self.coordinates(nodes), corners, np.repeat(self.solid.fills, len(parts)), nodes

    def _contact(self, air: int) -> Contact:
        own = self.solid.facet_air == air
        resistance = self.solid.facet_resistance
        filmed = own & (resistance > 0)
        exchange: Any = (self.basis.N, self.basis.N)
        if filmed.any():
            faces = skfem.FacetBasis(
                self.solid.mesh, self.basis.elem, facets=self.solid.facets[filmed]
            )
            exchange = _exchange.assemble(faces, conductance=1 / resistance[filmed][:, None])
        nodes, fixed = (self._nodes_on(self.solid.facets[on]) for on in (own, own & ~filmed))
        return Contact(sparse.csr_array(exchange), nodes, fixed)

    def _nodes_on(self, facets: Integers) -> Integers:
        return np.asarray(self.basis.get_dofs(facets).all() if len(facets) else [], dtype=np.int64)
