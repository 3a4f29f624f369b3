"""A model's handle: calls on it, and what it is given and consists of."""
from __future__ import annotations

import math
import threading
from contextlib import contextmanager
from ctypes import byref, c_char_p, c_void_p
from typing import Any, Callable, Iterator, Mapping, TypeVar

from ._data import Nested, elements, file_bytes, is_sequence, number
from ._errors import Diagnostic, UsageError, check, diagnostics_of
from ._items import Names
from ._library import Handle, Kind, Property, c, decode, doubles, encode

CONCEPTS = ("variational", "general")
EMITTED = ("c", "ast", "kkt")
STATISTICS = ("compiles", "analyses", "patterns", "terms", "intermediates", "nonzeros")

Self = TypeVar("Self", bound="Core")


def position(word: str, choices: tuple[str, ...]) -> int:
    if word not in choices:
        raise UsageError(f"expected {' or '.join(map(repr, choices))}, not {word!r}")
    return choices.index(word)


def read_params(params: Mapping[str, Any]) -> list[tuple[str, float | str | Nested]]:
    return [(name, value if isinstance(value, str) else
             Nested(name, value) if is_sequence(value) else number(value, f"param '{name}'"))
            for item in params.items() for name, value in elements(*item)]


def family_of(name: str) -> str:
    return name.split("[")[0]


class Core:
    """The library's model is always up to date: a change is applied at once, or undone if it fails."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        self._lock, self._busy = threading.RLock(), False
        self._given: dict[str, float | str | Nested] = {}  # in the order in which they were set
        self._files: dict[str, bytes] = {}
        self.warnings: list[Diagnostic] = []

    @contextmanager
    def _alone(self) -> Iterator[None]:
        """Other threads wait for the model. Its own callback would wait for ever, so it is refused."""
        with self._lock:
            if self._busy:
                raise UsageError("a callback cannot use the model that is being solved")
            try:
                self._busy = True
                yield
            finally:
                self._busy = False

    def _call(self, function: Callable[..., int], *arguments: Any) -> None:
        check(function(self._handle, *arguments), self._handle)

    def _make(self, function: Callable[..., int], free: Callable[[int], None], *arguments: Any) -> Handle:
        made = c_void_p()
        self._call(function, *arguments, byref(made))
        return Handle(made.value, free)

    def _layout(self) -> int:
        """Valid until the next change. Buffers are sized by it, so nothing may be left pending."""
        self._call(c.gnep_model_update)
        return int(c.gnep_model_layout(self._handle))

    def _names(self, kind: Kind) -> Names:
        return Names(self._layout(), kind, self._handle)

    def _send(self, name: str, value: float | str | Nested) -> None:
        if isinstance(value, Nested):
            self._call(c.gnep_model_set_param_array, encode(name), doubles(value.numbers), len(value.numbers))
        elif isinstance(value, str):
            self._call(c.gnep_model_set_param_text, encode(name), encode(f'"{value}"'))
        else:
            self._call(c.gnep_model_set_param, encode(name), value)

    def _send_files(self, files: Mapping[str, bytes]) -> None:
        for name, content in files.items():
            self._call(c.gnep_model_add_file, encode(name), content, len(content))

    def _change(self, params: Mapping[str, Any], files: Mapping[str, Any] | None = None,
                resets: tuple[str, ...] = (), build: tuple[Any, ...] = (c.gnep_model_update,)) -> None:
        changes = read_params(params)
        contents = {name: file_bytes(name, content) for name, content in (files or {}).items()}
        touched = {*resets, *(name for name, _ in changes)}
        families = {encode(family_of(name)) for name in touched}
        before = None
        if contents.keys() - self._files.keys() and c.gnep_model_layout(self._handle):
            before = self._make(c.gnep_model_clone, c.gnep_model_free)  # a new file cannot be taken back
        try:
            for name in resets:
                self._call(c.gnep_model_reset_param, encode(name))
            for name, value in changes:
                self._send(name, value)
            self._send_files(contents)
            self._call(*build)
            self.warnings = diagnostics_of(self._handle) or self.warnings
            for _, value in changes:
                if isinstance(value, Nested):
                    value.check_shape(self._names(Kind.PARAMS))
        except BaseException:
            if before:
                self._handle = before
            else:
                self._restore(families, contents)
            raise
        self._given = {name: value for name, value in self._given.items()
                       if name not in touched and family_of(name) not in touched}
        self._given.update(changes)
        self._files.update(contents)

    def _restore(self, families: set[bytes], files: Mapping[str, bytes]) -> None:
        for family in families:
            self._call(c.gnep_model_reset_param, family)
        for name, value in self._given.items():
            if encode(family_of(name)) in families:
                self._send(name, value)
        self._send_files({name: self._files[name] for name in files if name in self._files})

    def set(self: Self, params: Mapping[str, Any] | None = None, /, *, files: Mapping[str, Any] | None = None,
            **named: Any) -> Self:
        """Replaces params and files, all at once, and returns the model."""
        with self._alone():
            self._change({**(params or {}), **named}, files)
        return self

    def reset(self: Self, *names: str) -> Self:
        """Gives these params, or all of them, the values that the model's text has."""
        with self._alone():
            params = self._names(Kind.PARAMS)
            for name in names:
                if name not in self._given and name not in params.families and params.find(name) < 0:
                    raise UsageError(f"there is no param '{name}'")
            self._change({}, resets=names or tuple(self._given))
        return self

    @property
    def equilibrium(self) -> str:
        """Either "variational" or "general"; it may be assigned."""
        return CONCEPTS[int(c.gnep_model_concept(self._handle))]

    @equilibrium.setter
    def equilibrium(self, concept: str) -> None:
        with self._alone():
            self._call(c.gnep_model_set_concept, position(concept, CONCEPTS))
            self._call(c.gnep_model_update)

    def _list(self, kind: Kind) -> list[str]:
        with self._alone():
            return list(self._names(kind))

    @property
    def players(self) -> list[str]:
        return self._list(Kind.PLAYERS)

    @property
    def variables(self) -> list[str]:
        return self._list(Kind.VARIABLES)

    @property
    def constraints(self) -> list[str]:
        return self._list(Kind.CONSTRAINTS)

    @property
    def multipliers(self) -> list[str]:
        return self._list(Kind.MULTIPLIERS)

    def _properties(self, kind: Kind, which: Property) -> list[float]:
        names = self._names(kind)
        return [c.gnep_layout_property(names.layout, kind, index, which) for index in range(names.count)]

    @property
    def params(self) -> dict[str, Any]:
        """Each param's value; for an indexed one, a dict by subscript."""
        with self._alone():
            names = self._names(Kind.PARAMS)
            values = [names.string(index) if math.isnan(value) else value
                      for index, value in enumerate(self._properties(Kind.PARAMS, Property.VALUE))]
            families = {family: {key: values[index] for key, index in names.members(family).items()}
                        for family in names.families}
        return {family: members.get((), members) for family, members in families.items()}

    @property
    def owners(self) -> dict[str, str]:
        """The player who decides each variable; one that nobody chooses is left out."""
        with self._alone():
            variables, players = self._names(Kind.VARIABLES), list(self._names(Kind.PLAYERS))
            owners = (c.gnep_layout_owner(variables.layout, Kind.VARIABLES, index)
                      for index in range(variables.count))
            return {name: players[owner] for name, owner in zip(variables, owners) if owner >= 0}

    @property
    def equations(self) -> dict[str, str | None]:
        """The constraints that are equations, each with the variable after its perp, or else None."""
        with self._alone():
            variables = self._names(Kind.VARIABLES)
            kinds = self._properties(Kind.CONSTRAINTS, Property.EQUATION)
            partners = self._properties(Kind.CONSTRAINTS, Property.PERP)
            return {name: None if math.isnan(partner) else variables.name(int(partner))
                    for name, is_equation, partner in zip(self._names(Kind.CONSTRAINTS), kinds, partners)
                    if is_equation}

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """Of the variables, then of the multipliers."""
        with self._alone():
            lower, upper = (self._properties(Kind.VARIABLES, side) + self._properties(Kind.MULTIPLIERS, side)
                            for side in (Property.LOWER, Property.UPPER))
        return list(zip(lower, upper))

    @property
    def start(self) -> list[float]:
        with self._alone():
            return self._properties(Kind.VARIABLES, Property.START)

    @property
    def statistics(self) -> dict[str, int]:
        with self._alone():
            return {name: c.gnep_model_statistic(self._handle, which)
                    for which, name in enumerate(STATISTICS)}

    def emit(self, what: str) -> str:
        """The generated "c", the syntax tree ("ast") or the optimality conditions ("kkt")."""
        text = c_char_p()
        with self._alone():
            self._call(c.gnep_model_emit, position(what, EMITTED), byref(text))
            return decode(text.value or b"")
