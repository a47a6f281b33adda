"""Which preconditioner suits a system."""

import os
from enum import Enum
from importlib.util import find_spec
from typing import Protocol

from scipy import sparse

from mudline.arrays import Floats, Ints
from mudline.errors import InputError, warn
from mudline.solvers.factors import Factor, Preconditioner, SuiteSparse, SuperLU
from mudline.solvers.memory import factor_fits


class Operator(Protocol):
    """A matrix that is cheap to multiply by, and is assembled only to be factorised."""

    symmetric: bool
    small: bool

    def multiply(self, vector: Floats) -> Floats: ...

    def assemble(self) -> sparse.csr_array:
        """If `small`, the whole matrix. Otherwise always the same pattern, and the upper triangle if `symmetric`."""

    def points(self) -> tuple[Floats, Ints]:
        """The positions of a mesh's points, and which of their components the first unknowns are."""


class Use(Enum):
    """What a solver will be asked for."""

    ONCE = "a few solves with one matrix"
    NEWTON = "loose solves with a changing matrix"
    EXACT = "many close solves, or a matrix that is nearly singular"


# Multigrid is the faster above these numbers of unknowns. benchmarks/README.md has the measurements.
_MULTIGRID_FROM = {Use.ONCE: 20_000, Use.NEWTON: 200_000, Use.EXACT: float("inf")}
_BEFORE_CHOLMOD = 60_000


def _library() -> str | None:
    from mudline.solvers.pardiso import mkl

    installed = {"pardiso": lambda: mkl() is not None, "cholmod": lambda: find_spec("cvxopt") is not None}
    wanted = os.environ.get("MUDLINE_FACTOR")
    if not wanted:
        return next((name for name, is_installed in installed.items() if is_installed()), None)
    if wanted not in installed or not installed[wanted]():
        raise InputError("MUDLINE_FACTOR", f'"{wanted}" is not installed; "pardiso" needs mkl and "cholmod" cvxopt')
    return wanted


def fastest_factor(symmetric: bool) -> Factor:
    """The best factorisation installed for a large system, or the one that MUDLINE_FACTOR names."""
    from mudline.solvers.pardiso import Pardiso

    if library := _library():
        return Pardiso(symmetric) if library == "pardiso" else SuiteSparse(symmetric)
    warn("neither mkl nor cvxopt is installed, so a far slower solver is used; `pip install cvxopt` mends this")
    return SuperLU(symmetric, triangle=symmetric)


def exact_factor(operator: Operator) -> Factor:
    return SuperLU(operator.symmetric) if operator.small else fastest_factor(operator.symmetric)


def wants_multigrid(unknowns: int, use: Use) -> bool:
    """For a symmetric system of bricks."""
    wanted = os.environ.get("MUDLINE_MULTIGRID") or "auto"
    if wanted not in ("auto", "always", "never"):
        raise InputError("MUDLINE_MULTIGRID", f'must be "auto", "always" or "never", not "{wanted}"')
    if wanted != "auto":
        return wanted == "always"
    if use is Use.NEWTON and unknowns > _BEFORE_CHOLMOD and _library() != "pardiso":
        return True
    return unknowns > _MULTIGRID_FROM[use] or not factor_fits(unknowns)


def first_choice(operator: Operator, unknowns: int, use: Use) -> Preconditioner:
    if operator.small or not operator.symmetric:
        return exact_factor(operator)
    positions, slots = operator.points()
    if 2 * len(slots) > unknowns and wants_multigrid(unknowns, use):
        from mudline.solvers.multigrid import Multigrid

        return Multigrid(positions, slots, fastest_factor(True))
    if use is Use.NEWTON and _library() == "pardiso":
        from mudline.solvers.pardiso import Pardiso

        return Pardiso(symmetric=True, single=True)
    return exact_factor(operator)
