"""The options of one solve, and the callback through which Python can watch and interrupt it."""
from __future__ import annotations

from array import array
from typing import Any, Callable, Generator, Mapping, NamedTuple

from ._data import elements, is_sequence, number, spread
from ._errors import UsageError, check
from ._items import Names
from ._library import CALLBACK, Handle, Kind, c, copy_doubles, decode, did_you_mean, doubles, encode
from ._results import Result

# In the order of gnep_option, with the values that each takes.
NUMBERS = {"tol": "a positive number", "gain_tol": "a number from 0", "max_iter": "a whole number from 0",
           "time_limit": "a number of seconds", "certify": "True or False, or 'proof'",
           "seed": "a whole number from 0", "threads": "a whole number from 0"}


class Progress(NamedTuple):
    """One iterate. `stage` is the method at work, or "polish"; `point` is the variables, then multipliers."""

    stage: str
    iteration: int
    residual: float
    point: array[float]


class Options(Handle):
    def __init__(self, layout: int, method: str = "auto", start: Any = None,
                 settings: Mapping[str, Any] | None = None,
                 callback: Callable[[Progress], object] | None = None,
                 **numbers: float | str | None) -> None:
        super().__init__(c.gnep_options_new(), c.gnep_options_free)
        self.variables, self.multipliers = (Names(layout, kind, None)
                                            for kind in (Kind.VARIABLES, Kind.MULTIPLIERS))
        check(c.gnep_options_set_method(self, encode(method)))
        for key, setting in (settings or {}).items():
            text = ("off", "on")[setting] if isinstance(setting, bool) else str(setting)
            check(c.gnep_options_set_setting(self, encode(key), encode(text)))
        for name, value in numbers.items():
            if name not in NUMBERS:
                raise TypeError(f"there is no option '{name}'" + did_you_mean(name, NUMBERS))
            if name == "certify" and value == "proof":
                value = 2
            if value is not None:
                check(c.gnep_options_set(self, list(NUMBERS).index(name), number(value, name)),
                      message=f"{name} takes {NUMBERS[name]}, not {value!r}")
        if start is not None:
            self.start_at(start)
        self.raised: list[BaseException] = []
        watcher = watch(callback, self.variables.count + self.multipliers.count, self.raised)
        next(watcher)
        self.callback = CALLBACK(watcher.send)
        c.gnep_options_set_callback(self, self.callback, None)

    def raise_caught(self) -> None:
        """Raises what the callback or a signal's handler raised during the call."""
        if self.raised:
            raise self.raised.pop(0)

    def start_at(self, start: Any) -> None:
        if isinstance(start, Result):
            check(c.gnep_options_start_from(self, start._pointer))
        elif hasattr(start, "items"):
            for item in start.items():
                for name, value in elements(*item):
                    self.start_named(name, value)
        elif is_sequence(start):
            numbers, count = list(start), self.variables.count
            with_multipliers = len(numbers) == count + self.multipliers.count
            self.start_array(Kind.VARIABLES, numbers[:count] if with_multipliers else numbers)
            if with_multipliers:
                self.start_array(Kind.MULTIPLIERS, numbers[count:])
        else:
            check(c.gnep_options_start_at(self, Kind.VARIABLES, None, number(start, "start")))

    def start_array(self, kind: Kind, numbers: list[float]) -> None:
        check(c.gnep_options_start_array(self, kind, doubles(numbers), len(numbers)))

    def start_named(self, name: str, value: Any) -> None:
        if not is_sequence(value):  # the kind of players stands for "variable or multiplier"
            check(c.gnep_options_start_at(self, Kind.PLAYERS, encode(name), number(value, f"'{name}'")))
            return
        for names in self.variables, self.multipliers:
            if indices := names.families.get(name):
                for index, each in zip(indices, spread(name, value, len(indices))):
                    check(c.gnep_options_start_at(self, names.kind, encode(names.name(index)), each))
                return
        raise UsageError(f"the game has no variables or multipliers '{name}' to start"
                         + did_you_mean(name, self.variables.families))


def watch(callback: Callable[[Progress], object] | None, size: int,
          raised: list[BaseException]) -> Generator[bool, int, None]:
    """Is sent each gnep_progress, and answers whether to stop.

    Python runs a pending signal handler on entering a function, before any `try` in it, and ctypes would drop
    the KeyboardInterrupt. A generator resumes inside its `try`, so the exception is kept for the caller.
    """
    stop = False
    while True:
        try:
            while True:
                progress = yield stop
                if callback and not stop and (iteration := c.gnep_progress_iteration(progress)) >= 0:
                    stage, residual = c.gnep_progress_stage(progress), c.gnep_progress_residual(progress)
                    point = copy_doubles(c.gnep_progress_point(progress), size)
                    stop = bool(callback(Progress(decode(stage), iteration, residual, point)))
        except GeneratorExit:
            return
        except BaseException as error:
            stop = True
            raised.append(error)
