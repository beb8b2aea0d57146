"""The paper's study of time-dependent boundary data: u_t = u_xx - sin t, with u = cos t."""

import math

import numpy as np

from arrays import Real
from collocation import Mesh
from comparison import Experiment, Size, Values, share_of_tolerance
from parabolic_1d import Problem, stage_form
from runge_kutta import Pair, pair_of_order
from table_files import Row


def exact(x: Real, t: float) -> Real:
    """Return u = cos t."""
    return np.full_like(x, math.cos(t))


def forcing(x: Real, t: float) -> Real:
    """Return f = u_t = -sin t."""
    return np.full_like(x, -math.sin(t))


def stage_error(pair: Pair, dt: float, steps: int) -> float:
    """Return max |u - cos t| for the stage form on [0, 2], with 32 leaves and p = 32."""
    mesh = Mesh(0, 2, leaves=32, p=32)
    u = stage_form(Problem(g=exact, f=forcing), mesh, pair, exact(mesh.x, 0.0), dt, steps)
    return float(np.abs(u - exact(mesh.x, steps * dt)).max())


def slope_error(pair: Pair, dt: float, steps: int) -> float:
    """Return |u - cos t| for the slope form, on any mesh."""
    # Each slope is the constant -sin(t_n + c_i dt), so a step is the quadrature rule (b, c).
    u = 1.0
    for step in range(steps):
        u -= dt * float(pair.b @ np.sin((step + pair.c) * dt))
    return abs(u - math.cos(steps * dt))


def compute(keys: Row, size: Size) -> Values:
    """Return the largest error after one step, or at t = 1."""
    dt = float(keys["dt"])
    steps = {"one_step": 1, "final": round(1 / dt)}[keys["horizon"]]
    error = {"stage": stage_error, "slope": slope_error}[keys["formulation"]]
    return {"error": error(pair_of_order(int(keys["order"])), dt, steps)}


def share(computed: float, row: Row, column: str) -> float:
    """The table states the larger of 1 % and 5e-11."""
    return share_of_tolerance(computed, row[column], relative=0.01, absolute=5e-11)


EXPERIMENT = Experiment(
    name="time_dependent_bc",
    keys=("formulation", "order", "horizon", "dt"),
    values=("error",),
    row_count=66,
    compute=compute,
    share=share,
    in_quick=lambda keys: keys["formulation"] == "slope" or float(keys["dt"]) >= 1 / 8,
)
