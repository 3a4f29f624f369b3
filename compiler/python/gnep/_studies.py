"""Sweeps and comparisons. Solving one, here or in shards elsewhere, only collects each result as bytes. The
library is handed those again to write the study in any format, so the table does not depend on where it ran.
"""
from __future__ import annotations

import io
from concurrent.futures import as_completed
from functools import cached_property
from typing import Any, Callable, Dict, Iterator, Optional

from ._bar import reporting
from ._core import Self, Snapshot
from ._errors import UsageError, check, diagnostics_of, warn
from ._extras import need
from ._keywords import in_keywords
from ._library import Handle, c, decode
from ._options import Options
from ._output import Output, Printable
from ._plan import Plan, is_count
from ._results import SOLVED, Result, load_result, own_result, save_result
from ._watcher import Watcher

Saved = Dict[int, Optional[bytes]]  # by the solve's number; None where a case has a fault

# Enough to keep a cluster of some dozen workers busy. Each shard compiles the model, and solves a few extra
# cases to have the starts that a single run has.
USUAL_SHARDS = 64


def run(snapshot: Snapshot, plan: Plan, study: Handle, observe: Callable[[int], object] | None,
        output: Output | None = None, threads: int = 0) -> list[str]:
    """Returns the warnings. `threads` holds unless the plan has its own."""
    watcher = Watcher(observe)
    c.gnep_study_set_callback(study, watcher.function, None)
    chosen = plan.options.get("threads")
    with snapshot.model() as model:
        model._update()
        options = Options(c.gnep_model_layout(model._handle),
                          **{**plan.options, "threads": threads if chosen is None else chosen})
        options.keep_iterates(plan.methods is not None)
        error = c.gnep_study_run(model._handle, options, study, output, None, None)
        watcher.raise_caught()
        options.watcher.raise_caught()
        check(error, model._handle)
        return [each.text for each in diagnostics_of(model._handle)]


def solve_shard(snapshot: Snapshot, plan: Plan, shard: int, shards: int, threads: int = 1,
                report: Callable[[int, int], object] | None = None) -> Saved:
    saved: Saved = {}

    def observe(progress: int) -> None:
        if (solve := c.gnep_study_progress_solve(progress)) >= 0:
            result = c.gnep_study_progress_result(progress)
            saved[solve] = save_result(result) if result else None
            if report:
                report(len(saved), c.gnep_study_progress_total(progress))

    for text in run(snapshot, plan, plan.study(shard, shards), observe, threads=threads):
        warn(text)
    return saved


def solve_elsewhere(snapshot: Snapshot, plan: Plan, shard: int, shards: int) -> Saved:
    """On a model of its own, since the executor's workers may be threads of this process."""
    return solve_shard(snapshot.detached(), plan, shard, shards)


def count_solves(snapshot: Snapshot, plan: Plan) -> int:
    """Also raises what is wrong with the plan, before anything is solved."""
    totals = [0]

    def observe(progress: int) -> int:
        totals.append(c.gnep_study_progress_total(progress))
        return totals[-1]

    run(snapshot, plan, plan.study(), observe, Output("json", plan.show), threads=1)
    return totals[-1]


def solve_study(snapshot: Snapshot, plan: Plan, executor: Any, shards: int | None, progress: Any) -> Saved:
    if shards is not None and (executor is None or not is_count(shards) or not shards):
        raise UsageError("shards takes a whole number from 1, and goes with an executor")
    total = count_solves(snapshot, plan) if executor is not None or plan.show else 0
    with reporting(progress, "cases" if plan.methods is None else "runs") as report:
        if executor is None:
            return solve_shard(snapshot, plan, 0, 1, 0, report)
        if plan.methods is None:
            shards = min(total, shards or min(USUAL_SHARDS, (total + 1) // 2))
        else:
            shards = len(plan.methods) or int(c.gnep_method_count())
        executor = executor.get_executor() if hasattr(executor, "get_executor") else executor
        futures = [executor.submit(solve_elsewhere, snapshot, plan, shard, shards) for shard in range(shards)]
        saved: Saved = {}
        try:
            for future in as_completed(futures):
                saved.update(future.result())
                report(len(saved), total)
        finally:
            for future in futures:
                future.cancel()
        return saved


class CaseSnapshot(Snapshot):
    """A model with the params of one case."""

    def __init__(self, base: Snapshot, plan: Plan, index: int) -> None:
        super().__init__(base.sources, base.files, base.given, base.concept, base.confine, base.encoding)
        self.base, self.plan, self.index = base, plan, index

    def __reduce__(self) -> tuple[Any, ...]:
        return CaseSnapshot, (self.base, self.plan, self.index)

    def build(self, kind: type[Self]) -> Self:
        model = super().build(kind)
        model._call(c.gnep_study_enter_case, self.plan.study(), self.index)
        return model


class Study(Printable):
    def __init__(self, snapshot: Snapshot, plan: Plan, saved: Saved) -> None:
        self._snapshot, self._plan, self._saved, self._shown = snapshot, plan, saved, plan.show

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._snapshot, self._plan, self._saved)

    def _replay(self, observe: Callable[[int], object] | None, output: Output | None) -> None:
        study = self._plan.study()
        for solve, saved in self._saved.items():
            if saved:
                check(c.gnep_study_supply(study, solve, saved, len(saved)))
        for text in run(self._snapshot, self._plan, study, observe, output):
            warn(text)

    def _write(self, output: Output) -> None:
        self._replay(None, output)

    def _results(self, snapshot_of: Callable[[int], Snapshot]) -> dict[int, Result | None]:
        results: dict[int, Result | None] = {}

        def observe(progress: int) -> None:
            if (solve := c.gnep_study_progress_solve(progress)) >= 0:
                kept = c.gnep_result_keep(c.gnep_study_progress_result(progress))
                results[solve] = kept and own_result(Handle(kept, c.gnep_result_free), snapshot_of(solve))

        self._replay(observe, None)
        return results

    def to_pandas(self, *, show: Any = None) -> Any:
        """A data frame with the rows and columns of the command's CSV."""
        words = dict.fromkeys(("scenario", "message"), str)
        frame = need("pandas").read_csv(io.StringIO(self.to_csv(show=show)), dtype=words,
                                        keep_default_na=False, na_values=[""], float_precision="round_trip",
                                        low_memory=False)
        frame["message"] = frame["message"].fillna("").map(in_keywords)
        for heading in frame.select_dtypes(exclude="number"):  # the CSV guards text that looks like a formula
            frame[heading] = frame[heading].replace(r"^'(?= *[-=+@])", "", regex=True)
        return frame


class Sweep(Study):
    """The cases of sweeps and scenarios. sweep[i] is a case's Result, or None if the case has a fault."""

    @cached_property
    def results(self) -> list[Result | None]:
        return list(self._results(lambda index: CaseSnapshot(self._snapshot, self._plan, index)).values())

    @property
    def ok(self) -> bool:
        """Whether every case was solved."""
        statuses = set()

        def observe(progress: int) -> None:
            if result := c.gnep_study_progress_result(progress):
                statuses.add(decode(c.gnep_status_name(c.gnep_result_status(result))))

        self._replay(observe, None)
        return all(self._saved.values()) and statuses <= set(SOLVED)

    def __len__(self) -> int:
        return len(self._saved)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice) or "results" in vars(self):
            return self.results[index]
        case = range(len(self))[index]
        saved = self._saved[case]
        return saved and load_result(CaseSnapshot(self._snapshot, self._plan, case), saved)

    def __iter__(self) -> Iterator[Result | None]:
        return iter(self.results)

    def to_pandas(self, *, show: Any = None) -> Any:
        """A data frame with a row for each case, and the columns of the command's CSV."""
        frame = super().to_pandas(show=show)
        status, stride = frame.columns.get_loc("status"), 1
        for heading, (_, values) in zip(frame.columns[status - 1::-1], reversed(self._plan.sweeps)):
            if frame[heading].dtype.kind == "f" and frame[heading].isna().any():  # CSV has no infinity
                frame[heading] = [float(values[case // stride % len(values)]) for case in range(len(frame))]
            stride *= len(values)
        answers = frame.iloc[:, status + 3:].select_dtypes("integer").columns
        return frame.astype(dict.fromkeys(answers, float)) if len(answers) else frame

    def __repr__(self) -> str:
        varied = ["scenarios"] * bool(self._plan.scenarios) + [name for name, _ in self._plan.sweeps]
        return f"<gnep.Sweep of {len(self)} case{'s' * (len(self) != 1)} over {', '.join(varied)}>"


class Comparison(Study):
    """Several methods on one game."""

    @cached_property
    def results(self) -> dict[str, list[Result | None]]:
        """For each method that was run, a Result for each start."""
        results: dict[str, list[Result | None]] = {}
        for solve, result in self._results(lambda solve: self._snapshot).items():
            method = decode(c.gnep_method_about(solve // max(1, self._plan.starts), 0))
            results.setdefault(method, []).append(result)
        return results

    def __repr__(self) -> str:
        return f"<gnep.Comparison of {len(self._saved)} run{'s' * (len(self._saved) != 1)}>"
