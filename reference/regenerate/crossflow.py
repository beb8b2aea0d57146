"""The paper's Burgers cross flow, by a Fourier method on a periodic box around the crossing.

The streams are u = 8y exp(-36 (2y)^8) and v = -8x exp(-36 (2x)^8). The paper prints y / 2 and
x / 2 in the exponents, but describes these, which lie inside |y| < 1/2 and |x| < 1/2.

Away from the crossing each stream is constant along its length, so a periodic box serves until a
disturbance has gone round it. Neither that nor the paper's walls at pi reach the tabulated points
by t = 0.75. A quarter turn maps the flow to itself, v(x, y) = -u(-y, x), so only u is advanced.
"""

from functools import cache

import numpy as np
from scipy import fft

from arrays import Complex
from fourier import integrate

VISCOSITY = 0.025

# A wider box, a finer grid or half the step moves no tabulated value by more than 1e-8.
HALF_WIDTH = 1.25
POINTS = 320
DT = 1e-3

# The grid is symmetric about 0, so that a quarter turn permutes its points.
GRID = (np.arange(POINTS) + 0.5) * (2 * HALF_WIDTH / POINTS) - HALF_WIDTH
WAVE_NUMBERS = fft.fftfreq(POINTS, 1 / POINTS) * np.pi / HALF_WIDTH


@cache
def spectrum_at(t: float) -> Complex:
    """Return the discrete Fourier transform of u, where u_t + u u_x + v u_y = viscosity Lap u."""
    # The transform of a real field needs only the wave numbers ky >= 0.
    kx = WAVE_NUMBERS[:, np.newaxis]
    ky = np.abs(WAVE_NUMBERS[np.newaxis, : POINTS // 2 + 1])

    def advection(spectrum: Complex) -> Complex:
        """Return the transform of -(u u_x + v u_y)."""
        u = fft.irfft2(spectrum)
        v = -np.flipud(u).T
        u_x = fft.irfft2(1j * kx * spectrum)
        u_y = fft.irfft2(1j * ky * spectrum)
        transform: Complex = -fft.rfft2(u * u_x + v * u_y)
        return transform

    _, y = np.meshgrid(GRID, GRID, indexing="ij")
    start = fft.rfft2(8 * y * np.exp(-36 * (2 * y) ** 8))
    end = integrate(VISCOSITY * (kx**2 + ky**2), advection, start, t, DT)
    all_wave_numbers: Complex = fft.fft2(fft.irfft2(end))
    return all_wave_numbers


def value(t: float, x: float, y: float) -> float:
    """Return the velocity along x, by trigonometric interpolation."""
    along_x = np.exp(1j * WAVE_NUMBERS * (x - GRID[0]))
    along_y = np.exp(1j * WAVE_NUMBERS * (y - GRID[0]))
    return float((along_x @ spectrum_at(t) @ along_y).real / POINTS**2)
