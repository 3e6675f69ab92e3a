"""`neh`: sort the jobs by total time, and insert each where the partial order costs least.

After Nawaz, Enscore and Ham (1983), with total completion time in the place of the makespan.
"""

from collections.abc import Iterator

from noidle import spt
from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.baselines.insertion import Insertion, insert_next, new_insertion, work_to_insert
from noidle.general.baselines.running import WORK_PER_SLICE, Run
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.parameters import Choice
from noidle.runtime.jit import hot_kernel

PARAMETERS = {"order": Choice(("ascending", "descending"))}
_CUT_SHORT = "NEH was stopped before its end, so the remaining jobs follow in their sorted order."


def misfit(instance: Instance) -> str | None:
    return None


def run(instance: Instance, context: Context) -> Outcome:
    this = Run(instance, context)
    descending = context.parameters.get("order") == "descending"
    jobs = spt.spt_order(-this.totals) if descending else this.by_total
    notes = () if this.complete(_slices(this, jobs)) else (_CUT_SHORT,)
    return Outcome(jobs, this.bound, notes=notes)


def warm_up() -> None:
    run(Instance([[2, 1], [1, 2]]), Context())


def _slices(this: Run, jobs: Ints) -> Iterator[int]:
    insertion, size = new_insertion(this.instance), 1
    while size < len(jobs):
        yield max(WORK_PER_SLICE, work_to_insert(insertion, size))
        size = _insert_some(insertion, jobs, size, WORK_PER_SLICE)


@hot_kernel
def _insert_some(insertion: Insertion, jobs: Ints, size: int, work: int) -> int:
    """`jobs[:size]` are inserted, and the others wait behind them. Returns the new size."""
    insertion.window.steps[0] = 0
    while size < len(jobs) and insertion.window.steps[0] < work:
        insert_next(insertion, jobs, size)
        size += 1
    return size
