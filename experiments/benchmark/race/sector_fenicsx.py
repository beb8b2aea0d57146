"""The peer in the sector: spectral elements from FEniCSx, Radau IIA steps, and SuperLU.

The mesh is a rectangle in (r, angle), and the forms hold the map, so the cells are curved exactly.
"""

import argparse
from dataclasses import dataclass
from typing import Any

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from scipy import sparse
from scipy.sparse.linalg import splu

import fenicsx_peer as peer
from fenicsx_peer import COMPILER, Real, Solution, Stopwatch

CORNERS = np.array([[1, 0], [2, np.pi / 2]])
SUPERLU = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "relax": 1, "panel_size": 4,
           "options": {"SymmetricMode": True}}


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
    rows = peer.assemble_matrix(stiffness)
    rows.data[abs(rows.data) < 1e-13 * abs(rows.data).max()] = 0  # off a node's two grid lines
    rows.eliminate_zeros()
    return System(space, space.tabulate_dof_coordinates()[:, :2],
                  fem.assemble_vector(mass).array.copy(), rows)


def march(system: System, end: float, steps: int, stages: int) -> Real:
    """Return u at the end. Diagonalising A leaves a solve with mass + dt lambda stiffness for each
    real eigenvalue lambda, and for each conjugate pair."""
    dt = end / steps
    c, a = peer.radau(stages)
    values, to_modes, from_modes = peer.diagonalise(a)
    weights = dt * a[-1] @ from_modes

    on_side = np.isclose(system.nodes[:, None, :], CORNERS).any(axis=(1, 2))
    inner, outer = Data(system.nodes[~on_side]), Data(system.nodes[on_side])
    mass, rows = system.mass[~on_side], system.stiffness[~on_side]
    stiffness, coupling = rows[:, ~on_side], rows[:, on_side]
    shifts = [dt * value for value in values]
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


def solve(settings: argparse.Namespace, watch: Stopwatch) -> Solution:
    system = assemble(settings.cells, settings.degree, watch)
    u = march(system, settings.end, settings.steps, settings.stages)

    def solution(points: Real) -> Real:
        polar = np.column_stack([np.hypot(*points.T), np.arctan2(points[:, 1], points[:, 0])])
        cells = map(system.space.dofmap.cell_dofs, range(settings.cells[0] * settings.cells[1]))
        return peer.evaluate(((system.nodes[dofs], u[dofs]) for dofs in cells),
                             settings.degree, polar)

    return solution


def main() -> None:
    parser = peer.common_options(__doc__)
    parser.add_argument("--cells", type=int, nargs=2, required=True, metavar=("IN_R", "IN_ANGLE"))
    peer.race(solve, parser.parse_args())


if __name__ == "__main__":
    main()
