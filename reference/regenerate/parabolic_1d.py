"""The paper's stage and slope formulations on an interval, each solve by one global matrix."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from arrays import Real
from collocation import Mesh
from runge_kutta import Pair

Field = Callable[[Real, float], Real]

# The iteration on the nonlinear term stops once a slope moves by less than this.
ITERATION_TOLERANCE = 1e-12
ITERATION_LIMIT = 100


def zero(x: Real, t: float) -> Real:
    """Return the field that vanishes everywhere."""
    return np.zeros_like(x)


@dataclass(frozen=True)
class Problem:
    """u_t = viscosity u_xx + f(x, t) - advection u u_x, with u = g(x, t) at the walls."""

    g: Field = zero
    g_t: Field = zero
    f: Field = zero
    viscosity: float = 1.0
    advection: float = 0.0


class ConstrainedSolver:
    """Solves u - weight u_xx = load at the interior nodes, with given wall values and jumps."""

    def __init__(self, mesh: Mesh, weight: float) -> None:
        identity = np.eye(len(mesh.x))[mesh.interior]
        matrix = np.vstack([identity - weight * mesh.d2, mesh.constraints])
        # The rows differ in size by many powers of ten, which would mislead the pivoting.
        self.scale = 1 / np.abs(matrix).max(axis=1)
        self.factors = lu_factor(self.scale[:, np.newaxis] * matrix)

    def __call__(self, load: Real, at_ends: Real) -> Real:
        """Return u at all nodes, where mesh.constraints @ u = at_ends."""
        right_hand_side = self.scale * np.concatenate([load, at_ends])
        u: Real = lu_solve(self.factors, right_hand_side)
        return u


def end_data(mesh: Mesh, wall: Field, t: float, jumps: Real | float = 0.0) -> Real:
    """Return the right-hand side of the mesh's constraints: wall(x, t) and the jumps."""
    data = np.empty(mesh.leaves + 1)
    data[[0, -1]] = wall(mesh.x[[0, -1]], t)
    data[1:-1] = jumps
    return data


def initial_state(mesh: Mesh, u: Field) -> Real:
    """Return u(x, 0) at the interior nodes and walls, with face values that leave no jumps."""
    complete = ConstrainedSolver(mesh, 0.0)
    return complete(u(mesh.x[mesh.interior], 0.0), end_data(mesh, u, 0.0))


def stage_form(problem: Problem, mesh: Mesh, pair: Pair, u: Real, dt: float, steps: int) -> Real:
    """Return u after that many ESDIRK steps from t = 0, each stage equal to g at the walls."""
    if problem.advection:
        raise ValueError("the stage form is written for linear problems only")
    x = mesh.x[mesh.interior]
    solve = ConstrainedSolver(mesh, pair.gamma * dt * problem.viscosity)
    slopes = np.zeros((pair.stages, len(x)))

    for step in range(steps):
        times = (step + pair.c) * dt
        slopes[0] = problem.viscosity * (mesh.d2 @ u) + problem.f(x, times[0])
        for i in range(1, pair.stages):
            # U_i = known + gamma dt (viscosity U_i'' + f)
            known = u[mesh.interior] + dt * pair.implicit[i, :i] @ slopes[:i]
            load = known + pair.gamma * dt * problem.f(x, times[i])
            stage = solve(load, end_data(mesh, problem.g, times[i]))
            slopes[i] = (stage[mesh.interior] - known) / (pair.gamma * dt)
        u = stage  # by stiff accuracy
    return u


def slope_form(
    problem: Problem, mesh: Mesh, pair: Pair, u: Real, dt: float, steps: int, iterated: bool = False
) -> Real:
    """Return u after that many IMEX steps from t = 0, each implicit slope equal to g_t at walls.

    Advection goes in the explicit table, or in the implicit one if it is `iterated`.
    """
    x = mesh.x[mesh.interior]
    solve = ConstrainedSolver(mesh, pair.gamma * dt * problem.viscosity)
    complete = ConstrainedSolver(mesh, 0.0)

    def advection(v: Real) -> Real:
        """Return the nonlinear term at the interior nodes."""
        term: Real = -problem.advection * v[mesh.interior] * (mesh.d1 @ v)
        return term

    def implicit_slope(i: int, known: Real, t: float, at_ends: Real) -> Real:
        """Return k = F(known + a_ii dt k, t), where F is the implicit right-hand side."""
        load = problem.viscosity * (mesh.d2 @ known) + problem.f(x, t)
        invert = solve if i > 0 else complete
        if not iterated:
            return invert(load, at_ends)
        k = np.zeros_like(known)
        for _ in range(ITERATION_LIMIT):
            previous = k
            k = invert(load + advection(known + pair.implicit[i, i] * dt * k), at_ends)
            if np.abs(k - previous).max() < ITERATION_TOLERANCE:
                return k
        raise ArithmeticError("the iteration on the nonlinear term does not converge")

    implicit = np.zeros((pair.stages, len(u)))
    explicit = np.zeros((pair.stages, len(u)))
    for step in range(steps):
        # The weights sum to 1, so slopes with [[k_x]] = -[[u_x]] / dt remove the jumps in one step.
        penalty = -(mesh.constraints[1:-1] @ u) / dt
        for i, t in enumerate((step + pair.c) * dt):
            known = u + dt * pair.implicit[i, :i] @ implicit[:i]
            known += dt * pair.explicit[i, :i] @ explicit[:i]
            implicit[i] = implicit_slope(i, known, t, end_data(mesh, problem.g_t, t, penalty))
            if not iterated:
                # Explicit slopes have no jumps and zero boundary data.
                stage = known + pair.implicit[i, i] * dt * implicit[i]
                explicit[i] = mesh.extension @ advection(stage)
        u = u + dt * pair.b @ (implicit + explicit)
    return u
