"""The game's functions and derivatives at any point, for those who bring their own solver."""
from __future__ import annotations

from ctypes import Array, c_double
from typing import Any, Iterable

from ._core import Core
from ._data import is_plain_result, place, point_of, spread
from ._errors import UsageError
from ._library import Kind, c, did_you_mean, doubles
from ._results import Result


def output(count: int) -> Array[c_double]:
    return (c_double * count)()


def rows(matrix: Array[c_double], size: int) -> list[list[float]]:
    return [matrix[row * size:(row + 1) * size] for row in range(size)]


class Evaluation(Core):
    """A point is a sequence in the model's order, a dict by name, or a Result.

    x holds the variables, and z those and then the multipliers. Multipliers that a dict leaves out are 0.
    """

    def _point(self, point: Any, with_multipliers: bool = False) -> Array[c_double]:
        kinds = [self._names(kind) for kind in (Kind.VARIABLES, Kind.MULTIPLIERS)[:1 + with_multipliers]]
        if isinstance(point, Result):
            point = {**point.variables.to_dict(), **(point.multipliers.to_dict() if with_multipliers else {})}
        elif is_plain_result(point):
            point = point_of(point, kinds[1] if with_multipliers else None)
        if not hasattr(point, "items"):
            return doubles(spread("xz"[with_multipliers], point, sum(names.count for names in kinds)))
        numbers = place(point, kinds)
        if None in numbers[:kinds[0].count]:
            raise UsageError(f"the point has no value for {kinds[0].name(numbers.index(None))}")
        return doubles(0 if each is None else each for each in numbers)

    def _player(self, name: str) -> int:
        players = self._names(Kind.PLAYERS)
        if (index := players.find(name)) < 0:
            raise UsageError(f"there is no player '{name}'" + did_you_mean(name, players))
        return index

    def _evaluate(self, kind: Kind, x: Any) -> dict[str, Any]:
        with self._alone():
            names = self._names(kind)
            values = output(names.count)
            self._call(c.gnep_evaluate, kind, self._point(x), values)
            strings = map(names.string, range(names.count))
            return {name: value if text is None else text
                    for name, value, text in zip(names, values, strings)}

    def objectives(self, x: Any) -> dict[str, float]:
        return self._evaluate(Kind.PLAYERS, x)

    def slacks(self, x: Any) -> dict[str, float]:
        return self._evaluate(Kind.CONSTRAINTS, x)

    def reports(self, x: Any) -> dict[str, Any]:
        return self._evaluate(Kind.REPORTS, x)

    def gradient(self, player: str, x: Any) -> list[float]:
        """Of the player's objective as written, by every variable."""
        with self._alone():
            point = self._point(x)
            gradient = output(len(point))
            self._call(c.gnep_evaluate_derivatives, self._player(player), point, gradient, None)
        return gradient[:]

    def hessian(self, player: str, x: Any) -> list[list[float]]:
        with self._alone():
            point = self._point(x)
            hessian = output(len(point) ** 2)
            self._call(c.gnep_evaluate_derivatives, self._player(player), point, None, hessian)
        return rows(hessian, len(point))

    def conditions(self, z: Any) -> list[float]:
        """F(z): each player's gradient of their Lagrangian as a minimiser, then each multiplier's slack."""
        with self._alone():
            point = self._point(z, True)
            values = output(len(point))
            self._call(c.gnep_evaluate_conditions, point, values, None)
        return values[:]

    def jacobian(self, z: Any) -> list[list[float]]:
        with self._alone():
            point = self._point(z, True)
            jacobian = output(len(point) ** 2)
            self._call(c.gnep_evaluate_conditions, point, None, jacobian)
        return rows(jacobian, len(point))

    def jacobian_times(self, z: Any, vector: Iterable[float], *, transposed: bool = False) -> list[float]:
        """Costs one evaluation, whatever the game's size."""
        with self._alone():
            point = self._point(z, True)
            factor, product = doubles(spread("vector", vector, len(point))), output(len(point))
            self._call(c.gnep_evaluate_product, point, transposed, factor, product)
        return product[:]

    def residual(self, z: Any) -> float:
        with self._alone():
            residual = output(1)
            self._call(c.gnep_evaluate_residual, self._point(z, True), residual)
        return float(residual[0])

    def solve_equations(self, x: Any) -> list[float]:
        """x with the anticipated variables where their equations put them, or NaN if that is nowhere."""
        with self._alone():
            point = self._point(x)
            solved = output(len(point))
            self._call(c.gnep_solve_equations, point, solved)
        return solved[:]

    def deviation(self, player: str, x: Any, choice: Any) -> float:
        """The player's objective if they alone move from x to their variables in the point `choice`."""
        with self._alone():
            objective = output(1)
            self._call(c.gnep_evaluate_deviation, self._player(player), self._point(x), self._point(choice),
                       objective)
        return float(objective[0])

    def best_response(self, player: str, x: Any) -> list[float]:
        """x with the player's variables replaced by their best choice, or by NaN if they have none."""
        with self._alone():
            point = self._point(x)
            response = output(len(point))
            self._call(c.gnep_best_response, self._player(player), point, response)
        return response[:]
