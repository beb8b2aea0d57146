"""The peer in nonlinear diffusion: spectral elements, Radau IIA steps, and simplified Newton.

FEniCSx 0.5 has no sum factorization, so the residual applies Basix's one-dimensional matrices along
the grid lines, to all stages at once. FEniCSx assembles the Jacobian on the bilinear cells between
the nodes (Deville and Mund's preconditioner), where LAPACK's band LU beats SuperLU.

A field is an array [x, y] of values at the nodes, or [stage, x, y].
"""

import argparse
import sys
from typing import Any, Callable

import basix
import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from scipy.linalg.lapack import dposv, zgbtrf, zgbtrs

import fenicsx_peer as peer
from fenicsx_peer import COMPILER, Real, Solution, Stopwatch

INSIDE = np.s_[..., 1:-1, 1:-1]
MOST_ITERATIONS = 60
SLOW_ITERATIONS = 20  # after a step that takes more, the Jacobian is renewed
DEPTH = 3  # of Anderson's acceleration


def conductivity(u: Any) -> Any:
    """Return k, for an array or a UFL expression."""
    return 1 + u * u


def data(line: Real, times: Real) -> tuple[Real, Real, Real]:
    """Return the solution, its u_t, and the forcing u_t - div(k grad u), at each time."""
    t = times[:, None, None]
    a, b = 6 * line[:, None] + 4 * t, 5 * line - 3 * t
    u, cosines, sines = np.sin(a) * np.cos(b), np.cos(a) * np.cos(b), np.sin(a) * np.sin(b)
    u_t = 4 * cosines + 3 * sines
    return u, u_t, u_t + u * (61 * conductivity(u) - 72 * cosines**2 - 50 * sines**2)


class Elements:
    """Equal square cells, with the quadrature at their GLL nodes."""

    def __init__(self, cells: int, degree: int) -> None:
        points, weights = basix.make_quadrature(basix.QuadratureType.gll, basix.CellType.interval,
                                                2 * degree - 2)
        element = basix.create_element(basix.ElementFamily.P, basix.CellType.interval, degree,
                                       basix.LagrangeVariant.gll_warped)
        order = np.argsort(points[:, 0])
        slopes = element.tabulate(1, points[order])[1, :, np.argsort(element.points[:, 0]), 0].T

        self.cells = degree * np.arange(cells)[:, None] + np.arange(degree + 1)  # their nodes
        self.node_of_point = self.cells.ravel()
        self.line = np.empty(cells * degree + 1)
        self.line[self.cells] = (np.arange(cells)[:, None] + points[order, 0]) / cells
        gather = np.eye(len(self.line))[self.node_of_point]
        weights = np.tile(weights[order], cells)
        self.gradient = np.kron(np.eye(cells), cells * slopes) @ gather
        self.divergence = (-self.gradient.T * weights / (weights @ gather)[:, None])[1:-1]

    def diffusion(self, u: Real, k: Real) -> Real:
        """Return the weak form of div(k grad u) over the diagonal mass, at the inner nodes."""
        flux_x = k[:, self.node_of_point, 1:-1] * (self.gradient @ u[:, :, 1:-1])
        flux_y = k[:, 1:-1, self.node_of_point] * (u[:, 1:-1] @ self.gradient.T)
        total: Real = self.divergence @ flux_x + flux_y @ self.divergence.T
        return total

    def evaluate(self, u: Real, points: Real) -> Real:
        nodes = np.dstack(np.meshgrid(self.line, self.line, indexing="ij"))
        blocks = [np.ix_(in_x, in_y) for in_x in self.cells for in_y in self.cells]
        return peer.evaluate(((nodes[block].reshape(-1, 2), u[block].ravel()) for block in blocks),
                             self.cells.shape[1] - 1, points)


class Jacobian:
    """I + dt A (x) mass^-1 J for the stages, with mass and J from bilinear cells. Diagonalising A
    leaves mass + dt lambda J for each real eigenvalue lambda, and for each conjugate pair."""

    def __init__(self, line: Real, dt_a: Real, watch: Stopwatch) -> None:
        cells = len(line) - 1
        domain = mesh.create_rectangle(MPI.COMM_SELF, np.array([[0, 0], [cells, cells]]),
                                       [cells, cells], mesh.CellType.quadrilateral,
                                       mesh.GhostMode.none)
        with watch.paused():  # both compile
            space = fem.FunctionSpace(domain, ("Lagrange", 1))
            self.state = u = fem.Function(space)
            change, v = ufl.TrialFunction(space), ufl.TestFunction(space)
            dx = ufl.dx(metadata={"quadrature_degree": 2})
            weak = conductivity(u) * ufl.dot(ufl.grad(u), ufl.grad(v)) * dx
            mass = fem.form(change * v * dx, jit_params=COMPILER)
            self.form = fem.form(ufl.derivative(weak, u, change), jit_params=COMPILER)
        # The vertices start at whole numbers, which name their nodes.
        i, j = np.rint(space.tabulate_dof_coordinates()[:, :2].T).astype(int)
        domain.geometry.x[:, :2] = line[np.rint(domain.geometry.x[:, :2]).astype(int)]
        self.dofs = np.empty((len(line), len(line)), int)
        self.dofs[i, j] = np.arange(len(i))
        self.width = len(line) - 1  # of the band, on each side of the diagonal
        self.mass = self.assemble(mass)
        self.shifts, self.to_modes, self.from_modes = peer.diagonalise(dt_a)

    def assemble(self, form: Any) -> Any:
        inner = self.dofs[INSIDE].ravel()
        return peer.assemble_matrix(form)[inner][:, inner]

    def band(self, matrix: Any) -> Real:
        """Return the matrix in LAPACK's band storage, with room for the pivoting."""
        entries = matrix.tocoo()
        rows = np.zeros((3 * self.width + 1, matrix.shape[1]), order="F")
        rows[2 * self.width + entries.row - entries.col, entries.col] = entries.data
        return rows

    def renew(self, u: Real) -> None:
        self.state.x.array[self.dofs] = u
        self.k = conductivity(u[INSIDE])
        mass, matrix = self.band(self.mass), self.band(self.assemble(self.form))
        self.factors = [zgbtrf(mass + shift * matrix, self.width, self.width, overwrite_ab=True)
                        for shift in self.shifts]

    def solve(self, residual: Real, k: Real) -> Real:
        """Return the correction of the stages. A column of J grows with k at its node, so scaling
        by the ratio of the conductivities fits one J to every stage."""
        loads = self.to_modes @ (self.mass @ residual.reshape(len(k), -1).T).T
        modes = [zgbtrs(lu, self.width, self.width, load, pivots)[0]
                 for (lu, pivots, _), load in zip(self.factors, loads)]
        change: Real = (self.from_modes @ modes).real.reshape(k.shape) * (self.k / k)
        return change


def iterate(u: Real, correction: Callable[[], Real], tolerance: float) -> int:
    """Improve u in place with Anderson's acceleration, until its correction is within the
    tolerance. Return the number of iterations."""
    history = np.empty((2, DEPTH, u.size))  # differences of corrections, and of corrected values
    last = None
    for count in range(MOST_ITERATIONS):
        change = correction()
        u += change
        now = np.array([change, u]).reshape(2, -1)
        if last is not None:
            history[:, (count - 1) % DEPTH] = now - last
            changes, values = history[:, :count]
            _, weights, singular = dposv(changes @ changes.T, changes @ now[0])
            if not singular:
                u -= (weights @ values).reshape(u.shape)
        if abs(change).max() <= tolerance:
            return count + 1
        last = now
    sys.exit(f"The stages did not converge in {MOST_ITERATIONS} iterations; try more steps.")


def march(elements: Elements, settings: argparse.Namespace, watch: Stopwatch) -> Real:
    """Return u at the end. The stages U of a step solve U = u + dt A (f + div(k grad U))."""
    dt = settings.end / settings.steps
    c, a = peer.radau(settings.stages)
    jacobian = Jacobian(elements.line, dt * a, watch)
    # The collocation polynomial of one step, at the stages of the next.
    predictor = (peer.legendre(2 * c + 1, len(c))
                 @ np.linalg.inv(peer.legendre(np.append(-1.0, 2 * c - 1), len(c))))

    def integral(slopes: Real) -> Real:
        sums: Real = dt * a @ slopes.reshape(len(c), -1)
        return sums.reshape(slopes.shape)

    def correction() -> Real:
        k = conductivity(stages)
        residual = known + integral(elements.diffusion(stages, k)) - stages[INSIDE]
        return jacobian.solve(residual, k[INSIDE])

    u: Real = data(elements.line, np.zeros(1))[0][0]
    guess, is_slow = u[INSIDE], True
    for step in range(settings.steps):
        _, u_t, f = data(elements.line, (step + c) * dt)
        stages = u + integral(u_t)  # on the sides, an order better than g itself
        stages[INSIDE] = guess
        known = (u + integral(f))[INSIDE]
        if is_slow:
            jacobian.renew(stages[len(c) // 2] if step else u)
        is_slow = iterate(stages[INSIDE], correction, settings.tolerance) > SLOW_ITERATIONS
        guess = np.tensordot(predictor, np.concatenate([u[None], stages]), 1)[INSIDE]
        u = stages[-1]
    return u


def solve(settings: argparse.Namespace, watch: Stopwatch) -> Solution:
    elements = Elements(settings.cells, settings.degree)
    u = march(elements, settings, watch)
    return lambda points: elements.evaluate(u, points)


def main() -> None:
    parser = peer.common_options(__doc__)
    parser.add_argument("--cells", type=int, required=True, help="along each side")
    parser.add_argument("--tolerance", type=float, required=True, help="for the last correction")
    peer.race(solve, parser.parse_args())


if __name__ == "__main__":
    main()
