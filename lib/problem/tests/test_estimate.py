"""Holds the error estimate to the true errors of seeded problems.

Usage: test_estimate.py LIBRARY COUNT [FIRST_SEED]    LIBRARY is the shared problem library.
With a COUNT of 1 it prints the problem too.
"""

import collections
import ctypes
import multiprocessing
import os
import sys

import numpy

from known_problems import problem_of

# An error below this share of an unknown's size is rounding: the floor in docs/limits.md.
ROUNDING = 1e-10


class Options(ctypes.Structure):
    _fields_ = [("size", ctypes.c_size_t), ("text", ctypes.c_char_p)]


class Refusal(Exception):
    pass


def call(name, *arguments):
    error = ctypes.create_string_buffer(512)
    passed = [a.ctypes if isinstance(a, numpy.ndarray) else a for a in arguments]
    if getattr(LIBRARY, "steklov_problem_" + name)(*passed, error):
        raise Refusal(error.value.decode())


def errors_at(problem, handle, k, x, y):
    values = numpy.empty(len(x), complex if problem.is_complex else float)
    call("evaluate", handle, problem.names[k].encode(), ctypes.c_size_t(len(x)),
         x * problem.length, y * problem.length, values)
    return abs(values - problem.offsets[k] - problem.units[k] * problem.solution(k, x, y))


def measure(problem, handle):
    """Yields the error, its estimate and the size: for each unknown's mean, and at its probes."""
    call("advance", handle, ctypes.c_double(problem.end * problem.period))
    x, y = numpy.array(problem.probes).T
    at_probes = numpy.empty((len(problem.names), len(x)))
    call("estimate", handle, ctypes.c_size_t(len(x)), x * problem.length, y * problem.length,
         at_probes)
    *points, weights = problem.quadrature()
    for k in range(len(problem.names)):
        unknown = LIBRARY.steklov_problem_get_info(handle).contents.unknowns[k].contents
        size = problem.offsets[k] + problem.units[k]
        squares = errors_at(problem, handle, k, *points)**2
        yield numpy.average(squares, weights=weights)**0.5, unknown.estimate, size
        for error, estimate in zip(errors_at(problem, handle, k, x, y), at_probes[k]):
            yield error, estimate, size


def trial(seed):
    problem, handle = problem_of(seed), ctypes.c_void_p()
    call("create", ctypes.byref(Options(ctypes.sizeof(Options), problem.text.encode())),
         ctypes.byref(handle))
    try:
        return seed, problem.family, list(measure(problem, handle))
    except Refusal as refusal:
        return seed, problem.family, str(refusal)
    finally:
        LIBRARY.steklov_problem_destroy(handle)


def main(count, first=0):
    if count == 1:
        print(problem_of(first).text)
    counts = collections.Counter()
    with multiprocessing.get_context("fork").Pool(min(os.cpu_count(), 4)) as pool:
        results = list(pool.imap_unordered(trial, range(first, first + count)))
    for seed, family, rows in sorted(results):
        if isinstance(rows, str) or not numpy.isfinite(rows).all():
            print(f"seed {seed}, {family}:", rows if isinstance(rows, str) else "no estimate")
            counts["refused" if isinstance(rows, str) else "infinite"] += 1
            continue
        excess = max(error / estimate for error, estimate, _ in rows)
        if excess > 3:
            print(f"seed {seed}, {family}: off by {excess:.3g} times the estimate")
            counts["missed"] += 1
        for error, estimate, size in rows:
            counts["estimates"] += 1
            if error > ROUNDING * size:
                counts["above rounding"] += 1
                counts["within 100 times"] += estimate <= 100 * error
                counts["within 10 times"] += estimate <= 10 * error
    print(f"{count} problems:", dict(counts))
    return int(counts["missed"] > 0 or counts["within 100 times"] < 0.9 * counts["above rounding"]
               or counts["refused"] + counts["infinite"] > 0.02 * count)


def load(path):
    """The struct of the info is that of the Python package, in the same build folder."""
    global LIBRARY
    sys.path.insert(0, os.path.join(os.path.dirname(path), os.pardir, "python"))
    from steklov._native import Info
    LIBRARY = ctypes.CDLL(path)
    LIBRARY.steklov_problem_get_info.restype = ctypes.POINTER(Info)
    LIBRARY.steklov_set_threads(1)


if __name__ == "__main__":
    load(sys.argv[1])
    sys.exit(main(*map(int, sys.argv[2:])))
