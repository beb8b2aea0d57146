"""Time-dependent boundary data on [0, 2], for two solutions that also vary in space."""

import math

import numpy as np

from arrays import Real
from collocation import Mesh
from comparison import Experiment, Size, Values, share_of_tolerance
from parabolic_1d import Problem, initial_state, slope_form, stage_form
from runge_kutta import pair_of_order
from table_files import Row


def heat(x: Real, t: float) -> Real:
    """Return u = cos 3t sin(2x + 1)."""
    u: Real = math.cos(3 * t) * np.sin(2 * x + 1)
    return u


def heat_t(x: Real, t: float) -> Real:
    """Return u_t for `heat`."""
    u_t: Real = -3 * math.sin(3 * t) * np.sin(2 * x + 1)
    return u_t


def heat_forcing(x: Real, t: float) -> Real:
    """Return u_t - u_xx for `heat`."""
    return heat_t(x, t) + 4 * heat(x, t)


def front(x: Real, t: float) -> Real:
    """Return the travelling wave of u_t + u u_x = 0.2 u_xx from 3/2 down to 1/2."""
    u: Real = 1 - np.tanh(1.25 * (x - 1 - t)) / 2
    return u


def front_t(x: Real, t: float) -> Real:
    """Return u_t for `front`."""
    u_t: Real = 0.625 / np.cosh(1.25 * (x - 1 - t)) ** 2
    return u_t


# In both, g is the exact solution on the whole interval.
PROBLEMS = {
    "heat": Problem(g=heat, g_t=heat_t, f=heat_forcing),
    "front": Problem(g=front, g_t=front_t, viscosity=0.2, advection=1.0),
}


def compute(keys: Row, size: Size) -> Values:
    """Return max |u - exact| over the nodes at t = 1."""
    problem = PROBLEMS[keys["problem"]]
    pair = pair_of_order(int(keys["order"]))
    steps = int(keys["steps"])
    mesh = Mesh(0, 2, leaves=8, p=16)
    start = initial_state(mesh, problem.g)

    match keys["formulation"], keys["nonlinear"]:
        case "stage", "explicit":
            u = stage_form(problem, mesh, pair, start, 1 / steps, steps)
        case "slope", "explicit":
            u = slope_form(problem, mesh, pair, start, 1 / steps, steps)
        case "slope", "iterated":
            u = slope_form(problem, mesh, pair, start, 1 / steps, steps, iterated=True)
        case _:
            raise ValueError("no such scheme")
    return {"error": float(np.abs(u - problem.g(mesh.x, 1.0)).max())}


def share(computed: float, row: Row, column: str) -> float:
    """The table states 2 % or 1e-11, whichever is larger."""
    return share_of_tolerance(computed, row[column], relative=0.02, absolute=1e-11)


EXPERIMENT = Experiment(
    name="moving_boundary",
    keys=("problem", "formulation", "nonlinear", "order", "steps"),
    values=("error",),
    row_count=51,
    compute=compute,
    share=share,
)
