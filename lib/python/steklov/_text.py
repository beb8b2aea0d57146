"""A problem as the library takes it: its text, where that came from, and the settings."""

import ctypes
import numbers
import os
from dataclasses import dataclass
from typing import Any, Iterable, Mapping, Optional, Union

from . import _native
from ._calls import InputError, encoded, encoded_list

PathOrText = Union[str, "os.PathLike[str]"]
Settings = Optional[Mapping[str, object]]


def as_formula(value: object) -> str:
    """A number, a list of them, or text, as a problem file would have it."""
    if isinstance(value, (str, os.PathLike)):
        return str(os.fspath(value))
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, numbers.Complex):
        return f"({float(value.real)!r} + {float(value.imag)!r}*i)"
    if isinstance(value, Iterable):
        return ", ".join(map(as_formula, value))
    raise InputError(f"{value!r} is no number, list or text")


@dataclass(frozen=True)
class ProblemText:
    text: bytes
    origin: str
    folder: str  # the current one, from which the origin is seen
    settings: tuple[str, ...]

    def options(self, **members: Any) -> Any:
        """Its steklov_problem_options. The files that it names are found from any folder."""
        has_moved = self.folder != os.getcwd()
        origin = os.path.join(self.folder, self.origin) if has_moved else self.origin
        return _native.ProblemOptions(
            size=ctypes.sizeof(_native.ProblemOptions), text=self.text, length=len(self.text),
            origin=encoded(origin), settings=encoded_list(self.settings),
            setting_count=len(self.settings), **members)


def read_problem(problem: PathOrText, settings: Settings) -> ProblemText:
    """A string of several lines is the text itself, and anything else a path."""
    if settings is not None and not isinstance(settings, Mapping):
        raise InputError('set takes a dictionary, such as {"mesh.p": 20}')
    lines = tuple(f"{key}={as_formula(value)}" for key, value in (settings or {}).items())
    if isinstance(problem, str) and "\n" in problem:
        return ProblemText(problem.encode(errors="replace"), "problem", os.getcwd(), lines)
    with open(problem, "rb") as file:  # a byte past the library's limit, which it then names
        return ProblemText(file.read(2**20 + 1), os.fspath(problem), os.getcwd(), lines)
