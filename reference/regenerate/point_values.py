"""Converged values of the three problems with no analytic solution, at single points."""

from collections.abc import Callable

import crossflow
import vortex
import wave_packet
from comparison import Experiment, Size, Values, share_of_tolerance
from table_files import Row

SOLUTIONS: dict[str, Callable[[float, float, float], complex]] = {
    "schrodinger_nonanalytic": wave_packet.value,
    "burgers_vortex": vortex.value,
    "burgers_crossflow": crossflow.value,
}


def compute(keys: Row, size: Size) -> Values:
    """Return the real and imaginary parts of u(x, y, t)."""
    u = SOLUTIONS[keys["experiment"]](float(keys["t"]), float(keys["x"]), float(keys["y"]))
    return {"real": u.real, "imag": u.imag}


def share(computed: float, row: Row, column: str) -> float:
    """Each row states its own accuracy."""
    return share_of_tolerance(computed, row[column], relative=0.0, absolute=float(row["accuracy"]))


def in_quick(keys: Row) -> bool:
    """The quick size takes the first time of each Burgers flow."""
    return float(keys["t"]) <= (0.06 if keys["experiment"] == "burgers_crossflow" else 0.5)


EXPERIMENT = Experiment(
    name="point_values",
    keys=("experiment", "t", "x", "y"),
    values=("real", "imag"),
    row_count=16,
    compute=compute,
    share=share,
    in_quick=in_quick,
)
