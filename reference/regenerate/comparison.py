"""What an experiment must say about its table, and the comparison of the two.

A miss is measured as a share of the accuracy that the table states: up to 1, the row is met.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from table_files import Row, Table

Size = Literal["quick", "full"]
Values = dict[str, float]


@dataclass(frozen=True)
class Experiment:
    """How to compute the rows of one table, and how closely they must agree."""

    name: str  # the table's file, without .csv
    keys: tuple[str, ...]  # the columns that set up a run; `compute` is shown no others
    values: tuple[str, ...]  # the columns that `compute` returns
    row_count: int  # a table with fewer rows has lost some
    compute: Callable[[Row, Size], Values]
    share: Callable[[float, Row, str], float]  # the miss of a computed value, in a row and column
    in_quick: Callable[[Row], bool] = lambda keys: True


@dataclass
class Outcome:
    """The regenerated rows of one table, their worst miss, and a line for each failure."""

    rows: list[Row] = field(default_factory=list)
    worst: float = 0.0
    failures: list[str] = field(default_factory=list)

    def fail(self, message: str, share: float = math.inf) -> None:
        """Record a failure; one that is not a matter of degree counts as an infinite miss."""
        self.failures.append(message)
        self.worst = max(self.worst, share)


def share_of_tolerance(computed: float, cell: str, relative: float, absolute: float) -> float:
    """Return |computed - cell| / max(relative |cell|, absolute)."""
    return abs(computed - float(cell)) / max(relative * abs(float(cell)), absolute)


def share_of_factor(computed: float, cell: str, factor: float) -> float:
    """Return |log(computed / cell)| / log(factor)."""
    return abs(math.log(computed / float(cell))) / math.log(factor)


def share_of_last_digit(computed: float, cell: str) -> float:
    """Return |computed - cell| over half a unit in the cell's last printed place."""
    unit = 10.0 ** int(Decimal(cell).as_tuple().exponent)
    return abs(computed - float(cell)) / (unit / 2)


def compare(experiment: Experiment, table: Table, size: Size) -> Outcome:
    """Compute the table's rows of that size from their keys, and measure each against the table."""
    outcome = Outcome()
    absent = [name for name in experiment.keys + experiment.values if name not in table.columns]
    if absent:
        outcome.fail(f"missing columns: {', '.join(absent)}")
        return outcome

    distinct = {tuple(row[name] for name in experiment.keys) for row in table.rows}
    if len(distinct) < experiment.row_count:
        outcome.fail(f"missing rows: {len(distinct)} distinct ones of {experiment.row_count}")

    for row in table.rows:
        try:
            compare_row(experiment, row, size, outcome)
        except (ArithmeticError, LookupError, ValueError) as error:
            outcome.fail(f"{label(experiment, row)}: {type(error).__name__}: {error}")
    return outcome


def compare_row(experiment: Experiment, row: Row, size: Size, outcome: Outcome) -> None:
    """Add one row to the outcome; a row outside the size need only hold finite numbers."""
    for column in experiment.values:
        if not math.isfinite(float(row[column])):
            raise ValueError(f"the table's {column} is {row[column]}")

    keys = {name: row[name] for name in experiment.keys}
    if size == "quick" and not experiment.in_quick(keys):
        return
    values = experiment.compute(keys, size)
    outcome.rows.append(row | {column: f"{values[column]:.12g}" for column in experiment.values})

    for column in experiment.values:
        share = experiment.share(values[column], row, column)
        if 0 <= share <= 1:
            outcome.worst = max(outcome.worst, share)
        else:
            outcome.fail(
                f"{label(experiment, row)}: {column} is {values[column]:.10g}, the table has "
                f"{row[column]} ({share:.3g} of the stated accuracy)",
                share if share > 1 else math.inf,  # NaN is neither below 1 nor above it
            )


def label(experiment: Experiment, row: Row) -> str:
    """Return the keys of a row, as name=value."""
    return " ".join(f"{name}={row[name]}" for name in experiment.keys)
