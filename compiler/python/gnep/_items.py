"""The names of a game's items, and their subscripts."""
from __future__ import annotations

import ctypes
import math
import re
from array import array
from functools import cached_property
from typing import Any, Iterator, Sequence

from ._library import Kind, address, c, decode, encode, filled, split_words

SUBSCRIPT = r'"(?:[^"]|"")*"|[^,\]"]+'
ELEMENT = re.compile(rf"([^.\[]+)(?:\[((?:{SUBSCRIPT}|,)*)\])?")
NEEDS_QUOTES = re.compile(r'[,\[\]"]|^ | $|^$')
INTEGER = re.compile(r"0|-?[1-9][0-9]*")
TYPICAL_BYTES = 16  # of a name; if they are longer, the library is asked twice


def write_subscript(key: Any) -> str:
    if isinstance(key, str):
        return '"' + key.replace('"', '""') + '"' if NEEDS_QUOTES.search(key) else key
    if key != int(key):
        raise ValueError(f"a subscript is an integer or a string, not {key!r}")
    return str(int(key))


def element_name(family: str, keys: Sequence[Any]) -> str:
    return f"{family}[{','.join(map(write_subscript, keys))}]" if keys else family


def read_subscript(text: str) -> int | str:
    if text.startswith('"'):
        return text[1:-1].replace('""', '"')
    return int(text) if INTEGER.fullmatch(text) else text


def keys_in(name: str, family: str) -> tuple[int | str, ...]:
    """What tells an item from the rest of its family: firm[2].plant[3].lower has "firm[2]", 3 and "lower"."""
    parts = list(ELEMENT.finditer(name))
    own = max(index for index, part in enumerate(parts) if part[1] == family)
    subscripts = map(read_subscript, re.findall(SUBSCRIPT, parts[own][2] or ""))
    return (*(part[0] for part in parts[:min(own, 1)]), *subscripts, *(part[0] for part in parts[own + 1:]))


def merge(numbers: array[float], words: list[str]) -> list[Any]:
    """Subscripts, from their numbers and the strings that stand in for each NaN."""
    if len(words) == len(numbers):
        return words
    if not words:
        return list(map(int, numbers))
    rest = iter(words)
    return [next(rest) if math.isnan(number) else int(number) for number in numbers]


class Names:
    """The items of one kind. They are read from the layout when asked for, so `owner` keeps that alive."""

    def __init__(self, layout: int, kind: Kind, owner: object) -> None:
        self.layout, self.kind, self.owner = layout, kind, owner
        self.count: int = c.gnep_layout_count(layout, kind)

    def name(self, index: int, room: int = 64) -> str:
        buffer = ctypes.create_string_buffer(room)
        length = c.gnep_layout_name(self.layout, self.kind, index, buffer, room)
        if length < 0:
            raise MemoryError
        return decode(buffer.value) if length < room else self.name(index, length + 1)

    def __iter__(self) -> Iterator[str]:
        names = split_words(filled(lambda *room: c.gnep_layout_names(self.layout, self.kind, *room),
                                   TYPICAL_BYTES * self.count))
        if len(names) != self.count:
            raise MemoryError
        return iter(names)

    def find(self, name: str) -> int:
        return int(c.gnep_layout_find(self.layout, self.kind, encode(name)))

    @cached_property
    def families(self) -> list[str]:
        return split_words(filled(lambda *room: c.gnep_layout_families(self.layout, self.kind, *room), 1024))

    def indices(self, family: str) -> array[int]:
        indices = array("i", [0]) * self.count
        del indices[c.gnep_layout_members(self.layout, self.kind, encode(family), address(indices)):]
        return indices

    def subscript(self, indices: array[int], position: int) -> tuple[array[float], list[str]]:
        """One subscript of many items: the numbers, with NaN for each of the strings."""
        numbers = array("d", [0]) * len(indices)
        words = filled(lambda *room: c.gnep_layout_subscripts(
            self.layout, self.kind, address(indices), len(indices), position, address(numbers), *room),
            TYPICAL_BYTES * len(indices))
        return numbers, split_words(words)

    def arity(self, indices: array[int]) -> int:
        """Of a family's items; -1 where a key also holds the player or the side of a chain."""
        return int(c.gnep_layout_arity(self.layout, self.kind, indices[0])) if indices else 0

    def tuples(self, family: str, indices: array[int]) -> list[tuple[int | str, ...]]:
        arity = self.arity(indices)
        if arity < 0:
            names = list(self)
            return [keys_in(names[index], family) for index in indices]
        columns = [merge(*self.subscript(indices, position)) for position in range(arity)]
        return list(zip(*columns)) if columns else [()] * len(indices)

    def keys(self, family: str, indices: array[int]) -> list[Any]:
        """A key of one part is that part, and any other is a tuple."""
        if self.arity(indices) == 1:
            return merge(*self.subscript(indices, 0))
        return [key[0] if len(key) == 1 else key for key in self.tuples(family, indices)]

    def string(self, index: int) -> str | None:
        text = c.gnep_layout_string(self.layout, self.kind, index)
        return None if text is None else decode(text)
