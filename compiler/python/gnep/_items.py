"""The names of a game's items, and numbers looked up by them."""
from __future__ import annotations

import ctypes
import math
import re
from array import array
from functools import cached_property
from itertools import islice
from typing import Any, Iterator, Mapping, Sequence

from ._library import Kind, c, decode, did_you_mean, encode

SUBSCRIPT = r'"(?:[^"]|"")*"|[^,\]"]+'
ELEMENT = re.compile(rf"([^.\[]+)(?:\[((?:{SUBSCRIPT}|,)*)\])?")
NEEDS_QUOTES = re.compile(r'[,\[\]"]|^ | $|^$')
INTEGER = re.compile(r"0|-?[1-9][0-9]*")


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
        return map(self.name, range(self.count))

    def find(self, name: str) -> int:
        return int(c.gnep_layout_find(self.layout, self.kind, encode(name)))

    @cached_property
    def families(self) -> dict[str, list[int]]:
        members: dict[str, list[int]] = {}
        for index in range(self.count):
            members.setdefault(decode(c.gnep_layout_family(self.layout, self.kind, index)), []).append(index)
        return members

    def members(self, family: str) -> dict[Any, int]:
        """Indices by key. A key of one part is that part, and any other is a tuple."""
        keyed = ((keys_in(self.name(index), family), index) for index in self.families[family])
        return {keys[0] if len(keys) == 1 else keys: index for keys, index in keyed}

    def string(self, index: int) -> str | None:
        text = c.gnep_layout_string(self.layout, self.kind, index)
        return None if text is None else decode(text)


class Values(Mapping[str, Any]):
    """A value for each item, by name and in the game's order.

    values["q[2]"] and values["q", 2] are one element; values["q"] is a dict of them all, by subscript.
    """

    def __init__(self, names: Names, numbers: array[float]) -> None:
        self._names, self._numbers = names, numbers

    def to_array(self) -> array[float]:
        """The numbers in order, in a form that numpy.asarray takes without copying. A string is NaN."""
        return self._numbers[:]

    def _at(self, index: int) -> float | str:
        number = self._numbers[index]
        text = self._names.string(index) if math.isnan(number) else None
        return number if text is None else text

    def __getitem__(self, name: str | tuple[Any, ...]) -> Any:
        return look_up(name, [self])

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return self._names.count

    def __repr__(self) -> str:
        shown = [f"{name!r}: {self._at(index)!r}" for index, name in enumerate(islice(self, 20))]
        return "{" + ", ".join(shown + [f"... {len(self) - 20} more"] * (len(self) > 20)) + "}"

    def to_dict(self) -> dict[str, Any]:
        return {name: self._at(index) for index, name in enumerate(self)}


def look_up(key: str | tuple[Any, ...], places: Sequence[Values]) -> Any:
    """The element, or else the family, in the first place that has it."""
    name = element_name(key[0], key[1:]) if isinstance(key, tuple) else key
    if not isinstance(name, str):
        raise KeyError(f"items are looked up by name, not by {name!r}")
    for values in places:
        index = values._names.find(name)
        if index >= 0:
            return values._at(index)
        if "[" not in name and name in values._names.families:
            return {keys: values._at(index) for keys, index in values._names.members(name).items()}
    known = (family for values in places for family in values._names.families if family != name.split("[")[0])
    raise KeyError(f"there is no '{name}'" + ("" if "[" in name else did_you_mean(name, known)))
