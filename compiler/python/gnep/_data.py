"""Python's data in the forms that the library takes: params, tables and points."""
from __future__ import annotations

import csv
import io
import os
from itertools import groupby
from pathlib import Path
from typing import Any, Iterable, Iterator, Mapping

from ._errors import UsageError
from ._items import Names, element_name, keys_in
from ._library import did_you_mean


def is_sequence(value: Any) -> bool:
    """A list, a range, a numpy array or the like; but not a string, nor a numpy array of no dimensions."""
    is_text = isinstance(value, (str, bytes))
    return hasattr(value, "__iter__") and not is_text and getattr(value, "ndim", 1) > 0


def number(value: Any, name: str) -> float:
    if not hasattr(value, "__float__"):
        raise TypeError(f"{name} must be a number, not {value!r}")
    return float(value)


def elements(name: str, value: Any, keys: tuple[Any, ...] = ()) -> Iterator[tuple[str, Any]]:
    """The names and values in a dict by subscript, which may be nested. Anything else stands for itself."""
    if hasattr(value, "columns"):
        raise TypeError(f"the rows and columns of a data frame for '{name}' could be read either way: "
                        "give frame.stack(), or pass it among the files")
    if isinstance(value, (set, frozenset)):
        raise TypeError(f"a set has no order: give the values of '{name}' as a list or a dict")
    if not hasattr(value, "items"):
        yield element_name(name, keys), value
        return
    for key, part in value.items():
        yield from elements(name, part, keys + (key if isinstance(key, tuple) else (key,)))


class Nested:
    """The numbers in nested sequences, in order, and how many lie in each sequence at each depth."""

    def __init__(self, name: str, values: Iterable[Any]) -> None:
        self.name = name
        self.numbers: list[float] = []
        self.sizes: dict[int, list[int]] = {}
        self.add(values, 0)

    def add(self, values: Iterable[Any], depth: int) -> None:
        if hasattr(values, "items"):
            raise TypeError(f"a list for '{self.name}' holds a dict: use lists or dicts throughout")
        before = len(self.numbers)
        for value in values:
            if is_sequence(value):
                self.add(value, depth + 1)
            else:
                self.numbers.append(number(value, f"each value in a list for '{self.name}'"))
        if depth and len(self.numbers) > before:
            self.sizes.setdefault(depth, []).append(len(self.numbers) - before)

    def check_shape(self, params: Names) -> None:
        """Refuses rows that are not the param's rows, as when a matrix is transposed."""
        if not self.sizes:
            return
        keys = [keys_in(params.name(index), self.name) for index in params.families.get(self.name, [])]
        groupings = [[len(list(group)) for _, group in groupby(key[:count] for key in keys)]
                     for count in range(1, len(keys[0]) + 1)] if keys else []
        for sizes in self.sizes.values():
            if sizes not in groupings:
                raise UsageError(f"the rows given for '{self.name}' do not match its subscripts: "
                                 f"their lengths begin {sizes[:5]}, not {groupings[0][:5] if keys else []}")


def rows_of(name: str, table: Any) -> list[list[Any]]:
    """A header and the rows below it, from a dict of columns, a list of dicts, or such rows."""
    if isinstance(table, Mapping):
        if not all(is_sequence(column) and not isinstance(column, Mapping) for column in table.values()):
            raise TypeError(f"the dict for '{name}' must map each heading to a list of cells")
        columns = [list(column) for column in table.values()]
        if len({len(column) for column in columns}) > 1:
            raise UsageError(f"the columns of '{name}' differ in length")
        return [list(table), *map(list, zip(*columns))]
    rows = list(table) if is_sequence(table) else [None]
    if not all(map(is_sequence, rows)):
        raise TypeError(f"'{name}' must be text, bytes, a path, a data frame, "
                        "a dict of columns or a list of rows")
    rows = [row._asdict() if hasattr(rows[0], "_asdict") else row for row in rows]
    if not any(isinstance(row, Mapping) for row in rows):
        return [list(row) for row in rows]
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    return [headings, *([row.get(heading) for heading in headings] for row in rows)]


def file_bytes(name: str, content: Any) -> bytes:
    if isinstance(content, os.PathLike):
        return Path(content).read_bytes()
    if isinstance(content, (bytes, bytearray, memoryview)):
        return bytes(content)
    if hasattr(content, "to_csv"):
        return file_bytes(name, content.to_csv())
    if hasattr(content, "read"):
        return file_bytes(name, content.read())
    if isinstance(content, str):
        return content.encode()
    text = io.StringIO()
    csv.writer(text).writerows(["" if cell is None else str(cell) for cell in row]
                               for row in rows_of(name, content))
    return text.getvalue().encode()


def place(point: Mapping[str, Any], kinds: list[Names]) -> list[float | None]:
    """A point given by names, as one list over the kinds; None where it has no value."""
    placed: list[list[float | None]] = [[None] * names.count for names in kinds]
    for name, value in (pair for item in point.items() for pair in elements(*item)):
        for names, numbers in zip(kinds, placed):
            index = names.find(name)
            indices = [index] if index >= 0 else names.families.get(name, [])
            if indices:
                for index, each in zip(indices, spread(name, value, len(indices))):
                    numbers[index] = each
                break
        else:
            known = (family for names in kinds for family in names.families)
            raise UsageError(f"the game has no '{name}' to give a value to" + did_you_mean(name, known))
    return [each for numbers in placed for each in numbers]


def spread(name: str, value: Any, count: int) -> list[float]:
    numbers = Nested(name, value).numbers if is_sequence(value) else [number(value, f"'{name}'")] * count
    if len(numbers) != count:
        raise UsageError(f"'{name}' needs {count} values, not {len(numbers)}")
    return numbers
