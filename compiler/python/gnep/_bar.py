"""A progress bar on standard error, for a terminal or a notebook."""
from __future__ import annotations

import sys
import time
from contextlib import contextmanager
from typing import Any, Callable, Iterator

QUIET_SECONDS, REDRAW_SECONDS, WIDTH = 0.5, 0.1, 30


def is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


@contextmanager
def reporting(progress: Any, noun: str) -> Iterator[Callable[[int, int], object]]:
    """A function of the work done and its total. With None, a bar appears if the wait is long and watched."""
    if callable(progress) or not (is_watched() if progress is None else progress):
        yield progress or (lambda done, total: None)
        return
    began = time.monotonic()
    due, is_drawn = began + (0 if progress else QUIET_SECONDS), False

    def draw(done: int, total: int) -> None:
        nonlocal due, is_drawn
        now = time.monotonic()
        if now < due and not (is_drawn and done == total):
            return
        bar = ("#" * (WIDTH * done // max(total, 1))).ljust(WIDTH, ".")
        print(f"\r[{bar}] {done} of {total} {noun}, {now - began:.1f} s", end="", file=sys.stderr, flush=True)
        due, is_drawn = now + REDRAW_SECONDS, True

    try:
        yield draw
    finally:
        if is_drawn:
            print(file=sys.stderr)
