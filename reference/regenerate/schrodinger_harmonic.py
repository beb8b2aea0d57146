"""The harmonic oscillator with dt = h^(p / order): the errors behind the paper's Table 1."""

import math

from arrays import Complex
from comparison import Experiment, Size, Values, share_of_tolerance
from oscillator import HALF_WIDTH, PERIOD, error_after_period
from runge_kutta import pair_of_order
from table_files import Row


def compute(keys: Row, size: Size) -> Values:
    """Return ceil(2 pi / h^(p / order)), and the largest error after that many steps."""
    order, p, leaves = int(keys["order"]), int(keys["p"]), int(keys["leaves"])
    h = 2 * HALF_WIDTH / leaves
    steps: int = math.ceil(PERIOD / h ** (p / order))

    def propagator(eigenvalues: Complex) -> Complex:
        """Return R(lambda dt)^steps."""
        return pair_of_order(order).stability_function(eigenvalues * (PERIOD / steps)) ** steps

    return {"steps": steps, "error": error_after_period(p, leaves, propagator)}


def share(computed: float, row: Row, column: str) -> float:
    """The table states the larger of 1 % and 5e-11; the number of steps must be the same."""
    if column == "steps":
        return 0.0 if computed == int(row[column]) else math.inf
    return share_of_tolerance(computed, row[column], relative=0.01, absolute=5e-11)


EXPERIMENT = Experiment(
    name="schrodinger_harmonic",
    keys=("order", "p", "leaves"),
    values=("steps", "error"),
    row_count=90,
    compute=compute,
    share=share,
    in_quick=lambda keys: int(keys["leaves"]) <= 24,
)
