"""What the benchmarks share: timing a command, checking an answer, and printing tables in Markdown."""
import json
import resource
import subprocess
import sys
import time
from dataclasses import dataclass


@dataclass
class Run:
    seconds: float
    processor_seconds: float
    output: object
    megabytes: float = 0


def run_once(words):
    """Returns the run, and what it wrote to standard error."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    began = time.perf_counter()
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    seconds = time.perf_counter() - began
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    spent = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Run(seconds, spent, json.loads(done.stdout or "0")), done.stderr


def timed(*command, least=3, budget=2.0):
    """The middle one of several runs. Memory is measured in one more, since its probe takes time; with
    least=0, that is the only one."""
    words = [str(word) for word in command]
    probe, said = run_once(["/usr/bin/time", "-f", "%M", *words])
    runs = [] if least else [probe]
    while least and (len(runs) < least or sum(run.seconds for run in runs) < budget):
        runs.append(run_once(words)[0])
    middle = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
    middle.megabytes = int(said.split()[-1]) / 1024
    return middle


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
