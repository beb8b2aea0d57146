"""The harmonic oscillator integrated exactly in time, which leaves the error of the mesh."""

import numpy as np

from arrays import Complex
from comparison import Experiment, Size, Values, share_of_tolerance
from oscillator import PERIOD, error_after_period
from table_files import Row


def exact_propagator(eigenvalues: Complex) -> Complex:
    """Return exp(2 pi lambda)."""
    growth: Complex = np.exp(PERIOD * eigenvalues)
    return growth


def compute(keys: Row, size: Size) -> Values:
    """Return the largest error at t = 2 pi."""
    return {"error": error_after_period(int(keys["p"]), int(keys["leaves"]), exact_propagator)}


def share(computed: float, row: Row, column: str) -> float:
    """The table states the larger of 1 % and 5e-11."""
    return share_of_tolerance(computed, row[column], relative=0.01, absolute=5e-11)


EXPERIMENT = Experiment(
    name="schrodinger_harmonic_space",
    keys=("p", "leaves"),
    values=("error",),
    row_count=12,
    compute=compute,
    share=share,
)
