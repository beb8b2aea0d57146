"""solve and eigen, over problem.h."""

import ctypes
import math
import threading
import weakref
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import MONITOR, InputError, call, decoded, encoded, remarks_of, warn_of
from ._plot import plot_grid
from ._text import PathOrText, ProblemText, Settings, as_formula, read_problem

Array = NDArray[Any]


def _pointer(array: Array) -> Any:
    return array.ctypes.data_as(_native.Doubles)


def _real_arrays(*values: ArrayLike) -> list[Array]:
    """Contiguous copies, all of one shape."""
    if any(np.iscomplexobj(value) for value in values):
        raise InputError("coordinates and times must be real")
    return [np.array(value, dtype=float, order="C") for value in np.broadcast_arrays(*values)]


class _Solved:
    """A solved problem. A copy in another process solves again when it is first evaluated."""

    def __init__(self, text: ProblemText, probes: Optional[ArrayLike], **options: Any) -> None:
        self._text, self._probes, self._options = text, probes, options
        self._handle: Optional[ctypes.c_void_p] = None
        self._essence: Optional[bytes] = None
        self._lock = threading.RLock()
        info = self._info()
        self.name, self.description = decoded(info.name), decoded(info.description)
        self.dimension = int(info.dimension)
        self.unknowns = [decoded(u.contents.name) for u in info.unknowns[:info.unknown_count]]
        self.is_complex = bool(info.scalar)
        self.is_accurate = bool(info.is_accurate) if info.accuracy > 0 else None
        self.remarks = remarks_of(info)
        warn_of(self.remarks)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_handle": None, "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _lock=threading.RLock())

    def _solved(self) -> ctypes.c_void_p:
        if self._handle is not None:
            return self._handle
        handle = ctypes.c_void_p()
        call("problem_create", self._text.options(monitor=MONITOR, **self._options), handle)
        destroy = weakref.finalize(self, _native.library.steklov_problem_destroy, handle)
        destroy.atexit = False  # another thread may still be at work on it
        info = _native.library.steklov_problem_get_info(handle).contents
        if self._essence not in (None, info.essence):
            raise InputError(f"a file that {self.name} reads has changed since it was solved")
        self._essence, dimension = info.essence, info.dimension
        if self._probes is not None:
            points = np.array(self._probes, dtype=float, ndmin=dimension)
            if dimension == 2 and points.shape[1:] != (2,):
                raise InputError("in 2D, the probes are pairs (x, y)")
            x, y = _real_arrays(*points.T) if dimension == 2 else _real_arrays(points, 0)
            call("problem_set_probes", handle, x.size, _pointer(x), _pointer(y))
        call("problem_solve", handle)
        self._handle = handle
        return handle

    def _info(self) -> Any:
        return _native.library.steklov_problem_get_info(self._solved()).contents

    def _unknown(self, name: Optional[str]) -> int:
        if name is not None and name not in self.unknowns:
            raise InputError(f"{self.name} has no unknown {name!r}, but {', '.join(self.unknowns)}")
        return 0 if name is None else self.unknowns.index(name)

    def _points(self, x: ArrayLike, y: Optional[ArrayLike], t: ArrayLike) -> list[Array]:
        if y is None and self.dimension == 2:
            raise InputError(f"{self.name} is in 2D, so a point needs y too")
        if y is not None and self.dimension == 1 and np.any(y):
            raise InputError(f"{self.name} is in 1D, and has no y; give a time as t=...")
        return _real_arrays(x, 0 if y is None else y, t)

    def _evaluate(self, field: str, x: ArrayLike, y: Optional[ArrayLike], t: ArrayLike) -> Array:
        x, y, times = self._points(x, y, t)
        values = np.empty(x.shape, complex if self.is_complex else float)
        for time in np.unique(times):
            now = (times == time) | np.isnan(time)
            xs, ys, found = x[now], y[now], values[now]
            call("problem_evaluate_at", self._solved(), encoded(field), time, xs.size,
                 _pointer(xs), _pointer(ys), _pointer(found))
            values[now] = found
        return values

    def _grid(self, field: str, nx: int, ny: Optional[int], t: float) -> tuple[Array, ...]:
        if ny is None:
            ny = nx if self.dimension == 2 else 1
        x, y = np.empty(max(nx, 0)), np.empty(max(ny, 0))
        values = np.empty((y.size, x.size), complex if self.is_complex else float)
        call("problem_evaluate_grid", self._solved(), encoded(field), t, x.size, y.size,
             _pointer(x), _pointer(y), _pointer(values))
        return (x, y, values) if self.dimension == 2 else (x, values[0])


class Result(_Solved):
    """What solve gives.

    name, description, dimension, unknowns, is_complex: what was understood.
    times: those of the snapshots. series: the columns of [record], and "t".
    is_accurate: whether the accuracy was met, or None. remarks: the warnings and notes.
    """

    def __init__(self, text: ProblemText, probes: Optional[ArrayLike], estimate: bool) -> None:
        super().__init__(text, probes, no_estimate=not estimate, keep_snapshots=True)
        info = self._info()
        self.times: Array = np.array(info.snapshot_times[:info.snapshot_count])
        names = ["t", *map(decoded, info.record_names[:info.record_count])]
        rows = np.array(info.series[:info.series_length * len(names)]).reshape(-1, len(names))
        self.series: dict[str, Array] = dict(zip(names, rows.T.copy())) if rows.size else {}
        self._steady = bool(info.steady)
        self._errors = [u.contents.error for u in info.unknowns[:info.unknown_count]]
        self._estimates = [u.contents.estimate for u in info.unknowns[:info.unknown_count]]

    def __repr__(self) -> str:
        errors = (name if math.isnan(size) else f"{name} +- {size:.1e}"
                  for name, size in zip(self.unknowns, self._estimates))
        return f"<steklov.Result {self.name}: {', '.join(errors)}>"

    def evaluate(self, field: str, x: ArrayLike, y: Optional[ArrayLike] = None,
                 t: Optional[ArrayLike] = None) -> Array:
        """An unknown, or its _x or _y, at points and times that broadcast. t defaults to the end.

        A time between the snapshots costs some steps.
        """
        with self._lock:
            return self._evaluate(field, x, y, self.times[-1] if t is None else t)

    def grid(self, field: str, nx: int = 200, ny: Optional[int] = None,
             t: Optional[float] = None) -> tuple[Array, ...]:
        """(x, y, values[j, i]) on a regular grid, with NaN outside; in 1D, (x, values)."""
        with self._lock:
            return self._grid(field, nx, ny, self.times[-1] if t is None else t)

    def estimate(self, unknown: Optional[str] = None) -> float:
        """The estimated error at the end, as a root mean square; inf if it cannot be told."""
        if math.isnan(self._estimates[self._unknown(unknown)]):
            self.estimate_at(unknown, [], [])
        return float(self._estimates[self._unknown(unknown)])

    def estimate_at(self, unknown: Optional[str], x: ArrayLike,
                    y: Optional[ArrayLike] = None) -> Array:
        """The same at points. Without an accuracy this solves again, so ask for all at once."""
        index, (x, y, _) = self._unknown(unknown), self._points(x, y, 0)
        sizes = np.empty((len(self.unknowns), *x.shape))
        with self._lock:
            call("problem_estimate", self._solved(), x.size, _pointer(x), _pointer(y),
                 _pointer(sizes))
            info = self._info()
            self._estimates = [u.contents.estimate for u in info.unknowns[:info.unknown_count]]
            known, self.remarks = self.remarks, remarks_of(info)
        warn_of([remark for remark in self.remarks if remark not in known])
        return np.asarray(sizes[index])

    def error(self, unknown: Optional[str] = None) -> float:
        """The largest error at the end against [exact] or [manufactured]; NaN without them."""
        return float(self._errors[self._unknown(unknown)])

    def plot(self, field: Optional[str] = None, t: Optional[float] = None, ax: Any = None) -> Any:
        """Draws a field with Matplotlib, and returns the axes. Of a complex one, the modulus."""
        field = field or self.unknowns[0]
        when = "" if self._steady else f"t = {self.times[-1] if t is None else t:g}"
        grid = self.grid(field, 2000 if self.dimension == 1 else 300, t=t)
        return plot_grid(grid, field, when, ax)


class Modes(_Solved):
    """What eigen gives: `values`, by their distance from `near`, and their `estimates`.

    Modes count from 0, and the largest value of each is 1. The rest is as in Result.
    """

    def __init__(self, text: ProblemText, count: int, near: str, estimate: bool) -> None:
        if count < 1:
            raise InputError(f"count must be at least 1, not {count}")
        super().__init__(text, None, no_estimate=not estimate, eigenvalues=count,
                         near=encoded(near))
        found = [pointer.contents for pointer in self._info().eigenvalues[:count]]
        values = np.array([complex(e.value.real, e.value.imag) for e in found])
        self.values: Array = values if self.is_complex else values.real.copy()
        self.estimates: Array = np.array([e.estimate for e in found])

    def __repr__(self) -> str:
        return f"<steklov.Modes {self.name}: {self.values}>"

    def _select(self, mode: int) -> None:
        if not -len(self.values) <= mode < len(self.values):
            raise IndexError(f"there are {len(self.values)} modes, from 0, and no mode {mode}")
        call("problem_select_mode", self._solved(), mode % len(self.values))

    def evaluate(self, field: str, x: ArrayLike, y: Optional[ArrayLike] = None, *,
                 mode: int = 0) -> Array:
        with self._lock:
            self._select(mode)
            return self._evaluate(field, x, y, 0)

    def grid(self, field: str, nx: int = 200, ny: Optional[int] = None, *,
             mode: int = 0) -> tuple[Array, ...]:
        with self._lock:
            self._select(mode)
            return self._grid(field, nx, ny, 0)

    def plot(self, field: Optional[str] = None, *, mode: int = 0, ax: Any = None) -> Any:
        field = field or self.unknowns[0]
        grid = self.grid(field, 2000 if self.dimension == 1 else 300, mode=mode)
        return plot_grid(grid, field, f"lambda = {self.values[mode]:.6g}", ax)


def solve(problem: PathOrText, set: Settings = None, *, probes: Optional[ArrayLike] = None,
          estimate: bool = True) -> Result:
    """Solves a problem file, or its text, as `steklov run` does, but writes nothing.

    set: {"SECTION.KEY": value} replaces entries, as --set does.
    probes: points at which an accuracy must hold too; x in 1D, and (x, y) in 2D.
    estimate: with False, the error is estimated only when it is asked for.
    """
    return Result(read_problem(problem, set), probes, estimate)


def eigen(problem: PathOrText, count: int = 6, near: "complex | str" = 0, set: Settings = None, *,
          estimate: bool = True) -> Modes:
    """Finds the `count` eigenvalues lambda that are nearest to `near`, as `steklov eigen` does."""
    return Modes(read_problem(problem, set), count, as_formula(near), estimate)
