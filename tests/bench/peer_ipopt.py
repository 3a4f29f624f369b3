"""What a user would pick instead where a game has a potential: Ipopt on that potential, written by hand.

    peer_ipopt.py grid|charging|storage|fisher|social SIZE
    peer_ipopt.py power STEM
    peer_ipopt.py roads STEM FIRST_THROUGH_NODE

It prints the answer that the game reports, and the processor seconds of the solve alone. `social` has no
potential, so its peer is a plain iteration of best responses.
"""
import json
import sys
import time

import numpy as np
import scipy.sparse as sp

import tables
from ipopt import Problem, quadratic, solve


def columns(stem, part):
    rows = tables.read(stem, part)
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def incidence(places, tails, heads):
    """Nodes by arcs: 1 where an arc ends, and -1 where it starts."""
    arcs = np.arange(len(tails))
    ends = [places[node] for node in np.r_[heads, tails]]
    signs = np.repeat([1.0, -1.0], len(arcs))
    return sp.csr_matrix((signs, (ends, np.r_[arcs, arcs])), (len(places), len(arcs)))


def roads(stem, thru):
    """Beckmann's potential, in flows by origin and their totals."""
    road = columns(stem, "roads")
    trip = columns(stem, "trips")
    places = {node: k for k, node in enumerate(np.unique(np.r_[road["from"], road["to"]]))}
    graph = incidence(places, road["from"], road["to"])
    count = graph.shape[1]
    blocks = []
    totals = []
    needs = []
    for origin in np.unique(trip["from"]):
        usable = np.flatnonzero((road["from"] >= float(thru)) | (road["from"] == origin))
        others = np.arange(len(places)) != places[origin]
        need = np.zeros(len(places))
        own = trip["from"] == origin
        need[[places[node] for node in trip["to"][own]]] = trip["trips"][own]
        block = graph[others][:, usable]
        reached = np.diff(block.indptr) > 0
        blocks.append(block[reached])
        totals.append(sp.eye(count).tocsc()[:, usable])
        needs.append(need[others][reached])
    matrix = sp.bmat([[sp.block_diag(blocks), None], [sp.hstack(totals), -sp.eye(count)]])
    n = matrix.shape[1] - count
    power = road["power"]
    base = road["fixed"] + road["free"]
    steepness = road["free"] * road["b"] / road["capacity"]**power
    curved = np.flatnonzero(steepness * power)
    right = np.r_[np.concatenate(needs), np.zeros(count)]

    def flow(x):
        return np.maximum(x[n:], 0)

    def delay(x):
        return base + steepness * flow(x)**power

    x, seconds = solve(Problem(
        value=lambda x: base @ x[n:] + steepness @ (flow(x)**(power + 1) / (power + 1)),
        gradient=lambda x: np.r_[np.zeros(n), delay(x)],
        hessian=lambda x: (steepness * power * flow(x)**np.maximum(power - 1, 0))[curved],
        pattern=(n + curved, n + curved), matrix=matrix, rows=(right, right),
        bounds=(np.r_[np.zeros(n), np.full(count, -np.inf)], np.full(n + count, np.inf)),
        start=np.zeros(n + count)))
    return x[n:] @ delay(x), seconds


def power(stem):
    """The least cost, in the outputs, the flows and the angles."""
    bus, line, plant = (columns(stem, part) for part in ("buses", "lines", "plants"))
    places = {name: k for k, name in enumerate(bus["bus"])}
    graph = incidence(places, line["from"], line["to"])
    plants = len(plant["lo"])
    sites = sp.csc_matrix((np.ones(plants), ([places[name] for name in plant["bus"]], np.arange(plants))),
                          (len(places), plants))
    ohm = (sp.diags(line["b"]) @ graph.T).tocsc()[:, bus["slack"] == 0]
    matrix = sp.bmat([[sites, graph, None], [None, sp.eye(ohm.shape[0]), ohm]])
    rest = np.zeros(sum(ohm.shape))
    free = np.full(ohm.shape[1], np.inf)
    right = np.r_[bus["load"], np.zeros(ohm.shape[0])]
    x, seconds = solve(quadratic(
        sp.diags(np.r_[2 * plant["c2"], rest]), np.r_[plant["c1"], rest], matrix=matrix, rows=(right, right),
        bounds=(np.r_[plant["lo"], -line["limit"], -free], np.r_[plant["hi"], line["limit"], free]),
        start=np.zeros(matrix.shape[1])))
    output = x[:plants]
    return plant["c2"] @ output**2 + plant["c1"] @ output + plant["c0"].sum(), seconds


def grid(side):
    n = side * side
    i, j = np.divmod(np.arange(n), side)
    line = sp.diags([1.0, 1.0], [-1, 1], (side, side))
    near = sp.kron(line, sp.eye(side)) + sp.kron(sp.eye(side), line)
    x, seconds = solve(quadratic(sp.eye(n) - 0.2 * near, 4.0 - (7 * (i + 1) + 3 * (j + 1)) % 11,
                                 matrix=sp.coo_matrix((0, n)), rows=([], []),
                                 bounds=(np.zeros(n), np.full(n, np.inf)), start=np.ones(n)))
    return x.sum(), seconds


def social(n):
    i, k = np.meshgrid(np.arange(1, n + 1), np.arange(1, 6), indexing="ij")
    friend = 1 + (i * (2 * k * k + 29) + (i * i % 7919) * k + 13 * k) % n
    heeds = sp.csr_matrix((0.15 * (friend != i).ravel(), (i.ravel() - 1, friend.ravel() - 1)), (n, n))
    taste = 7 * np.arange(1, n + 1) % 11 - 3.0
    began = time.process_time()
    x = np.zeros(n)
    while True:
        response = np.maximum(0, taste + heeds @ x)
        if abs(response - x).max() < 1e-10:
            return response.sum(), time.process_time() - began
        x = response


def charging(cars):
    i = np.arange(1, cars + 1)
    n = 24 * cars
    base = 3 + 2 * np.sin(2 * np.pi * np.arange(1, 25) / 24)
    matrix = sp.bmat([[sp.kron(sp.eye(cars), np.ones((1, 24))), None],
                      [sp.kron(np.ones((1, cars)), sp.eye(24)), -cars * sp.eye(24)]])
    right = np.r_[8 + 7 * i % 13, np.zeros(24)]
    x, seconds = solve(quadratic(
        sp.diags(np.r_[np.full(n, 0.02 + 1 / cars), np.full(24, cars)]),
        np.r_[np.tile(base, cars), np.zeros(24)], matrix=matrix, rows=(right, right),
        bounds=(np.zeros(n + 24), np.r_[np.repeat(2 + i % 3, 24), np.full(24, 1.2)]), start=np.ones(n + 24)))
    return x[n + 11], seconds


def storage(batteries, hours=168):
    t = np.arange(1, hours + 1)
    n = batteries * hours
    each = sp.eye(n)
    hourly = sp.eye(hours)
    base = 40 + 20 * np.sin(2 * np.pi * t / 24) + 5 * np.sin(2 * np.pi * t / 168)
    total = sp.kron(np.ones((1, batteries)), hourly)
    slope = 20 / batteries
    change = sp.kron(sp.eye(batteries), hourly - sp.eye(hours, k=-1))
    right = np.zeros(n + hours)
    sizes = np.repeat(2 + np.arange(1, batteries + 1) % 5, hours)
    x, seconds = solve(quadratic(
        sp.block_diag([slope * sp.bmat([[each, -each], [-each, each]]), 0 * each, slope * hourly]),
        np.r_[-np.tile(base, batteries), np.tile(base, batteries), right],
        matrix=sp.bmat([[each / 0.9, -0.9 * each, change, None], [total, -total, None, -hourly]]),
        rows=(right, right),
        bounds=(np.r_[np.zeros(3 * n), np.full(hours, -np.inf)],
                np.r_[np.ones(2 * n), sizes, np.full(hours, np.inf)]),
        start=np.full(3 * n + hours, 0.5)))
    return base[5] - slope * x[3 * n + 5], seconds


def fisher(buyers, goods=50):
    """Eisenberg and Gale's potential, in the purchases and the utilities."""
    i, g = np.meshgrid(np.arange(1, buyers + 1), np.arange(1, goods + 1), indexing="ij")
    worth = 1.0 + (i * i * 7 + g * g * 3 + i * g * 11) % 101
    budget = 1.0 + np.arange(1, buyers + 1) % 4
    n = buyers * goods
    utilities = np.arange(n, n + buyers)
    matrix = sp.bmat([[sp.csr_matrix((worth.ravel(), (i.ravel() - 1, np.arange(n)))), -sp.eye(buyers)],
                      [sp.kron(np.ones((1, buyers)), sp.eye(goods)), None]])
    x, seconds = solve(Problem(
        value=lambda x: -budget @ np.log(x[n:]), gradient=lambda x: np.r_[np.zeros(n), -budget / x[n:]],
        hessian=lambda x: budget / x[n:]**2, pattern=(utilities, utilities), matrix=matrix,
        rows=(np.r_[np.zeros(buyers), np.full(goods, -np.inf)], np.r_[np.zeros(buyers), np.ones(goods)]),
        bounds=(np.zeros(n + buyers), np.full(n + buyers, np.inf)),
        start=np.r_[np.full(n, 1 / buyers), worth.sum(1) / buyers]))
    return x[n], seconds


GAMES = {game.__name__: game for game in (roads, power, grid, social, charging, storage, fisher)}
answer, spent = GAMES[sys.argv[1]](*(int(word) if word.isdigit() else word for word in sys.argv[2:]))
print(json.dumps({"answer": answer, "seconds": spent}))
