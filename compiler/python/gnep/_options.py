"""The options of one solve."""
from __future__ import annotations

from array import array
from typing import Any, Callable, Mapping, NamedTuple

from ._data import elements, is_plain_result, is_sequence, number, point_of, spread
from ._errors import UsageError, check
from ._items import Names
from ._library import Handle, Kind, c, copy_doubles, decode, did_you_mean, doubles, encode
from ._results import Result
from ._watcher import Watcher

# In the order of gnep_option, with the values that each takes.
NUMBERS = {"tol": "a positive number", "gain_tol": "a number from 0", "max_iter": "a whole number from 0",
           "time_limit": "a number of seconds", "certify": "True or False, or 'proof'",
           "seed": "a whole number from 0", "threads": "a whole number from 0"}
KEEP_ITERATES = 7  # of gnep_option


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
        self.keep_iterates(True)
        if start is not None:
            self.start_at(start)
        size = self.variables.count + self.multipliers.count
        self.watcher = Watcher(observer(callback, size) if callback else None)
        c.gnep_options_set_callback(self, self.watcher.function, None)

    def keep_iterates(self, wanted: bool) -> None:
        """For the plot of the residuals in a report."""
        check(c.gnep_options_set(self, KEEP_ITERATES, wanted))

    def start_at(self, start: Any) -> None:
        if isinstance(start, Result):
            check(c.gnep_options_start_from(self, start._pointer))
        elif hasattr(start, "items"):
            for item in (point_of(start, self.multipliers) if is_plain_result(start) else start).items():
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
            if indices := names.indices(name):
                for index, each in zip(indices, spread(name, value, len(indices))):
                    check(c.gnep_options_start_at(self, names.kind, encode(names.name(index)), each))
                return
        raise UsageError(f"the game has no variables or multipliers '{name}' to start"
                         + did_you_mean(name, self.variables.families))


def observer(callback: Callable[[Progress], object], size: int) -> Callable[[int], object]:
    def observe(progress: int) -> object:
        if (iteration := c.gnep_progress_iteration(progress)) < 0:
            return False
        stage, residual = c.gnep_progress_stage(progress), c.gnep_progress_residual(progress)
        point = copy_doubles(c.gnep_progress_point(progress), size)
        return callback(Progress(decode(stage), iteration, residual, point))
    return observe
