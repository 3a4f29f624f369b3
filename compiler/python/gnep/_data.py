"""Python's data in the forms that the library takes: tables and points."""
from __future__ import annotations

import csv
import io
import os
from pathlib import Path
from typing import Any, Iterable, Iterator, Mapping

from ._errors import UsageError
from ._items import Names, element_name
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
    if hasattr(type(value), "columns"):
        raise TypeError(f"the rows and columns of a data frame for '{name}' could be read either way: "
                        "give frame.stack()")
    if isinstance(value, (set, frozenset)):
        raise TypeError(f"a set has no order: give the values of '{name}' as a list or a dict")
    if not hasattr(value, "items"):
        yield element_name(name, keys), value
        return
    if not getattr(getattr(value, "index", None), "is_unique", True):
        key = value.index[value.index.duplicated()][0]
        repeated = element_name(name, keys + (key if isinstance(key, tuple) else (key,)))
        raise UsageError(f"repeated key: {repeated} is given twice")
    for key, part in value.items():
        yield from elements(name, part, keys + (key if isinstance(key, tuple) else (key,)))


def flatten(name: str, values: Iterable[Any]) -> Iterator[float]:
    """The numbers in nested sequences, in order."""
    if hasattr(values, "items"):
        raise TypeError(f"a list for '{name}' holds a dict: use lists or dicts throughout")
    for value in values.flat if hasattr(values, "flat") else values:
        if is_sequence(value):
            yield from flatten(name, value)
        else:
            yield number(value, f"each value in a list for '{name}'")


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


def is_plain_result(point: Any) -> bool:
    """Whether it is what Result.to_dict gives, or a result's JSON, and not a dict by name."""
    return (isinstance(point, Mapping) and isinstance(point.get("variables"), Mapping)

            and (isinstance(point.get("status"), str) or set(point) <= {"variables", "multipliers"})
            and all(isinstance(name, str) for name in point["variables"]))


def point_of(plain: Mapping[str, Any], multipliers: Names | None) -> dict[str, Any]:
    """Its variables, and those of its multipliers that this game has, as a dict by name."""
    prices = plain.get("multipliers", {}) if multipliers else {}
    point = {name: value for name, value in prices.items() if multipliers and multipliers.find(name) >= 0}
    point.update(plain["variables"])
    return {name: value for name, value in point.items() if value is not None and value == value}


def place(point: Mapping[str, Any], kinds: list[Names]) -> list[float | None]:
    """A point given by names, as one list over the kinds; None where it has no value."""
    placed: list[list[float | None]] = [[None] * names.count for names in kinds]
    for name, value in (pair for item in point.items() for pair in elements(*item)):
        for names, numbers in zip(kinds, placed):
            index = names.find(name)
            indices = [index] if index >= 0 else list(names.indices(name))
            if indices:
                for index, each in zip(indices, spread(name, value, len(indices))):
                    numbers[index] = each
                break
        else:
            known = (family for names in kinds for family in names.families)
            raise UsageError(f"the game has no '{name}' to give a value to" + did_you_mean(name, known))
    return [each for numbers in placed for each in numbers]


def spread(name: str, value: Any, count: int) -> list[float]:
    numbers = list(flatten(name, value)) if is_sequence(value) else [number(value, f"'{name}'")] * count
    if len(numbers) != count:
        raise UsageError(f"'{name}' needs {count} values, not {len(numbers)}")
    return numbers
