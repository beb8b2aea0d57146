"""study, order, compare and export, over verify.h."""

import contextlib
import csv
import ctypes
import os
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import (MONITOR, InputError, Remark, call, decoded, encoded, encoded_list,
                     remarks_of, warn_of)
from ._plot import axes_or_new
from ._text import PathOrText, Settings, read_problem

Table = Union[str, "os.PathLike[str]", Mapping[str, ArrayLike]]
Names = Union[str, Sequence[str], None]
VERDICTS = ("measured", "pass", "fail", "no verdict")


@dataclass(frozen=True, eq=False)
class Series:
    """Errors from coarse to fine. `set_aside` says why a row is not in the fit, or is empty."""

    name: str
    resolutions: NDArray[np.float64]
    errors: NDArray[np.float64]
    rates: NDArray[np.float64]
    set_aside: list[str]
    order: float
    verdict: str
    limit: float  # of a series of values: extrapolated to the step 0
    convergence_index: float  # and that of its finest grid, as a share of the value


@dataclass(frozen=True)
class Difference:
    field: str
    points: int
    largest: float
    rms: float
    reference_error: float
    verdict: str


@dataclass(frozen=True, eq=False)
class Findings:
    """It prints as the command's output. A verdict is one of VERDICTS."""

    text: str
    verdict: str
    resolution_name: str
    series: list[Series]
    differences: list[Difference]
    remarks: list[Remark]

    def __str__(self) -> str:
        return self.text

    def __bool__(self) -> bool:
        """So that `assert steklov.order(..., expect=2)` can fail."""
        return self.verdict in ("measured", "pass")

    @property
    def passed(self) -> bool:
        """Whether something was expected, and holds."""
        return self.verdict == "pass"

    @property
    def order(self) -> float:
        """That of the only series."""
        if len(self.series) != 1:
            raise InputError(f"there are {len(self.series)} series; see the order of each")
        return self.series[0].order

    def plot(self, ax: Any = None) -> Any:
        """Draws the errors with Matplotlib, and returns the axes."""
        ax, by_p = axes_or_new(ax), self.resolution_name == "p"
        for s in self.series:
            rate = f"{s.order:.2f} digits a node" if by_p else f"order {s.order:.2f}"
            ax.plot(s.resolutions, s.errors, "o-", label=f"{s.name}: {rate}" if s.name else rate)
        ax.set(xscale="linear" if by_p else "log", yscale="log", xlabel=self.resolution_name,
               ylabel="error")
        ax.tick_params(axis="x", which="minor", labelbottom=False)
        ax.legend()
        return ax


def _series_of(s: Any) -> Series:
    rows = [pointer.contents for pointer in s.rows[:s.row_count]]
    return Series(decoded(s.name), np.array([row.resolution for row in rows]),
                  np.array([row.error for row in rows]), np.array([row.rate for row in rows]),
                  [decoded(row.set_aside) for row in rows], s.order, VERDICTS[s.verdict], s.limit,
                  s.convergence_index)


def _findings(name: str, *arguments: Any) -> Findings:
    pointer = ctypes.POINTER(_native.Findings)()
    try:
        call(name, *arguments, pointer)
        f = pointer.contents
        differences = [Difference(decoded(d.field), d.points, d.largest, d.rms, d.reference_error,
                                  VERDICTS[d.verdict])
                       for d in (item.contents for item in f.differences[:f.difference_count])]
        findings = Findings(decoded(f.text), VERDICTS[f.verdict], decoded(f.resolution_name),
                            [_series_of(item.contents) for item in f.series[:f.series_count]],
                            differences, remarks_of(f))
    finally:
        _native.library.steklov_findings_destroy(pointer)
    warn_of(findings.remarks)
    return findings


def _options(struct: Any, **members: Any) -> Any:
    """Text is encoded, and None leaves a member at its default."""
    return struct(size=ctypes.sizeof(struct),
                  **{name: encoded(value) if isinstance(value, (str, os.PathLike)) else value
                     for name, value in members.items() if value is not None})


def _listed(names: Names) -> list[str]:
    return [] if names is None else [names] if isinstance(names, str) else list(names)


def _number(value: Optional[float]) -> Any:
    return None if value is None else ctypes.pointer(ctypes.c_double(value))


@contextlib.contextmanager
def _table_file(table: Table) -> Iterator[PathOrText]:
    """The path of a table, which is written for the while if it is given as columns."""
    if isinstance(table, (str, os.PathLike)):
        yield table
        return
    columns = [np.ravel(table[name]).tolist() for name in table]
    if len(set(map(len, columns))) != 1:
        raise InputError("a table needs columns of one length")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        with open(path, "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([list(table), *zip(*columns)])
        yield path


def order(table: Table, *, step: Optional[str] = None, count: Optional[str] = None,
          ratio: Optional[float] = None, dimension: Optional[int] = None, error: Names = None,
          value: Names = None, by: Names = None, expect: Union[float, str, None] = None,
          tolerance: Optional[float] = None, floor: Optional[float] = None,
          scale: Optional[float] = None) -> Findings:
    """The order in a file, or in columns by name. The arguments are those of `steklov order`."""
    if error is not None and value is not None:
        raise InputError("give error or value, not both")
    columns = _listed(error) + _listed(value)
    with _table_file(table) as path:
        return _findings("order", _options(
            _native.OrderOptions, path=path, step_column=step, count_column=count, ratio=ratio,
            dimension=dimension, columns=encoded_list(columns), column_count=len(columns),
            of_values=value is not None, by=",".join(_listed(by)) or None,
            expected=None if isinstance(expect, str) else _number(expect),
            expected_column=expect if isinstance(expect, str) else None, tolerance=tolerance,
            floor=floor, scale=scale))


def study(problem: PathOrText, refine: Optional[str] = None, set: Settings = None, *,
          levels: Optional[int] = None, solver: Optional[str] = None, values: Sequence[int] = (),
          fields: Names = None, floor: Optional[float] = None, expect: Optional[float] = None,
          tolerance: Optional[float] = None, jobs: Optional[int] = None,
          launcher: Optional[str] = None, timeout: Optional[float] = None, resume: bool = False,
          out: Optional[PathOrText] = None) -> Findings:
    """The order of Steklov's solver, or of yours. The arguments are those of `steklov study`.

    Only jobs write files. They go to `out`, or else to a folder that is removed afterwards.
    """
    if out is None and (launcher or resume):
        raise InputError("a launcher, and resume, need a folder out for the jobs' files")
    text = read_problem(problem, set).options()
    worker = [sys.executable, "-c", "import sys; sys.path[0] = sys.argv[1]; import steklov._level",
              str(Path(__file__).parents[1])]
    with tempfile.TemporaryDirectory() as scratch:
        return _findings("study", _options(
            _native.StudyOptions, problem=ctypes.pointer(text), expected=_number(expect),
            tolerance=tolerance, refine=refine, levels=levels, solver=solver,
            values=(ctypes.c_int * len(values))(*values), value_count=len(values),
            fields=",".join(_listed(fields)) or None, floor=floor, jobs=jobs, launcher=launcher,
            timeout=timeout, resume=resume, folder=out or scratch, worker=encoded_list(worker),
            monitor=MONITOR))


def compare(problem: PathOrText, table: Table, set: Settings = None, *, fields: Names = None,
            within: Optional[float] = None) -> Findings:
    """The errors of a solver's x, y and unknowns at the end time, as `steklov compare` has them."""
    text = read_problem(problem, set).options(monitor=MONITOR)
    with _table_file(table) as path:
        return _findings("compare", _options(
            _native.CompareOptions, problem=ctypes.pointer(text), path=path,
            fields=",".join(_listed(fields)) or None, within=within))


def export(problem: PathOrText, language: str = "python", set: Settings = None) -> str:
    """A manufactured solution and its forcing as source code, as `steklov export` prints it."""
    return _findings("export", read_problem(problem, set).options(), encoded(language)).text
