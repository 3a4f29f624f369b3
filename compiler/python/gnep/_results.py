"""What solving gives: results, their certificates, sensitivities and surveys."""
from __future__ import annotations

import math
from ctypes import byref, c_double, c_int
from typing import Any, NamedTuple, Sequence

from ._items import Names, Values, look_up
from ._library import Figure, Handle, Kind, c, copy_doubles, decode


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
        return look_up(name, [self._values(kind) for kind in self._kinds])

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


class Result(ByName):
    """A point and the verdict on it. It outlives its model, and later changes to that do not affect it."""

    _kinds = (Kind.REPORTS, Kind.VARIABLES, Kind.MULTIPLIERS, Kind.PLAYERS, Kind.PARAMS, Kind.LOWER_BOUNDS,
              Kind.UPPER_BOUNDS)

    def __init__(self, pointer: int, owner: Handle) -> None:
        super().__init__()
        self._pointer, self._owner = pointer, owner
        self.status = decode(c.gnep_status_name(c.gnep_result_status(pointer)))
        self.message = decode(c.gnep_result_message(pointer))
        self.advice = decode(c.gnep_result_advice(pointer))
        self.method = decode(c.gnep_result_method(pointer))
        self.residual: float = c.gnep_result_figure(pointer, Figure.RESIDUAL)
        self.iterations = int(c.gnep_result_figure(pointer, Figure.ITERATIONS))

    def _names(self, kind: Kind) -> Names:
        return Names(c.gnep_result_layout(self._pointer), kind, self._owner)

    def _read(self, kind: Kind) -> Values:
        names = self._names(kind)
        return Values(names, copy_doubles(c.gnep_result_values(self._pointer, kind), names.count))

    @property
    def ok(self) -> bool:
        """Whether the command would exit with 0: an equilibrium, or stationary with the certificate off."""
        return self.status in ("equilibrium", "stationary")

    def __bool__(self) -> bool:
        return self.ok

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
            {variables.name(index): value
             for index, value in enumerate(copy_doubles(move, count.value), first.value)})

    def to_dict(self) -> dict[str, Any]:
        """Plain data. Saved as JSON, it suits the command's --verify and --start-from."""
        return {"status": self.status, "message": self.message, "method": self.method,
                "iterations": self.iterations, "residual": self.residual,
                **{part: getattr(self, part).to_dict()
                   for part in ("variables", "multipliers", "objectives", "reports")}}

    def __repr__(self) -> str:
        return f"<gnep.Result {self.status}{self.message and f' ({self.message})'}: {self.variables}>"


class Sensitivity(ByName):
    """Derivatives of a solution by one param. `warning` tells of a kink or a continuum, or is empty."""

    _kinds = (Kind.REPORTS, Kind.VARIABLES, Kind.MULTIPLIERS, Kind.PLAYERS)

    def __init__(self, handle: Handle, result: Result) -> None:
        super().__init__()
        self._handle, self._result = handle, result
        self.warning = decode(c.gnep_sensitivity_warning(handle))

    def _read(self, kind: Kind) -> Values:
        names = self._result._names(kind)
        return Values(names, copy_doubles(c.gnep_sensitivity_values(self._handle, kind), names.count))

    def __repr__(self) -> str:
        return f"<gnep.Sensitivity{self.warning and f' ({self.warning})'}: {self.variables}>"


class Equilibrium(NamedTuple):
    """An isolated equilibrium, of dimension 0, or a continuum; `hits` is how many starts reached it."""

    result: Result
    hits: int
    dimension: int
    samples: list[Result]


class Survey(NamedTuple):
    """The distinct equilibria that many starts found. If there are none, `failure` came closest."""

    equilibria: list[Equilibrium]
    starts: int
    failure: Result | None


def read_survey(survey: Handle) -> Survey:
    equilibria = []
    for index in range(c.gnep_survey_count(survey)):
        samples = [Result(c.gnep_survey_sample(survey, index, sample), survey)
                   for sample in range(c.gnep_survey_sample_count(survey, index))]
        equilibria.append(Equilibrium(samples[0], c.gnep_survey_hits(survey, index),
                                      c.gnep_survey_dimension(survey, index), samples))
    failure = c.gnep_survey_failure(survey)
    return Survey(equilibria, c.gnep_survey_starts(survey), Result(failure, survey) if failure else None)
