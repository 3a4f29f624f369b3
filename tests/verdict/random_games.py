"""Solves seeded random games, as drawn and as rewritten, and counts the claims that the judge finds false.

usage: random_games.py GNEPC SEED COUNT

For every third game a nearby point is also put to --verify. The last line holds the counts. The exit code is
1 after any false claim or unsolved convex game, whose model is printed.
"""
import collections
import json
import os
import random
import subprocess
import sys
import tempfile

from draw import draw_game, draw_rewriting, model_text, to_model
from judge import judge

FAMILIES = ["smooth", "chain", "kink", "root"] * 2 + ["nonconvex"] * 3 + ["infeasible"]
CONVEX = {"smooth", "chain", "kink", "root"}
REWRITINGS = ["units", "constant", "wealth", "bigm", "shift", "units", "bigm"]
FAULTS = ["false_proved", "false_searched", "false_infeasible", "false_unbounded", "false_refutation",
          "crashed", "unsolved"]
PLAIN = {"name": "plain"}


class Tally:
    def __init__(self, binary, folder):
        self.binary = binary
        self.point_path = os.path.join(folder, "point.json")
        self.counts = collections.Counter()

    def run(self, game, form, point):
        arguments = [self.binary, "-", "--threads=1", "--format=json"]
        arguments += ["--equilibrium=general"] * game["general"]
        if point:
            with open(self.point_path, "w") as file:
                json.dump({"variables": point}, file)
            arguments.append("--verify=" + self.point_path)
        done = subprocess.run(arguments, input=model_text(game, form), capture_output=True, text=True)
        self.counts["runs"] += 1
        if done.returncode not in (0, 1):
            return {"status": "crashed", "message": f"exit {done.returncode}: {done.stderr[:200]}"}
        return json.loads(done.stdout)

    def examine(self, label, game, form, point=None):
        """Returns the result, and whether it is a true equilibrium."""
        result = self.run(game, form, point)
        name, remark = judge(game, form, result)
        if game["family"] in CONVEX and not point and name in ("no_claim", "true_refutation"):
            name = "unsolved"
        self.counts[name] += 1
        if game["family"] == "nonconvex" and form is PLAIN and name in ("true_proved", "true_searched"):
            self.counts[name.replace("true", "nonconvex")] += 1
        if name in FAULTS:
            print(f"{label}: {name}: {remark}; {point or 'solved'}\n{model_text(game, form)}", flush=True)
        return result, name in ("true_proved", "true_searched")

    def play(self, label, with_verify):
        rng = random.Random(label)
        family, rewriting = rng.choice(FAMILIES), rng.choice(REWRITINGS)
        game = draw_game(rng, family)
        plain, solved = self.examine(label, game, PLAIN)
        if plain["status"] == "crashed":
            return
        rewriting = "units" if rewriting == "bigm" and not solved else rewriting
        form = draw_rewriting(rng, game, rewriting, plain["variables"])
        again, _ = self.examine(label, game, form)
        if rewriting == "bigm" and family == "nonconvex":
            return  # looser bounds make it another game
        self.counts["verdict_changed"] += solved != (again["status"] == "equilibrium")
        if with_verify and solved:
            point = dict(plain["variables"])
            v = rng.choice(sorted(game["box"]))
            low, high = game["box"][v]
            point[v] = min(max(point[v] + rng.choice([0, -0.3, 0.3, -0.03, 0.03]), low), high)
            self.examine(label, game, form, {v: to_model(form, v, value) for v, value in point.items()})


def main(binary, seed, count):
    with tempfile.TemporaryDirectory() as folder:
        tally = Tally(binary, folder)
        for k in range(int(count)):
            tally.play(f"{seed}/{k}", k % 3 == 0)
    print(json.dumps({name: tally.counts[name] for name in FAULTS + sorted(set(tally.counts) - set(FAULTS))}))
    return int(any(tally.counts[name] for name in FAULTS))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 4 else __doc__)
