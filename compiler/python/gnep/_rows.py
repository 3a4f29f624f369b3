"""A set or a param from Python, as the rows that gnep_model_set_data takes.

Arrays, Series and frames are known by their attributes, and are converted a column at a time.
"""
from __future__ import annotations

import math
from array import array
from itertools import chain, groupby
from typing import Any, Hashable, Iterator, NamedTuple, Sequence, Union

from ._data import is_sequence, number
from ._errors import UsageError
from ._extras import need
from ._items import Names
from ._library import split_words


class Column(NamedTuple):
    numbers: array[float]  # NaN for a string
    strings: list[Any] | None  # None if there is none; otherwise with None for each number


def is_array(values: Any) -> bool:
    return hasattr(values, "dtype") and hasattr(values, "__array__")


def refuse_gaps(what: str, position: int) -> UsageError:
    return UsageError(f"{what} is not a number: one is missing or NaN, at position {position}")


def read_column(values: Any, what: str) -> Column:
    if is_array(values):
        numpy = need("numpy")
        if hasattr(type(values), "to_numpy"):  # to ask a Series for an attribute it lacks hashes its index
            values = values.to_numpy()
        if numpy.ma.is_masked(values):
            raise refuse_gaps(what, numpy.ma.getmaskarray(values).argmax())
        values = numpy.asarray(values).ravel()
        if values.dtype.kind in "biuf":
            if numpy.isnan(values).any():
                raise refuse_gaps(what, numpy.isnan(values).argmax())
            return Column(array("d", values.astype(float).tobytes()), None)
        if values.dtype.kind not in "OUT":
            raise TypeError(f"{what} must be a number or a string, not {values.dtype}")
        values = values.tolist()
    kinds = set(map(type, values))
    if kinds == {str}:
        return Column(array("d", [math.nan]) * len(values), values)
    strings: list[str | None]
    if kinds <= {int, float}:
        numbers, strings = array("d", values), [None] * len(values)
    else:
        numbers = array("d", (math.nan if isinstance(each, str) else number(each, what) for each in values))
        strings = [each if isinstance(each, str) else None for each in values]
    if sum(map(math.isnan, numbers)) != len(strings) - strings.count(None):
        raise refuse_gaps(what, [math.isnan(each) and text is None
                                 for each, text in zip(numbers, strings)].index(True))
    return Column(numbers, strings if strings.count(None) < len(strings) else None)


class Rows:
    """The elements of a set; a param's keys and values; or, in one column, its values in order."""

    def __init__(self, name: str, keys: Sequence[Any], values: Any = None) -> None:
        columns = [read_column(column, f"each key of '{name}'") for column in keys]
        for column in columns:
            if not column.strings and not all(map(float.is_integer, column.numbers)):
                odd = next(each for each in column.numbers if not each.is_integer())
                raise UsageError(f"a subscript of '{name}' is an integer or a string, not {odd!r}")
        columns += [] if values is None else [read_column(values, f"a value given for '{name}'")]
        self.is_set, self.columns, self.count = values is None, len(columns), len(columns[0].numbers)
        self.sizes: dict[int, list[int]] = {}  # of nested values: how many lie in each sequence, by depth
        self.cells = array("d", [0]) * (self.columns * self.count)
        for position, column in enumerate(columns):
            self.cells[position::self.columns] = column.numbers
        texts = [column.strings for column in columns if column.strings]
        words = texts[0] if len(texts) == 1 else list(chain.from_iterable(zip(*texts)))
        words = [word for word in words if word is not None] if None in words else words
        self.words = ("\0".join(words) + "\0" * bool(words)).encode("utf-8", "surrogateescape")
        if self.words.count(0) != len(words):
            raise ValueError(f"a string given for '{name}' holds a null character")

    @property
    def has_keys(self) -> bool:
        return self.columns > 1 and not self.is_set

    def identity(self) -> Hashable:
        """The same for all rows that have the same keys and strings."""
        keys = self.cells[:]
        del keys[self.columns - 1::self.columns]
        return keys.tobytes(), self.words

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        words = iter(split_words(self.words))
        cells = (next(words) if math.isnan(cell) else cell for cell in self.cells)
        return zip(*[cells] * self.columns)

    def check_shape(self, name: str, params: Names) -> None:
        """Refuses rows that are not the param's rows, as when a matrix is transposed."""
        if not self.sizes:
            return
        keys = params.tuples(name, params.indices(name))
        groupings = [[len(list(group)) for _, group in groupby(key[:count] for key in keys)]
                     for count in range(1, len(keys[0]) + 1)] if keys else []
        for sizes in self.sizes.values():
            if sizes not in groupings:
                raise UsageError(f"the rows given for '{name}' do not match its subscripts: their lengths "
                                 f"begin {sizes[:5]}, not {groupings[0][:5] if groupings else []}")


Value = Union[float, str, Rows]


def levels(index: Any) -> list[Any]:
    return [index.get_level_values(level) for level in range(index.nlevels)]


def transpose(name: str, rows: Sequence[Sequence[Any]], width: int) -> list[Any]:
    """The columns of rows, of which there may be none."""
    if len(set(map(len, rows))) > 1:
        raise UsageError(f"the keys given for '{name}' differ in their number of parts")
    return [list(column) for column in zip(*rows)] or [[]] * width


def read_set(name: str, value: Any, arity: int) -> Rows:
    if hasattr(type(value), "columns"):
        return Rows(name, [value.iloc[:, position] for position in range(value.shape[1])])
    if hasattr(value, "nlevels"):
        return Rows(name, levels(value))
    if is_array(value) and arity == value.ndim == 1:
        return Rows(name, [value])
    elements = value.tolist() if is_array(value) else list(value)
    if isinstance(value, (set, frozenset)):
        raise TypeError(f"a Python set has no order: give the elements of '{name}' as sorted(...)")
    if not set(map(type, elements)) - {int, str} and elements:
        return Rows(name, [elements])
    tuples = [tuple(each) if is_sequence(each) else (each,) for each in elements]
    return Rows(name, transpose(name, tuples, arity))


def entries(value: Any, key: tuple[Any, ...] = ()) -> Iterator[tuple[Any, ...]]:
    for own, part in value.items():
        whole = key + (own if isinstance(own, tuple) else (own,))
        yield from entries(part, whole) if hasattr(part, "items") else [(*whole, part)]


def read_dict(name: str, value: Any, arity: int) -> Rows:
    if value and set(map(type, chain(value.keys(), value.values()))) <= {int, float, str}:
        return Rows(name, [list(value.keys())], list(value.values()))
    *keys, values = transpose(name, list(entries(value)), max(arity, 1) + 1)
    return Rows(name, keys, values)


def read_wide(name: str, side: list[Any], frame: Any) -> Rows:
    """A cell with no value is a missing key."""
    numpy = need("numpy")
    rows, columns = numpy.nonzero(frame.notna().to_numpy())
    keys = [numpy.asarray(level)[rows] for level in side]
    keys += [numpy.asarray(level)[columns] for level in levels(frame.columns)]
    return Rows(name, keys, frame.to_numpy()[rows, columns])


def read_frame(name: str, frame: Any, arity: int) -> Rows:
    """Keys are in the index and the headings or, if the index only numbers the rows, in the first columns."""
    width = frame.shape[1]
    are_named = all(isinstance(heading, str) for heading in frame.columns[:max(arity, 1)])
    are_keys = frame.index.names != [None] or frame.index.dtype.kind != "i" or not are_named
    columns = [frame.iloc[:, position] for position in range(min(width, arity + 1))]
    if width == 1 and frame.index.nlevels == arity:
        return Rows(name, levels(frame.index), columns[0])
    if not are_keys and arity and width == arity + 1:
        return Rows(name, columns[:-1], columns[-1])
    if not are_keys and arity > 1 and width > arity + 1 and columns[0].dtype.kind == "O":
        return read_wide(name, columns[:arity - 1], frame.iloc[:, arity - 1:])
    if frame.index.nlevels + frame.columns.nlevels == arity:
        return read_wide(name, levels(frame.index), frame)
    raise UsageError(f"'{name}' has {arity} subscript{'s' * (arity != 1)}, which a frame must have in its "
                     "index and its headings, or else in a column each before one of values")


def add_nested(name: str, values: Any, depth: int, flat: list[Any], sizes: dict[int, list[int]]) -> None:
    if hasattr(values, "items"):
        raise TypeError(f"a list for '{name}' holds a dict: use lists or dicts throughout")
    before = len(flat)
    values = values.tolist() if is_array(values) else list(values)
    if set(map(type, values)) <= {int, float, str}:
        flat += values
    else:
        for value in values:
            if is_sequence(value):
                add_nested(name, value, depth + 1, flat, sizes)
            else:
                flat.append(value)
    if depth and len(flat) > before:
        sizes.setdefault(depth, []).append(len(flat) - before)


def read_in_order(name: str, value: Any) -> Rows:
    flat: list[Any] = []
    sizes: dict[int, list[int]] = {}
    is_regular = is_array(value) and value.dtype.kind != "O"
    if is_regular:
        sizes = {depth: [math.prod(value.shape[depth:])] * math.prod(value.shape[:depth])
                 for depth in range(1, value.ndim) if value.size}
    else:
        add_nested(name, value, 0, flat, sizes)
    rows = Rows(name, [], value if is_regular else flat)
    rows.sizes = sizes
    return rows


def read_value(name: str, value: Any, arity: int, is_set: bool) -> Value:
    """`arity` is -1 for an element, and for a name that the library will refuse."""
    if isinstance(value, str):
        return value
    if not is_sequence(value):
        return number(value, f"param '{name}'")
    if is_set:
        return read_set(name, value, arity)
    if isinstance(value, (set, frozenset)):
        raise TypeError(f"a set has no order: give the values of '{name}' as a list or a dict")
    if hasattr(type(value), "columns"):
        return read_frame(name, value, arity) if arity >= 0 else math.inf
    if hasattr(getattr(value, "index", None), "nlevels"):
        return Rows(name, levels(value.index), value)
    return read_dict(name, value, arity) if hasattr(value, "items") else read_in_order(name, value)
