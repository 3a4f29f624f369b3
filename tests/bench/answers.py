"""Checks of the scale games' answers: their optimality conditions, written out by hand.

Each takes gnepc's full JSON result and returns the largest violation.
"""
import math
from collections import defaultdict


def worst(errors):
    return max(math.inf if math.isnan(error) else abs(error) for error in errors)


def regions(result, size):
    price_of = result["multipliers"]
    count = size // 10
    sells = {i: [1 + (i // 10 + k) % count for k in (0, 1, 4)] for i in range(1, size + 1)}
    q = {(i, r): result["variables"][f"q[{i},{r}]"] for i in sells for r in sells[i]}
    supply = defaultdict(float)
    for (i, r), amount in q.items():
        supply[r] += amount
    errors = [min(price_of[f"grid[{r}]"], 70 + 3 * r % 17 - supply[r]) for r in range(1, count + 1)]
    for i, where in sells.items():
        output, plant = sum(q[i, r] for r in where), price_of[f"firm[{i}].plant"]
        errors.append(min(plant, 12 - output))
        for r in where:
            revenue = (60 + 11 * r % 23) * math.exp(-supply[r] / 80) * (1 - q[i, r] / 80)
            errors.append(min(q[i, r],
                              5 + 7 * i % 19 + output / 2 + plant + price_of[f"grid[{r}]"] - revenue))
    return worst(errors)


def fishery(result, size):
    fleets, seasons = range(1, 5), range(1, size + 1)
    h = {(i, t): result["variables"][f"h[{i},{t}]"] for i in fleets for t in seasons}
    catch = {t: sum(h[i, t] for i in fleets) for t in seasons}
    errors, stock = [], 100
    for t in seasons:
        stock = 0.8 * stock + 20 + 5 * math.sin(t / 4) - catch[t]
        errors.append(min(result["multipliers"][f"reserve[{t}]"], stock - 40))
    future = scarcity = 0  # what a fish left in the sea adds to all later stocks, and to their prices
    for t in reversed(seasons):
        future, scarcity = 1 + 0.8 * future, result["multipliers"][f"reserve[{t}]"] + 0.8 * scarcity
        for i in fleets:
            cost = 0.05 * (catch[t] + h[i, t]) + 0.02 * i * future + scarcity
            errors.append(min(h[i, t], cost - (8 + i) / (1 + h[i, t])))
    return worst(errors)
