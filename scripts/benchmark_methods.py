"""The speed of `dominance`, and of `two_machine` beside `mip`, on one core."""

import argparse
from collections.abc import Callable
from itertools import product

import numpy as np

from noidle import Instance, Status, benchmark, solve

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
    for number, no_idle in product(range(1, 6), MODES):
        instance = Instance(benchmark(f"ta{number:03}").times[:2], no_idle)
        exact, baseline = solve(instance, "two_machine"), solve(instance, "mip", options.mip_cap)
        assert baseline.lower_bound <= exact.lower_bound == exact.objective <= baseline.objective
        ours, theirs = ours + exact.seconds, theirs + baseline.seconds
        capped += baseline.status is not Status.OPTIMAL
    print(f"  two_machine {ours:.2f} s, mip {theirs:.1f} s: {theirs / ours:.0f} times as fast")
    if capped:
        print(
            f"  That understates it: {capped:.0f} of 10 mip runs hit the {options.mip_cap} s cap."
        )


PARTS: dict[str, Callable[[argparse.Namespace], None]] = {
    part.__name__: part for part in (dominance, against_mip)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--mip-cap", type=float, default=5, help="seconds for each run of mip")
    options = parser.parse_args()
    for name in options.only:
        print(PARTS[name].__doc__, flush=True)
        PARTS[name](options)


if __name__ == "__main__":
    main()
