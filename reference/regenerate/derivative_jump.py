"""u_t = u_xx on [0, 2] from the hat function, whose kink only the jump penalty removes."""

import numpy as np

from collocation import Mesh
from comparison import Experiment, Size, Values, share_of_last_digit
from parabolic_1d import Problem, slope_form
from runge_kutta import pair_of_order
from table_files import Row


def exact_value() -> float:
    """Return u(1, 1) = sum over odd n of 2 exp(-k^2) / k^2, where k = n pi / 2."""
    k = np.array([1, 3, 5]) * np.pi / 2  # the next term is below 1e-54
    return float(np.sum(2 * np.exp(-(k**2)) / k**2))


def compute(keys: Row, size: Size) -> Values:
    """Return u(1, 1) by the fourth-order slope form, and its distance from the exact value."""
    steps = int(keys["steps"])
    mesh = Mesh(0, 2, leaves=2, p=16)
    hat = 1 - np.abs(mesh.x - 1)
    u = slope_form(Problem(), mesh, pair_of_order(4), hat, 1 / steps, steps)
    value = float(u[mesh.ends[1]])
    return {"value": value, "error": abs(value - exact_value())}


def share(computed: float, row: Row, column: str) -> float:
    """The table is given to five decimals, so the computed value must round to them."""
    return share_of_last_digit(computed, row[column])


EXPERIMENT = Experiment(
    name="derivative_jump",
    keys=("steps",),
    values=("value", "error"),
    row_count=2,
    compute=compute,
    share=share,
)
