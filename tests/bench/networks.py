"""Times gnepc's whole process on one thread beside a peer's solve alone, on large sparse games, and prints
Markdown. Both are in processor seconds. A wrong answer ends the run; a missed target is only marked.

With no --data, generated networks stand in for the public ones.
"""
import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import answers
import tables
from timing import require, row, table, target, timed

HERE = Path(__file__).parent
POWER = ["2383wp_k", "2869_pegase", "4661_sdet", "6468_rte"]
THROUGH_NODE = {"tiergarten": 27, "anaheim": 39, "barcelona": 111, "winnipeg": 148}
# By game: its size, the report that the peer also gives, and the most that it may take of the peer's time.
FAMILIES = {"grid": (316, "total", 0.5), "social": (100_000, "total", 40), "charging": (1000, "noon", 0.3),
            "storage": (100, "p1", 0.3), "fisher": (500, "u1", 0.3)}
IPOPT_ACCURACY = 1e-5

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("build", type=Path)
parser.add_argument("--data", type=Path, help="a folder with roads/ and power/")
parser.add_argument("--slow", action="store_true", help="add Barcelona, Winnipeg and a million people")
ASKED = parser.parse_args()


def gnepc(game, *options):
    return [ASKED.build / "gnepc", HERE / "games" / f"{game}.gnep", *options, "--format=json", "--threads=1"]


def peer(*words):
    command = [sys.executable, "-B", HERE / "peer_ipopt.py", *map(str, words)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def show(label, run, beside=None):
    if run.output["status"] != "equilibrium":
        sys.exit(f"{label} ended as {run.output['status']}")
    row(label, f"{run.processor_seconds:.2f}", run.output["iterations"], f"{run.megabytes:.0f}",
        f"{beside['seconds']:.2f}" if beside else "")


def race(label, command, report, beside, limit):
    """Returns the target that it sets."""
    run = timed(*command, f"--show={report}")
    require(label, run.output["reports"][report] / beside["answer"] - 1, IPOPT_ACCURACY)
    show(label, run, beside)
    return f"{label} over the peer", run.processor_seconds / beside["seconds"], limit


def race_power(name, stem):
    beside = peer("power", stem)
    return [race(f"`{game}` {name}", gnepc(game, *tables.params(stem, game)), "cost", beside, 0.5)
            for game in ("power", "power-flows")]


def roads_command(stem, thru):
    return gnepc("roads", *tables.params(stem, "roads"), f"--set=thru={thru}")


def race_roads(name, stem, thru):
    return race(f"`roads` {name}", roads_command(stem, thru), "total", peer("roads", stem, thru), 0.25)


def race_public(data):
    targets = [each for name in POWER for each in race_power(name, data / "power" / name)]
    return targets + [race_roads(name.title(), data / "roads" / name, THROUGH_NODE[name])
                      for name in ("tiergarten", "anaheim")]


def race_generated():
    with tempfile.TemporaryDirectory() as folder:
        stem = Path(folder) / "generated"
        tables.make_power(stem, 50)
        tables.make_roads(stem, 16, 16)
        return [*race_power("of 2,550 buses", stem), race_roads("of 256 crossings", stem, 17)]


def large_roads(data):
    targets = []
    for name in ("barcelona", "winnipeg"):
        stem = data / "roads" / name
        run = timed(*roads_command(stem, THROUGH_NODE[name]), least=0)
        require(name, answers.roads(run.output, stem, THROUGH_NODE[name]), 1e-8)
        show(f"`roads` {name.title()}", run)
        targets += [(f"{name.title()}: seconds", run.processor_seconds, 600),
                    (f"{name.title()}: GiB", run.megabytes / 1024, 8)]
    return targets


def main():
    data = ASKED.data and ASKED.data.resolve()
    table("game", "whole process, s", "iterations", "peak MiB", "the peer's solve, s")
    targets = race_public(data) if data else race_generated()
    for game, (size, report, limit) in FAMILIES.items():
        command = gnepc(game, f"--set=N={size}")
        targets.append(race(f"`{game}` {size:,}", command, report, peer(game, size), limit))
    if ASKED.slow:
        million = 1_000_000
        targets.append(race(f"`social` {million:,}", gnepc("social", f"--set=N={million}"), "total",
                            peer("social", million), 40))
        targets += large_roads(data) if data else []
    table("target", "measured", "limit", "")
    for each in targets:
        target(*each)


main()
