"""Diagnostics as data, and the exceptions that carry them."""
from __future__ import annotations

import sys
import warnings
from typing import NamedTuple, Sequence

from ._keywords import spoken
from ._library import Handle, c, decode

INCOMPLETE = 6  # of gnep_error


class Diagnostic(NamedTuple):
    """An error or a warning. Lines and columns count from 1, the end is exclusive, and 0 means no place."""

    severity: str
    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    message: str
    hint: str
    text: str

    def __str__(self) -> str:
        return self.text


class Error(Exception):
    """A call failed. A solve that finds no equilibrium is not a failure: it has a status."""

    def __init__(self, message: str, diagnostics: Sequence[Diagnostic] = ()) -> None:
        super().__init__(message)
        self.diagnostics = list(diagnostics)


class ModelError(Error):
    """A fault in the model or its data."""


class UsageError(Error, ValueError):
    """A bad argument, name or setting."""


class MethodError(Error):
    """The method does not accept this game."""


class ModelWarning(UserWarning):
    """Something in a model, its data or a study is probably not what was meant."""


def warn(message: str) -> None:
    """Warns at the line of the caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message.replace("warning: ", "", 1), ModelWarning, stacklevel=level)


def read_diagnostic(pointer: int) -> Diagnostic:
    line, column, end_line, end_column = (c.gnep_diagnostic_position(pointer, which) for which in range(4))
    return Diagnostic(
        "warning" if c.gnep_diagnostic_severity(pointer) else "error",
        decode(c.gnep_diagnostic_file(pointer)), line, column, end_line, end_column,
        spoken(c.gnep_diagnostic_message(pointer)), spoken(c.gnep_diagnostic_hint(pointer)),
        spoken(c.gnep_diagnostic_text(pointer)).rstrip("\n"))


def diagnostics_of(model: Handle) -> list[Diagnostic]:
    return [read_diagnostic(c.gnep_model_diagnostic(model, index))
            for index in range(c.gnep_model_diagnostic_count(model))]


def check(error: int, model: Handle | None = None, message: str = "") -> None:
    """Raises what a gnep_error stands for, with the model's diagnostics or else the message."""
    if not error:
        return
    kind = {1: ModelError, 2: UsageError, 3: MethodError, 4: None, INCOMPLETE: ModelError}.get(error, Error)
    if not kind:
        raise MemoryError
    found = diagnostics_of(model) if model else []
    raise kind("\n".join(each.text for each in found) or message, found)
