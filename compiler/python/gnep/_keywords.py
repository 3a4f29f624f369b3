"""The library's messages name the command's options. Here they become Python's keywords and methods."""
from __future__ import annotations

import re

from ._library import decode

# The first that matches applies.
REPLACEMENTS = [(re.compile(rf"(?<![\w-]){option}(?![\w-])"), keyword) for option, keyword in [
    (r"--set '([^'=]*\[[^'=]*)=([^']*)'", r'model.set({"\1": \2})'),
    (r"--set '([^'=]*)=([^']*)'", r"model.set(\1=\2)"),
    (r"--set", "model.set()"),
    (r"--format=csv or --format=json", "to_csv() or to_json()"),
    (r"--format=(\w+)", r"to_\1()"),
    (r"--show=NAME(,\.\.\.)?", "show=[...]"),
    (r"--show=(\w+)", r'to_text(show="\1")'),
    (r"--certify=on", "certify=True"),
    (r"--certify=off", "certify=False"),
    (r"--method=NAME", "solve(method)"),
    (r"--(method|certify|equilibrium|planner)=([\w-]+)", r'\1="\2"'),
    (r"--start-from", "start=result"),
    (r"--starts", "survey()"),
    (r"--list-methods", "gnep.methods()"),
    (r"--check", "model.params"),
    (r"--report", "to_html()"),
    (r"--(gain|max|time)-(tol|iter|limit)", r"\1_\2"),
    (r"--(tol|start|seed|method|show|sweep|sensitivity|certify|equilibrium|threads|planner|encoding)", r"\1"),
]]


def in_keywords(text: str) -> str:
    for pattern, replacement in REPLACEMENTS:
        if "--" not in text:
            break
        text = pattern.sub(replacement, text)
    return text


def spoken(text: bytes) -> str:
    return in_keywords(decode(text))
