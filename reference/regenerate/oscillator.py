"""The ground state of i u_t = -(u_xx + u_yy) / 2 + (x^2 + y^2) u / 2 on [-8, 8]^2, over one period.

The discrete Hamiltonian is H x I + I x H, with H that of one dimension. Its eigenvalues are the
sums of two of H's, so a time integrator acts on each mode as a number and no steps are taken.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from arrays import Complex, Real
from collocation import Mesh, diagonalize, on_both_axes

HALF_WIDTH = 8
AMPLITUDE: float = math.pi**-0.25
PERIOD = 2 * math.pi


@cache
def modes(p: int, leaves: int) -> tuple[Mesh, Real, Real]:
    """Return the mesh, H's eigenvalues, and as columns the parts of exp(-x^2 / 2) in each mode."""
    mesh = Mesh(-HALF_WIDTH, HALF_WIDTH, leaves, p)
    x = mesh.x[mesh.interior]
    energies, vectors, inverse = diagonalize(-mesh.d2 @ mesh.extension / 2 + np.diag(x**2 / 2))
    coefficients = inverse @ np.exp(-(x**2) / 2)
    return mesh, energies, mesh.extension @ vectors * coefficients


def error_after_period(p: int, leaves: int, propagator: Callable[[Complex], Complex]) -> float:
    """Return max |u - exact| if a period multiplies each mode by propagator(its eigenvalue)."""
    mesh, energies, parts = modes(p, leaves)
    u = AMPLITUDE * on_both_axes(parts, propagator(-1j * np.add.outer(energies, energies)))

    # The exact solution is A exp(-i t) exp(-(x^2 + y^2) / 2), and exp(-2 pi i) = 1.
    gaussian = np.exp(-(mesh.x**2) / 2)
    return mesh.largest_on_square(u - AMPLITUDE * np.outer(gaussian, gaussian))
