"""A callback for the library, through which Python can watch a call, and Ctrl-C can end it."""
from __future__ import annotations

from typing import Callable, Generator

from ._library import CALLBACK


def watch(observe: Callable[[int], object] | None, raised: list[BaseException]) -> Generator[bool, int, None]:
    """Is sent each pointer, and answers whether to stop.

    Python runs a pending signal handler on entering a function, before any `try` in it, and ctypes would drop
    the KeyboardInterrupt. A generator resumes inside its `try`, so the exception is kept for the caller.
    """
    stop = False
    while True:
        try:
            while True:
                progress = yield stop
                if observe and not stop:
                    stop = bool(observe(progress))
        except GeneratorExit:
            return
        except BaseException as error:
            stop = True
            raised.append(error)


class Watcher:
    def __init__(self, observe: Callable[[int], object] | None) -> None:
        self.raised: list[BaseException] = []
        generator = watch(observe, self.raised)
        next(generator)
        self.function = CALLBACK(generator.send)

    def raise_caught(self) -> None:
        """Raises what the observer or a signal's handler raised during the call."""
        if self.raised:
            raise self.raised.pop(0)
