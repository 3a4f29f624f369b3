"""Loading a model, and solving it."""
from __future__ import annotations

import os
from typing import Any, Callable, Mapping, Union

from ._core import CONCEPTS, position
from ._errors import MethodError, UsageError
from ._evaluation import Evaluation
from ._library import Handle, c, encode
from ._options import Options, Progress
from ._results import Result, Sensitivity, Survey, read_survey

Path = Union[str, "os.PathLike[str]"]


class Model(Evaluation):
    """A compiled game, made by load or loads. Threads take turns on one; clones work at once."""

    last_result: Result | None = None  # of the latest solve, even one that Ctrl-C cut short

    def _options(self, **options: Any) -> Options:
        return Options(self._layout(), **options)

    def _result(self, function: Callable[..., int], options: Options) -> Result:
        handle = self._make(function, c.gnep_result_free, options)
        return Result(handle._as_parameter_.value or 0, handle)

    def solve(self, method: str = "auto", *, start: Any = None, settings: Mapping[str, Any] | None = None,
              tol: float | None = None, gain_tol: float | None = None, max_iter: int | None = None,
              time_limit: float | None = None, certify: bool | str = True, seed: int | None = None,
              threads: int | None = None, callback: Callable[[Progress], object] | None = None) -> Result:
        """Looks for an equilibrium; the result's status says whether it found one.

        `start` is an earlier Result, a dict by name, a sequence, or one number for every variable.
        `callback` sees each iterate, and stops the solve by returning True or by raising.
        """
        with self._alone():
            options = self._options(
                method=method, start=start, settings=settings, callback=callback, tol=tol, gain_tol=gain_tol,
                max_iter=max_iter, time_limit=time_limit, certify=certify, seed=seed, threads=threads)
            result = self.last_result = self._result(c.gnep_solve, options)
        options.raise_caught()
        return result

    def verify(self, point: Any, **options: Any) -> Result:
        """Judges a point, given as a start is. The options are those of solve."""
        with self._alone():
            chosen = self._options(start=point, **options)
            result = self._result(c.gnep_verify, chosen)
        chosen.raise_caught()
        return result

    def survey(self, starts: int, *, shard: int = 0, shards: int = 1, **options: Any) -> Survey:
        """Solves from many seeded starts, or from part `shard` (from 0) of them, with solve's options."""
        if not 0 <= shard < shards < 2 ** 31 or not 0 < starts < 2 ** 31:
            raise UsageError("a survey needs from 1 to 2147483647 starts, and a shard from 0 to shards - 1")
        with self._alone():
            chosen = self._options(**options)
            survey = self._make(c.gnep_survey_run, c.gnep_survey_free, chosen, starts, shard, shards)
        chosen.raise_caught()
        return read_survey(survey)

    def sensitivity(self, result: Result, param: str) -> Sensitivity:
        """The solution's derivatives by a param or an element. The params must be as they were for it."""
        with self._alone():
            handle = self._make(c.gnep_differentiate, c.gnep_sensitivity_free, result._pointer, encode(param))
        return Sensitivity(handle, result)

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
            clone = Model(self._make(c.gnep_model_clone, c.gnep_model_free))
            clone._given, clone._files, clone.warnings = dict(self._given), dict(self._files), self.warnings
        return clone

    def __copy__(self) -> Model:
        return self.clone()

    def __deepcopy__(self, memo: object) -> Model:
        return self.clone()


def path_bytes(path: Path) -> bytes:
    return encode(os.fsdecode(path))


def compile_model(build: tuple[Any, ...], params: Mapping[str, Any], files: Mapping[str, Any] | None,
                  equilibrium: str, confine: Path | bool) -> Model:
    model = Model(Handle(c.gnep_model_new(), c.gnep_model_free))
    model._call(c.gnep_model_set_concept, position(equilibrium, CONCEPTS))
    if confine is not False:
        model._call(c.gnep_model_confine, None if confine is True else path_bytes(confine))
    model._change(params, files, build=build)
    return model


def load(path: Path, params: Mapping[str, Any] | None = None, /, *, files: Mapping[str, Any] | None = None,
         equilibrium: str = "variational", confine: Path | bool = False, **named: Any) -> Model:
    """Compiles a model's file, with params replaced: load("market.gnep", N=10).

    `files` supplies tables and imports from memory, by the names that the model gives them.
    `confine` is the one folder that the model may read from, or True for none.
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
