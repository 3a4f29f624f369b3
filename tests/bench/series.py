"""A Series of a million elements into a model and out of its result, against the solve between them."""
import statistics
import sys
import time

import numpy as np
import pandas as pd

import gnep

MODEL = """set Firms; param cost[Firms]; let price = 20 - sum(q[j] for j in Firms) / card(Firms);
player firm[i in Firms] { var q[i] >= 0; maximize (price - cost[i] - q[i]) * q[i]; }"""
SIZE, RUNS = 1_000_000, 3


def timed(work):
    began = time.process_time()
    return work(), time.process_time() - began


def measure(index):
    cost = pd.Series(np.random.default_rng(1).uniform(1, 2, SIZE), index)
    model = gnep.loads(MODEL, Firms=cost.index, cost=1)
    _, going_in = timed(lambda: model.set(cost=cost))
    result, solving = timed(model.solve)
    q, coming_out = timed(lambda: result.to_pandas("q"))
    price = 20 - q.mean()  # each firm's first-order condition, written by hand
    slopes = price - cost - (2 + 1 / SIZE) * q
    if not (result.ok and q.index.equals(cost.index) and slopes.abs().max() < 1e-6):
        sys.exit("the answer is wrong")
    return going_in, coming_out, solving


print("| index | in, s | out, s | solve, s | (in + out) / solve |\n| --- | --: | --: | --: | --: |")
for name, index in ("integers", pd.RangeIndex(1, SIZE + 1)), ("strings", [f"firm {i}" for i in range(SIZE)]):
    going_in, coming_out, solving = map(statistics.median, zip(*(measure(index) for _ in range(RUNS))))
    share = (going_in + coming_out) / solving
    print(f"| {name} | {going_in:.2f} | {coming_out:.2f} | {solving:.2f} | {share:.2f} |")
