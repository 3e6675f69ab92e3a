"""How good the heuristic's orders are, on one core. The defaults take about five minutes.

vectors   the vector instructions in the machine code of the beam search
taillard  the first instance of each of Taillard's classes from 50 jobs up, against the best known
optima    ta001 to ta010: when the optimum is reached
rival     random instances, beside another program (--rival)
no-idle   each of Taillard's classes without idle time, beside another version (--python)
large     100,000 jobs, beside that version
"""

import argparse
import json
import re
import subprocess
from collections import Counter
from statistics import mean

import numba
import numpy as np

import noidle
from noidle.benchmarks.taillard import TAILLARD_MODULUS, taillard_times
from noidle.general.heuristic import warm_up
from noidle.general.heuristic.beam import one_pass

# Uses only what every version has. Times come on standard input.
OTHER_VERSION = """
import json, sys, noidle
times, no_idle, limit = json.load(sys.stdin)
noidle.solve(noidle.Instance([row[:9] for row in times], no_idle), "heuristic", 0.3)
result = noidle.solve(noidle.Instance(times, no_idle), "heuristic", limit)
print(json.dumps([result.objective, result.seconds]))
"""


def solve(instance: noidle.Instance, seconds: float) -> noidle.Result:
    return noidle.solve(instance, "heuristic", seconds)


def solve_with(python: str, instance: noidle.Instance, seconds: float) -> tuple[int, float]:
    request = json.dumps([instance.times.tolist(), instance.no_idle, seconds])
    answer = subprocess.check_output([python, "-Pc", OTHER_VERSION], input=request, text=True)
    objective, took = json.loads(answer)
    return objective, took


def percent_above(value: int, reference: int | None) -> float:
    assert reference is not None
    return 100 * (value / reference - 1)


def vectors(_: argparse.Namespace) -> None:
    # A kernel from the cache has no code to inspect, so this one is compiled anew.
    advance = one_pass.advance
    fresh = one_pass.advance = numba.njit(advance.py_func, error_model="numpy", _nrt=False)
    noidle.solve(noidle.benchmark("ta001"), "heuristic", parameters={"work": 1})
    one_pass.advance = advance
    (code,), (assembly,) = fresh.inspect_llvm().values(), fresh.inspect_asm().values()
    in_ir = Counter(re.findall(r"= (f(?:add|sub|mul|cmp)) (?:\w+ )?<32 x float>", code))
    x86 = re.findall(r"\bv?((?:add|sub|mul|max)ps)\s.*%([xyz]mm)\d", assembly)
    arm = re.findall(r"\b(fadd|fsub|fmul|fcmgt)\b.*\.(4s)", assembly)
    fused = re.findall(r"\b(?:vfn?m(?:add|sub)|fml[as]|fn?m(?:add|sub))", assembly)
    print("LLVM operations on 32 floats:", dict(in_ir))
    print("vector instructions:", dict(Counter(map(" ".join, x86 + arm))))
    print("fused multiply-adds, which would round differently elsewhere:", len(fused))
    if not in_ir or fused:
        raise SystemExit("the beam search is not compiled as it should be")


def taillard(options: argparse.Namespace) -> None:
    above = []
    for number in options.numbers:
        instance = noidle.benchmark(f"ta{number:03}")
        result = solve(instance, 10 * options.scale)
        above.append(percent_above(result.objective, noidle.best_known(instance)))
        print(f"{instance.name} {result.objective:>9} {above[-1]:+.3f}% {result.seconds:.2f} s")
    print(f"mean {mean(above):+.3f}% above the best known")


def optima(options: argparse.Namespace) -> None:
    for number in range(1, 11):
        instance = noidle.benchmark(f"ta{number:03}")
        result = solve(instance, options.scale)
        above = percent_above(result.objective, noidle.best_known(instance))
        print(f"{instance.name} {above:+.3f}% after {1000 * result.trace[-1][0]:.1f} ms")


def rival(options: argparse.Namespace) -> None:
    if not options.rival:
        print("skipped: no --rival")
        return
    random, seconds, above = np.random.default_rng(options.seed), 5 * options.scale, []
    for _ in range(options.instances):
        n, m, seed = random.integers((40, 3, 1), (451, 21, TAILLARD_MODULUS)).tolist()
        command = [options.rival, *map(str, (n, m, seed, seconds, 0))]
        theirs = int(subprocess.check_output(command).split()[0])
        ours = solve(noidle.Instance(taillard_times(n, m, seed), False), seconds).objective
        above.append(percent_above(ours, theirs))
        print(f"{n:>3} x {m:<2} {ours:>9} against {theirs:>9} {above[-1]:+.3f}%")
    ahead, behind = sum(x < 0 for x in above), sum(x > 0 for x in above)
    print(f"mean {mean(above):+.3f}%; ahead on {ahead}, behind on {behind}, of {len(above)}")


def no_idle(options: argparse.Namespace) -> None:
    if not options.python:
        print("skipped: no --python")
        return
    for number in range(1, 121, 10):
        instance, seconds = noidle.benchmark(f"ta{number:03}", no_idle=True), 2 * options.scale
        theirs, _ = solve_with(options.python, instance, seconds)
        ours = solve(instance, seconds).objective
        above = percent_above(ours, theirs)
        print(f"{instance.n:>3} x {instance.m:<2} {ours:>9} against {theirs:>9} {above:+.3f}%")


def large(options: argparse.Namespace) -> None:
    times = taillard_times(options.jobs, 10, options.seed + 1)
    for instance in (noidle.Instance(times, False), noidle.Instance(times, True)):
        for seconds in (0.05, 0.3, 2 * options.scale):
            ours = solve(instance, seconds)
            line = f"no_idle={instance.no_idle!s:5} limit {seconds:4} s: {ours.seconds:.2f} s, "
            line += f"{percent_above(ours.objective, ours.lower_bound):.2f}% above the bound"
            if options.python:
                theirs, took = solve_with(options.python, instance, seconds)
                line += f"; {percent_above(ours.objective, theirs):+.3f}% against the other version"
                line += f", in {ours.seconds / took:.2f} times its time"
            print(line)


PARTS = {
    part.__name__.replace("_", "-"): part
    for part in (vectors, taillard, optima, rival, no_idle, large)
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--only", nargs="+", choices=PARTS, default=list(PARTS))
    add("--scale", type=float, default=1, help="a factor on the time limits")
    add("--numbers", nargs="+", type=int, default=range(31, 121, 10), help="for `taillard`")
    add("--instances", type=int, default=10, help="for `rival`")
    add("--jobs", type=int, default=100_000, help="for `large`")
    add("--seed", type=int, default=0, help="of the random instances")
    add("--rival", help="run as RIVAL N M TAILLARD_SEED SECONDS 0; prints its objective first")
    add("--python", help="an interpreter that has another version of noidle")
    options = parser.parse_args()
    warm_up()
    for name in options.only:
        print(f"\n{name}", flush=True)
        PARTS[name](options)


if __name__ == "__main__":
    main()
