"""What a model has been given, kept to undo a change that fails and to make the model again elsewhere."""
from __future__ import annotations

from typing import Hashable, Iterable

from ._items import Names, element_name
from ._rows import Rows, Value, transpose


def family_of(name: str) -> str:
    return name.split("[")[0]


class Given:
    """For each set or param, its values in the order in which they apply. It is never changed."""

    def __init__(self, families: dict[str, dict[Hashable, tuple[str, Value]]] | None = None) -> None:
        self.families = families or {}

    def layers(self, family: str) -> Iterable[tuple[str, Value]]:
        return self.families.get(family, {}).values()

    def differences(self, other: Given) -> list[str]:
        return [family for family in {**self.families, **other.families}
                if self.families.get(family) is not other.families.get(family)]

    def plus(self, name: str, value: Value) -> Given:
        """A value replaces those that it hides: of the same element, of the same keys, or of everything."""
        family = family_of(name)
        key = value.identity() if isinstance(value, Rows) and value.has_keys else name
        layers = {} if key == family else dict(self.families.get(family, {}))
        layers.pop(key, None)
        layers[key] = name, value
        return Given({**self.families, family: layers})

    def pruned(self, family: str, elements: int) -> Given:
        """Without the keys and elements under a last value that has a key for each of so many elements."""
        *earlier, (key, (name, last)) = self.families[family].items()
        if not (isinstance(last, Rows) and last.has_keys and last.count == elements):
            return self
        layers = {each: layer for each, layer in earlier if each == family}
        return Given({**self.families, family: {**layers, key: (name, last)}})

    def without(self, name: str, params: Names | None) -> Given:
        """Without a family or, given the model's params, without one element."""
        family = family_of(name)
        given = Given({each: layers for each, layers in self.families.items() if each != family})
        if not params:
            return given
        element = params.find(name)
        for own, value in self.layers(family):
            if isinstance(value, Rows) and value.has_keys:
                kept = [row for row in value if params.find(element_name(family, row[:-1])) != element]
                *keys, values = transpose(family, kept, value.columns)
                given = given.plus(own, Rows(family, keys, values))
            elif params.find(own) != element:
                given = given.plus(own, value)
        return given
