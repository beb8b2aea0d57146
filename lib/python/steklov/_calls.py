"""What stands around each call of the library: exceptions, warnings and Ctrl-C."""

import ctypes
import os
import signal
import sys
import threading
import warnings
from dataclasses import dataclass
from typing import Any, Optional, Sequence

from . import _native

BAD_INPUT = 1


class SteklovError(Exception):
    """A failure, with the library's message. `cause` is its steklov_cause, as in steklov.h."""

    cause = 0


class InputError(SteklovError, ValueError):
    """The problem, a table or an argument cannot be used. The command would exit with 2."""


class ComputationError(SteklovError, RuntimeError):
    """The computation failed. The command would exit with 3."""


class SteklovWarning(UserWarning):
    """The result may be wrong."""


@dataclass(frozen=True)
class Remark:
    text: str
    is_warning: bool
    cause: int


def decoded(text: Optional[bytes]) -> str:
    return (text or b"").decode(errors="replace")


def encoded(text: "str | os.PathLike[str]") -> bytes:
    data = os.fspath(text).encode(errors="surrogateescape")
    if b"\0" in data:
        raise InputError(f"{text!r} holds a zero byte")
    return data


def encoded_list(texts: "Sequence[str]") -> Any:
    """An array of C texts, with NULL after the last."""
    return (ctypes.c_char_p * (len(texts) + 1))(*map(encoded, texts))


def remarks_of(holder: Any) -> list[Remark]:
    """Those of an info, or of findings."""
    return [Remark(decoded(r.text), bool(r.is_warning), r.cause)
            for r in (pointer.contents for pointer in holder.remarks[:holder.remark_count])]


def warn_of(remarks: Sequence[Remark]) -> None:
    """Issues the warnings, as if from the line that called this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for remark in remarks:
        if remark.is_warning:
            warnings.warn(remark.text, SteklovWarning, stacklevel=level)


# An exception cannot pass through C. So during a call in the main thread, the handlers of these
# signals run as usual, but what they raise is held back, and the library is asked to stop.
_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)
_held: list[BaseException] = []


def _should_stop(*_: object) -> int:
    return bool(_held) and threading.current_thread() is threading.main_thread()


MONITOR = _native.Monitor(_should_stop)


def _call_with_signals_held(function: Any, arguments: Sequence[Any]) -> int:
    handlers: dict[int, Any] = {number: signal.getsignal(number) for number in _SIGNALS
                                if callable(signal.getsignal(number))}

    def hold(number: int, frame: object) -> None:
        try:
            handlers[number](number, frame)
        except BaseException as raised:
            _held.append(raised)

    try:
        for number in handlers:
            signal.signal(number, hold)
        return int(function(*arguments))
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if _held:
            raised = _held[0]
            _held.clear()
            raise raised


def call(name: str, *arguments: Any) -> None:
    """Calls steklov_NAME, and raises its failure."""
    error = _native.Error()
    function, arguments = getattr(_native.library, "steklov_" + name), (*arguments, error)
    in_main = threading.current_thread() is threading.main_thread()
    status = _call_with_signals_held(function, arguments) if in_main else function(*arguments)
    if status != 0:
        failure = (InputError if status == BAD_INPUT else ComputationError)(decoded(error.message))
        failure.cause = _native.solver.steklov_error_cause(ctypes.byref(error))
        raise failure
