"""Preconditioned Krylov iterations. Each returns (solution, iterations, converged)."""

from collections import deque
from collections.abc import Callable

import numpy as np

from mudline.arrays import Floats
from mudline.solvers.linear.factors import NotPositiveDefinite

Apply = Callable[[Floats], Floats]


def conjugate_gradients(
    multiply: Apply, precondition: Apply, right: Floats, target: float, limit: int, kept: int = 1
) -> tuple[Floats, int, bool]:
    """For a symmetric positive definite matrix: iterate from zero until the residual's norm is below `target`.

    Each direction is made conjugate to the last few, which are `kept`. One is enough for a symmetric preconditioner,
    and more make this Notay's flexible CG, which bears any.

    CG's residual rises and falls. So the answer is a mean of the iterates whose residual only falls, which is Zhou and
    Walker's minimal residual smoothing.
    """
    iterate, residual = np.zeros_like(right), right
    solution, least_residual = iterate, residual
    earlier: deque[tuple[Floats, Floats, float]] = deque(maxlen=kept)
    for iteration in range(1, limit + 1):
        direction = precondition(residual)
        for old_direction, old_image, old_curvature in earlier:
            direction -= float(direction @ old_image) / old_curvature * old_direction
        image = multiply(direction)
        curvature = float(direction @ image)
        if not curvature > 0:
            raise NotPositiveDefinite
        earlier.append((direction, image, curvature))
        step = float(direction @ residual) / curvature
        iterate, residual = iterate + step * direction, residual - step * image
        if np.linalg.norm(residual) <= target:
            return iterate, iteration, True

        change = residual - least_residual
        share = min(max(-float(least_residual @ change) / (float(change @ change) or 1.0), 0.0), 1.0)
        solution, least_residual = solution + share * (iterate - solution), least_residual + share * change
        if np.linalg.norm(least_residual) <= target:
            return solution, iteration, True
    return iterate, limit, False


def conjugate_residuals(
    multiply: Apply, precondition: Apply, right: Floats, target: float, limit: int
) -> tuple[Floats, int, bool]:
    """For a matrix that need not be definite: generalised conjugate residuals, which minimise the residual."""
    solution, residual = np.zeros_like(right), right.copy()
    basis: list[tuple[Floats, Floats]] = []
    for iteration in range(1, limit + 1):
        direction = precondition(residual)
        image = multiply(direction)
        for earlier_direction, earlier_image in basis:
            overlap = float(image @ earlier_image)
            direction, image = direction - overlap * earlier_direction, image - overlap * earlier_image
        length = float(np.linalg.norm(image))
        if not length > 0:
            return solution, iteration, False
        direction, image = direction / length, image / length
        basis.append((direction, image))
        step = float(residual @ image)
        solution += step * direction
        residual -= step * image
        if np.linalg.norm(residual) <= target:
            return solution, iteration, True
    return solution, limit, False
