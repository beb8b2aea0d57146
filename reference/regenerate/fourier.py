"""Time stepping for the Fourier methods of the two Burgers flows."""

import math
from collections.abc import Callable

import numpy as np

from arrays import Complex, Real


def integrate(
    decay: Real, remainder: Callable[[Complex], Complex], u: Complex, t: float, largest_dt: float
) -> Complex:
    """Advance u' = -decay u + remainder(u) by t: classical RK4 applied to exp(decay t) u."""
    steps = math.ceil(t / largest_dt)
    dt = t / steps
    half = np.exp(-decay * dt / 2)
    whole = half**2
    for _ in range(steps):
        k1 = remainder(u)
        k2 = remainder(half * (u + dt / 2 * k1))
        k3 = remainder(half * u + dt / 2 * k2)
        k4 = remainder(whole * u + dt * half * k3)
        u = whole * u + dt / 6 * (whole * k1 + 2 * half * (k2 + k3) + k4)
    return u
