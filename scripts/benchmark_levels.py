"""How far `levels` reaches on the thesis's problem, and how much of it a certificate proves.

Usage: scripts/in-venv python scripts/benchmark_levels.py [PART...] [--peer PROGRAM]

    thesis        times from 30 to 59, up to a million jobs, beside `mip` at 13 jobs
    wide          times from 1 to 100
    widest        times from 1 to 1,000: what is proved of 30, 100 and 1,000 jobs
    quick         the same times: the order after 2 s, from 100 to 100,000 jobs
    huge          times up to a million: the order and the bound after more and more time
    certificates  the share of optima that a certificate proves, and the time to check it

A peer is another program to compare with in `quick` and `huge`. It reads "n a seconds" and then the
times b from its standard input, and its output ends with those times in its order.
"""

import argparse
import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

import noidle
from noidle.solving.warming import warm_up
from thesis_instances import thesis_instance

EVERY_A = range(31, 60)
TEN_A = (470, 477, 483, 490, 497, 503, 510, 517, 523, 530)
PARTS = ("thesis", "wide", "widest", "quick", "huge", "certificates")


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def measure(
    n: int, values_of_a: Sequence[int], low: int, high: int, limit: float
) -> tuple[list[float], list[int], int]:
    """Seconds and gaps per `a`, and the peak memory of this process in MB."""
    warm_up(["levels"])
    seconds, gaps = [], []
    for a in values_of_a:
        result = noidle.solve(thesis_instance(n, a, low, high), "levels", limit)
        seconds.append(result.seconds)
        gaps.append(result.objective - result.lower_bound)
    per_mb = 2**20 if sys.platform == "darwin" else 2**10
    return seconds, gaps, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // per_mb


def proofs(*groups: tuple[int, Sequence[int], int, int, float]) -> None:
    table("b", "jobs", "limit s", "proved", "gaps left", "mean s", "worst s", "peak MB")
    for group in groups:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            seconds, gaps, memory = pool.apply(measure, group)
        n, _, low, high, limit = group
        left = ", ".join(str(gap) for gap in sorted(gaps) if gap) or "none"
        proved, times = f"{gaps.count(0)} of {len(gaps)}", (mean(seconds), max(seconds))
        row(f"{low} to {high}", f"{n:,}", limit, proved, left, *(f"{s:.2f}" for s in times), memory)


def against_mip() -> None:
    warm_up(["subsets", "mip"])
    ours = theirs = 0.0
    for a in EVERY_A:
        auto, mip = (noidle.solve(thesis_instance(13, a), method) for method in ("auto", "mip"))
        assert auto.lower_bound == auto.objective == mip.objective
        ours, theirs = ours + auto.seconds, theirs + mip.seconds
    print(f"n = 13, every a: auto {ours:.4f} s, mip {theirs:.1f} s, ratio {theirs / ours:,.0f}")


def by_peer(program: str, instance: noidle.Instance, seconds: float) -> int:
    given = f"{instance.n} {instance.a} {seconds}\n{' '.join(map(str, instance.b))}\n"
    done = subprocess.run([program], input=given, capture_output=True, text=True, check=True)
    times = [int(word) for word in done.stdout.split()[-instance.n :]]
    assert sorted(times) == sorted(instance.b), "the peer's output is not an order"
    ordered = noidle.Instance.equal_first(instance.a, times)
    return noidle.evaluate(ordered, range(instance.n)).objective


def orders(runs: Sequence[tuple[int, int, int, float]], peer: str | None) -> None:
    """In units above the simple bound, which is there at once."""
    table("b up to", "jobs", "a", "limit s", "took s", "at once", "order", "bound", "peer's order")
    for n, a, high, limit in runs:
        instance = thesis_instance(n, a, 1, high)
        first, result = (
            noidle.solve(instance, "levels", 0),
            noidle.solve(instance, time_limit=limit),
        )
        values = [first.objective, result.objective, result.lower_bound]
        values += [by_peer(peer, instance, limit)] if peer else []
        above = [f"{value - first.lower_bound:,}" for value in values]
        row(f"{high:,}", f"{n:,}", a, limit, f"{result.seconds:.2f}", *[*above, ""][:4])


def certificates(*groups: tuple[int, Sequence[int], int, int]) -> None:
    table("b", "jobs", "certified optimal", "most cases", "mean s", "worst s to check", "most kB")
    for n, values_of_a, low, high in groups:
        certified, cases, solving, checking, sizes = 0, [], [], [], []
        for a in values_of_a:
            instance = thesis_instance(n, a, low, high)
            result = noidle.solve(instance, "levels", 10, parameters={"proof": "integer"})
            with tempfile.TemporaryDirectory() as folder:
                noidle.write_certificate(result, path := Path(folder, "proof.json"))
                began = time.perf_counter()
                certified += noidle.verify(path).startswith("optimal")
                checking.append(time.perf_counter() - began)
                sizes.append(path.stat().st_size // 1000)
            cases.append(len(result.multipliers.tree) // 2 + 1 if result.multipliers else 0)
            solving.append(result.seconds)
        share, times = f"{certified} of {len(cases)}", (mean(solving), max(checking))
        row(
            f"{low} to {high}",
            f"{n:,}",
            share,
            max(cases),
            *(f"{s:.2f}" for s in times),
            max(sizes),
        )


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("parts", nargs="*", default=PARTS)
    parser.add_argument("--peer")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"unknown parts: {', '.join(unknown)}")
    warm_up(["levels"])
    if "thesis" in args.parts:
        against_mip()
        proofs(*((n, EVERY_A, 30, 59, 30) for n in (100, 1000, 10_000, 100_000, 1_000_000)))
    if "wide" in args.parts:
        every_fifth = ((n, range(25, 76, 5), 1, 100, 30) for n in (40, 100, 100_000))
        proofs((1000, range(25, 76), 1, 100, 30), *every_fifth)
    if "widest" in args.parts:
        proofs((30, TEN_A, 1, 1000, 30), (100, TEN_A, 1, 1000, 30), (1000, TEN_A[::3], 1, 1000, 60))
    if "quick" in args.parts:
        sizes = (100, 300, 1000, 10_000, 100_000)
        orders([(n, a, 1000, 2) for n in sizes for a in (470, 500, 530)], args.peer)
    if "huge" in args.parts:
        orders([(n, 490_000, 10**6, s) for n in (100, 1000, 100_000) for s in (1, 16)], args.peer)
    if "certificates" in args.parts:
        thesis = ((n, EVERY_A, 30, 59) for n in (13, 30, 100, 500, 2000, 10_000, 100_000))
        wide = ((n, range(25, 76, 5), 1, 100) for n in (100, 1000))
        certificates(*thesis, *wide, (30, TEN_A[::2], 1, 1000), (100, TEN_A[::2], 1, 1000))


if __name__ == "__main__":
    main()
