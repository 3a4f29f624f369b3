"""What the command prints, for whatever can be printed: results, surveys and studies."""
from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any, Callable, Iterable

from ._core import Core, Snapshot
from ._errors import check
from ._keywords import in_keywords
from ._library import Handle, c, decode, encode

FORMATS = ("text", "json", "csv", "latex", "markdown", "html")
DIGITS = 0  # of gnep_output_option
SCOPE = "gnep-report"


def names_in(names: str | Iterable[str] | None) -> tuple[str, ...]:
    """One name, several with commas between them as on the command line, or a list."""
    if isinstance(names, str):
        return tuple(name.strip() for name in re.findall(r'(?:\[(?:"[^"]*"|[^]])*\]|[^,])+', names))
    return () if names is None else tuple(names)


class Output(Handle):
    def __init__(self, format: str, show: Iterable[str] = (), digits: int | None = None,
                 title: str = "") -> None:
        super().__init__(c.gnep_output_new(FORMATS.index(format), None, None), c.gnep_output_free)
        self.is_page = format == "html"
        for name in show:
            check(c.gnep_output_show(self, encode(name)))
        if digits is not None:
            check(c.gnep_output_set(self, DIGITS, int(digits) if digits in range(1, 18) else -1),
                  message=f"digits takes a whole number from 1 to 17, not {digits!r}")
        check(c.gnep_output_set_title(self, encode(title), None))

    def take(self, write: Callable[[Handle], Any], model: Core | None) -> None:
        """Has a function write to this output, given a model in which it may leave diagnostics."""
        handle = model._handle if model else Handle(c.gnep_model_new(), c.gnep_model_free)
        check(write(handle), handle)

    @property
    def text(self) -> str:
        return decode(c.gnep_output_text(self, None))


def scoped(page: str) -> str:
    """A page as a part of another, whose own style it leaves alone."""
    def confine(rule: re.Match[str]) -> str:
        selectors = rule[1].strip().split(",")
        return ",".join(f".{SCOPE}" + ("" if each == "body" else " " + each) for each in selectors) + "{"

    style = page[page.index("<style>") + len("<style>"):page.index("</style>")]
    body = page[page.index("<body>") + len("<body>"):page.rindex("</body>")]
    style = re.sub(r"(?:^|(?<=[{}]))([^{}@]+)\{", confine, style)
    return f'<div class="{SCOPE}"><style>{style}</style>{body}</div>'


class Printable:
    """Each to_FORMAT method returns the command's output, and also writes it to `path` if that is given.

    `show` names the items to print, such as "q" or ["u[1,*]", "price"]. `digits` are significant ones.
    """

    _snapshot: Snapshot
    _shown: tuple[str, ...] = ()

    def _write(self, output: Output) -> None:
        raise NotImplementedError

    def _render(self, format: str, path: Any = None, show: Any = None, digits: int | None = None) -> str:
        title = os.path.basename(self._snapshot.name).strip("<>")
        output = Output(format, self._shown if show is None else names_in(show), digits, title)
        self._write(output)
        text = output.text if format in ("json", "csv") else in_keywords(output.text)
        if path is not None:
            Path(path).write_bytes(text.encode("utf-8", "surrogateescape"))
        return text

    def to_text(self, path: Any = None, *, show: Any = None, digits: int | None = None) -> str:
        return self._render("text", path, show, digits)

    def to_json(self, path: Any = None, *, show: Any = None) -> str:
        return self._render("json", path, show)

    def to_csv(self, path: Any = None, *, show: Any = None) -> str:
        return self._render("csv", path, show)

    def to_latex(self, path: Any = None, *, show: Any = None, digits: int | None = None) -> str:
        return self._render("latex", path, show, digits)

    def to_markdown(self, path: Any = None, *, show: Any = None, digits: int | None = None) -> str:
        return self._render("markdown", path, show, digits)

    def to_html(self, path: Any = None, *, show: Any = None, digits: int | None = None) -> str:
        """The report: a page of tables and plots."""
        return self._render("html", path, show, digits)

    def __str__(self) -> str:
        return self.to_text().rstrip("\n")

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str | None:
        return scoped(self.to_html())
