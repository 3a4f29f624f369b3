"""What a study is to do, as plain data that can go to another process."""
from __future__ import annotations

import csv
import ctypes
import io
import math
import os
from typing import Any, Mapping, NamedTuple

from ._data import file_bytes, is_sequence, number, rows_of
from ._errors import UsageError, check
from ._given import family_of
from ._items import element_name
from ._library import Handle, c, encode
from ._rows import Rows, read_value

STARTS, SHARD, SHARDS = range(3)  # of gnep_study_option
LABELS = ("scenario", "name", "label", "case", "id")


def is_count(value: Any) -> bool:
    return hasattr(value, "__index__") and 0 <= value < 2 ** 31


def welfare_of(planner: bool | str) -> bytes | None:
    return encode(planner) if isinstance(planner, str) else None


class Plan(NamedTuple):
    """`methods` is None for a study of cases, and empty to compare all."""

    sweeps: tuple[tuple[str, list[str]], ...] = ()
    scenarios: tuple[str, bytes] | None = None
    methods: tuple[str, ...] | None = None
    starts: int = 0
    show: tuple[str, ...] = ()
    sensitivities: tuple[str, ...] = ()
    planner: bool | str = False
    options: Mapping[str, Any] = {}

    def study(self, shard: int = 0, shards: int = 1) -> Handle:
        study = Handle(c.gnep_study_new(), c.gnep_study_free)
        check(c.gnep_study_set(study, STARTS, int(self.starts) if is_count(self.starts) else -1),
              message=f"starts takes a whole number, not {self.starts!r}")
        check(c.gnep_study_set(study, SHARD, shard) or c.gnep_study_set(study, SHARDS, shards))
        for name, values in self.sweeps:
            texts = (ctypes.c_char_p * len(values))(*map(encode, values))
            check(c.gnep_study_sweep_list(study, encode(name), texts, len(texts)))
        if self.scenarios:
            name, table = self.scenarios
            check(c.gnep_study_scenarios(study, encode(name), table, len(table)))
        if self.methods is not None:
            check(c.gnep_study_compare(study, None))
        for name in self.methods or ():
            check(c.gnep_study_compare(study, encode(name)))
        for name in self.sensitivities:
            check(c.gnep_study_differentiate(study, encode(name)))
        if self.planner:
            check(c.gnep_study_planner(study, welfare_of(self.planner)))
        return study


def spell(value: float | str) -> str:
    if isinstance(value, str):
        return f"'{value}'" if '"' in value else f'"{value}"'
    return repr(value).removesuffix(".0")


def spell_rows(rows: Rows) -> str:
    def key(parts: tuple[Any, ...]) -> str:
        return spell(parts[0]) if len(parts) == 1 else f"({', '.join(map(spell, parts))})"

    if rows.has_keys:
        return "{" + ", ".join(f"{key(row[:-1])}: {spell(row[-1])}" for row in rows) + "}"
    entries = iter(map(key, rows))
    groups = ["[" + ", ".join(next(entries) for _ in range(size)) + "]" for size in rows.sizes.get(1, [])]
    return "[" + ", ".join(groups or entries) + "]"


def spell_value(model: Handle, name: str, given: Any) -> str:
    """As --set takes it."""
    is_set = ctypes.c_int()
    arity = c.gnep_model_arity(model, encode(name), ctypes.byref(is_set))
    value = read_value(name, given, arity, bool(is_set))
    if isinstance(value, Rows):
        if not arity:
            raise UsageError(f"'{name}' takes one value in each case, not {given!r}")
        return spell_rows(value)
    if not isinstance(value, str) and math.isnan(value):
        raise UsageError(f"a value given for '{name}' is not a number")
    return f'"{value}"' if isinstance(value, str) else spell(value)


def frame_rows(model: Handle, frame: Any) -> list[list[Any]]:
    """A level of the index is a column if it is named for a param. Others name the scenarios."""
    def is_input(name: Any) -> bool:
        return isinstance(name, str) and c.gnep_model_arity(model, encode(family_of(name)), None) >= 0

    inputs = [name for name in frame.index.names if is_input(name)]
    frame = frame.reset_index(inputs) if inputs else frame
    cells = frame.astype(object).where(frame.notna(), None)
    rows = [list(frame.columns), *map(list, cells.itertuples(index=False, name=None))]
    is_labelled = any(str(heading).lower() in LABELS and not is_input(heading) for heading in rows[0])
    if is_labelled or (frame.index.names == [None] and frame.index.dtype.kind == "i"):
        return rows
    labels = [", ".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in frame.index]
    return [[label, *row] for label, row in zip(["scenario", *labels], rows)]


def heading_name(heading: Any) -> str:
    """A frame's headings may be tuples, such as ("cost", 2) and ("cap", "")."""
    if not isinstance(heading, tuple):
        return str(heading)
    return element_name(heading[0], [key for key in heading[1:] if key != ""])


def scenario_table(model: Handle, table: Any) -> tuple[str, bytes]:
    if isinstance(table, os.PathLike) or (isinstance(table, str) and "\n" not in table):
        with open(table, "rb") as file:
            return os.fsdecode(table), file.read()
    if isinstance(table, (str, bytes)) or hasattr(table, "read"):
        return "<scenarios>", file_bytes("scenarios", table)
    if isinstance(table, Mapping) and all(isinstance(each, Mapping) for each in table.values()):
        table = [{"scenario": name, **params} for name, params in table.items()]
    lines = frame_rows(model, table) if hasattr(type(table), "columns") else rows_of("scenarios", table)
    headings, *rows = lines or [[]]
    names = list(map(heading_name, headings))

    def cell(name: str, value: Any) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if is_sequence(value):
            return spell_value(model, name, value)
        return spell(number(value, name)) if hasattr(value, "__float__") else str(value)

    text = io.StringIO()
    text.write("sep=,\n" if len(names) == 1 else "")
    csv.writer(text).writerows([names, *([cell(*pair) for pair in zip(names, row)] for row in rows)])
    return "<scenarios>", text.getvalue().encode()


def plan_cases(model: Handle, sweeps: Mapping[str, Any], scenarios: Any) -> Plan:
    if not sweeps and scenarios is None:
        raise UsageError("a sweep needs values for a param, as in sweep(cap=[50, 100]), or scenarios")
    lists = []
    for name, values in sweeps.items():
        is_unordered = isinstance(values, (Mapping, set, frozenset)) or hasattr(type(values), "columns")
        if is_unordered or not is_sequence(values):
            raise TypeError(f"sweep needs a list of values for '{name}', not {values!r}; "
                            "for one value in all cases, use model.set()")
        lists.append((name, [spell_value(model, name, value) for value in values]))
        if not lists[-1][1]:
            raise UsageError(f"there are no values to sweep '{name}' over")
    return Plan(tuple(lists), None if scenarios is None else scenario_table(model, scenarios))
