"""The peer in the sector: spectral elements from FEniCSx, Radau IIA steps, and SuperLU.

Solves problems/sector.ini. Reads points "x y" from standard input, and prints the seconds that
the fastest of its runs took, and then u at each point, one number a line.

The mesh is a rectangle in (r, angle), and the forms hold the map, so the cells are curved exactly.
"""

import argparse
import logging
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Iterator

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from numpy.typing import NDArray
from scipy import sparse, special
from scipy.sparse.linalg import splu

Real = NDArray[np.float64]

CORNERS = np.array([[1, 0], [2, np.pi / 2]])
COMPILER = {"cffi_extra_compile_args": ["-Ofast", "-march=native", "-g0"], "timeout": 120}
SUPERLU = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "relax": 1, "panel_size": 4,
           "options": {"SymmetricMode": True}}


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


class Data:
    """The solution and the forcing at fixed points, with all that is constant in time at hand."""

    def __init__(self, polar: Real) -> None:
        x, y = polar[:, 0] * np.cos(polar[:, 1]), polar[:, 0] * np.sin(polar[:, 1])
        k = 1 + np.sin(3 * x * y) / 2
        k_x, k_y = 1.5 * y * np.cos(3 * x * y), 1.5 * x * np.cos(3 * x * y)
        self.a, self.b = 6 * x, 5 * y
        self.factors = 61 * k, 12 - 6 * k_x, 3 + 5 * k_y

    def solution(self, t: float) -> Real:
        u: Real = np.sin(self.a + 12 * t) * np.cos(self.b - 3 * t)
        return u

    def slope(self, t: Real) -> Real:
        a, b = self.a + 12 * t, self.b - 3 * t
        u_t: Real = 12 * np.cos(a) * np.cos(b) + 3 * np.sin(a) * np.sin(b)
        return u_t

    def forcing(self, t: Real) -> Real:
        """Return u_t - div(k grad u), a row for each time in the column t."""
        a, b = self.a + 12 * t, self.b - 3 * t
        sin_a, cos_b = np.sin(a), np.cos(b)
        first, second, third = self.factors
        f: Real = (first * sin_a + second * np.cos(a)) * cos_b + third * sin_a * np.sin(b)
        return f


@dataclass
class System:
    """mass u' + stiffness u = mass f, before any boundary condition."""

    space: Any
    nodes: Real
    mass: Real  # diagonal, since the quadrature is at the nodes
    stiffness: Any


def forms(space: Any, degree: int) -> tuple[Any, Any]:
    r, angle = ufl.SpatialCoordinate(space.mesh)
    k = 1 + ufl.sin(3 * r * ufl.cos(angle) * r * ufl.sin(angle)) / 2
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    dx = ufl.dx(metadata={"quadrature_rule": "GLL", "quadrature_degree": 2 * degree - 2})
    mass = r * v * dx
    stiffness = k * (r * u.dx(0) * v.dx(0) + u.dx(1) * v.dx(1) / r) * dx
    return fem.form(mass, jit_params=COMPILER), fem.form(stiffness, jit_params=COMPILER)


def assemble(cells: list[int], degree: int, watch: Stopwatch) -> System:
    domain = mesh.create_rectangle(MPI.COMM_SELF, CORNERS, cells, mesh.CellType.quadrilateral)
    with watch.paused():  # both compile
        space = fem.FunctionSpace(domain, ("Lagrange", degree))
        mass, stiffness = forms(space, degree)
    matrix = fem.assemble_matrix(stiffness)
    matrix.finalize()
    rows = sparse.csr_matrix((matrix.data, matrix.indices, matrix.indptr), copy=True)
    rows.data[abs(rows.data) < 1e-13 * abs(rows.data).max()] = 0  # off a node's two grid lines
    rows.eliminate_zeros()
    return System(space, space.tabulate_dof_coordinates()[:, :2],
                  fem.assemble_vector(mass).array.copy(), rows)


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


def march(system: System, end: float, steps: int, stages: int) -> Real:
    """Return u at the end. Diagonalising A leaves a solve with mass + dt lambda stiffness for each
    real eigenvalue lambda, and for each conjugate pair."""
    dt = end / steps
    c, a = radau(stages)
    values, vectors = np.linalg.eig(a)
    kept = values.imag >= 0
    to_modes = np.linalg.inv(vectors)[kept]
    weights = dt * (a[-1] @ vectors)[kept] * np.where(values[kept].imag > 0, 2, 1)

    on_side = np.isclose(system.nodes[:, None, :], CORNERS).any(axis=(1, 2))
    inner, outer = Data(system.nodes[~on_side]), Data(system.nodes[on_side])
    mass, rows = system.mass[~on_side], system.stiffness[~on_side]
    stiffness, coupling = rows[:, ~on_side], rows[:, on_side]
    shifts = [dt * (value if value.imag else value.real) for value in values[kept]]
    factors = [splu((sparse.diags(mass) + shift * stiffness).tocsc(), **SUPERLU)
               for shift in shifts]

    u, g = inner.solution(0), outer.solution(0)
    for step in range(steps):
        t = (step + c[:, None]) * dt
        stage_g = g + dt * a @ outer.slope(t)  # an order better than g itself
        g = stage_g[-1]
        loads = to_modes @ (mass * inner.forcing(t) - stiffness @ u - (coupling @ stage_g.T).T)
        for shift, factor, load, weight in zip(shifts, factors, loads, weights):
            u += (weight * factor.solve(load if shift.imag else load.real)).real
    whole = np.empty(len(on_side))
    whole[~on_side], whole[on_side] = u, g
    return whole


def evaluate(system: System, u: Real, cells: list[int], points: Real) -> Real:
    """Return u at the points, from the Legendre series that meets it at the nodes of each cell."""
    polar = np.column_stack([np.hypot(*points.T), np.arctan2(points[:, 1], points[:, 0])])
    width = (CORNERS[1] - CORNERS[0]) / cells
    degree = system.space.ufl_element().degree()

    def basis(at: Real) -> Real:
        in_r, in_angle = legendre(at[:, 0], degree), legendre(at[:, 1], degree)
        return (in_r[:, :, None] * in_angle[:, None, :]).reshape(len(at), (degree + 1)**2)

    values = np.full(len(points), np.nan)
    for cell in range(cells[0] * cells[1]):
        dofs = system.space.dofmap.cell_dofs(cell)
        centre = system.nodes[dofs].mean(axis=0)
        nodes, wanted = (2 * (at - centre) / width for at in (system.nodes[dofs], polar))
        inside = abs(wanted).max(axis=1) < 1 + 1e-10
        values[inside] = basis(wanted[inside]) @ np.linalg.solve(basis(nodes), u[dofs])
    return values


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--end", type=float, required=True)
    parser.add_argument("--cells", type=int, nargs=2, required=True, metavar=("IN_R", "IN_ANGLE"))
    for name in "degree", "stages", "steps", "repeats":
        parser.add_argument("--" + name, type=int, required=True)
    settings = parser.parse_args()
    logging.disable(logging.WARNING)  # the form compiler reports each of its commands
    points = np.loadtxt(sys.stdin, ndmin=2)

    seconds = []
    for _ in range(settings.repeats):
        watch = Stopwatch()
        system = assemble(settings.cells, settings.degree, watch)
        u = march(system, settings.end, settings.steps, settings.stages)
        seconds.append(watch.seconds())
    np.savetxt(sys.stdout, [min(seconds), *evaluate(system, u, settings.cells, points)])


if __name__ == "__main__":
    main()
