"""The linear system of a mesh, solved once for each environment at 1 K."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import solveh_banded
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import SuperLU, splu
from threadpoolctl import ThreadpoolController

from envsim.conduction import multigrid
from envsim.conduction.model import Floats, Integers

# Up to this many unknowns × band width², a banded solver is the fastest, by dimensions. Assumed.
_BANDED_WORK = {2: 4e8, 3: 1.5e8}
# Up to this many unknowns in 2D, a sparse direct solver does. Assumed.
_DIRECT_2D_UNKNOWNS = 150_000
_DIRECT_PERIODIC_UNKNOWNS = 3_000
# The relative residual at which multigrid stops. Assumed.
_RESIDUAL = 1e-9
# A loose model may stop at this share of its tolerance squared. Assumed.
_RESIDUAL_SHARE = 2e-3
# The residual on a grid that is solved alone, whose own error is far larger. It leaves under
# 0.0001 in a junction's f_Rsi or χ.
_ROUGH_RESIDUAL = 1e-4


@dataclass(frozen=True)
class Contact:
    """Where one environment meets the solid."""

    # Conductance through the surface resistance, as a matrix over all nodes.
    exchange: sparse.csr_array
    nodes: Integers
    fixed: Integers

    @classmethod
    def lumped(cls, exchange: Floats, fixed: NDArray[np.bool_] | None = None) -> "Contact":
        """Make a contact from each node's conductance to the air, and the nodes that it fixes."""
        held = np.zeros(len(exchange), dtype=bool) if fixed is None else fixed
        indices = np.arange(len(exchange) + 1, dtype=np.int32)
        matrix = sparse.csr_array((exchange, indices[:-1], indices), shape=(len(exchange),) * 2)
        return cls(matrix, np.flatnonzero(held | (exchange > 0)), np.flatnonzero(held))


@dataclass(frozen=True)
class UnitFields:
    """Temperatures with one environment at 1 and the rest at 0, a column an environment."""

    weights: NDArray[Any]
    # flows[i, j] enters the solid from environment i while j is at 1 [W/K, or W/(m·K) in 2D].
    flows: NDArray[Any]


@dataclass(frozen=True)
class System:
    """A mesh's conduction matrix, and its contact with each environment."""

    conduction: sparse.csr_array
    contacts: list[Contact]
    dimensions: int
    # The error allowed in the model's flows, as a share. Iterations stop far below it.
    tolerance: float = 0.0

    @property
    def unknowns(self) -> int:
        return int(self.conduction.shape[0])

    @cached_property
    def fixed_shares(self) -> Floats:
        """How far each environment fixes each node; two that meet at a node share it."""
        shares = np.zeros((self.unknowns, len(self.contacts)))
        for column, contact in enumerate(self.contacts):
            shares[contact.fixed, column] = 1
        return np.asarray(shares / np.maximum(shares.sum(axis=1, keepdims=True), 1))

    def clashes(self) -> list[tuple[int, int]]:
        """Pairs of environments that fix the same node: the flow between them is unbounded."""
        overlap = np.triu(self.fixed_shares.T @ self.fixed_shares, 1)
        return [(int(i), int(j)) for i, j in np.argwhere(overlap)]

    @property
    def floating(self) -> NDArray[np.bool_]:
        """Which nodes are in a piece of solid that touches no environment."""
        count, piece = connected_components(self.conduction, directed=False)
        reached = np.zeros(count, dtype=bool)
        for contact in self.contacts:
            reached[piece[contact.nodes]] = True
        return np.asarray(~reached[piece])

    def solve(
        self, storage: NDArray[np.complex128] | None = None, *, is_rough: bool = False
    ) -> UnitFields:
        """The unit fields; periodic ones if `storage` gives each node's i·ω·C."""
        first, *others = (contact.exchange for contact in self.contacts)
        matrix = self.conduction + sum(others, first)
        if storage is not None:
            matrix = matrix + sparse.diags_array(storage)
        loads = np.column_stack([contact.exchange.sum(axis=1) for contact in self.contacts])
        shares = self.fixed_shares
        weights = shares.astype(matrix.dtype)
        free: Any = np.flatnonzero(~shares.any(axis=1))
        if len(free) == self.unknowns:
            reduced, right = matrix, loads
        else:
            reduced, right = matrix[free][:, free], (loads - matrix @ weights)[free]
        if len(free) and storage is None:
            residual = max(_RESIDUAL, _RESIDUAL_SHARE * self.tolerance**2)
            residual = _ROUGH_RESIDUAL if is_rough else residual
            # Steady fields add up to 1, which gives the last for nothing.
            with _threads().limit(limits=1):
                weights[free, :-1] = _solve(reduced, right[:, :-1], self.dimensions, residual)
            weights[:, -1] = 1 - weights[:, :-1].sum(axis=1)
        elif len(free):
            with _threads().limit(limits=1):
                weights[free] = _solve_periodic(reduced, right.astype(complex), self.dimensions)
        through_films = np.diag(loads.sum(axis=0)) - loads.T @ weights
        # Weighing what the iterations left by the fields squares the error that it makes.
        weighing = weights if is_rough else shares
        return UnitFields(weights, through_films + weighing.T @ (matrix @ weights - loads))


def network(
    starts: list[Integers], ends: list[Integers], links: list[Floats], size: int
) -> sparse.csr_array:
    """The conduction matrix of nodes that are joined in pairs by these batches of conductances."""
    start, end, link = np.concatenate(starts), np.concatenate(ends), np.concatenate(links)
    diagonal = np.bincount(start, link, size) + np.bincount(end, link, size)
    nodes = np.arange(size, dtype=start.dtype)
    index = (np.concatenate([start, end, nodes]), np.concatenate([end, start, nodes]))
    return sparse.csr_array((np.concatenate([-link, -link, diagonal]), index), shape=(size, size))


def connected(starts: Integers, ends: Integers, size: int) -> Integers:
    """For each of `size` things, the number of the piece that these pairs join it into."""
    links = sparse.coo_array((np.ones(len(starts)), (starts, ends)), shape=(size, size))
    return np.asarray(connected_components(links, directed=False)[1])


def factorized(matrix: sparse.csr_array) -> SuperLU:
    """The factors of a symmetric, positive definite matrix."""
    return splu(
        matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
    )


@cache
def _threads() -> ThreadpoolController:
    """The linear algebra's threads, which on problems of this size only spin."""
    return ThreadpoolController()


def _solve(matrix: sparse.csr_array, right: Floats, dimensions: int, residual: float) -> Floats:
    size = matrix.shape[0]
    if not right.size:
        return right
    rows = np.repeat(np.arange(size), np.diff(matrix.indptr))
    below = rows - matrix.indices
    if size * float(below.max()) ** 2 < _BANDED_WORK.get(dimensions, math.inf):
        lower = below >= 0
        band = np.zeros((below.max() + 1, size), order="F")
        band[below[lower], matrix.indices[lower]] = matrix.data[lower]
        return np.asarray(solveh_banded(band, right, True, lower=True, check_finite=False))
    del rows, below
    # Multigrid of this kind needs the sign pattern that only the finite volumes have.
    if dimensions == 2 and (size < _DIRECT_2D_UNKNOWNS or matrix.nnz > 5 * size):
        return np.asarray(factorized(matrix).solve(right))
    return multigrid.solve_steady(matrix, right, residual)


def _solve_periodic(matrix: sparse.csr_array, right: NDArray[Any], dimensions: int) -> NDArray[Any]:
    is_large = dimensions == 3 and matrix.shape[0] > _DIRECT_PERIODIC_UNKNOWNS
    solution = multigrid.solve_periodic(matrix, right, _RESIDUAL) if is_large else None
    return np.asarray(splu(matrix.tocsc()).solve(right)) if solution is None else solution
