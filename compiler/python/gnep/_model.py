"""Loading a model, and solving it."""
from __future__ import annotations

import os
from typing import Any, Callable, Mapping, Union

from ._core import CONCEPTS, Snapshot, position
from ._data import file_bytes
from ._errors import Error, MethodError, UsageError, diagnostics_of, warn
from ._evaluation import Evaluation
from ._items import Names
from ._library import Kind, Property, c, encode
from ._options import Options, Progress
from ._output import names_in
from ._plan import Plan, plan_cases, welfare_of
from ._results import Result, Sensitivity, Survey, own_result, read_sensitivity, read_survey
from ._studies import Comparison, Sweep, solve_study

Path = Union[str, "os.PathLike[str]"]
MOST_NAMED = 8  # of each kind, in a model's repr


class Model(Evaluation):
    """A compiled game, made by load or loads. Threads take turns on one; clones work at once."""

    last_result: Result | None = None  # of the latest solve, even one that Ctrl-C cut short

    def _options(self, **options: Any) -> Options:
        return Options(self._layout(), **options)

    def _result(self, function: Callable[..., int], options: Options) -> Result:
        return own_result(self._make(function, c.gnep_result_free, options), self._take_snapshot())

    def solve(self, method: str = "auto", *, start: Any = None, settings: Mapping[str, Any] | None = None,
              tol: float | None = None, gain_tol: float | None = None, max_iter: int | None = None,
              time_limit: float | None = None, certify: bool | str = True, seed: int | None = None,
              threads: int | None = None, callback: Callable[[Progress], object] | None = None,
              planner: bool | str = False) -> Result:
        """Looks for an equilibrium; the result's status says whether it found one.

        `start` is an earlier Result or its to_dict(), a dict by name, a sequence, or one number for all.
        `callback` sees each iterate, and stops the solve by returning True or by raising.
        `planner` adds result.planner: the best point for the sum of the payoffs, or for the report named.
        """
        with self._alone():
            options = self._options(
                method=method, start=start, settings=settings, callback=callback, tol=tol, gain_tol=gain_tol,
                max_iter=max_iter, time_limit=time_limit, certify=certify, seed=seed, threads=threads)
            result = self.last_result = self._result(c.gnep_solve, options)
            remarks = diagnostics_of(self._handle)
            if planner:
                self._call(c.gnep_solve_planner, options, welfare_of(planner), result._pointer)
        options.watcher.raise_caught()
        for each in remarks:
            warn(each.text)
        return result

    def verify(self, point: Any, **options: Any) -> Result:
        """Judges a point, given as a start is. The options are those of solve."""
        with self._alone():
            chosen = self._options(start=point, **options)
            result = self._result(c.gnep_verify, chosen)
        chosen.watcher.raise_caught()
        return result

    def survey(self, starts: int, *, shard: int = 0, shards: int = 1, **options: Any) -> Survey:
        """Solves from many seeded starts, or from part `shard` (from 0) of them, with solve's options."""
        if not 0 <= shard < shards < 2 ** 31 or not 0 < starts < 2 ** 31:
            raise UsageError("a survey needs from 1 to 2147483647 starts, and a shard from 0 to shards - 1")
        with self._alone():
            chosen = self._options(**options)
            survey = self._make(c.gnep_survey_run, c.gnep_survey_free, chosen, starts, shard, shards)
            snapshot = self._take_snapshot()
        chosen.watcher.raise_caught()
        return read_survey(survey, snapshot)

    def sweep(self, params: Any = None, /, *, scenarios: Any = None, show: Any = None,
              sensitivity: Any = None, executor: Any = None, shards: int | None = None, progress: Any = None,
              method: str = "auto", start: Any = None, settings: Mapping[str, Any] | None = None,
              tol: float | None = None, gain_tol: float | None = None, max_iter: int | None = None,
              time_limit: float | None = None, certify: bool | str = True, seed: int | None = None,
              threads: int | None = None, planner: bool | str = False, **named: Any) -> Sweep:
        """Solves each combination of a scenario and the values listed: sweep(a=[20, 23], cap=range(5, 9)).

        `scenarios` is a data frame, or any other table, with a column for each param. `executor` is a
        concurrent.futures executor, which is given the cases in `shards` parts. `progress` is True, False,
        or a function of the cases done and their total. The model stays as it is.
        """
        if hasattr(type(params), "columns") and scenarios is None:
            params, scenarios = None, params
        options = dict(method=method, start=start, settings=settings, tol=tol, gain_tol=gain_tol,
                       max_iter=max_iter, time_limit=time_limit, certify=certify, seed=seed, threads=threads)
        with self._alone():
            plan = plan_cases(self._handle, {**(params or {}), **named}, scenarios)
            plan = plan._replace(show=names_in(show), sensitivities=names_in(sensitivity), planner=planner,
                                 options=options)
            snapshot = self._take_snapshot()
        return Sweep(snapshot, plan, solve_study(snapshot, plan, executor, shards, progress))

    def compare(self, methods: Any = None, *, starts: int = 0, executor: Any = None, progress: Any = None,
                **options: Any) -> Comparison:
        """Runs these methods, or all that fit, from the game's start or from so many seeded random ones."""
        plan = Plan(methods=names_in(methods), starts=starts, options=options)
        with self._alone():
            self._layout()
            snapshot = self._take_snapshot()
        return Comparison(snapshot, plan, solve_study(snapshot, plan, executor, None, progress))

    def sensitivity(self, result: Result, param: str) -> Sensitivity:
        """The solution's derivatives by a param or an element. The params must be as they were for it."""
        with self._alone():
            handle = self._make(c.gnep_differentiate, c.gnep_sensitivity_free, result._pointer, encode(param))
        slopes = read_sensitivity(handle, result)
        if slopes.warning:
            warn(slopes.warning)
        return slopes

    def accepts(self, method: str, settings: Mapping[str, Any] | None = None) -> bool:
        try:
            with self._alone():
                self._call(c.gnep_model_accepts, self._options(method=method, settings=settings))
        except MethodError:
            return False
        return True

    def clone(self) -> Model:
        """An independent model with the same text, files and params."""
        with self._alone():
            if not self._update():
                return self._take_snapshot().build(Model)
            clone = Model(self._make(c.gnep_model_clone, c.gnep_model_free))
            clone._given, clone._files, clone.warnings = self._given, dict(self._files), self.warnings
            clone._confine, clone._encoding = self._confine, self._encoding
        return clone

    def __copy__(self) -> Model:
        return self.clone()

    def __deepcopy__(self, memo: object) -> Model:
        return self.clone()

    def __reduce__(self) -> tuple[Any, ...]:
        with self._alone():
            return load_model, (self._take_snapshot(),)

    def _describe(self) -> str:
        parts = []
        for kind in Kind.PLAYERS, Kind.VARIABLES, Kind.CONSTRAINTS:
            names = self._names(kind)
            listed = ", ".join(names.families[:MOST_NAMED] + ["..."] * (len(names.families) > MOST_NAMED))
            noun = kind.name.lower()[:-1 if names.count == 1 else None]
            parts += [f"{names.count} {noun} ({listed})"] if names.count else []
        params = self._names(Kind.PARAMS)
        shown = [describe_param(params, family) for family in params.families[:MOST_NAMED]]
        shown += ["..."] * (len(params.families) > MOST_NAMED)
        return ", ".join(parts) + ("; " + ", ".join(shown) if shown else "")

    def __repr__(self) -> str:
        try:
            with self._alone():
                return f"<gnep.Model {self._take_snapshot().name!r}: {self._describe()}>"
        except Error as error:  # it waits for data, or is being solved
            return f"<gnep.Model: {'; '.join(each.message for each in error.diagnostics) or error}>"


def describe_param(params: Names, family: str) -> str:
    index = params.find(family)
    if index < 0:
        return f"{family} ({len(params.indices(family))})"
    text = params.string(index)
    number = c.gnep_layout_property(params.layout, Kind.PARAMS, index, Property.VALUE)
    return f"{family}={number:g}" if text is None else f"{family}={text!r}"


def load_model(snapshot: Snapshot) -> Model:
    return snapshot.build(Model)


def path_bytes(path: Path) -> bytes:
    return encode(os.fsdecode(path))


def compile_model(build: tuple[Any, ...], params: Mapping[str, Any], files: Mapping[str, Any] | None,
                  equilibrium: str, confine: Path | bool) -> Model:
    contents = {name: file_bytes(name, content) for name, content in (files or {}).items()}
    concept = position(equilibrium, CONCEPTS)
    folder: str | bool = confine if isinstance(confine, bool) else os.fsdecode(confine)
    encoding = None
    if isinstance(params.get("encoding"), str):  # a model's own param of that name comes first
        plain = Model.begin(concept, folder, contents, None)
        if build[0](plain._handle, *build[1:]) or c.gnep_model_arity(plain._handle, b"encoding", None) < 0:
            params = dict(params)
            encoding = params.pop("encoding")
    model = Model.begin(concept, folder, contents, encoding)
    model._call(*build)
    model.warnings = diagnostics_of(model._handle)
    for each in model.warnings:
        warn(each.text)
    model._change(params)
    return model


def load(path: Path, params: Mapping[str, Any] | None = None, /, *, files: Mapping[str, Any] | None = None,
         equilibrium: str = "variational", confine: Path | bool = False, **named: Any) -> Model:
    """Compiles a model's file, with sets and params given: load("market.gnep", N=10).

    `files` supplies tables and imports from memory, by the names that the model gives them.
    `confine` is the one folder that the model may read from, or True for none.
    `encoding` is that of files which are not Unicode, such as "shift_jis".
    """
    return compile_model((c.gnep_model_compile_file, path_bytes(path)), {**(params or {}), **named}, files,
                         equilibrium, confine)


def loads(text: str, params: Mapping[str, Any] | None = None, /, *, filename: Path = "<model>",
          files: Mapping[str, Any] | None = None, equilibrium: str = "variational",
          confine: Path | bool = False, **named: Any) -> Model:
    """As load, from a model's text. Diagnostics name `filename`, and files are looked for beside it."""
    source = text.encode()
    return compile_model((c.gnep_model_compile_string, path_bytes(filename), source, len(source)),
                         {**(params or {}), **named}, files, equilibrium, confine)
