"""Solving the large systems of grids by conjugate gradients, with algebraic multigrid."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, SuperLU, cg, gmres, splu

from envsim.conduction.model import Floats
from envsim.errors import EnvsimError

# A level of up to this many unknowns is solved directly. Assumed.
_COARSEST = 300


class _Settings(NamedTuple):
    # It coarsens along the links that have at least this share of a node's strongest.
    strength: float
    interpolation: str
    most_iterations: int


# Flat cells and thin steel favour these settings. Assumed.
_QUICK = _Settings(strength=0.9, interpolation="direct", most_iterations=60)
# The usual settings, to fall back on.
_SURE = _Settings(strength=0.25, interpolation="classical", most_iterations=400)


def solve_steady(matrix: sparse.csr_array, right: Floats, residual: float) -> Floats:
    """Solve K·x = b for each column of `right`, to this relative residual."""
    # Very flat cells have conductances so large that rounding alone leaves this residual.
    rounding = 10 * np.finfo(float).eps * np.linalg.norm(matrix.diagonal())
    for settings in (_QUICK, _SURE):
        inverse = LinearOperator(matrix.shape, _cycle(matrix, settings), dtype=float)
        limits = {"rtol": residual, "atol": rounding, "maxiter": settings.most_iterations}
        solved = [cg(matrix, load, M=inverse, **limits) for load in right.T]
        if not any(failed for _, failed in solved):
            return np.column_stack([column for column, _ in solved])
    raise EnvsimError("the linear solver did not converge. Check the conductivities.")


def solve_periodic(
    matrix: sparse.csr_array, right: NDArray[Any], residual: float
) -> NDArray[Any] | None:
    """Solve (K + i·ω·C)·x = b, or give None. The real K + ω·C has a close enough inverse."""
    cycle = _cycle(sparse.csr_array(matrix.real + matrix.imag), _QUICK)
    inverse = LinearOperator(
        matrix.shape, lambda x: cycle(x.real) + 1j * cycle(x.imag), dtype=complex
    )
    limits = {"rtol": residual, "restart": _QUICK.most_iterations, "maxiter": 3}
    solved = [gmres(matrix, load, M=inverse, **limits) for load in right.T]
    if any(failed for _, failed in solved):
        return None
    return np.column_stack([column for column, _ in solved])


def _cycle(matrix: sparse.csr_array, settings: _Settings) -> Callable[[Floats], Floats]:
    """One symmetric V-cycle, as an approximate inverse of the matrix.

    pyamg's own also works out two residuals, which no preconditioner needs.
    """
    from pyamg import ruge_stuben_solver

    indices, starts = (np.asarray(array, np.int32) for array in (matrix.indices, matrix.indptr))
    *levels, last = ruge_stuben_solver(
        sparse.csr_array((matrix.data, indices, starts), shape=matrix.shape),
        strength=("classical", {"theta": settings.strength}),
        # Without a second pass, thin steel in insulation stalls.
        CF=("RS", {"second_pass": True}),
        interpolation=settings.interpolation,
        max_coarse=_COARSEST,
    ).levels
    coarsest = splu(last.A.tocsc())
    return lambda load: _descend(levels, coarsest, np.ascontiguousarray(load).ravel())


def _descend(levels: list[Any], coarsest: SuperLU, load: Floats) -> Floats:
    from pyamg.relaxation.relaxation import gauss_seidel

    if not levels:
        return np.asarray(coarsest.solve(load))
    level, guess = levels[0], np.zeros(len(load))
    gauss_seidel(level.A, guess, load, sweep="forward")
    guess += level.P @ _descend(levels[1:], coarsest, level.R @ (load - level.A @ guess))
    gauss_seidel(level.A, guess, load, sweep="backward")
    return guess
