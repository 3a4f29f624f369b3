"""Checks of the benchmark games' answers: their optimality conditions, written out by hand.

Each takes gnepc's full JSON result and returns the largest violation.
"""
import heapq
import math
from collections import defaultdict

import tables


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


def shortest_times(origin, thru, leaving):
    reached = {}
    queue = [(0, origin)]
    while queue:
        time, node = heapq.heappop(queue)
        if node in reached:
            continue
        reached[node] = time
        for head, length in leaving[node] if node >= thru or node == origin else []:
            heapq.heappush(queue, (time + length, head))
    return reached


def roads(result, stem, thru):
    """Every trip arrives, and the total time is that of the shortest routes. A route that is clearly longer
    carries exactly nothing."""
    flows = defaultdict(dict)
    for name, amount in result["variables"].items():
        origin, tail, head = map(int, name[2:-1].split(","))
        flows[tail, head][origin] = amount
    leaving = defaultdict(list)
    times = {}
    for road in tables.read(stem, "roads"):
        arc = int(road["from"]), int(road["to"])
        crowding = (sum(flows[arc].values()) / road["capacity"])**road["power"]
        times[arc] = road["fixed"] + road["free"] * (1 + road["b"] * crowding)
        leaving[arc[0]].append((arc[1], times[arc]))
    trips = tables.read(stem, "trips")
    shortest = {origin: shortest_times(origin, thru, leaving) for origin in {trip["from"] for trip in trips}}
    least = sum(trip["trips"] * shortest[trip["from"]][trip["to"]] for trip in trips)
    errors = [sum(times[arc] * sum(flows[arc].values()) for arc in times) / least - 1]
    unmet = defaultdict(float, {(trip["from"], trip["to"]): trip["trips"] for trip in trips})
    for (tail, head), by_origin in flows.items():
        for origin, amount in by_origin.items():
            unmet[origin, head] -= amount
            unmet[origin, tail] += amount
            if amount != 0:
                detour = (shortest[origin][tail] + times[tail, head]) / shortest[origin][head] - 1
                errors.append(1 if amount < 0 else detour)
    largest = max(trip["trips"] for trip in trips)
    return worst(errors + [amount / largest for (origin, node), amount in unmet.items() if node != origin])


def power(result, stem):
    """The dispatch is feasible, and costs no more than the bound that its prices give by duality."""
    buses, lines, plants = (tables.read(stem, part) for part in ("buses", "lines", "plants"))
    angle = {bus["bus"]: result["variables"][f"angle[{bus['bus']:.0f}]"] for bus in buses}
    price = {bus["bus"]: result["multipliers"][f"balance[{bus['bus']:.0f}]"] for bus in buses}
    unmet = {bus["bus"]: bus["load"] for bus in buses}
    bound = sum(price[bus["bus"]] * bus["load"] for bus in buses)
    cost = 0
    errors = []
    for plant in plants:
        output = result["variables"][f"g[{plant['plant']:.0f}]"]
        margin = price[plant["bus"]] - plant["c1"]
        wanted = margin / (2 * plant["c2"]) if plant["c2"] else math.copysign(math.inf, margin)
        best = min(max(wanted, plant["lo"]), plant["hi"])
        errors.append(not plant["lo"] <= output <= plant["hi"])
        unmet[plant["bus"]] -= output
        cost += (plant["c2"] * output + plant["c1"]) * output
        bound += (plant["c2"] * best - margin) * best
    pull = defaultdict(float)  # the operator's slope in each angle, and the size of its terms
    terms = defaultdict(float)
    for line in lines:
        tail, head = line["from"], line["to"]
        flow = line["b"] * (angle[tail] - angle[head])
        toll = line_toll(result["multipliers"], f"[{tail:.0f},{head:.0f},{line['line']:.0f}]")
        errors.append(max(abs(flow) / line["limit"] - 1, 0))
        bound -= abs(toll) * line["limit"]
        for bus, sign in (tail, 1), (head, -1):
            unmet[bus] += sign * flow
            pull[bus] += sign * line["b"] * (price[tail] - price[head] + toll)
            terms[bus] += line["b"] * (abs(price[tail]) + abs(price[head]))
    largest = max(abs(bus["load"]) for bus in buses)
    return worst([*errors, bound / cost - 1, *(amount / largest for amount in unmet.values()),
                  *(pull[bus["bus"]] / terms[bus["bus"]] for bus in buses if not bus["slack"])])


def line_toll(multipliers, subscripts):
    """The price of a line's upper limit less that of its lower, in either way of writing the game."""
    name = "operator.thermal" if f"operator.thermal{subscripts}.upper" in multipliers else "flow"
    return multipliers.get(f"{name}{subscripts}.upper", 0) - multipliers.get(f"{name}{subscripts}.lower", 0)
