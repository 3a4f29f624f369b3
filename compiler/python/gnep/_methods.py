"""The library's methods and their settings."""
from __future__ import annotations

from typing import NamedTuple

from ._library import c, decode


class Setting(NamedTuple):
    name: str
    summary: str
    accepts: str
    default: str


class Method(NamedTuple):
    name: str
    summary: str
    accepts: str
    settings: dict[str, Setting]


def describe(method: int) -> Method:
    settings = [Setting(*(decode(c.gnep_method_setting_about(method, setting, what)) for what in range(4)))
                for setting in range(c.gnep_method_setting_count(method))]
    name, summary, accepts = (decode(c.gnep_method_about(method, what)) for what in range(3))
    return Method(name, summary, accepts, {setting.name: setting for setting in settings})


def methods() -> dict[str, Method]:
    """Every method, by name."""
    return {method.name: method for method in map(describe, range(c.gnep_method_count()))}
