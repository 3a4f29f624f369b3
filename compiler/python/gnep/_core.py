"""A model's handle: calls on it, and what it is given and consists of."""
from __future__ import annotations

import ctypes
import math
import os
import threading
import weakref
from contextlib import contextmanager
from ctypes import byref, c_char_p, c_int, c_size_t, c_void_p
from typing import Any, Callable, Iterator, Mapping, TypeVar

from ._data import file_bytes
from ._errors import INCOMPLETE, Diagnostic, UsageError, check, diagnostics_of, warn
from ._given import Given, family_of
from ._items import Names
from ._library import Handle, Kind, Property, address, c, decode, encode
from ._rows import Rows, Value, read_value
from ._values import Family

CONCEPTS = ("variational", "general")
EMITTED = ("c", "ast", "kkt")
STATISTICS = ("compiles", "analyses", "patterns", "terms", "intermediates", "nonzeros")

Self = TypeVar("Self", bound="Core")


def position(word: str, choices: tuple[str, ...]) -> int:
    if word not in choices:
        raise UsageError(f"expected {' or '.join(map(repr, choices))}, not {word!r}")
    return choices.index(word)


class Snapshot:
    """All that it takes to make a model as it once was, here or in another process."""

    def __init__(self, sources: dict[str, bytes], files: dict[str, bytes], given: Given, concept: int,
                 confine: str | bool, encoding: str | None) -> None:
        self.sources, self.files, self.given = sources, files, given
        self.concept, self.confine, self.encoding = concept, confine, encoding
        self.origin: Callable[[], Core | None] = lambda: None
        self.copy: Core | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Snapshot, (self.sources, self.files, self.given, self.concept, self.confine, self.encoding)

    @property
    def name(self) -> str:
        return next(iter(self.sources))

    def detached(self) -> Snapshot:
        """The same, but with no model to lend yet."""
        return Snapshot(self.sources, self.files, self.given, self.concept, self.confine, self.encoding)

    def build(self, kind: type[Self]) -> Self:
        is_gone = isinstance(self.confine, str) and not os.path.isdir(self.confine)
        model = kind.begin(self.concept, is_gone or self.confine, self.files, self.encoding)
        for path, content in list(self.sources.items())[1:]:
            model._call(c.gnep_model_restore_file, encode(path), content, len(content))
        text = self.sources[self.name]
        model._call(c.gnep_model_compile_string, encode(self.name), text, len(text))
        model._given, model._sources = self.given, dict(self.sources)
        model._send_families(self.given, self.given.families)
        model.warnings = diagnostics_of(model._handle)
        model._update()
        return model

    @contextmanager
    def model(self) -> Iterator[Core]:
        """Lends the model that it was taken from while that is unchanged and idle, and otherwise a copy."""
        origin = self.origin()
        if origin and origin._lock.acquire(blocking=False):
            try:
                if origin._snapshot is self and not origin._busy:
                    with origin._alone():
                        yield origin
                    return
            finally:
                origin._lock.release()
        copy = self.copy = self.copy or self.build(Core)
        with copy._alone():
            yield copy


class Core:
    """The library's model is up to date, or waits for data: a change is applied at once, or undone."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        self._lock, self._busy = threading.RLock(), False
        self._given = Given()
        self._files: dict[str, bytes] = {}
        self._sources: dict[str, bytes] = {}  # the text, and then what it has read from the disk
        self._confine: str | bool = False
        self._encoding: str | None = None
        self._snapshot: Snapshot | None = None
        self.warnings: list[Diagnostic] = []

    @classmethod
    def begin(cls: type[Self], concept: int, confine: str | bool, files: Mapping[str, bytes],
              encoding: str | None) -> Self:
        """A model whose compile will only read the text."""
        model = cls(Handle(c.gnep_model_new(), c.gnep_model_free))
        model._call(c.gnep_model_set_concept, concept)
        model._call(c.gnep_model_set_encoding, None if encoding is None else encode(encoding))
        model._encoding = encoding
        if confine is not False:
            model._call(c.gnep_model_confine, None if confine is True else encode(confine))
        model._confine = os.path.abspath(confine) if isinstance(confine, str) else confine
        model._send_files(files)
        model._files.update(files)
        c.gnep_model_defer(model._handle)
        return model

    def _take_snapshot(self) -> Snapshot:
        if not self._snapshot:
            content, length, index = c_void_p(), c_size_t(), 0
            while (path := c.gnep_model_file(self._handle, index, byref(content), byref(length))) is not None:
                if decode(path) not in self._sources:
                    self._sources[decode(path)] = ctypes.string_at(content, length.value)
                index += 1
            self._snapshot = Snapshot(dict(self._sources), dict(self._files), self._given,
                                      c.gnep_model_concept(self._handle), self._confine, self._encoding)
            self._snapshot.origin = weakref.ref(self)
        return self._snapshot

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

    def _send(self, name: str, value: Value) -> None:
        if isinstance(value, Rows):
            self._call(c.gnep_model_set_data, encode(name), address(value.cells), value.count, value.columns,
                       value.words, len(value.words))
        elif isinstance(value, str):
            self._call(c.gnep_model_set_param_text, encode(name), encode(f'"{value}"'))
        else:
            self._call(c.gnep_model_set_param, encode(name), value)

    def _send_families(self, given: Given, families: Mapping[str, Any]) -> None:
        for family in families:
            self._call(c.gnep_model_reset_param, encode(family))
            for name, value in given.layers(family):
                self._send(name, value)

    def _send_files(self, files: Mapping[str, bytes]) -> None:
        for name, content in files.items():
            self._call(c.gnep_model_add_file, encode(name), content, len(content))

    def _update(self, supplied: Mapping[str, Any] | None = None) -> bool:
        """Returns whether the model has all its data. To lack part of what was just supplied is a fault."""
        error = c.gnep_model_update(self._handle)
        found = diagnostics_of(self._handle)
        is_partial = any(f"'{family}[" in each.message for family in supplied or () for each in found)
        if error != INCOMPLETE or is_partial:
            check(error, self._handle)
        self.warnings = self.warnings + [each for each in found
                                         if each.severity == "warning" and each not in self.warnings]
        return not error

    def _read(self, name: str, value: Any) -> Value:
        is_set = c_int()
        arity = c.gnep_model_arity(self._handle, encode(name), byref(is_set))
        return read_value(name, value, arity, bool(is_set))

    def _apply(self, given: Given, touched: Mapping[str, Any], files: Mapping[str, bytes]) -> Given:
        """`touched` has each family that changes, with its new value if there is one."""
        self._send_families(given, touched)
        self._send_files(files)
        if not self._update({family: value for family, value in touched.items() if value is not None}):
            return given
        params = Names(c.gnep_model_layout(self._handle), Kind.PARAMS, None)
        for family, value in touched.items():
            if isinstance(value, Rows) and not value.is_set:
                value.check_shape(family, params)
                given = given.pruned(family, len(params.indices(family)))
        return given

    def _change(self, params: Mapping[str, Any], files: Mapping[str, Any] | None = None,
                given: Given | None = None) -> None:
        """`given` stands in for what has been given so far."""
        given = given or self._given
        touched: dict[str, Any] = dict.fromkeys(given.differences(self._given))
        for name, raw in params.items():
            value = touched[family_of(name)] = self._read(name, raw)
            given = given.plus(name, value)
        contents = {name: file_bytes(name, content) for name, content in (files or {}).items()}
        before = self._take_snapshot() if contents.keys() - self._files.keys() else None
        known = self.warnings
        try:
            self._given = self._apply(given, touched, contents)
        except BaseException:
            self.warnings = known
            if before:  # a new file cannot be taken back
                self._handle = before.build(Core)._handle
            else:
                self._send_families(self._given, touched)
                self._send_files({name: self._files[name] for name in contents})
            raise
        self._files.update(contents)
        self._snapshot = None
        for each in self.warnings[len(known):]:
            warn(each.text)

    def set(self: Self, params: Mapping[str, Any] | None = None, /, *, files: Mapping[str, Any] | None = None,
            **named: Any) -> Self:
        """Replaces sets, params and files, all at once, and returns the model."""
        with self._alone():
            self._change({**(params or {}), **named}, files)
        return self

    def reset(self: Self, *names: str) -> Self:
        """Gives these params, or all of them, the values that the model's text has."""
        with self._alone():
            given = self._given if names else Given()
            for name in names:
                family = family_of(name)
                is_known = c.gnep_model_arity(self._handle, encode(family), None) >= 0
                if not is_known or (name != family and self._names(Kind.PARAMS).find(name) < 0):
                    raise UsageError(f"there is no param '{name}'")
                given = given.without(name, None if name == family else self._names(Kind.PARAMS))
            self._change({}, given=given)
        return self

    @property
    def equilibrium(self) -> str:
        """Either "variational" or "general"; it may be assigned."""
        return CONCEPTS[int(c.gnep_model_concept(self._handle))]

    @equilibrium.setter
    def equilibrium(self, concept: str) -> None:
        with self._alone():
            self._call(c.gnep_model_set_concept, position(concept, CONCEPTS))
            self._snapshot = None
            self._update()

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
            members = {family: names.indices(family) for family in names.families}
            families = {family: Family(zip(names.keys(family, indices), map(values.__getitem__, indices)))
                        for family, indices in members.items()}
        return {family: elements.get((), elements) for family, elements in families.items()}

    @property
    def owners(self) -> dict[str, str]:
        """The player who decides each variable; one that nobody chooses is left out."""
        with self._alone():
            variables, players = self._names(Kind.VARIABLES), list(self._names(Kind.PLAYERS))
            owners = (c.gnep_layout_owner(variables.layout, Kind.VARIABLES, index)
                      for index in range(variables.count))
            return {name: players[owner] for name, owner in zip(variables, owners) if owner >= 0}

    @property
    def leaders(self) -> list[str]:
        """The players who move first."""
        with self._alone():
            leads = self._properties(Kind.PLAYERS, Property.LEADS)
            return [name for name, is_leader in zip(self._names(Kind.PLAYERS), leads) if is_leader]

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
