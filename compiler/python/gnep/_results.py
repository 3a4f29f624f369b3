"""What solving gives: results, their certificates, sensitivities and surveys."""
from __future__ import annotations

import math
from array import array
from contextlib import nullcontext
from ctypes import byref, c_double, c_int
from typing import Any, NamedTuple, Sequence

from ._core import Snapshot
from ._errors import UsageError
from ._items import Names
from ._keywords import spoken
from ._library import Figure, Handle, Kind, c, copy_doubles, decode, filled
from ._output import Output, Printable
from ._values import Family, Values, look_up, missing

SOLVED = ("equilibrium", "stationary")


class Certificate(NamedTuple):
    """`kind` is "proved", "searched" or "none". A refuted point has a player, their gain and their move."""

    kind: str
    max_gain: float
    player: str | None
    gain: float
    deviation: dict[str, float]


class Attempt(NamedTuple):
    method: str
    status: str
    iterations: int


class ByName:
    """Values of several kinds, looked up together."""

    _kinds: Sequence[Kind] = ()

    def __init__(self) -> None:
        self._cache: dict[Kind, Values] = {}

    def _read(self, kind: Kind) -> Values:
        raise NotImplementedError

    def _values(self, kind: Kind) -> Values:
        if kind not in self._cache:
            self._cache[kind] = self._read(kind)
        return self._cache[kind]

    def __getitem__(self, name: str | tuple[Any, ...]) -> Any:
        """A report, variable, multiplier or objective, in that order; or a dict of a whole family."""
        return look_up(name, map(self._values, self._kinds))

    def _series(self, family: str, kinds: Sequence[Kind]) -> Any:
        places = [self._values(kind) for kind in kinds]
        for values in places:
            if family in values._names.families:
                return values.to_pandas(family)
        raise missing(family, places)

    def to_pandas(self, family: str | None = None) -> Any:
        """A Series of a family, found as by a look-up and indexed by its subscripts; or of all variables."""
        return self.variables.to_pandas() if family is None else self._series(family, self._kinds)

    def __contains__(self, name: str) -> bool:
        return any(name in self._values(kind) for kind in self._kinds)

    __iter__ = None

    @property
    def variables(self) -> Values:
        return self._values(Kind.VARIABLES)

    @property
    def multipliers(self) -> Values:
        return self._values(Kind.MULTIPLIERS)

    @property
    def objectives(self) -> Values:
        """By player, with the sign that they wrote."""
        return self._values(Kind.PLAYERS)

    @property
    def reports(self) -> Values:
        return self._values(Kind.REPORTS)


class Result(ByName, Printable):
    """A point and the verdict on it. It outlives its model, and later changes to that do not affect it."""

    _kinds = (Kind.REPORTS, Kind.VARIABLES, Kind.MULTIPLIERS, Kind.PLAYERS, Kind.PARAMS, Kind.LOWER_BOUNDS,
              Kind.UPPER_BOUNDS)

    def __init__(self, pointer: int, owner: Handle, snapshot: Snapshot) -> None:
        super().__init__()
        self._pointer, self._owner, self._snapshot = pointer, owner, snapshot
        self.status = decode(c.gnep_status_name(c.gnep_result_status(pointer)))
        self.message = spoken(c.gnep_result_message(pointer))
        self.advice = spoken(c.gnep_result_advice(pointer))
        self.method = decode(c.gnep_result_method(pointer))
        self.residual: float = c.gnep_result_figure(pointer, Figure.RESIDUAL)
        self.iterations = int(c.gnep_result_figure(pointer, Figure.ITERATIONS))

    def _names(self, kind: Kind) -> Names:
        return Names(c.gnep_result_layout(self._pointer), kind, self._owner)

    def _read(self, kind: Kind) -> Values:
        names = self._names(kind)
        numbers = copy_doubles(c.gnep_result_values(self._pointer, kind), names.count)
        twin = Result(self._pointer, self._owner, self._snapshot)  # so that there is no cycle
        return Values(names, numbers, (values_of, (twin, kind)))

    @property
    def ok(self) -> bool:
        """Whether the command would exit with 0: an equilibrium, or stationary with the certificate off."""
        return self.status in SOLVED

    def __bool__(self) -> bool:
        return self.ok

    @property
    def planner(self) -> Result | None:
        """The planner's result, if one was asked for. Its figures have the welfare and the loss."""
        pointer = c.gnep_result_planner(self._pointer)
        return Result(pointer, self._owner, self._snapshot) if pointer else None

    @property
    def slacks(self) -> Values:
        """By constraint; negative where it is broken."""
        return self._values(Kind.CONSTRAINTS)

    @property
    def lower_multipliers(self) -> Values:
        return self._values(Kind.LOWER_BOUNDS)

    @property
    def upper_multipliers(self) -> Values:
        return self._values(Kind.UPPER_BOUNDS)

    @property
    def params(self) -> Values:
        return self._values(Kind.PARAMS)

    @property
    def figures(self) -> dict[str, float]:
        """Counts, times and gaps, where they apply, and whatever the method itself counted."""
        figures = {which.name.lower(): c.gnep_result_figure(self._pointer, which) for which in Figure}
        value = c_double()
        for index in range(c.gnep_result_counter_count(self._pointer)):
            name = decode(c.gnep_result_counter(self._pointer, index, byref(value)))
            figures[name] = value.value
        return {name: figure for name, figure in figures.items() if not math.isnan(figure)}

    @property
    def attempts(self) -> list[Attempt]:
        attempts, status, iterations = [], c_int(), c_int()
        for index in range(c.gnep_result_attempt_count(self._pointer)):
            name = c.gnep_result_attempt(self._pointer, index, byref(status), byref(iterations))
            attempts.append(Attempt(decode(name), decode(c.gnep_status_name(status)), iterations.value))
        return attempts

    @property
    def certificate(self) -> Certificate:
        player, first, count = c.gnep_result_deviator(self._pointer), c_int(), c_int()
        move = c.gnep_result_deviation(self._pointer, byref(first), byref(count))
        variables = self._names(Kind.VARIABLES)
        return Certificate(
            ("none", "proved", "searched")[c.gnep_result_certificate(self._pointer)],
            c.gnep_result_figure(self._pointer, Figure.MAX_GAIN),
            self._names(Kind.PLAYERS).name(player) if player >= 0 else None,
            c.gnep_result_figure(self._pointer, Figure.GAIN),
            Family((variables.name(index), value)
                   for index, value in enumerate(copy_doubles(move, count.value), first.value)))

    @property
    def reply(self) -> dict[str, float]:
        """If a leader refutes the point: every variable after their move and the followers' reply."""
        values, variables = c.gnep_result_reply(self._pointer), self._names(Kind.VARIABLES)
        return Family(zip(variables, copy_doubles(values, variables.count if values else 0)))

    def to_dict(self) -> dict[str, Any]:
        """Plain data, which serves as a start. As JSON, it suits the command's --verify and --start-from."""
        return {"status": self.status, "message": self.message, "method": self.method,
                "iterations": self.iterations, "residual": self.residual,
                **{part: getattr(self, part).to_dict()
                   for part in ("variables", "multipliers", "objectives", "reports")},
                **({"planner": planner.to_dict()} if (planner := self.planner) is not None else {})}

    def __repr__(self) -> str:
        return f"<gnep.Result {self.status}{self.message and f' ({self.message})'}: {self.variables}>"

    def _write(self, output: Output) -> None:
        with self._snapshot.model() if output.is_page else nullcontext() as model:
            output.take(lambda handle: c.gnep_output_result(output, handle, self._pointer), model)

    def __reduce__(self) -> tuple[Any, ...]:
        return load_result, (self._snapshot, save_result(self._pointer))


def save_result(pointer: int) -> bytes:
    return filled(lambda *room: c.gnep_result_save(pointer, *room))


def own_result(handle: Handle, snapshot: Snapshot) -> Result:
    return Result(handle._as_parameter_.value or 0, handle, snapshot)


def load_result(snapshot: Snapshot, saved: bytes) -> Result:
    with snapshot.model() as model:
        return own_result(model._make(c.gnep_result_load, c.gnep_result_free, saved, len(saved)), snapshot)


def values_of(source: ByName, kind: Kind) -> Values:
    return source._values(kind)


class Sensitivity(ByName):
    """Derivatives of a solution by one param. `warning` tells of a kink or a continuum, or is empty."""

    _kinds = (Kind.REPORTS, Kind.VARIABLES, Kind.MULTIPLIERS, Kind.PLAYERS)

    def __init__(self, result: Result, numbers: dict[Kind, array[float]], warning: str) -> None:
        super().__init__()
        self._result, self._numbers, self.warning = result, numbers, warning

    def _read(self, kind: Kind) -> Values:
        twin = Sensitivity(self._result, self._numbers, self.warning)
        return Values(self._result._names(kind), self._numbers[kind], (values_of, (twin, kind)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Sensitivity, (self._result, self._numbers, self.warning)

    def __repr__(self) -> str:
        return f"<gnep.Sensitivity{self.warning and f' ({self.warning})'}: {self.variables}>"


def read_sensitivity(handle: Handle, result: Result) -> Sensitivity:
    numbers = {kind: copy_doubles(c.gnep_sensitivity_values(handle, kind), result._names(kind).count)
               for kind in Sensitivity._kinds}
    return Sensitivity(result, numbers, spoken(c.gnep_sensitivity_warning(handle)))


class Equilibrium(NamedTuple):
    """An isolated equilibrium, of dimension 0, or a continuum; `hits` is how many starts reached it."""

    result: Result
    hits: int
    dimension: int
    samples: list[Result]


class Found(NamedTuple):
    equilibria: list[Equilibrium]
    starts: int
    failure: Result | None


class Survey(Found, Printable):
    """The distinct equilibria that many starts found. If there are none, `failure` came closest."""

    _handle: Handle | None = None

    def _write(self, output: Output) -> None:
        if not self._handle:
            raise UsageError("a copy of a survey has only its results, each of which can be written")
        with self._snapshot.model() if output.is_page else nullcontext() as model:
            output.take(lambda handle: c.gnep_output_survey(output, handle, self._handle), model)

    def __str__(self) -> str:
        return super().__str__() if self._handle else repr(self)

    def _repr_html_(self) -> str | None:
        return super()._repr_html_() if self._handle else None

    def __reduce__(self) -> tuple[Any, ...]:
        return Survey, tuple(self)


def read_survey(handle: Handle, snapshot: Snapshot) -> Survey:
    equilibria = []
    for index in range(c.gnep_survey_count(handle)):
        samples = [Result(c.gnep_survey_sample(handle, index, sample), handle, snapshot)
                   for sample in range(c.gnep_survey_sample_count(handle, index))]
        equilibria.append(Equilibrium(samples[0], c.gnep_survey_hits(handle, index),
                                      c.gnep_survey_dimension(handle, index), samples))
    failure = c.gnep_survey_failure(handle)
    closest = Result(failure, handle, snapshot) if failure else None
    survey = Survey(equilibria, c.gnep_survey_starts(handle), closest)
    survey._handle, survey._snapshot = handle, snapshot
    return survey
