"""What the FEniCSx peers share. NAME_fenicsx.py solves problems/NAME.ini.

A peer reads points "x y" from standard input. It prints the seconds that the fastest of its runs
took, and then u at each point, one number a line. Run it with python3 -B, or this module's
bytecode lands in the source tree.
"""

import argparse
import logging
import sys
import time
from contextlib import contextmanager
from typing import Any, Callable, Iterable, Iterator

import numpy as np
from dolfinx import fem
from numpy.typing import NDArray
from scipy import sparse, special

Real = NDArray[np.float64]
Solution = Callable[[Real], Real]  # u at the end, at points that are the rows of an array

COMPILER = {"cffi_extra_compile_args": ["-Ofast", "-march=native", "-g0"], "timeout": 120}


class Stopwatch:
    """Runs from its creation, except while paused."""

    def __init__(self) -> None:
        self.start = time.perf_counter()

    def seconds(self) -> float:
        return time.perf_counter() - self.start

    @contextmanager
    def paused(self) -> Iterator[None]:
        stopped = time.perf_counter()
        yield
        self.start += time.perf_counter() - stopped


def assemble_matrix(form: Any) -> Any:
    matrix = fem.assemble_matrix(form)
    matrix.finalize()
    return sparse.csr_matrix((matrix.data, matrix.indices, matrix.indptr), copy=True)


def legendre(x: Real, degree: int) -> Real:
    """Return P_0 to P_degree, a row for each x."""
    values: Real = special.eval_legendre(np.arange(degree + 1), x[:, None])
    return values


def radau(stages: int) -> tuple[Real, Real]:
    """Return the times c and the matrix A of Radau IIA, whose weights are A's last row."""
    roots = np.append(special.roots_jacobi(stages - 1, 1, 0)[0], 1)
    values = legendre(roots, stages)
    # From -1, P_k has the integral (P_(k+1) - P_(k-1)) / (2 k + 1), where P_(-1) = -1.
    lower = np.column_stack([-np.ones(stages), values[:, :-2]])
    integrals = (values[:, 1:] - lower) / (2 * np.arange(stages) + 1)
    return (roots + 1) / 2, integrals @ np.linalg.inv(values[:, :-1]) / 2


def diagonalise(a: Real) -> tuple[list[complex], Any, Any]:
    """Return lambda, L and R with A = Re(R diag(lambda) L): the real eigenvalues, as floats, and
    one of each conjugate pair."""
    values, vectors = np.linalg.eig(a)
    kept = values.imag >= 0
    return ([value if value.imag else value.real for value in values[kept]],
            np.linalg.inv(vectors)[kept], vectors[:, kept] * np.where(values[kept].imag > 0, 2, 1))


def evaluate(cells: Iterable[tuple[Real, Real]], degree: int, points: Real) -> Real:
    """Return u at the points, from the Legendre series that meets it at the nodes of each cell.
    A cell is a rectangle, given as its nodes and u at them."""
    def basis(at: Real) -> Real:
        first, second = legendre(at[:, 0], degree), legendre(at[:, 1], degree)
        return (first[:, :, None] * second[:, None, :]).reshape(len(at), (degree + 1)**2)

    values = np.full(len(points), np.nan)
    for nodes, u in cells:
        low, high = nodes.min(axis=0), nodes.max(axis=0)
        known, wanted = ((2 * at - low - high) / (high - low) for at in (nodes, points))
        inside = abs(wanted).max(axis=1) < 1 + 1e-10
        values[inside] = basis(wanted[inside]) @ np.linalg.solve(basis(known), u)
    return values


def common_options(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, epilog=__doc__)
    parser.add_argument("--end", type=float, required=True)
    for name in "degree", "stages", "steps", "repeats":
        parser.add_argument("--" + name, type=int, required=True)
    return parser


def race(solve: Callable[[argparse.Namespace, Stopwatch], Solution],
         settings: argparse.Namespace) -> None:
    logging.disable(logging.WARNING)  # the form compiler reports each of its commands
    points = np.loadtxt(sys.stdin, ndmin=2)
    seconds = []
    for _ in range(settings.repeats):
        watch = Stopwatch()
        solution = solve(settings, watch)
        seconds.append(watch.seconds())
    np.savetxt(sys.stdout, [min(seconds), *solution(points)])
