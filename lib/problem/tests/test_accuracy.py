"""Asks seeded problems for an accuracy, and holds the answers to their known solutions.

Usage: test_accuracy.py LIBRARY COUNT [FIRST_SEED]    LIBRARY is the shared problem library.
The problems come in turn from the four ranges of seeds of known_problems.py. With a COUNT of 1 it
prints the problem too.
"""

import collections
import ctypes
import multiprocessing
import os
import re
import sys

import numpy

import known_problems
import test_estimate
from test_estimate import ROUNDING, Options, Refusal, call

RANGES = [0, known_problems.FIRST_COLLOCATION_SEED, 0, known_problems.FIRST_GENERAL_SEED,
          0, known_problems.FIRST_SEED_ON_BLOCKS]
CHOSEN = "leaves|p|refine|nodes|steps|tolerance|order|method|stages|formulation|nonlinear"

# An estimate is no bound: as for any other, the error may be this many times as large.
LEEWAY = 3


def stated(seed):
    """The problem, its text without all that Steklov chooses, and its accuracy."""
    problem = known_problems.problem_of(RANGES[seed % len(RANGES)] + seed)
    accuracy = known_problems.Dice(-1 - seed).spread(1e-8, 1e-3)
    text = re.sub(rf"(?m)^({CHOSEN}) = .*$", "", problem.text)
    return problem, f"{text}\n[solve]\naccuracy = {accuracy}\n", accuracy


def measure(problem, handle):
    """Yields the error, its estimate and the range: for each unknown's mean, and at its probes."""
    x, y = numpy.array(problem.probes).T
    call("set_probes", handle, ctypes.c_size_t(len(x)), x * problem.length, y * problem.length)
    rows = list(test_estimate.measure(problem, handle))
    unknowns = test_estimate.LIBRARY.steklov_problem_get_info(handle).contents.unknowns
    for n, (error, estimate, _) in enumerate(rows):
        yield error, estimate, unknowns[n // (1 + len(x))].contents.range


def trial(seed):
    problem, text, accuracy = stated(seed)
    handle = ctypes.c_void_p()
    try:
        call("create", ctypes.byref(Options(ctypes.sizeof(Options), text.encode())),
             ctypes.byref(handle))
        rows = list(measure(problem, handle))
        info = test_estimate.LIBRARY.steklov_problem_get_info(handle).contents
        miss = ""
        if not info.is_accurate:
            miss = info.remarks[info.remark_count - 1].contents.text.decode()
        return seed, problem.family, accuracy, rows, miss
    except Refusal as refusal:
        return seed, problem.family, accuracy, [], str(refusal)
    finally:
        test_estimate.LIBRARY.steklov_problem_destroy(handle)


def main(count, first=0):
    if count == 1:
        print(stated(first)[1])
    counts, shares = collections.Counter(), []
    with multiprocessing.get_context("fork").Pool(min(os.cpu_count(), 4)) as pool:
        results = list(pool.imap_unordered(trial, range(first, first + count)))
    for seed, family, accuracy, rows, miss in sorted(results):
        share = max((error / size / accuracy for error, _, size in rows), default=numpy.nan)
        excess = max((error / max(estimate, ROUNDING * size) for error, estimate, size in rows),
                     default=0)
        counts["not reached" if miss else "wrong" if not share <= LEEWAY else "met"] += 1
        counts["underestimated"] += excess > LEEWAY
        shares += [share] * (not miss)
        if miss or not share <= 1 or excess > LEEWAY:
            print(f"seed {seed}, {family}: {share:.2g} times {accuracy:.1e}, "
                  f"and {excess:.2g} times the estimate. {miss}")
    print(f"{count} problems: {dict(counts)}. Where met, the error over the accuracy has the "
          f"median {numpy.median(shares):.1e}, and is at most {max(shares, default=0):.2g}.")
    return int(counts["wrong"] + counts["underestimated"] > 0 or counts["met"] < 0.97 * count)


if __name__ == "__main__":
    test_estimate.load(sys.argv[1])
    sys.exit(main(*map(int, sys.argv[2:])))
