"""Says how many runs there are to make, why stored ones do not count, and how long it can take."""

import math
from collections.abc import Sequence

from noidle_lab.campaigns.giving_up import by_size
from noidle_lab.campaigns.reuse import StoredRuns
from noidle_lab.planning.plan import Plan, Run
from noidle_lab.wording import counted, duration


def runs_to_make(plan: Plan, runs: StoredRuns, *, will_run: bool = True) -> str:
    stored = sum(run.task.key in runs.usable for run in plan.runs)
    factors = [counted(len(plan.cases), "instance"), counted(len(plan.algorithms), "algorithm")]
    if seeds := plan.config.runs_per_instance:
        factors.append(counted(seeds, "seed"))
    left = f", {'at most ' if plan.config.give_up else ''}{len(plan.runs) - stored:,} to run"
    line = (
        f"{plan.config.name}: {' × '.join(factors)} = {counted(len(plan.runs), 'run')}; "
        f"{stored:,} stored{left if will_run else ''}."
    )
    return with_causes(line, runs, will_run=will_run)


def with_causes(line: str, runs: StoredRuns, *, will_run: bool = True) -> str:
    if not runs.causes:
        return line
    causes = ", ".join(f"{count:,} because {cause}" for cause, count in runs.causes.items())
    total = counted(runs.causes.total(), "run")
    lead = f"Redoing {total}" if will_run else f"Showing {total} of older code"
    return f"{line}\n{lead}: {causes}."


def longest_time(runs: Sequence[Run], workers: int | None, *, give_up: bool = False) -> str:
    """An upper bound on the time of these runs, if they keep their limits.

    Whichever run ends last, all workers were busy until it started (Graham's bound).
    """
    runs = list({run.task.key: run for run in runs}.values())
    if unlimited := sum(run.task.time_limit is None for run in runs):
        return f"no bound, with {counted(unlimited, 'run')} under no time_limit"
    total = bound = 0.0
    for stage in by_size(runs) if give_up else [runs]:
        limits = [run.task.time_limit or 0 for run in stage]
        total += math.fsum(limits)
        longest = max(limits, default=0)
        bound += longest + (math.fsum(limits) - longest) / (workers or 1)
    in_all = f"the time limits add up to {_rounded_up(total)}"
    if workers is None:
        return in_all
    at_most = f"at most {_rounded_up(bound)} with {workers} at a time"
    return f"{at_most}, plus start-up and any overrun; {in_all}"


def _rounded_up(seconds: float) -> str:
    return duration(math.ceil(round(seconds, 6)))
