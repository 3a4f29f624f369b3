"""Judges a result in the game's original units, by a grid and golden sections, with nothing of gnepc's.

It only ever accuses with a feasible choice whose payoff it has computed.
"""
import math

from draw import VARIABLE, from_model

GAIN, BREACH = 1e-3, 1e-4  # a gain that refutes a claim, and a violation that does
FUNCTIONS = {"exp": math.exp, "log": math.log, "sqrt": math.sqrt, "pow": math.pow}


def function_of(expression, own, point):
    source = expression.replace("[", "(").replace("]", ")").replace("^", "**")
    raw = eval(f"lambda {', '.join(own)}: {source}", {**FUNCTIONS, **point})

    def value(*choice):
        try:
            result = raw(*choice)
        except (ArithmeticError, ValueError, TypeError):
            return math.inf
        return math.inf if isinstance(result, complex) else result
    return value


def bodies(game, own, point, binding_only=True):
    """Each constraint as (g, equality), where g <= 0 or g == 0."""
    return [(function_of(f"({right}) - ({left})" if sign == ">=" else f"({left}) - ({right})", own, point),
             sign == "==")
            for _, left, sign, right in game["constraints"]
            if not binding_only or set(own) & set(VARIABLE.findall(f"{left} {right}"))]


def breach(game, box, point):
    worst = max(max(low - point[v], point[v] - high) for v, (low, high) in box.items())
    return max([worst] + [abs(g()) if equality else g() for g, equality in bodies(game, [], point, False)])


def least_on(f, low, high, points, extra=()):
    """The least of f on a grid, with its three best valleys refined."""
    grid = [low + (high - low) * k / points for k in range(points)] + [high]
    grid = sorted(set(grid + [low + (high - low) * 1e-3] + [x for x in extra if low <= x <= high]))
    values, last = [f(x) for x in grid], len(grid) - 1
    valleys = sorted((values[k], k) for k in range(len(grid))
                     if values[k] < math.inf
                     and values[k] <= min(values[max(k - 1, 0)], values[min(k + 1, last)]))
    best = math.inf
    for value, k in valleys[:3]:
        a, middle, b = grid[max(k - 1, 0)], grid[k], grid[min(k + 1, last)]
        for _ in range(16):
            trial = middle + 0.381966 * ((b if b - middle > middle - a else a) - middle)
            trial_value = f(trial)
            if trial_value < value:
                a, b = (middle, b) if trial > middle else (a, middle)
                middle, value = trial, trial_value
            else:
                a, b = (a, trial) if trial > middle else (trial, b)
        best = min(best, value)
    return best


def roots(g):
    """Of a function that is at most quadratic."""
    c = g(0.0)
    a, b = (g(1.0) + g(-1.0)) / 2 - c, (g(1.0) - g(-1.0)) / 2
    if abs(a) < 1e-9:
        return [-c / b] if abs(b) > 1e-12 else []
    discriminant = b * b - 4 * a * c
    return [(-b + s * math.sqrt(discriminant)) / (2 * a) for s in (-1, 1)] if discriminant >= 0 else []


def gain(game, box, point, p):
    own = game["players"][p]
    cost, rows = function_of(" + ".join(game["costs"][p]), own, point), bodies(game, own, point)
    ranges = [(box[v][0], min(box[v][1], max(game["box"][v][1], 2 * point[v]))) for v in own]

    def feasible_cost(*choice):
        for g, equality in rows:
            if (abs(g(*choice)) if equality else g(*choice)) > 1e-13:
                return math.inf
        return cost(*choice)

    def best_last(*first):
        edges = [x for g, _ in rows for x in roots(lambda y: g(*first, y))]
        return least_on(lambda y: feasible_cost(*first, y), *ranges[-1], 20 if first else 400,
                        edges + [point[own[-1]]])

    best = best_last() if len(own) == 1 else least_on(best_last, *ranges[0], 30, [point[own[0]]])
    present = cost(*(min(max(point[v], box[v][0]), box[v][1]) for v in own))
    return (present - best) / max(1, abs(present) / 100) if present < math.inf else 0


def judge(game, form, result):
    """Returns the name of a count and a remark."""
    status, certificate = result["status"], result.get("certificate", {})
    box = {v: (low, form.get("upper", {}).get(v, high)) for v, (low, high) in game["box"].items()}
    if status == "crashed":
        return "crashed", result["message"]
    if status == "infeasible":
        is_right = game["family"] == "infeasible"
        return ("true_infeasible", "") if is_right else ("false_infeasible", result["message"])
    sizes = (abs(result["variables"][v] or 0) for v in form.get("upper", ()))
    if game["family"] == "nonconvex" and any(size > 100 for size in sizes):
        return "beyond_the_judge", ""  # looser bounds may give a nonconvex game new equilibria, far out
    if status == "unbounded" or "has no bound" in result["message"]:
        return "false_unbounded", result["message"]
    if None in result["variables"].values():
        return "no_claim", status
    point = from_model(form, result["variables"])
    if status == "equilibrium":
        broken = breach(game, box, point)
        if broken > BREACH:
            return "false_" + certificate["kind"], f"a constraint is broken by {broken:.3g}"
        most, p = max((gain(game, box, point, p), p) for p in range(len(game["players"])))
        if most > GAIN:
            return "false_" + certificate["kind"], f"p{p + 1} gains {most:.3g}"
        return "true_" + certificate["kind"], ""
    if certificate.get("deviation"):
        p = int(certificate["player"][1:]) - 1
        moved, cost = {**point, **from_model(form, certificate["deviation"])}, " + ".join(game["costs"][p])
        saved = function_of(cost, [], point)() - function_of(cost, [], moved)()
        broken = breach(game, box, moved)
        if (broken > BREACH or saved <= 0) and max(map(abs, moved.values())) <= 100:
            return "false_refutation", f"it saves {saved:.3g}, and breaks a constraint by {broken:.3g}"
        return "true_refutation", status
    if "The point breaks" in result["message"]:
        is_broken = breach(game, box, point) > 0
        return ("true_refutation", status) if is_broken else ("false_refutation", result["message"])
    return "no_claim", status
