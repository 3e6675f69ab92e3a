"""Checks runs against each other: no bound may exceed an objective found on the same instance.

Objectives were recomputed from the orders, and a claimed optimum is its own lower bound. So in a
disagreement it is the run with the bound that is wrong.
"""

from collections.abc import Mapping
from functools import cache, partial

from noidle import Instance
from noidle.for_runner import is_ddm, is_idm, permutations_suffice
from noidle_lab.algorithms.method import built_in
from noidle_lab.planning.plan import Run, make_run
from noidle_lab.planning.tasks import Answer, RunStatus

# Where `auto` would take this route anyway, an edit to another method should redo no check.
_MOST_JOBS_FOR_SUBSETS = 18
_REFERENCE_SECONDS = 5.0


def reference_runs(answers: Mapping[Run, Answer], *, stored_ones: bool = False) -> list[Run]:
    """A run of the reference for each instance with a claimed optimum, where that is quick.

    A user's own claim is always put to the reference, whose schedule alone may refute it.
    With `stored_ones`, each reference that a store may hold for the instance is listed.
    """
    claims = [run for run, answer in answers.items() if answer.status == RunStatus.OPTIMAL]
    settled = {run.case.digest for run in claims if run.task.algorithm.method == "auto"}
    exact = cache(partial(built_in, is_timed=False))
    references = []
    for run in claims:
        case = run.case
        is_due = not run.task.algorithm.is_built_in or _is_quick(case.instance)
        if is_due and case.digest not in settled:
            settled.add(case.digest)
            is_small = case.instance.is_equal_first and case.instance.n <= _MOST_JOBS_FOR_SUBSETS
            methods = ["subsets", "auto"] if is_small else ["auto"]
            references += [
                make_run(case, exact(method), case.repeat, _REFERENCE_SECONDS, None)
                for method in methods[: None if stored_ones else 1]
            ]
    return references


def cross_checked(answers: Mapping[Run, Answer]) -> dict[Run, Answer]:
    """The same answers, with the status `wrong` for each one that another refutes."""
    best: dict[str, tuple[int, str]] = {}
    for run, answer in answers.items():
        # Where one order on all machines is not enough, bounds speak only of such schedules.
        comparable = not answer.orders_differ or permutations_suffice(run.case.instance)
        objective = answer.objective if answer.late_objective is None else answer.late_objective
        if objective is not None and comparable:
            found = (objective, run.task.algorithm.name)
            best[run.case.digest] = min(best.get(run.case.digest, found), found)

    checked = dict(answers)
    for run, answer in answers.items():
        if answer.lower_bound is not None and run.case.digest in best:
            objective, finder = best[run.case.digest]
            if answer.lower_bound > objective:
                claim = "optimum" if answer.status == RunStatus.OPTIMAL else "lower bound"
                message = f"it claims the {claim} {answer.lower_bound}; {finder} found {objective}"
                checked[run] = answer._replace(status=RunStatus.WRONG, message=message)
    return checked


def count_confirmed(answers: Mapping[Run, Answer], references: Mapping[Run, Answer]) -> int:
    """The instances on which the reference proved an optimum that another method claimed."""
    proofs = {
        run.case.digest: proof
        for run, proof in references.items()
        if proof.status == RunStatus.OPTIMAL
    }
    confirmed = set()
    for run, answer in answers.items():
        proof = proofs.get(run.case.digest)
        if proof and answer.status == RunStatus.OPTIMAL and answer.method != proof.method:
            confirmed.add(run.case.id)
    return len(confirmed)


def _is_quick(instance: Instance) -> bool:
    if instance.is_equal_first:
        return instance.n <= 1000
    return instance.n <= (20 if instance.m <= 2 else 8) or is_idm(instance) or is_ddm(instance)
