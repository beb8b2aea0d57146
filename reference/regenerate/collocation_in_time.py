"""Radau IIA and Gauss steps with time-dependent boundary data on [0, 2].

Newton's method finds the slopes of all stages at once, with one dense matrix for all of them.
"""

from typing import Any

import numpy as np
from numpy.polynomial import Legendre
from scipy.linalg import block_diag

from arrays import Real
from collocation import Mesh
from comparison import Experiment, Size, Values, share_of_tolerance
from moving_boundary import PROBLEMS as MOVING_BOUNDARY
from parabolic_1d import Problem, end_data, initial_state
from table_files import Row

# Newton's method stops after a change this small, which leaves an error of about its square.
NEWTON_TOLERANCE = 1e-8
NEWTON_LIMIT = 20


def sine(x: Real, t: float) -> Real:
    """Return u = sin(3x + 12t)."""
    u: Real = np.sin(3 * x + 12 * t)
    return u


def sine_t(x: Real, t: float) -> Real:
    """Return u_t for `sine`."""
    u_t: Real = 12 * np.cos(3 * x + 12 * t)
    return u_t


def sine_forcing(x: Real, t: float) -> Real:
    """Return u_t - u_xx for `sine`."""
    return sine_t(x, t) + 9 * sine(x, t)


PROBLEMS = {"heat": Problem(g=sine, g_t=sine_t, f=sine_forcing), "front": MOVING_BOUNDARY["front"]}


def butcher_table(method: str, stages: int) -> tuple[Real, Real, Real]:
    """Return a, b and c: the integrals from 0 to c_i, and to 1, of the Lagrange basis on c."""
    legendre: list[Any] = [Legendre(unit, domain=[0, 1]) for unit in np.eye(stages + 1)]
    c: Real = {"gauss": legendre[-1], "radau": legendre[-1] - legendre[-2]}[method].roots()
    values = np.array([polynomial(c) for polynomial in legendre[:-1]])
    limits = np.append(c, 1)
    integrals = np.array([polynomial.integ(lbnd=0)(limits) for polynomial in legendre[:-1]])
    weights = np.linalg.solve(values, integrals).T
    return weights[:-1], weights[-1], c


def find_slopes(
    problem: Problem, mesh: Mesh, formulation: str, u: Real, a_dt: Real, times: Real, dt: float
) -> Real:
    """Return the k_i that meet the equation inside the leaves at U_i = u + sum_j a_dt_ij k_j."""
    inside = np.eye(len(u))[mesh.interior]
    identity = np.eye(len(times))
    stages_by_slopes = np.kron(a_dt, np.eye(len(u)))
    forcing = np.array([problem.f(mesh.x[mesh.interior], t) for t in times])

    # The rows at the leaves' ends are linear: mixing @ k @ constraints^T = data.
    jumps_and_walls = mesh.constraints @ u
    if formulation == "slope":
        mixing = identity
        penalty = -jumps_and_walls[1:-1] / dt
        data = np.array([end_data(mesh, problem.g_t, t, penalty) for t in times])
    elif formulation == "stage":
        mixing = a_dt
        data = np.array([end_data(mesh, problem.g, t) - jumps_and_walls for t in times])
    else:
        raise ValueError("no such formulation")

    k = np.zeros((len(times), len(u)))
    for _ in range(NEWTON_LIMIT):
        stages = u + a_dt @ k
        value, gradient = stages @ inside.T, stages @ mesh.d1.T
        rate = problem.viscosity * stages @ mesh.d2.T - problem.advection * value * gradient
        residual = np.append(k @ inside.T - rate - forcing, mixing @ k @ mesh.constraints.T - data)

        # The derivative of each stage's rate by its values.
        tangents = [
            problem.viscosity * mesh.d2
            - problem.advection * (np.diag(v) @ mesh.d1 + np.diag(v_x) @ inside)
            for v, v_x in zip(value, gradient)
        ]
        inner_rows = np.kron(identity, inside) - block_diag(*tangents) @ stages_by_slopes
        jacobian = np.vstack([inner_rows, np.kron(mixing, mesh.constraints)])
        scale = 1 / np.abs(jacobian).max(axis=1)  # for the pivoting
        change = np.linalg.solve(scale[:, np.newaxis] * jacobian, scale * residual)
        k -= change.reshape(k.shape)
        if dt * np.abs(change).max() < NEWTON_TOLERANCE:
            return k
    raise ArithmeticError("Newton's method does not converge")


def compute(keys: Row, size: Size) -> Values:
    """Return max |u - exact| over the nodes at t = 1."""
    problem = PROBLEMS[keys["problem"]]
    a, b, c = butcher_table(keys["method"], int(keys["stages"]))
    steps = int(keys["steps"])
    dt = 1 / steps
    mesh = Mesh(0, 2, leaves=4, p=18)
    u = initial_state(mesh, problem.g)
    for step in range(steps):
        k = find_slopes(problem, mesh, keys["formulation"], u, a * dt, (step + c) * dt, dt)
        u = u + dt * b @ k
    return {"error": float(np.abs(u - problem.g(mesh.x, 1.0)).max())}


def share(computed: float, row: Row, column: str) -> float:
    """The table states 2 %."""
    return share_of_tolerance(computed, row[column], relative=0.02, absolute=0)


EXPERIMENT = Experiment(
    name="collocation",
    keys=("problem", "method", "stages", "formulation", "steps"),
    values=("error",),
    row_count=66,
    compute=compute,
    share=share,
    in_quick=lambda keys: int(keys["steps"]) == {"heat": 4, "front": 1}[keys["problem"]],
)
