"""Regenerate the tables in reference/independent, and compare the results with them.

The problems are those of Babb, Martinsson and Appelo, "HPS Accelerated Spectral Solvers for Time
Dependent Problems". They are solved here by global matrices, eigenvectors and Fourier series,
with no code in common with Steklov.

A miss is given as a share of the accuracy that its table states: up to 1, the row is met.
Exit status: 0 if every row is met, 1 if one is missed or missing, 2 for bad usage.
"""

import argparse
import sys
from pathlib import Path

import collocation_in_time
import derivative_jump
import moving_boundary
import point_values
import rational_propagator
import richardson
import schrodinger_harmonic
import schrodinger_harmonic_space
import schrodinger_nonanalytic
import time_dependent_bc
from comparison import Experiment, Size, compare
from table_files import Table, read_table, write_table

INDEPENDENT = Path(__file__).resolve().parent.parent / "independent"

EXPERIMENTS = {
    experiment.name: experiment
    for experiment in (
        collocation_in_time.EXPERIMENT,
        derivative_jump.EXPERIMENT,
        moving_boundary.EXPERIMENT,
        point_values.EXPERIMENT,
        rational_propagator.EXPERIMENT,
        richardson.EXPERIMENT,
        schrodinger_harmonic.EXPERIMENT,
        schrodinger_harmonic_space.EXPERIMENT,
        schrodinger_nonanalytic.EXPERIMENT,
        time_dependent_bc.EXPERIMENT,
    )
}


def parse_arguments() -> argparse.Namespace:
    """Return the options, with the folder for --out made; exit with status 2 if they are bad."""
    parser = argparse.ArgumentParser(
        prog="python3 reference/regenerate",
        description=__doc__,
        epilog="tables:\n  " + "\n  ".join(EXPERIMENTS),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "--size",
        choices=("quick", "full"),
        default="quick",
        help="some rows of every table in seconds (the default), or every row in minutes",
    )
    parser.add_argument(
        "--only",
        action="append",
        choices=EXPERIMENTS,
        metavar="TABLE",
        help="take this table alone; may be repeated",
    )
    parser.add_argument(
        "--tables",
        type=Path,
        default=INDEPENDENT,
        metavar="DIR",
        help="compare with the tables in DIR, in place of reference/independent",
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="write the computed rows into DIR")
    options = parser.parse_args()

    if not options.tables.is_dir():
        parser.error(f"--tables: {options.tables} is not a folder")
    if options.out is not None:
        if options.out.resolve() in (INDEPENDENT.resolve(), options.tables.resolve()):
            parser.error(f"--out: {options.out} holds reference tables; name another folder")
        try:
            options.out.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            parser.error(f"--out: {error}")
    return options


def regenerate(experiment: Experiment, size: Size, tables: Path, out: Path | None) -> bool:
    """Compute one table, report on it and write it if asked; return whether it is met."""
    file_name = f"{experiment.name}.csv"
    try:
        table = read_table(tables / file_name)
    except (OSError, ValueError) as error:
        print(f"{experiment.name:<27}cannot be read: {error}", flush=True)
        return False

    outcome = compare(experiment, table, size)
    count = f"{len(outcome.rows):>2} of {len(table.rows):>2} rows"
    worst = f"worst miss {outcome.worst:.3f} of the stated accuracy"
    verdict = "MISSED" if outcome.failures else "met"
    summary = f"{experiment.name:<27}{count}, {worst}: {verdict}"
    print(summary, *outcome.failures, sep="\n    ", flush=True)

    if out is not None:
        comment = f"Computed by reference/regenerate --size {size}: {count.strip()}."
        write_table(out / file_name, Table(table.columns, outcome.rows), comment)
    return not outcome.failures


def main() -> int:
    """Return the exit status."""
    options = parse_arguments()
    try:
        met = [
            regenerate(EXPERIMENTS[name], options.size, options.tables, options.out)
            for name in options.only or EXPERIMENTS
        ]
    except OSError as error:
        print(f"reference/regenerate: {error}", file=sys.stderr)
        return 2
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
