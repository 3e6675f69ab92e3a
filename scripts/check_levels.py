"""Compare `levels` and its certificates with `subsets`; exit 1 if they differ.

Usage: scripts/in-venv python scripts/check_levels.py [COUNT [FIRST_SEED]]

Each random instance is solved with and without a certificate. That goes through the checker, and
again with its multipliers disturbed, which must never prove more than the optimum. Up to 7 jobs,
the optimum is also found by trying every order, with code that shares nothing with the solver.
"""

import json
import random
import signal
import sys
from collections import Counter
from itertools import accumulate, permutations

import noidle
from noidle.equal_first import checker
from noidle.equal_first.certificate import as_text, certificate_of

# (largest fall, largest rise). Wide, balanced ranges take the longest, and are drawn less often.
RANGES = 7 * [(1, 1), (2, 3), (1, 28), (28, 1), (4, 20), (20, 4)]
RANGES += 2 * [(5, 5), (9, 9), (15, 14)] + [(30, 30)]
RANGES += 2 * [(110, 110), (40, 200), (200, 40)]  # for the interior-point method and `covering`


def random_instance(seed: int) -> noidle.Instance:
    draw = random.Random(seed)
    fall, rise = draw.choice(RANGES)
    types, most_jobs = draw.choice([(1, 9), (2, 60), (3, 60), (5, 40), (8, 24), (60, 16), (60, 12)])
    palette = [draw.randint(-fall, rise) for _ in range(types)]
    steps = draw.choices(palette, k=draw.randint(1, most_jobs))
    if draw.random() < 0.3 and abs(sum(steps)) <= 30:
        steps.append(-sum(steps))
    a, unit = max(-min(steps), 0) + draw.choice([0, 30]), draw.choice([1, 1, 1, 6, 10**6])
    return noidle.Instance.equal_first(a * unit, [(a + step) * unit for step in steps])


def by_enumeration(a: int, b: list[int]) -> int:
    def total(order: tuple[int, ...]) -> int:
        end = 0
        for position, time in enumerate(order, start=1):
            end = max(end, a * position) + time
        return sum(end - later for later in accumulate(order[:0:-1], initial=0))

    return min(map(total, set(permutations(b))))


def differences(seed: int, tally: Counter[str]) -> list[str]:
    instance, draw = random_instance(seed), random.Random(seed)
    a, b = int(instance.a), instance.b.tolist()
    optimum = noidle.solve(instance, "subsets").objective
    plain = noidle.solve(instance, "levels")
    certified = noidle.solve(instance, "levels", 2, parameters={"proof": "integer"})
    tally["proved in integers"] += certified.proof == "integer"
    file = json.loads(as_text(certificate_of(certified)))
    checker.check(file)
    for case in file["tree"]:
        for values in (case.get(key) for key in ("prices", "potentials", "weights")):
            if values:
                values[draw.randrange(len(values))] += draw.randrange(3 * file["scale"])
    assert certified.multipliers
    from_multipliers = noidle.lagrangian_bound(instance, certified.multipliers)
    holds = {
        f"{plain!r}, not {optimum}": plain.lower_bound == plain.objective == optimum,
        "enumeration": instance.n > 7 or by_enumeration(a, b) == optimum,
        "the certificate": from_multipliers <= file["lower_bound"] <= optimum,
        "an integer proof": certified.proof != "integer" or from_multipliers == optimum,
        "disturbed multipliers": checker.proved_bound(a, b, file["scale"], file["tree"]) <= optimum,
    }
    return [name for name, held in holds.items() if not held]


def main() -> int:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 20_000
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends the script, not just one solve
    tally: Counter[str] = Counter()
    for done, seed in enumerate(range(first, first + count), start=1):
        try:
            faults = differences(seed, tally)
        except (RuntimeError, ValueError, IndexError) as error:
            faults = [repr(error)]
        for fault in faults:
            print(f"seed {seed}: {fault}", flush=True)
        tally["DIFFER" if faults else "agree"] += 1
        if done % 500 == 0 or done == count:
            print(dict(tally), flush=True)
    return 1 if tally["DIFFER"] else 0


if __name__ == "__main__":
    sys.exit(main())
