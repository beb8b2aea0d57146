"""Steklov: partial differential equations as text in, arrays and their errors out.

    result = steklov.solve("heat.ini", set={"solve.accuracy": 1e-8})
    result.evaluate("u", x, y), result.estimate("u")

All is computed by the C libraries. The manual's page is docs/python.md.
"""

from ._calls import ComputationError, InputError, Remark, SteklovError, SteklovWarning
from ._native import solver as _solver
from ._problem import Modes, Result, eigen, solve
from ._verify import Difference, Findings, Series, compare, export, order, study

__all__ = ["ComputationError", "Difference", "Findings", "InputError", "Modes", "Remark", "Result",
           "Series", "SteklovError", "SteklovWarning", "compare", "eigen", "export", "order",
           "set_threads", "solve", "study"]
__version__: str = _solver.steklov_version().decode()


def set_threads(count: int = 0) -> int:
    """Sets the threads of the calling thread's next solves, and returns how many can be had.

    0 means OMP_NUM_THREADS, or one per core. From then on the system's OpenBLAS uses one thread.
    """
    return int(_solver.steklov_set_threads(count))
