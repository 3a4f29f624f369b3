"""Times gnepc on the scale games beside the floor and the peers, checks every answer, and prints Markdown.

    bench.py BUILD [DATA]

DATA is a folder with the Sioux Falls tables. A wrong answer ends the run; a missed target is only marked.
"""
import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import answers
from plot import scaling_svg
from timing import phases, require, row, table, target, timed

BUILD, HERE = Path(sys.argv[1]), Path(__file__).parent
SIZES = {"market": [1000, 10_000, 100_000, 1_000_000], "regions": [500, 5000, 50_000],
         "fishery": [200, 2000, 20_000]}
SHOWN = {"market": "price", "regions": "grid[1]", "fishery": "reserve[1]", "dense": "x[1],budget"}


def gnepc(game, size, threads=1):
    name = "T" if game == "fishery" else "N"
    return [BUILD / "gnepc", f"models/scale/{game}.gnep", "--set", f"{name}={size}", "--format=json",
            f"--threads={threads}"]


def check(game, size, run, floors):
    if game == "market":
        require(f"market at {size}", run.output["reports"]["price"] / floors[size].output["price"] - 1, 1e-8)
    else:
        whole = json.loads(subprocess.run(gnepc(game, size), stdout=subprocess.PIPE, check=True).stdout)
        require(f"{game} at {size}", getattr(answers, game)(whole, size), 1e-6)


def sioux_falls(data):
    roads, trips = (data.resolve() / f"sioux-falls-{name}.csv" for name in ("roads", "trips"))
    run = timed(BUILD / "gnepc", HERE / "sioux-falls.gnep", "--set", f"roads={roads}",
                "--set", f"demands={trips}", "--format=json", "--show=flow", "--threads=1")
    with open(roads) as file:
        error = answers.worst(run.output["reports"][f"flow[{road['from']},{road['to']}]"]
                              / float(road["best_known_flow"]) - 1 for road in csv.DictReader(file))
    require("a road flow", error, 1e-6)
    return phases("`sioux-falls`", run), error


def fastest_peer(game, first, multiplier):
    fastest = []
    for name, command in [("Siconos", [BUILD / "peer_siconos"]),
                          ("nleqslv", ["Rscript", HERE / "peer_nleqslv.R"])]:
        peer = timed(*command, game, 1000, least=2, budget=0).output
        require(f"{game} beside {name}",
                answers.worst([peer["first"] - first, peer["multiplier"] - multiplier]), 1e-6)
        row(f"{name}, `{game}` 1,000", f"{peer['seconds']:.3f}", peer["iterations"])
        fastest.append(peer["seconds"])
    return min(fastest)


def reading_seconds(size):
    """What a run with --start-from spends outside compiling and solving."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*gnepc("market", size), "--certify=off"]
        subprocess.run([*command, f"--output={folder}/point.json"], check=True)
        run = timed(*command, "--show=price", f"--start-from={folder}/point.json")
    return run.seconds - sum(run.output["seconds"].values())


def main():
    floors = {size: timed(BUILD / "market_by_hand", size) for size in SIZES["market"]}
    table("game and size", "whole process, s", "compile", "solve", "certify", "iterations", "peak MiB")
    runs = {}
    for game, sizes in SIZES.items():
        for size in sizes:
            runs[game, size] = phases(f"`{game}` {size:,}",
                                      timed(*gnepc(game, size), f"--show={SHOWN[game]}"))
            check(game, size, runs[game, size], floors)
    million = phases("`market` 1,000,000, `--certify=off`",
                     timed(*gnepc("market", 1_000_000), "--certify=off", "--show=price"))
    check("market", 1_000_000, million, floors)
    threaded = phases("the same on two threads",
                      timed(*gnepc("market", 1_000_000, 2), "--certify=off", "--show=price"))
    require("the market on two threads",
            threaded.output["reports"]["price"] - million.output["reports"]["price"], 0)
    dense = phases("`dense` 1,000", timed(*gnepc("dense", 1000), f"--show={SHOWN['dense']}"))
    harker = phases("`harker`", timed(BUILD / "gnepc", "models/papers/harker.gnep", "--format=json"))
    require("harker",
            answers.worst([harker.output["variables"]["x"] - 5, harker.output["variables"]["y"] - 9]), 1e-8)
    roads = sioux_falls(Path(sys.argv[2])) if len(sys.argv) > 2 else None

    table("beside it", "seconds", "iterations")
    floor, empty = floors[1_000_000], timed(BUILD / "empty")
    row("the floor, `market` 1,000,000", f"{floor.seconds:.3f}", floor.output["iterations"])
    row("an empty C program", f"{empty.seconds:.4f}", "")
    small = timed(*gnepc("market", 1000), "--show=q[1],emissions").output
    market_peer = fastest_peer("market", small["variables"]["q[1]"], small["multipliers"]["emissions"])
    dense_peer = fastest_peer("dense", dense.output["variables"]["x[1]"],
                              dense.output["multipliers"]["budget"])

    table("target", "measured", "limit", "")
    target("`market` 1,000,000 over the floor", million.seconds / floor.seconds, 120)
    target("the same, as an aim", million.seconds / floor.seconds, 20)
    target("its memory, GiB", million.megabytes / 1024, 0.9)
    target("one thread over two", million.seconds / threaded.seconds, 1.3, False)
    target("reading its result back, over compiling",
           reading_seconds(1_000_000) / million.output["seconds"]["compile"], 1.5)
    for game, sizes in SIZES.items():
        for low, high in zip(sizes[1:], sizes[2:]):
            target(f"`{game}` {low:,} to {high:,}: time",
                   runs[game, high].seconds / runs[game, low].seconds, 15)
            target(f"`{game}` {low:,} to {high:,}: memory",
                   runs[game, high].megabytes / runs[game, low].megabytes, 11)
        times = [runs[game, size].output["seconds"] for size in sizes[1:]]
        target(f"`{game}`: certificate over solve", max(each["certify"] / each["solve"] for each in times), 2)
    target("`market` 1,000: fastest peer's solve over our process",
           market_peer / runs["market", 1000].seconds, 100, False)
    target("`dense` 1,000: our solve over the fastest peer's",
           dense.output["seconds"]["solve"] / dense_peer, 1)
    target("`harker` over an empty program", harker.seconds / empty.seconds, 10)
    if roads:
        target("`sioux-falls`: seconds", roads[0].seconds, 1)
        target("`sioux-falls`: relative error of the flows", roads[1], 1e-6)
    else:
        row("`sioux-falls`", "not run: it needs `DATA=folder`", "", "")

    table("`fk-a16`, a new param each time, warm", "solves a second")
    for certify, label in enumerate(["without the certificate", "with it"]):
        row(label, f"{timed(BUILD / 'resolves', 'models/library/fk-a16.gnep', certify).output:,}")

    curves = {game: [(size, runs[game, size].seconds) for size in sizes] for game, sizes in SIZES.items()}
    curves["market, by hand"] = [(size, run.seconds) for size, run in floors.items()]
    (BUILD / "scaling.svg").write_text(scaling_svg(curves))
    print(f"\nThe plot is in {BUILD}/scaling.svg.")


main()
