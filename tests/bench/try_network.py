"""Solves a generated network, and prints how it went and the largest error by the conditions written by hand.

    try_network.py power|power-flows SIDE QUANTITY MONEY [OPTION...]
    try_network.py roads SIDE QUANTITY MONEY [OPTION...]

The tables are written to the present folder, and gnepc is found on the PATH.
"""
import json
import subprocess
import sys
from pathlib import Path

import answers
import tables

game, side, quantity, money, *options = sys.argv[1:]
stem = Path(game).resolve()
zones = int(side)
if game == "roads":
    tables.make_roads(stem, int(side), zones, float(quantity), float(money))
    options.append(f"--set=thru={zones + 1}")
else:
    tables.make_power(stem, int(side), float(quantity), float(money))
model = Path(__file__).parent / "games" / f"{game}.gnep"
run = subprocess.run(["gnepc", model, *tables.params(stem, game), *options, "--format=json"],
                     stdout=subprocess.PIPE)
result = json.loads(run.stdout)
error = answers.roads(result, stem, zones + 1) if game == "roads" else answers.power(result, stem)
print(json.dumps({"status": result["status"], "iterations": result["iterations"],
                  "attempts": len(result["attempts"]), "error": error}))
