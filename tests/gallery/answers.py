"""Computes, without gnepc, the gallery's answers that have no short closed form. Needs NumPy and SciPy.

Each game is reduced by a known result to a linear system, one optimisation or a fixed point.
"""
import csv
import itertools
from pathlib import Path

import numpy as np
from scipy import optimize

MODELS = Path(__file__).parents[2] / "models"


def show(title, values):
    print(title + ": " + "; ".join(f"{name} = {round(value, 9) + 0:.7g}" for name, value in values.items()))


def table(name):
    with open(MODELS / name, newline="") as file:
        return list(csv.DictReader(file))


def column(rows, key):
    return np.array([float(row[key]) for row in rows])


def least(function, gradient, start, bounds, constraints):
    found = optimize.minimize(function, start, jac=gradient, bounds=bounds, constraints=constraints,
                              method="SLSQP", options={"ftol": 1e-16, "maxiter": 2000})
    return found.x


def bertrand(owner):
    """Under logit demand a company's markup is one over the share of the buyers that it does not have."""
    quality, cost = np.array([1, 2, 3.5]), np.array([0.5, 1, 2])
    same = np.equal.outer(owner, owner)

    def missed(price):
        weight = np.exp(quality - price)
        return price - cost - 1 / (1 - same @ weight / (1 + weight.sum()))

    return dict(zip(["price[budget]", "price[classic]", "price[deluxe]"], optimize.fsolve(missed, cost + 1)))


def power_grid(conduct):
    """The equilibrium maximises welfare less conduct * slope * output^2 / 2 for each plant."""
    buses, lines, plants = (table(f"energy/power-{name}.csv") for name in ("buses", "lines", "plants"))
    names = [bus["bus"] for bus in buses]
    at = np.array([[plant["bus"] == name for plant in plants] for name in names], float)
    ends = np.array([[(line["from"] == name) - (line["to"] == name) for name in names] for line in lines])
    flows = (ends / column(lines, "reactance")[:, None])[:, 1:]
    load = np.hstack([at, -ends.T @ flows])
    flow = np.hstack([np.zeros((len(lines), len(plants))), flows])
    slope, intercept, limit = column(buses, "slope"), column(buses, "intercept"), column(lines, "limit")
    free = np.zeros(len(names) - 1)
    hessian = load.T * slope @ load + np.diag(np.r_[2 * column(plants, "rise") + conduct * slope @ at, free])
    linear = np.r_[column(plants, "cost"), free] - intercept @ load
    x = least(lambda x: (x @ hessian @ x / 2 + linear @ x) / 1e4, lambda x: (hessian @ x + linear) / 1e4,
              0 * linear, [(0, size) for size in column(plants, "size")] + [(None, None)] * len(free),
              {"type": "ineq", "fun": lambda x: np.r_[limit - flow @ x, limit + flow @ x]})
    prices = {f"price[{name}]": price for name, price in zip(names, intercept - slope * (load @ x))}
    return {**prices, "flow[Hills,City]": (flow @ x)[1], "output[Alder,Hills]": x[0]}


def tolls(tolled):
    """Without tolls the flows minimise the integrals of the times; with them, the total time."""
    free, capacity = np.array([5, 8, 7, 4, 2, 6, 16]), np.array([2, 3, 1.5, 2.5, 1, 3, 4])
    balance = np.array([[1, 1, 0, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0, 0], [-1, 0, -1, 0, -1, 1, 0],
                        [0, -1, 0, -1, 1, 0, 1]])
    alpha = 0.15 * (5 if tolled else 1)
    x = least(lambda x: free @ (x + alpha / 5 * x * (x / capacity) ** 4),
              lambda x: free * (1 + alpha * (x / capacity) ** 4), np.ones(7), [(0, None)] * 7,
              {"type": "eq", "fun": lambda x: balance @ x - [3.5, 2.5, 0, 0]})
    mean = x @ (free * (1 + 0.15 * (x / capacity) ** 4)) / 6
    return {"mean_time": mean, "flow[bridge,centre]": 1000 * x[5], "flow[north,bridge]": 1000 * x[0]}


def power_control():
    gain = np.array([[1, 0.1, 0.2], [0.1, 0.8, 0.1], [0.2, 0.1, 1.2]])
    own = np.diag(np.diag(gain))
    power = np.linalg.solve(own / (2 ** 2 - 1) - (gain - own), np.full(3, 0.1))
    return {f"power[{i + 1}]": value for i, value in enumerate(power)}


def routing():
    """Best responses in turn; each leaves sqrt(room / multiplier) of a link's room unused."""
    traffic, capacity = [6, 3, 1], np.array([9, 5, 2.5])
    send = np.zeros((3, 3))
    for i in list(range(3)) * 300:
        room = capacity - send.sum(0) + send[i]
        level = optimize.brentq(lambda t: np.maximum(room - t * np.sqrt(room), 0).sum() - traffic[i], 0, 10)
        send[i] = np.maximum(room - level * np.sqrt(room), 0)
    return {"load[1]": send[:, 0].sum(), "load[3]": send[:, 2].sum(), "send[1,1]": send[0, 0],
            "send[3,3]": send[2, 2]}


def exchange():
    endowment = np.array([[10, 1, 0], [1, 6, 0], [0, 1, 4]])
    taste = np.array([[0.3, 0.3, 0.4], [0.5, 0.2, 0.3], [0.5, 0.4, 0.1]])
    clearing = taste.T @ endowment - np.diag(endowment.sum(0))
    price = np.linalg.solve(np.vstack([clearing[:2], np.ones(3)]), [0, 0, 1])
    return dict(zip(["price[grain]", "price[cloth]", "price[iron]"], price))


def oil():
    """Given the two scarcity rents, each year is a Cournot duopoly; the rents make the fields just last."""
    def pump(rent):
        margin = (100 - np.array([10, 15]))[:, None] - np.outer(rent, 1.05 ** np.arange(30))
        both = (2 * margin - margin[::-1]) / 6
        return np.where(both[::-1] > 0, both, margin / 4).clip(0)

    rent = np.zeros(2)
    for i in [0, 1] * 100:
        rent[i] = optimize.brentq(lambda own: pump(np.where(np.arange(2) == i, own, rent))[i].sum()
                                  - (400, 120)[i], 0, 100)
    path = pump(rent)
    return {"price[1]": 100 - 2 * path[:, 0].sum(), "price[30]": 100 - 2 * path[:, -1].sum(),
            "pump[small,1]": path[1, 0], "pump[small,30]": path[1, -1], "producer[large].field": rent[0]}


def two_sectors(tax):
    """Unit costs give the goods' prices from the rent of capital, which one market then fixes."""
    weight, sigma = np.array([[0.4, 0.6], [0.3, 0.7]]), np.array([[2], [0.5]])
    taste, elasticity = np.array([[0.5, 0.5], [0.3, 0.7]]), np.array([[1.5], [0.75]])

    def economy(rent, revenue):
        paid = np.array([[rent * (1 + tax), 1], [rent, 1]])
        mix = (weight / paid) ** sigma
        made = [1.5, 2] * (weight * mix ** (1 - 1 / sigma)).sum(1) ** (sigma / (sigma - 1))[:, 0]
        inputs = mix / made[:, None]
        price = (inputs * paid).sum(1)
        spent = taste * price ** (1 - elasticity)
        income = np.array([25 * rent + 0.4 * revenue, 60 + 0.6 * revenue])
        output = income @ (spent / spent.sum(1)[:, None]) / price
        return price, output, [output @ inputs[:, 0] - 25, tax * rent * output[0] * inputs[0, 0] - revenue]

    rent, revenue = optimize.fsolve(lambda x: economy(*x)[2], [1, 0], xtol=1e-12)
    price, output, _ = economy(rent, revenue)
    return {"rent[capital]": rent, "price[manufactures]": price[0], "price[services]": price[1],
            "output[manufactures]": output[0], "revenue": revenue}


def tariff_war(ceiling):
    """Best responses in turn, with the world price found anew for every tariff."""
    size, taste = np.array([150, 100]), np.array([[0.7, 0.3], [0.4, 0.6]])

    def economy(tariff, small):
        world = np.array([1, small])
        price = (1 + (1 - np.eye(2)) * np.array(tariff)[:, None]) * world
        mix = taste * price ** -4.0
        buys = mix * (world * size / (mix @ world))[:, None]
        return buys[:, 1].sum() - size[1], (taste ** 0.25 * buys ** 0.75).sum(1) ** (4 / 3)

    def outcome(tariff):
        small = optimize.brentq(lambda p: economy(tariff, p)[0], 0.1, 10, xtol=1e-15)
        return small, economy(tariff, small)[1]

    def slope(i, own):
        ends = [outcome(np.where(np.arange(2) == i, own + step, tariff))[1][i] for step in (-1e-5, 1e-5)]
        return ends[1] - ends[0]

    tariff = np.zeros(2)
    for i in [0, 1] * 20:
        tariff[i] = min(ceiling, optimize.brentq(lambda own: slope(i, own), 0, 2))
    small, welfare = outcome(tariff)
    return {"tariff[large]": tariff[0], "tariff[small]": tariff[1], "world[small]": small,
            "government[large]": welfare[0], "government[small]": welfare[1]}


def pollution():
    """With the stock written out in the emissions, the first-order conditions are linear."""
    years, damage = np.arange(50), np.array([0.004, 0.001])
    lasts = np.tril(0.95 ** np.subtract.outer(years, years))
    left, harm = 100 * 0.95 ** (years + 1), lasts.T * 0.96 ** years / 0.96 ** years[:, None]
    total = np.linalg.solve(np.eye(50) + damage.sum() * harm @ lasts, 20 - damage.sum() * harm @ left)
    stock = left + lasts @ total
    price = damage * (harm @ stock)[0]
    return {"emit[north,0]": 10 - price[0], "emit[south,0]": 10 - price[1], "stock[50]": stock[-1],
            "carbon_price[north]": price[0]}


def facility_line():
    """The stationary point near (2.7, 0.75), by complex steps."""
    def cost(own, other):
        return sum((own - home) ** 2 / ((own - home) ** 2 + (other - home) ** 2) for home in (1, -1, 3))

    site = optimize.fsolve(lambda s: [cost(s[i] + 1e-20j, s[1 - i]).imag * 1e20 for i in (0, 1)], [2.7, 0.75])
    return {"site[1]": site[0], "site[2]": site[1]}


def problem_a3():
    """Every solution of a convex game's linear conditions, by trying every active set."""
    q = np.array([[20, 5, 3, -6, 10, 11, 20], [5, 5, -5, 10, -4, -17, 9], [3, -5, 15, 15, 8, -22, 21],
                  [20, 1, -3, 11, -1, 12, 1], [10, -4, 8, -1, 9, 16, 21], [10, -2, 22, 12, 16, 48, 39],
                  [9, 19, 21, -4, 20, 39, 53]])
    rows = np.array([[1, 1, 1, 0, 0, 0, 0], [1, 1, -1, -1, 0, 0, 1], [0, -1, -1, 1, -1, 1, 0],
                     [-1, 0, -1, 1, 0, 0, 1]])
    own = rows * np.equal.outer([1, 1, 2, 3], [1, 1, 1, 2, 2, 3, 3])
    matrix, offset = np.block([[q, own.T], [-rows, np.zeros((4, 4))]]), [1, -1, 1, 1, 0, -1, 2, 20, 5, 7, 4]
    lower, upper = np.r_[[-10] * 7, [0] * 4], np.r_[[10] * 7, [np.inf] * 4]
    for held in itertools.product(*[(np.nan, -10, 10)] * 7, *[(np.nan, 0)] * 4):
        free = np.isnan(held)
        system = np.where(free[:, None], matrix, np.eye(11))
        z = np.linalg.lstsq(system, np.where(free, np.negative(offset), held), rcond=None)[0]
        if np.allclose(z, np.clip(z - matrix @ z - offset, lower, upper), rtol=0, atol=1e-8):
            yield {"x[1]": z[0], "x[2]": z[1]}


def cost_fitting():
    """Firms enter a market in the order of their costs, for as long as the price stays above those."""
    seen = np.array([[17, 31, 39], [6, 19, 31], [0, 6, 14]])

    def missed(cost):
        price = [min((size + np.cumsum(np.r_[0, np.sort(cost)])) / np.arange(1, 5))
                 for size in (50, 100, 140)]
        return (np.maximum(0, price - cost[:, None]) - seen).ravel()

    fits = [optimize.least_squares(missed, start, xtol=1e-14, ftol=1e-14)
            for start in itertools.product((5.0, 30.0, 60.0), repeat=3)]
    best = min(fits, key=lambda fit: fit.cost)
    return {**{f"cost[{j}]": cost for j, cost in enumerate(best.x, 1)}, "analyst": 2 * best.cost}


if __name__ == "__main__":
    show("bertrand", bertrand([2, 1, 1]))
    show("bertrand, merged", bertrand([1, 1, 1]))
    show("power-grid", power_grid(1))
    show("power-grid, competitive", power_grid(0))
    show("tolls", tolls(False))
    show("tolls, tolled", tolls(True))
    show("two-sectors", two_sectors(0))
    show("two-sectors, taxed", two_sectors(0.5))
    show("tariff-war", tariff_war(np.inf))
    show("tariff-war, free trade", tariff_war(0))
    for game in (power_control, routing, exchange, oil, pollution, facility_line, cost_fitting):
        show(game.__name__.replace("_", "-"), game())
    for point in problem_a3():
        show("fk-a3", point)
