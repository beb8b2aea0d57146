"""The paper's problem with no analytic solution: i u_t = -(u_xx + u_yy) / 2 + V u on [-6, 6]^2.

The walls hold u = 0. This module sets the problem, and solves it to convergence by a sine series.
"""

from functools import cache

import numpy as np
from scipy.special import jv

from arrays import Complex, Real
from collocation import on_both_axes

HALF_WIDTH = 6


def potential(x: Real) -> Real:
    """Return V = 1 - exp(-(x + 0.9 y)^4) on the tensor grid of x with itself."""
    v: Real = 1 - np.exp(-np.add.outer(x, 0.9 * x) ** 4)
    return v


def initial_state(x: Real) -> Real:
    """Return u = 3 sin x sin y exp(-(x^2 + y^2)) on the tensor grid of x with itself."""
    factor: Real = np.sin(x) * np.exp(-(x**2))
    return np.outer(3 * factor, factor)


@cache
def sine_coefficients(t: float, n: int) -> tuple[Real, Complex]:
    """Return k and c with u = sum c_ij sin k_i (x + 6) sin k_j (y + 6), by collocation."""
    x = np.linspace(-HALF_WIDTH, HALF_WIDTH, n + 2)[1:-1]
    k = np.arange(1, n + 1) * np.pi / (2 * HALF_WIDTH)
    synthesis = np.sin(np.outer(x + HALF_WIDTH, k))
    analysis = np.linalg.inv(synthesis)
    kinetic = synthesis @ np.diag(k**2 / 2) @ analysis
    v = potential(x)

    # H is symmetric with its spectrum in [0, 2 radius], so S = H / radius - 1 has it in [-1, 1].
    radius = (k[-1] ** 2 + 1) / 2

    def scaled_hamiltonian(u: Real) -> Real:
        """Return S u."""
        product: Real = (kinetic @ u + u @ kinetic.T + v * u) / radius - u
        return product

    # exp(-i t H) = exp(-i a) (J_0(a) + 2 sum (-i)^m J_m(a) T_m(S)), where a = t radius.
    # J_m(a) is below rounding once m exceeds a by 12 a^(1/3).
    a = t * radius
    previous = initial_state(x)
    current = scaled_hamiltonian(previous)
    u = jv(0, a) * previous + 0j
    for m in range(1, int(a + 12 * a ** (1 / 3)) + 10):
        u += 2 * (-1j) ** (m % 4) * jv(m, a) * current
        previous, current = current, 2 * scaled_hamiltonian(current) - previous
    return k, on_both_axes(analysis, np.exp(-1j * a) * u)


def sine_series(t: float, x: Real, y: Real, n: int) -> Complex:
    """Return u(x_i, y_j, t) from n sines in each direction."""
    k, coefficients = sine_coefficients(t, n)
    along_x = np.sin(np.outer(x + HALF_WIDTH, k))
    along_y = np.sin(np.outer(y + HALF_WIDTH, k))
    u: Complex = along_x @ coefficients @ along_y.T
    return u


def value(t: float, x: float, y: float) -> complex:
    """Return u(x, y, t), extrapolated from two sine series."""
    # V has a slope at the walls, so the odd extension of u has a jump in its fourth derivative
    # and the error goes as the fourth power of the spacing 12 / (n + 1). That term is removed.
    coarse, fine = (sine_series(t, np.array([x]), np.array([y]), n)[0, 0] for n in (191, 255))
    return complex(fine + (fine - coarse) / ((256 / 192) ** 4 - 1))
