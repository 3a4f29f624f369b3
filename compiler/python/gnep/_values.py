"""A result's numbers: by name, by subscript, and for NumPy and pandas."""
from __future__ import annotations

import math
import sys
from array import array
from typing import Any, Dict, ItemsView, Iterable, Iterator, Mapping, Sequence, ValuesView

from ._extras import need
from ._items import Names, element_name, merge
from ._library import did_you_mean


def as_array(values: Iterable[Any], dtype: Any) -> Any:
    numbers = [math.nan if isinstance(each, str) else each for each in values]
    return need("numpy").array(numbers, dtype or float)


class Family(Dict[Any, Any]):
    """A dict by subscript, which numpy.asarray takes as its values."""

    changed = False

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return as_array(self.values(), dtype)

    def __reduce__(self) -> tuple[Any, ...]:
        return Family, (dict(self),)


def noting_change(name: str) -> Any:
    def change(self: Family, *arguments: Any, **keywords: Any) -> Any:
        self.changed = True
        return getattr(dict, name)(self, *arguments, **keywords)
    return change


for method in "__setitem__ __delitem__ __ior__ clear pop popitem setdefault update".split():
    setattr(Family, method, noting_change(method))


class Values(Mapping[str, Any]):
    """A value for each item, by name and in the game's order.

    values["q[2]"] and values["q", 2] are one element; values["q"] is a dict of them all, by subscript.
    """

    def __init__(self, names: Names, numbers: array[float], source: tuple[Any, ...]) -> None:
        self._names, self._numbers, self._source = names, numbers, source
        self._lent: dict[str, tuple[Family, object]] = {}

    def to_array(self) -> array[float]:
        """The numbers in order, in a form that numpy.asarray takes without copying. A string is NaN."""
        return self._numbers[:]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return need("numpy").array(self._numbers, dtype or float)

    def _at(self, index: int) -> float | str:
        number = self._numbers[index]
        text = self._names.string(index) if math.isnan(number) else None
        return number if text is None else text

    def _select(self, indices: Iterable[int]) -> list[Any]:
        numbers = self._numbers
        return [number if (number := numbers[index]) == number else self._at(index) for index in indices]

    def _family(self, name: str) -> Family:
        """Each look-up has a dict of its own. One that its holder let go of unchanged serves again, so that
        result["q"][i] in a loop costs no more than a look-up. The object beside it shows the count of
        references of something that nobody else holds."""
        lent = self._lent.get(name)
        if lent and not lent[0].changed and sys.getrefcount(lent[0]) <= sys.getrefcount(lent[1]):
            return lent[0]
        if lent and not lent[0].changed:
            family = Family(lent[0])
        else:
            indices = self._names.indices(name)
            family = Family(zip(self._names.keys(name, indices), self._select(indices)))
        self._lent[name] = family, object()
        return family

    def __getitem__(self, name: str | tuple[Any, ...]) -> Any:
        return look_up(name, [self])

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return self._names.count

    def values(self) -> ValuesView[Any]:
        return self.to_dict().values()

    def items(self) -> ItemsView[str, Any]:
        return self.to_dict().items()

    def __repr__(self) -> str:
        shown = [f"{self._names.name(index)!r}: {self._at(index)!r}" for index in range(min(len(self), 20))]
        return "{" + ", ".join(shown + [f"... {len(self) - 20} more"] * (len(self) > 20)) + "}"

    def __reduce__(self) -> tuple[Any, ...]:
        return self._source

    def to_dict(self) -> dict[str, Any]:
        return dict(zip(self, self._select(range(len(self)))))

    def _index(self, family: str, indices: array[int]) -> Any:
        numpy, pandas = need("numpy"), need("pandas")
        arity = self._names.arity(indices)
        if arity < 1:
            keys = self._names.keys(family, indices)
            return pandas.Index([family] if keys == [()] else keys)
        levels = []
        for position in range(arity):
            numbers, words = self._names.subscript(indices, position)
            levels.append(numpy.array(merge(numbers, words), object) if words else
                          numpy.asarray(numbers).astype("int64"))
        return pandas.Index(levels[0]) if arity == 1 else pandas.MultiIndex.from_arrays(levels)

    def to_pandas(self, family: str | None = None) -> Any:
        """A Series of a family, indexed by its subscripts; or of every item, indexed by name."""
        numpy, pandas = need("numpy"), need("pandas")
        if family is None:
            return pandas.Series(self._select(range(len(self))), list(self), None if self else float)
        indices = self._names.indices(family)
        if not indices:
            raise missing(family, [self])
        numbers = numpy.asarray(self._numbers)[numpy.asarray(indices)]
        values = self._select(indices) if numpy.isnan(numbers).any() else numbers
        return pandas.Series(values, self._index(family, indices), name=family)


def missing(name: str, places: Sequence[Values]) -> KeyError:
    known = (family for values in places for family in values._names.families if family != name.split("[")[0])
    return KeyError(f"there is no '{name}'" + ("" if "[" in name else did_you_mean(name, known)))


def look_up(key: str | tuple[Any, ...], places: Iterable[Values]) -> Any:
    """The element, or else the family, in the first place that has it."""
    name = element_name(key[0], key[1:]) if isinstance(key, tuple) else key
    if not isinstance(name, str):
        raise KeyError(f"items are looked up by name, not by {name!r}")
    searched = []
    for values in places:
        index = values._names.find(name)
        if index >= 0:
            return values._at(index)
        if "[" not in name and name in values._names.families:
            return values._family(name)
        searched.append(values)
    raise missing(name, searched)
