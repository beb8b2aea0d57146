"""Kennedy and Carpenter's additive (IMEX) Runge-Kutta pairs of orders 3, 4 and 5."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from arrays import Complex, Real
from table_files import read_table

TABLEAUX = Path(__file__).resolve().parent.parent / "tableaux.csv"
NAMES = {3: "ARK3(2)4L[2]SA", 4: "ARK4(3)6L[2]SA", 5: "ARK5(4)8L[2]SA"}


@dataclass(frozen=True)
class Pair:
    """A stiffly accurate ESDIRK table and an explicit table, with common weights and abscissae."""

    implicit: Real
    explicit: Real
    b: Real
    c: Real

    @property
    def stages(self) -> int:
        """The number of stages, of which the first is explicit in both tables."""
        return len(self.b)

    @property
    def gamma(self) -> float:
        """The diagonal entry of every implicit stage."""
        return float(self.implicit[-1, -1])

    def stability_function(self, z: Complex) -> Complex:
        """Return R(z): one ESDIRK step multiplies the solution of u' = lambda u by R(lambda dt)."""
        # U_i = 1 + z sum_(j <= i) a_ij U_j, and stiff accuracy makes the last stage the result.
        values = [np.ones_like(z)]
        for i in range(1, self.stages):
            known = sum(a * value for a, value in zip(self.implicit[i], values))
            values.append((1 + z * known) / (1 - self.gamma * z))
        return values[-1]


@cache
def pair_of_order(order: int) -> Pair:
    """Return the pair of that order, with the coefficients of tableaux.csv."""
    entries = [row for row in read_table(TABLEAUX).rows if row["method"] == NAMES[order]]
    stages = max(int(entry["i"]) for entry in entries)

    matrices = {part: np.zeros((stages, stages)) for part in ("a_implicit", "a_explicit")}
    vectors = {part: np.zeros(stages) for part in ("b", "b_embedded", "c")}
    for entry in entries:
        part, i, value = entry["part"], int(entry["i"]) - 1, float(entry["value"])
        if part in matrices:
            matrices[part][i, int(entry["j"]) - 1] = value
        else:
            vectors[part][i] = value
    return Pair(matrices["a_implicit"], matrices["a_explicit"], vectors["b"], vectors["c"])
