"""What the benchmarks share: timing a command, checking an answer, and printing tables in Markdown."""
import json
import subprocess
import sys
import time
from dataclasses import dataclass


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: object


def timed(*command, least=3, budget=2.0):
    """The middle one of several runs. Memory is measured in one more, since its probe takes time; with
    least=0, that is the only one."""
    words = [str(word) for word in command]
    probe = subprocess.run(["/usr/bin/time", "-f", "%e %M", *words], capture_output=True, text=True,
                           check=True)
    seconds, kilobytes = map(float, probe.stderr.split()[-2:])
    if least == 0:
        return Run(seconds, kilobytes / 1024, json.loads(probe.stdout))
    runs = []
    while len(runs) < least or sum(run.seconds for run in runs) < budget:
        began = time.perf_counter()
        text = subprocess.run(words, capture_output=True, check=True).stdout
        runs.append(Run(time.perf_counter() - began, kilobytes / 1024, json.loads(text or "0")))
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def require(what, error, tolerance):
    if not abs(error) <= tolerance:
        sys.exit(f"wrong answer: {what} is off by {error}")


def row(*cells):
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def table(*headings):
    print()
    row(*headings)
    row("---", *["--:"] * (len(headings) - 1))


def phases(label, run):
    seconds = run.output["seconds"]
    row(label, f"{run.seconds:.3f}", *(f"{seconds[phase]:.3f}" for phase in ("compile", "solve", "certify")),
        run.output["iterations"], f"{run.megabytes:.0f}")
    return run


def target(what, value, limit, at_most=True):
    met = value <= limit if at_most else value >= limit
    row(what, f"{value:.3g}", f"{'at most' if at_most else 'at least'} {limit:g}",
        "met" if met else "**missed**")
