"""Convergence of the wave packet towards a finer run: the errors of the paper's Table 3."""

from functools import cache

import numpy as np

from arrays import Complex, Real
from collocation import Mesh, diagonalize, on_both_axes
from comparison import Experiment, Size, Values, share_of_factor, share_of_tolerance
from runge_kutta import pair_of_order
from table_files import Row
from wave_packet import HALF_WIDTH, initial_state, potential, sine_series

FINAL_TIME = 4
STEPS = 400
ORDER = 5

# A sweep contracts the error by gamma dt / 2 = 1e-3, from a first guess that is O(dt^2) close.
# Three sweeps would still move u by 2e-10 at t = 4; the fourth makes that negligible.
SWEEPS = 4


@cache
def run(p: int, leaves: int) -> tuple[Mesh, Complex]:
    """Return the mesh, and u at all its nodes after the ESDIRK steps for u' = -i (K + V) u."""
    mesh = Mesh(-HALF_WIDTH, HALF_WIDTH, leaves, p)
    x = mesh.x[mesh.interior]
    pair = pair_of_order(ORDER)
    dt = FINAL_TIME / STEPS
    gamma_dt = pair.gamma * dt

    # The state is kept in the eigenvectors of the kinetic energy K, where K is diagonal. Moving
    # 1/2 from V to K leaves |V| <= 1/2, which halves the contraction factor of the sweeps below.
    eigenvalues, vectors, inverse = diagonalize(-mesh.d2 @ mesh.extension / 2)
    kinetic = np.add.outer(eigenvalues, eigenvalues) + 0.5
    v = potential(x) - 0.5
    resolvent = 1 / (1 + 1j * gamma_dt * kinetic)

    def times_potential(u: Complex) -> Complex:
        """Return V u, by way of the nodes, where V is diagonal."""
        return on_both_axes(inverse, v * on_both_axes(vectors, u))

    def solve(known: Complex, stage: Complex) -> Complex:
        """Return U = known - i gamma dt (K + V) U, by fixed-point sweeps from a guess."""
        for _ in range(SWEEPS):
            stage = resolvent * (known - 1j * gamma_dt * times_potential(stage))
        return stage

    u = on_both_axes(inverse, initial_state(x).astype(complex))
    slopes = np.empty((pair.stages, *u.shape), dtype=complex)
    for _ in range(STEPS):
        slopes[0] = -1j * (kinetic * u + times_potential(u))
        for i in range(1, pair.stages):
            known = u + np.tensordot(dt * pair.implicit[i, :i], slopes[:i], axes=1)
            stage = solve(known, known + gamma_dt * slopes[i - 1])
            slopes[i] = (stage - known) / gamma_dt
        u = stage  # by stiff accuracy
    return mesh, on_both_axes(mesh.extension @ vectors, u)


def finer_solution(x: Real, size: Size) -> Complex:
    """Return the solution that errors are measured from, on the tensor grid of x with itself."""
    if size == "quick":
        # The table's finer run takes minutes. A short sine series stands in for it, which is
        # accurate enough for the coarse meshes of the quick size, whose errors exceed 5e-3.
        return sine_series(FINAL_TIME, x, x, n=96)
    # Interpolation needs the corners of the leaves. `run` fills them by the same continuity of
    # the derivative that gives the faces.
    mesh, u = run(p=12, leaves=32)
    return on_both_axes(mesh.interpolation(x), u)


def compute(keys: Row, size: Size) -> Values:
    """Return max |u - finer| over the run's nodes, and its ratio to max |finer| over the same."""
    mesh, u = run(p=int(keys["p"]), leaves=int(keys["leaves"]))
    finer = finer_solution(mesh.x, size)
    error = mesh.largest_on_square(u - finer)
    return {"error": error, "error_relative": error / mesh.largest_on_square(finer)}


def share(computed: float, row: Row, column: str) -> float:
    """The table states 10 %, but a factor of 2 for p = 10 on 32 leaves."""
    if (int(row["p"]), int(row["leaves"])) == (10, 32):
        return share_of_factor(computed, row[column], factor=2)
    return share_of_tolerance(computed, row[column], relative=0.1, absolute=0.0)


EXPERIMENT = Experiment(
    name="schrodinger_nonanalytic",
    keys=("p", "leaves"),
    values=("error", "error_relative"),
    row_count=10,
    compute=compute,
    share=share,
    in_quick=lambda keys: int(keys["leaves"]) <= 4,
)
