"""Richardson extrapolation on the harmonic oscillator: the error in time of the paper's Table 2.

Without error in space the ground state solves u' = -i u, and is largest at the origin.
"""

import numpy as np

from comparison import Experiment, Size, Values, share_of_last_digit
from oscillator import AMPLITUDE, PERIOD
from runge_kutta import pair_of_order
from table_files import Row


def error_of_run(order: int, steps: int) -> complex:
    """Return A (R(-i dt)^steps - 1), the error at the origin after one period."""
    z = np.array([-1j * PERIOD / steps])
    growth = pair_of_order(order).stability_function(z)[0] ** steps
    return complex(AMPLITUDE * (growth - 1))


def compute(keys: Row, size: Size) -> Values:
    """Return the error of the k-th extrapolation of the runs with 5, 10, ..., 5 * 2^k steps."""
    order, k = int(keys["order"]), int(keys["extrapolations"])
    errors = [error_of_run(order, 5 * 2**n) for n in range(k + 1)]
    for power in range(order, order + k):
        # Halving dt divides the term in dt^power by 2^power, so this combination is free of it.
        errors = [
            fine + (fine - coarse) / (2**power - 1) for coarse, fine in zip(errors, errors[1:])
        ]
    return {"error": abs(errors[0]), "error_real": abs(errors[0].real)}


def share(computed: float, row: Row, column: str) -> float:
    """The table states no accuracy. It comes from a closed formula, so every digit must hold."""
    return share_of_last_digit(computed, row[column])


def in_quick(keys: Row) -> bool:
    """The quick size leaves out the one row whose verdict depends on how the machine rounds."""
    # Its last digit is worth 1e-14, and rounding moves it by 3e-15: the table has 1.645e-11 and
    # 1.587e-11, as double precision gives, where extended precision gives 1.644e-11 and 1.586e-11.
    return (int(keys["order"]), int(keys["extrapolations"])) != (4, 4)


EXPERIMENT = Experiment(
    name="richardson",
    keys=("order", "extrapolations"),
    values=("error", "error_real"),
    row_count=15,
    compute=compute,
    share=share,
    in_quick=in_quick,
)
