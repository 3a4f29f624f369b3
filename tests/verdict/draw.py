"""Random small games with numbers of order 1, and their rewritings as a modeller might make them.

Expressions are text that is valid in Python and in a model; [e] marks a part that may become a `let`.
"""
import re

VARIABLE = re.compile(r"\b[xy]\d\b")


def number(rng, low, high):
    return round(rng.uniform(low, high), 2)


def draw_cost(rng, family, own, rivals, box):
    """The terms of a cost. Unless the family is nonconvex, each is convex in `own` above the lower bounds."""
    def c(low=0.3, high=3):
        return number(rng, low, high)

    def inside(v):
        return "(%s)" % number(rng, *box[v])

    def rival(positive=False):
        choices = [v for v in rivals if not positive or box[v][0] >= 0]
        return rng.choice(choices) if choices else str(c())

    terms, positive = [], [v for v in own if box[v][0] >= 0]
    if family == "chain":  # x is bought at a fixed price; y, or a lone variable, may be sold
        v = own[-1]
        sales = rng.choice([f"-{v}*({c(3, 8)} - {c(0.5, 3)}*{v} - {c(0, 0.5)}*{rival()})",
                            f"-{c(2, 6)}*log(1 + {v})"])
        return [f"{c(0.1, 1)}*{own[0]}"] + [sales] * (len(own) == 2 or rng.random() < 0.6)
    for v in own:
        terms.append(f"{c(-2, 2)}*{v}")
        if rivals:
            terms.append(f"{c(-1, 1)}*{v}*{rival()}")
        menu = [f"{c()}*({v} - {inside(v)})^2", f"{c(0.05, 0.5)}*({v} - {inside(v)})^4",
                f"{c()}*exp({c(-1, 1)}*{v})", f"{c()}*({v} - {c(0, 1)}*{rival()})^2",
                f"{c()}*sqrt(1 + ({v} - {rival()})^2)"]
        if v in positive:
            menu += [f"-{c()}*log({c(0.1, 2)} + {v} + {rival(True)})", f"{c()}/({c(0.2, 2)} + {v})",
                     f"-{c(2, 9)}*{v}/({c(0.1, 1)} + {v} + {rival(True)})", f"-{c()}*sqrt({c(0.1, 1)} + {v})",
                     f"{c(0.05, 0.5)}*{v}^3"]
        terms += rng.sample(menu, rng.choice([0, 1, 1, 1, 2, 2]))
    if len(own) == 2 and rng.random() < 0.6:
        x, y = own
        terms.append(rng.choice([f"{c()}*({x} + {c(-1, 1)}*{y})^2", f"{c()}*log([exp({x}) + exp({y})])"]))
    v, x, y = rng.choice(own), own[0], own[-1]
    if family == "kink":
        terms.append(rng.choice([f"{c()}*abs({v} - {inside(v)})", f"{c()}*max(0, {v} - {inside(v)})",
                                 f"{c()}*abs({v} - {rival()})", f"-{c()}*min({v}, {inside(v)})"]
                                + [f"{c()}*max({x}, {y})"] * (x != y)))
    if family == "root":
        menu = [f"-{c()}*sqrt({v})", f"-{c()}*{v}^{c(0.2, 0.8)}", f"{c()}*{v}^1.5", f"{c()}*{v}*log({v})",
                f"-{c()}*sqrt({v} + {rival(True)})", f"-{c()}*[{v}^0.5]*[{rival(True)}^0.4]"]
        if x != y:
            menu += [f"-{c(1, 5)}*[{x}^{c(0.2, 0.5)}]*[{y}^{c(0.2, 0.5)}]", f"-{c(1, 5)}*sqrt([{x}*{y}])",
                     f"-{c()}*[{x}^0.5 + {y}^0.5]^{c(1.1, 2)}"] * 2
        terms.append(rng.choice(menu))
    if family == "nonconvex":
        menu = [f"{c(-0.5, 0.5)}*({v} - {inside(v)})^3", f"{c()}*({v} - {inside(v)})^2*({v} - {inside(v)})^2",
                f"-{c(2, 9)}*{v}^2/({c()} + {v}^2)", f"-{c(1, 9)}*exp(-{c(1, 9)}*({v} - {inside(v)})^2)",
                f"-{c()}*({v} - {rival()})^2", f"{c()}*log({c(0.05, 1)} + ({v} - {inside(v)})^2)",
                f"-{c()}*abs({v} - {inside(v)})", f"{c(-2, 2)}*{x}*{y}",
                f"{c()}/({c(0.1, 1)} + ({v} - {rival()})^2)"]
        if v in positive:
            menu += [f"{c()}*sqrt({v})", f"-{c(0.3, 1)}*{v}^1.5"]
        if len(positive) == 2:
            menu.append(f"-{c(3, 12)}*{x}*{y}/(1 + {x}*{y})")
        terms += rng.sample(menu, rng.choice([1, 2]))
    return terms


def draw_game(rng, family):
    """Constraints are (owner or None, left, relation, right), and at most quadratic in each variable."""
    players = [[f"x{p}", f"y{p}"][:rng.choice([1, 2])] for p in range(1, rng.choice([1, 2, 2, 3]) + 1)]
    names = [v for own in players for v in own]
    box = {}
    for v in names:
        low = 0 if family in ("root", "chain") or rng.random() < 0.7 else number(rng, -3, 0.5)
        box[v] = (low, round(max(low, 0) + rng.uniform(1, 5), 2))
    costs = [draw_cost(rng, family, own, [v for v in names if v not in own], box) for own in players]
    at = {v: low + (high - low) * rng.uniform(0.2, 0.6) for v, (low, high) in box.items()}  # feasible
    constraints, weight = [], {v: number(rng, 0.5, 2) for v in names}
    total = " + ".join(f"{weight[v]}*{v}" for v in names)
    level = sum(weight[v] * at[v] for v in names)
    if family == "infeasible":
        if rng.random() < 0.5:
            most = sum(weight[v] * box[v][1] for v in names)
            constraints.append((None, total, ">=", f"{most + rng.uniform(0.05, 1):.2f}"))
        else:
            constraints += [(None, total, "<=", f"{level:.2f}"),
                            (None, total, ">=", f"{level + rng.uniform(0.05, 1):.2f}")]
    elif family == "chain":
        if len(players) > 1 and rng.random() < 0.5:
            supply, use = players[0][0], players[1][-1]
            constraints.append((None, use, "<=", f"{1.1 * at[use] / at[supply]:.3f}*{supply}"))
    elif rng.random() < 0.5:
        squares = " + ".join(f"{v}^2" for v in names), sum(at[v] ** 2 for v in names)
        menu = [(None, total, "<=", f"{level + 0.1:.2f}")] * 2 + [
            (None, total, ">=", f"{level - 0.1:.2f}"), (None, squares[0], "<=", f"{squares[1] + 0.1:.2f}")]
        if family == "nonconvex":
            menu.append((None, squares[0], ">=", f"{0.9 * squares[1]:.4f}"))
        constraints.append(rng.choice(menu))
    for p, own in enumerate(players):
        chance = 0.9 if family == "chain" else 0.4
        if len(own) == 2 and rng.random() < chance and min(at[v] for v in own) > 0.1:
            x, y = own
            ratio = at[y] / at[x]
            menu = [(p, y, "<=", f"{1.1 * ratio:.3f}*{x}"), (p, y, "==", f"{ratio:.4f}*{x}"),
                    (p, f"{x} + {y}", "<=", f"{at[x] + at[y] + 0.1:.2f}")]
            if family == "nonconvex":
                menu.append((p, f"{x}*{y}", rng.choice(["<=", ">="]), f"{at[x] * at[y]:.4f}"))
            constraints.append(rng.choice(menu))
    shared = any(owner is None for owner, *_ in constraints)
    return {"family": family, "players": players, "box": box, "costs": costs, "constraints": constraints,
            "lets": rng.random() < 0.5, "general": shared and rng.random() < 0.25}


def draw_rewriting(rng, game, name, plain):
    """A model's variable is unit * (shift + the original one)."""
    def magnitude():
        return 10.0 ** rng.randint(-6, 9)

    count, form = len(game["players"]), {"name": name}
    if name == "units":
        common = magnitude()  # a common price needs a common currency
        shared = any(owner is None for owner, *_ in game["constraints"])
        form["unit"] = {v: magnitude() for v in game["box"]}
        form["money"] = [common if shared else magnitude() for _ in range(count)]
        form["rows"] = [magnitude() for _ in game["constraints"]]
    elif name in ("constant", "wealth"):  # in the objective itself, or in a `let`
        form[name] = [rng.choice([-1, 1]) * 10.0 ** rng.randint(3, 9) for _ in range(count)]
    elif name == "shift":
        form["shift"] = {v: 10.0 ** rng.randint(2, 6) for v in game["box"]}
    elif name == "bigm":  # the bounds that a known equilibrium leaves slack
        big = rng.choice([1e3, 1e6, 1e9, 1e12, 1e20])
        form["upper"] = {v: big for v in game["box"] if plain[v] < game["box"][v][1] - 1e-3}
    return form


def to_model(form, v, value):
    return form.get("unit", {}).get(v, 1) * (value + form.get("shift", {}).get(v, 0))


def from_model(form, point):
    return {v: value / form.get("unit", {}).get(v, 1) - form.get("shift", {}).get(v, 0)
            for v, value in point.items()}


def model_text(game, form):
    lines = []

    def variable(match):
        v = match.group()
        return (f"({v}/{form['unit'][v]:g})" if "unit" in form else
                f"({v} - {form['shift'][v]:g})" if "shift" in form else v)

    def part(match):
        if not game["lets"] or not VARIABLE.search(match.group(1)):
            return f"({match.group(1)})"
        lines.append(f"let e{len(lines)} = {match.group(1)};")
        return f"e{len(lines) - 1}"

    def text(expression):
        return re.sub(r"\[(.*?)\]", part, VARIABLE.sub(variable, expression))

    def relation(k):
        _, left, sign, right = game["constraints"][k]
        factor = f"{form['rows'][k]:g}*" if "rows" in form else ""
        return f"{factor}({text(left)}) {sign} {factor}({text(right)});"

    for p, own in enumerate(game["players"]):
        cost, body = text(" + ".join(game["costs"][p])), []
        if "money" in form:
            cost = f"{form['money'][p]:g}*({cost})"
        if "constant" in form:
            cost = f"{form['constant'][p]:g} + {cost}"
        if "wealth" in form:
            lines.append(f"let cost{p + 1} = {form['wealth'][p]:g} + {cost};")
            cost = f"cost{p + 1}"
        for v in own:
            low, high = (to_model(form, v, bound) for bound in game["box"][v])
            body.append(f"var {v} >= {low:.14g}, <= {form.get('upper', {}).get(v, high):.14g};")
        body.append(f"minimize {cost};")
        body += ["subject to " + relation(k) for k, row in enumerate(game["constraints"]) if row[0] == p]
        lines.append(f"player p{p + 1} {{ {' '.join(body)} }}")
    lines += ["shared " + relation(k) for k, row in enumerate(game["constraints"]) if row[0] is None]
    return "\n".join(lines) + "\n"
