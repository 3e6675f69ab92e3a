"""Tables of runs with known properties, for the tests of the analysis and the regression check."""

import math
from itertools import product

from noidle_lab.analysis.statistics.selection import prepared
from noidle_lab.storage.runs_table import runs_from_rows


def run(algorithm, number=0, *, n=9, a=45, status="optimal", nodes=100, **columns):
    """One row, on the instance with this n, a and repeat number."""
    name = f"n{n}_a{a}_r{number}"
    row = {"instance": name, "digest": name, "n": n, "m": 2, "a": a, "repeat": number}
    row |= {"algorithm": algorithm, "method": algorithm, "status": status}
    if status not in ("error", "skipped"):
        row |= {"objective": 1000, "lower_bound": 1000 if status == "optimal" else 900}
        row |= {"seconds": 1.0, "nodes": nodes}
        row |= {"node_percent": nodes and 100 * nodes / math.factorial(n)}
    return row | columns


def heuristic(algorithm, number, objective, *, seed=0, n=20, m=5, **columns):
    """A run of a user's function that used all of its time, on an instance whose best is 1000."""
    name = f"n{n}_m{m}_{number}"
    row = {"instance": name, "digest": name, "n": n, "m": m, "repeat": 0, "seed": seed}
    row |= {"algorithm": algorithm, "status": "time_limit" if objective else "error"}
    row |= {"objective": objective, "best_known": 1000, "seconds": 2.0, "time_limit": 2.0}
    return row | columns


def quoted(algorithm, number, value, **columns):
    """A published value for the instance that `heuristic` gives this number."""
    blank = {"seconds": None, "time_limit": None, "status": "quoted", "quoted": value}
    return heuristic(algorithm, number, None, **columns) | blank


def tuning():
    """A grid whose deviation is d / 10, and 1 more with `order: down`."""
    return [
        heuristic(f"ig d={d} order={order}", 0, 1000 + d + extra, entry="ig")
        | {"parameters": {"d": d, "order": order, "fixed": 1}}
        for d, (order, extra) in product((2, 4, 8), (("up", 0), ("down", 10)))
    ]


def analysed(*rows):
    """The table as the parts of the analysis take it."""
    return prepared(table(*rows))


def table(*rows):
    return runs_from_rows(rows)


def grid(algorithms, sizes=(9, 10, 11), repeats=3):
    """Rows whose effort grows with n, with the repeat and with the algorithm's place."""
    return [
        run(name, number, n=n, nodes=effort, seconds=effort / 1e4, nodes_by_depth=f"1 {effort} 0")
        for n, number, (place, name) in product(sizes, range(repeats), enumerate(algorithms))
        for effort in [8 ** (n - 8) * (number + 1) * (place + 1)]
    ]
