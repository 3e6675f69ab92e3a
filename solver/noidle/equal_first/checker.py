"""Check a certificate for F2 | p1j = a, no-idle | sum Cj. Usage: python checker.py FILE.json

This file stands alone: it needs only Python, and computes only with integers.
docs/certificates.md describes the format.

Job j is a *step* of b[j] - a. The *level* at which a job starts is how long it waits for
machine 2, and it lands one step from there, where the next job starts. No job starts below 0.
The total completion time is a*n*(n + 3)/2 plus the *cost*: the sum of the landing levels.
Let P be the largest rise and N the largest fall. In an optimal order:

1. Some job starts at level 0, or all levels could be lowered. Steps of 0 cost nothing there, so
   they are left out. All levels are multiples of the steps' common divisor, which is divided out.
2. If a step x from level h is followed by a step y < x, then h + y < 0. Otherwise swapping the
   two would lower the level between them and change no other.
3. So a rise that starts at N or above is followed only by rises at least as large: the *climb*.
   A fall that lands at P or above follows only falls at least as large: the *descent*.
   The jobs between these two *ramps* are the *band*. Its levels are below N + P.
"""

import json
import sys
from collections import Counter
from itertools import accumulate
from math import gcd
from operator import sub
from pathlib import Path
from typing import Any

FORMAT, VERSION = "noidle-certificate", 1
MOST_BYTES, MOST_DIGITS, MOST_WORK = 200_000_000, 60, 2_000_000_000
MOST_JOBS_FOR_SUBSETS = 16
PARTS = ("band", "descent", "climb", "entry", "exit")

Split = dict[str, Any]  # names a count of an order, and parts `at_most` from more than that
Condition = tuple[Split, bool]  # True on the side with more


class Refused(ValueError):
    """The file does not prove what it says."""


def need(holds: object, cause: str) -> None:
    if not holds:
        raise Refused(cause)


def integers(values: Any, name: str, length: int | None = None) -> list[int]:
    need(type(values) is list and set(map(type, values)) <= {int}, f"{name}: not whole numbers")
    need(length in (None, len(values)), f"{name}: {len(values)} numbers, where {length} belong")
    return list(values)


def total_completion_time(a: int, b: list[int]) -> int:
    """Machine 2 starts as early as it can without ever having to pause."""
    work = list(accumulate(b, initial=0))
    start = max(a * (position + 1) - work[position] for position in range(len(b)))
    return start * len(b) + sum(work)


def simple_bound(steps: list[int]) -> int:
    """A job costs its rise, if it rises, plus the lower of its two levels.

    The order ends `total` above its start. Seen from its higher end, the lower level of the k-th
    job is at most the k largest moves further down. Only the last level can be below 0.
    """
    total = sum(steps)
    end = max(total, min(*steps, 0))  # it cannot end lower
    height, sign = (total, 1) if total >= 0 else (end - total, -1)
    moves = sorted((sign * step for step in steps if sign * step > 0), reverse=True)
    lower_levels = sum(height - down for down in accumulate(moves) if down < height)
    return sum(step for step in steps if step > 0) + lower_levels + min(end, 0)


def least_cost(steps: list[int]) -> int:
    """For a few jobs, try every set as the jobs before a level 0, and the others as those after."""
    before, after = {0: 0}, {0: 0}  # a set's least cost; its bits are its jobs
    for jobs in range(1, 1 << len(steps)):
        outermost = [(jobs ^ 1 << j, step) for j, step in enumerate(steps) if jobs >> j & 1]
        total = sum(step for _, step in outermost)
        costs = [before[rest] + d - total for rest, d in outermost if rest in before]
        if costs and total <= 0:
            before[jobs] = min(costs)
        if costs := [after[rest] + total for rest, d in outermost if total >= d and rest in after]:
            after[jobs] = min(costs)
    every = (1 << len(steps)) - 1
    return min(cost + after[every ^ jobs] for jobs, cost in before.items() if every ^ jobs in after)


def ramp_values(
    moves: list[tuple[int, int, int]], scale: int, feet: range, height: int
) -> dict[int, int]:
    """The least value of a ramp that reaches `height`, for each level (foot) at which it can begin.

    `moves` has (move, offset, count) for each step, the largest first. The k-th job from the outer
    end is worth scale * (k * move + foot) + offset. Its move is at most the k-th largest there is.
    """

    def fewest_jobs(missing: int) -> int:
        jobs = 0
        for move, _, count in moves:
            if missing <= move * count:
                return jobs + max(-(-missing // move), 0)
            missing, jobs = missing - move * count, jobs + count
        return jobs + (missing > 0)  # one too many, if all of them do not reach

    lasts = list(accumulate(count for _, _, count in moves))
    lines = [(scale * move, offset, lasts[i]) for i, (move, offset, _) in enumerate(moves)]
    runs, k = [], 1  # the least worth for k = 1, 2, ..., as runs along one line
    while lines := [line for line in lines if line[2] >= k]:
        value, slope, last = min((k * s + offset, s, last) for s, offset, last in lines)
        if value >= 0 and k > fewest_jobs(height):
            break
        leads = [(k * s + offset - value) // (slope - s) for s, offset, _ in lines if s < slope]
        length = 1 + min([last - k, *leads])  # until it ends, or a flatter line gets below it
        runs.append((value, slope, length))
        k += length
    values = {}
    for foot in feet:
        needed, total = fewest_jobs(height - foot), 0
        for value, slope, length in runs:  # take the jobs needed, and all of negative worth
            first = value + scale * foot
            taken = min(length, max(needed, -(first // slope)))
            if taken <= 0:
                break
            total, needed = total + taken * first + slope * taken * (taken - 1) // 2, needed - taken
        if needed <= 0:
            values[foot] = total
    return values


def case_bound(counts: dict[int, int], scale: int, case: Any, conditions: list[Condition]) -> int:
    """A bound on `scale` times the cost of an optimal order that meets the conditions.

    Take its type's price off each job, and pay all prices back. Add to each job of the band the
    potential of its start less that of its landing, and correct for that at the band's two ends.
    The cost is unchanged. Then add each condition's weight times (count - limit), which is never
    positive. What results is at least the sum of the least values of its parts.
    """
    rise, fall = max(1, *counts), max(1, *(-step for step in counts))
    given = integers(case.get("prices"), "prices", len(counts))
    potential = integers(case.get("potentials"), "potentials", 2 * fall + rise)  # from level -N
    weights = integers(case.get("weights"), "weights", len(conditions))
    need(min(weights, default=0) >= 0, "weights: one is negative")
    bound, charges = 0, []
    for (split, more), weight in zip(conditions, weights, strict=True):
        signed = -weight if more else weight
        bound -= signed * (split["at_most"] + more)
        if weight:
            charges.append((split, signed))

    def charged(values: list[int], lowest: int, part: str, step: int | None = None) -> list[int]:
        """Values by level, from `lowest` up, plus the weights of the conditions that count them."""
        for split, weight in charges:
            least, most = split["steps"]
            if split["part"] == part and (step is None or least <= step <= most):
                first, last = (0, 0) if part in ("descent", "climb") else split["levels"]
                within = slice(max(first - lowest, 0), max(last + 1 - lowest, 0))
                values[within] = [value + weight for value in values[within]]
        return values

    # A price is lowered until no job of the band is left with a negative value.
    prices, landing = {}, [value - scale * level for level, value in enumerate(potential, -fall)]
    for step, price in zip(sorted(counts), given, strict=True):
        starts = potential[fall : fall + (fall if step > 0 else rise - step)]
        values = list(map(sub, starts, landing[fall + step : fall + step + len(starts)]))
        prices[step] = min(price, min(charged(values, 0, "band", step)))
        bound += prices[step] * counts[step]

    # A job of a ramp adds its move to the landings outside it, and in the climb to its own.
    total = sum(step * count for step, count in counts.items())
    start = max(-fall - total, 0)  # the order starts at least this high, and ends `total` higher
    ramps = (-1, "descent", "entry", rise, start), (1, "climb", "exit", fall, start + total)
    for sign, ramp, end, least_foot, height in ramps:
        moves = []
        for step in sorted((step for step in counts if sign * step > 0), key=abs, reverse=True):
            (offset,) = charged([scale * min(step, 0) - prices[step]], 0, ramp, step)
            moves.append((abs(step), offset, counts[step]))
        feet = dict.fromkeys(range(height, least_foot), 0)  # where the ramp is empty
        feet |= ramp_values(moves, scale, range(least_foot, fall + rise), height)
        at_level = charged([sign * value for value in potential], -fall, end)
        bound += min(value + at_level[fall + foot] for foot, value in feet.items())
    return bound


def tree_bound(counts: dict[int, int], scale: int, tree: Any) -> int:
    """The least bound of any case. A split is followed by its side `at_most`, then the other."""
    size = len(counts) * (max(1, *counts) - min(-1, *counts))
    bounds, work = [], 0
    waiting: list[list[Condition]] = [[]]
    for node in tree:
        need(type(node) is dict, "tree: an entry is neither a split nor a case")
        need(waiting, "tree: it goes on after its last case")
        conditions = waiting.pop()
        work += (size + 1000) * (1 + len(conditions))
        need(work <= MOST_WORK, "tree: it is too large to check")
        if "part" in node:
            need(node["part"] in PARTS, f"part: not one of {', '.join(PARTS)}")
            integers(node.get("levels"), "levels", 2)
            integers(node.get("steps"), "steps", 2)
            integers([node.get("at_most")], "at_most")
            waiting += [[*conditions, (node, True)], [*conditions, (node, False)]]
        else:
            bounds.append(-(-case_bound(counts, scale, node, conditions) // scale))
    need(not waiting, "tree: a case is missing")
    return min(bounds)


def proved_bound(a: int, b: list[int], scale: int, tree: list[Any]) -> int:
    """No order has a total completion time below this."""
    unit = gcd(*(time - a for time in b))
    steps = [(time - a) // unit for time in b if time != a]
    if not steps:
        cost = 0
    elif tree:
        cost = max(simple_bound(steps), tree_bound(Counter(steps), scale, tree))
    else:
        cost = least_cost(steps) if len(steps) <= MOST_JOBS_FOR_SUBSETS else simple_bound(steps)
    return a * len(b) * (len(b) + 3) // 2 + unit * cost


def check(file: Any) -> str:
    """Say what a certificate proves, or raise `Refused`."""
    need(type(file) is dict and file.get("format") == FORMAT, "it is not a certificate of noidle")
    keys = ("version", "a", "objective", "lower_bound", "scale")
    version, a, objective, claimed, scale = (integers([file.get(key)], key)[0] for key in keys)
    need(version == VERSION, f"it has version {version}, and this checker knows version {VERSION}")
    b, order = integers(file.get("b"), "b"), integers(file.get("order"), "order")
    need(b and min(a, *b) >= 0, "a and b: there must be a job, and no time below 0")
    need(sorted(order) == list(range(len(b))), "order: it must have each job once, counted from 0")
    value = total_completion_time(a, [b[job] for job in order])
    need(value == objective, f"objective: the order gives {value}, not {objective}")
    need(scale >= 1, "scale: it must be at least 1")
    need(type(file.get("tree")) is list, "tree: not a list")
    bound = proved_bound(a, b, scale, file["tree"])
    need(bound == claimed, f"lower_bound: the file proves {bound}, not {claimed}")
    verdict, least = ("optimal", "") if bound == value else ("bounded", f" than {bound}")
    return f"{verdict}: this order of {len(b):,} jobs gives {value}, and none gives less{least}"


def read(path: str) -> Any:
    def number(digits: str) -> int:
        need(len(digits) <= MOST_DIGITS, f"a number has more than {MOST_DIGITS} digits")
        return int(digits)

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        need(len(dict(pairs)) == len(pairs), "a key is given twice")
        return dict(pairs)

    try:
        with Path(path).open("rb") as stream:
            text = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise Refused(f"it cannot be read: {error.strerror}") from None
    need(len(text) <= MOST_BYTES, f"it is too large: more than {MOST_BYTES:,} bytes")
    try:
        return json.loads(text, parse_int=number, object_pairs_hook=mapping)
    except (json.JSONDecodeError, UnicodeError, RecursionError) as error:
        raise Refused(f"it is cut off, or is not JSON: {error}") from None


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python checker.py FILE.json")
    try:
        print(check(read(sys.argv[1])))
    except Refused as cause:
        sys.exit(f"{sys.argv[1]} is refused: {cause}")
