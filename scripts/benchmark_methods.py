"""The speed of the general methods: dominance, two_machine and heuristic, on one core."""

import argparse
from collections.abc import Callable
from itertools import product

import numpy as np

from noidle import Instance, Progress, Status, solve
from noidle.benchmarks.taillard import taillard_times

# Taillard's ta001 to ta010: seed, and the published optimum with idle time allowed.
TAILLARD = {
    873654221: 14033,
    379008056: 15151,
    1866992158: 13301,
    216771124: 15447,
    495070989: 13529,
    402959317: 13123,
    1369363414: 13548,
    2021925980: 13948,
    573109518: 14295,
    88325120: 12943,
}
MODES = {False: "idle allowed", True: "no idle"}


def uniform(n: int, m: int, seed: int = 0) -> np.ndarray:
    return np.random.default_rng(seed).integers(1, 100, (m, n))


def dominance(_: argparse.Namespace) -> None:
    """dominance: 10 machines"""
    for series, no_idle in product(("idm", "ddm"), MODES):
        seconds = []
        for n in (100_000, 1_000_000):
            times = uniform(n, 10) + 100 * np.arange(10)[:, None]
            instance = Instance(times if series == "idm" else times[::-1], no_idle)
            seconds.append(solve(instance, "dominance").seconds)
        print(
            f"  {series}, {MODES[no_idle]}: 100,000 jobs in {seconds[0]:.3f} s; "
            f"ten times as many take {seconds[1] / seconds[0]:.1f} times as long"
        )


def against_mip(options: argparse.Namespace) -> None:
    """two_machine against mip: machines 1 and 2 of ta001 to ta005, with and without idle time"""
    ours = theirs = capped = 0.0
    for seed, no_idle in product(list(TAILLARD)[:5], MODES):
        instance = Instance(taillard_times(20, 5, seed)[:2], no_idle)
        exact, baseline = solve(instance, "two_machine"), solve(instance, "mip", options.mip_cap)
        assert baseline.lower_bound <= exact.lower_bound == exact.objective <= baseline.objective
        ours, theirs = ours + exact.seconds, theirs + baseline.seconds
        capped += baseline.status is not Status.OPTIMAL
    print(f"  two_machine {ours:.2f} s, mip {theirs:.1f} s: {theirs / ours:.0f} times as fast")
    if capped:
        print(
            f"  That understates it: {capped:.0f} of 10 mip runs hit the {options.mip_cap} s cap."
        )


def reach(options: argparse.Namespace) -> None:
    """two_machine: seconds to a proof, times uniform on 1 to 99"""
    for n, no_idle in product(options.jobs, MODES):
        instances = [Instance(uniform(n, 2, seed), no_idle) for seed in range(options.repeats)]
        results = [solve(instance, "two_machine", options.limit) for instance in instances]
        cells = [f"(gap {r.gap:.2%})" if r.gap else f"{r.seconds:.2f}" for r in results]
        print(f"  n = {n}, {MODES[no_idle]}:", *cells, flush=True)


def optima(options: argparse.Namespace) -> None:
    """heuristic: seconds until it reports the published optimum, per seed, within 5 s"""
    for number, (seed, optimum) in enumerate(TAILLARD.items(), start=1):
        instance = Instance(taillard_times(20, 5, seed), no_idle=False)
        cells = [seconds_to(optimum, instance, run) for run in range(options.repeats)]
        print(f"  ta{number:03}:", *cells, flush=True)


class Reached(Exception):
    pass


def seconds_to(optimum: int, instance: Instance, seed: int) -> str:
    def watch(progress: Progress) -> None:
        if progress.objective == optimum:
            raise Reached(f"{progress.seconds:.1f}")

    try:
        result = solve(instance, "heuristic", 5, seed=seed, on_progress=watch)
    except Reached as reached:
        return str(reached)
    return "5.0" if result.objective == optimum else f"(missed by {result.objective - optimum})"


def scale(_: argparse.Namespace) -> None:
    """heuristic: gap to the lower bound at once and after 2 s, 10 machines"""
    for n, no_idle in product((1000, 100_000), MODES):
        instance = Instance(uniform(n, 10), no_idle)
        first, last = (solve(instance, "heuristic", limit) for limit in (0, 2))
        print(
            f"  n = {n:,}, {MODES[no_idle]}: {first.gap:.2%} at {first.seconds:.2f} s, "
            f"{last.gap:.2%} at {last.seconds:.2f} s"
        )


PARTS: dict[str, Callable[[argparse.Namespace], None]] = {
    part.__name__: part for part in (dominance, against_mip, reach, optima, scale)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--mip-cap", type=float, default=5, help="seconds for each run of mip")
    parser.add_argument("--jobs", type=int, nargs="+", default=[30, 40], help="for `reach`")
    parser.add_argument("--limit", type=float, default=60, help="seconds a run, for `reach`")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    for name in options.only:
        print(PARTS[name].__doc__, flush=True)
        PARTS[name](options)


if __name__ == "__main__":
    main()
