"""Seeded road and power networks, in the layout of the public tables, and reading such tables back.

A network is a stem: STEM-roads.csv and STEM-trips.csv, or STEM-buses.csv, STEM-lines.csv and STEM-plants.csv.
`quantity` and `money` change the units and nothing else.
"""
import csv
import random


def read(stem, part):
    with open(f"{stem}-{part}.csv") as file:
        return [{name: float(cell) for name, cell in row.items()} for row in csv.DictReader(file)]


def write(stem, part, headings, rows):
    with open(f"{stem}-{part}.csv", "w") as file:
        csv.writer(file).writerows([headings.split(), *rows])


def streets(draw, side, first):
    """The edges of a connected lattice with gaps, whose nodes are numbered from `first`."""
    for node in range(side * side):
        if node % side + 1 < side and (node < side or draw.random() < 0.6):
            yield first + node, first + node + 1
        if node + side < side * side:
            yield first + node, first + node + side


def make_roads(stem, side, zones, quantity=1.0, money=1.0):
    """Zones are nodes 1 to `zones`, which no route may cross. Their connectors take a fixed time; some trips
    are tiny, and some streets steep."""
    draw = random.Random(side)
    roads = []
    for one, other in streets(draw, side, zones + 1):
        capacity = quantity * draw.choice([400, 900, 2000, 9000])
        free = money * draw.uniform(0.3, 3)
        power = draw.choice([2, 4, 4, 4, 6.5])
        roads += [(one, other, capacity, free, 0.15, power, 0), (other, one, capacity, free, 0.15, power, 0)]
    for zone in range(1, zones + 1):
        for node in draw.sample(range(zones + 1, zones + 1 + side * side), 2):
            roads += [(a, b, quantity, money * 0.1, 0, 1, 0) for a, b in [(zone, node), (node, zone)]]
    trips = [(a, b, quantity * 600 * side / zones**2 * draw.lognormvariate(0, 1.5))
             for a in range(1, zones + 1) for b in range(1, zones + 1) if a != b and draw.random() < 0.7]
    write(stem, "roads", "from to capacity free b power fixed", roads)
    write(stem, "trips", "from to trips", trips)


def make_power(stem, side, quantity=1.0, money=1.0):
    """Susceptances span four decades, most costs are linear, and there are dead ends with no load. The limits
    are set around the flows of one dispatch, so that the market is feasible and some lines are congested."""
    draw = random.Random(side)
    count = side * side
    angle = {bus: 0.0 if bus == 1 else draw.gauss(0, 0.02) for bus in range(1, count + 1)}
    export = dict.fromkeys(angle, 0.0)
    lines = []
    for one, other in streets(draw, side, 1):
        susceptance = 10 ** draw.uniform(1, 5)
        flow = susceptance * (angle[one] - angle[other])
        export[one] += flow
        export[other] -= flow
        limit = abs(flow) * draw.choice([1.1, 2, 5, 50]) + 5
        lines.append((one, other, len(lines) + 1, quantity * susceptance, quantity * limit))
    buses = []
    plants = []
    for bus in angle:
        output = abs(export[bus]) + draw.uniform(10, 300) if draw.random() < 0.2 else 0
        buses.append((bus, quantity * (output - export[bus]), int(bus == 1)))
        if output:
            curvature = draw.choice([0, 0, 0.01]) * money / quantity**2
            least = quantity * output * draw.choice([0, 0.3])
            plants.append((len(plants) + 1, bus, least, quantity * output * 2,
                           curvature, money / quantity * draw.uniform(5, 80), 0))
    for end in range(count + 1, count + side + 1):
        buses.append((end, 0, 0))
        lines.append((draw.randint(1, count), end, len(lines) + 1, quantity * 500, quantity * 100))
    write(stem, "buses", "bus load slack", buses)
    write(stem, "lines", "from to line b limit", lines)
    write(stem, "plants", "plant bus lo hi c2 c1 c0", plants)


def params(stem, game):
    """The options that give a network's tables to its game."""
    parts = {"roads": "roads", "demands": "trips"} if game == "roads" else {
        part: part for part in ("buses", "lines", "plants")}
    return [f"--set={name}={stem}-{part}.csv" for name, part in parts.items()]
