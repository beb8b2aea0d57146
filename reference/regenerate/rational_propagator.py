"""Four standing modes on [0, pi]^2, each multiplied at every step by a rational function.

The modes sin(m x) sin(n y) are orthogonal and have one norm, so the error needs no mesh.
"""

from math import comb, perm

import numpy as np

from arrays import Complex
from comparison import Experiment, Size, Values, share_of_tolerance
from runge_kutta import pair_of_order
from table_files import Row

# m^2 + n^2 for (1, 1), (2, 1), (1, 3) and (3, 2), and the amplitudes at t = 0.
EIGENVALUES = np.array([2, 5, 10, 13])
AMPLITUDES = np.array([1, 0.8j, -0.6, 0.3 - 0.4j])

# The frequencies, and the final time.
EQUATIONS = {"wave": (np.sqrt(EIGENVALUES), 10), "schrodinger": (EIGENVALUES / 2, 5)}


def pade(degree: int, z: Complex) -> Complex:
    """Return P(z) / P(-z), the diagonal Pade approximant of exp(z)."""
    p = np.polynomial.Polynomial([comb(degree, j) / perm(2 * degree, j) for j in range(degree + 1)])
    ratio: Complex = p(z) / p(-z)
    return ratio


def compute(keys: Row, size: Size) -> Values:
    """Return the relative error of u in the L2 norm, at the final time."""
    frequencies, end = EQUATIONS[keys["equation"]]
    steps = int(keys["steps"])
    z = -1j * frequencies * end / steps
    match keys["method"], int(keys["stages"]):
        case "gauss", stages:
            factor = pade(stages, z)
        case "esdirk", 8:
            factor = pair_of_order(5).stability_function(z)
        case _:
            raise ValueError("no such scheme")

    stepped, exact = AMPLITUDES * factor**steps, AMPLITUDES * np.exp(z * steps)
    if keys["equation"] == "wave":
        stepped, exact = stepped.real, exact.real
    return {"error": float(np.linalg.norm(stepped - exact) / np.linalg.norm(exact))}


def share(computed: float, row: Row, column: str) -> float:
    """The table states a relative 1e-6 or 1e-13, whichever is larger."""
    return share_of_tolerance(computed, row[column], relative=1e-6, absolute=1e-13)


EXPERIMENT = Experiment(
    name="rational_propagator",
    keys=("equation", "method", "stages", "steps"),
    values=("error",),
    row_count=66,
    compute=compute,
    share=share,
)
