"""The paper's Burgers vortex, by the radial equation that its symmetry leaves.

Write the velocity as u + i v = w(r, t) exp(i theta), so that Re w is radial and Im w azimuthal:

    w_t + Re(w) w_r + i Im(w) w / r = viscosity (w_rr + w_r / r - w / r^2).

w is odd in r and negligible at r = pi up to t = 5, so it is taken as periodic on [-pi, pi].
"""

import math
from functools import cache

import numpy as np
from scipy import fft

from arrays import Complex
from fourier import integrate

VISCOSITY = 0.005

# Doubling the points and halving the step moves no tabulated value by more than 1e-10.
POINTS = 2048
DT = 5e-4

# The grid is staggered by half a cell, which keeps r = 0 off it.
GRID = (np.arange(POINTS) + 0.5) * (2 * np.pi / POINTS) - np.pi
WAVE_NUMBERS = fft.fftfreq(POINTS, 1 / POINTS)


@cache
def spectrum_at(t: float) -> Complex:
    """Return the discrete Fourier transform of w(r, t), from w(r, 0) = 5 i r exp(-3 r^2)."""
    r, k = GRID, WAVE_NUMBERS

    def remainder(spectrum: Complex) -> Complex:
        """Return the transform of w_t - viscosity w_rr."""
        w = fft.ifft(spectrum)
        w_r = fft.ifft(1j * k * spectrum)
        curvature = VISCOSITY * (w_r - w / r) / r
        advection = w.real * w_r + 1j * w.imag * w / r
        transform: Complex = fft.fft(curvature - advection)
        return transform

    start = fft.fft(5j * r * np.exp(-3 * r**2))
    return integrate(VISCOSITY * k**2, remainder, start, t, DT)


def value(t: float, x: float, y: float) -> float:
    """Return the velocity along x, which is Re(w exp(i theta))."""
    r, theta = math.hypot(x, y), math.atan2(y, x)
    w = np.exp(1j * WAVE_NUMBERS * (r - GRID[0])) @ spectrum_at(t) / POINTS
    return float((w * np.exp(1j * theta)).real)
