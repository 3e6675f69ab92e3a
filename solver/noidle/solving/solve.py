"""`solve`, the way into every method: it runs one, evaluates its order, and names the status."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from numpy.typing import ArrayLike

from noidle import checks
from noidle.context import Context, Progress
from noidle.errors import InputError
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.result import Result, Status
from noidle.runtime.announcing import announcer
from noidle.schedule import Schedule, evaluate
from noidle.solving import methods
from noidle.structure import permutations_suffice


def solve(
    instance: Instance,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    memory_limit: int | None = None,
    seed: int = 0,
    on_progress: Callable[[Progress], None] | None = None,
    start: ArrayLike | str | None = None,
    parameters: Mapping[str, object] | None = None,
) -> Result:
    """Find a job order that minimises the total completion time, and prove it if possible.

    A limit or Ctrl-C ends the solve, which then returns the best schedule and bound so far.

    Parameters
    ----------
    instance : Instance
        The flowshop.
    method : str, default "auto"
        The algorithm: one of those under Notes. ``"auto"`` chooses for you.
    time_limit : float, optional
        Seconds of solving. Compiling is not counted. Without one, an exact method that you name
        runs until it has a proof, and ``"auto"`` and the heuristics set their own.
    memory_limit : int, optional
        Bytes that the method may allocate. The default is half of the free memory.
    seed : int, default 0
        For the methods that make random choices.
    on_progress : callable, optional
        It is called with a `Progress` a few times a second.
    start : array_like of int or str, optional
        A job order that you already have, with jobs counted from 0. The result is never worse.
    parameters : mapping, optional
        The method's own settings, by the names under Notes.

    Returns
    -------
    Result
        The schedule, a lower bound, and a status that says whether the schedule is optimal.

    Raises
    ------
    InputError
        If an argument is invalid, if the method does not fit the instance, or if your own `bound`
        or `rule` raises an exception or returns a wrong type.

    Notes
    -----
    In *the thesis's problem* there are two machines, neither may stand idle, and all jobs take the
    same time on the first. The exact methods are:

    ``"auto"``
        The fastest exact method that fits, or else ``"heuristic"``. Parameters: ``work``, as for
        ``"heuristic"``, and ``proof``, as for ``"levels"``.
    ``"closed_form"``
        Two machines, in the cases where sorting the jobs is optimal.
    ``"subsets"``
        The thesis's problem with up to about 28 jobs, by dynamic programming.
    ``"levels"``
        The thesis's problem with any number of jobs, as a network flow. Parameter: ``proof``; give
        ``"integer"`` to have a proof in floating point repeated in integers, for a certificate.
    ``"B"``, ``"I22"``, ``"L43"`` and the other `THESIS_VARIANTS`
        The thesis's problem by its branch and bound. Parameters: ``bound`` and ``rule``, functions
        of your own that get a `SearchNode`; ``bound_depths`` and ``rule_depths``, the depths at
        which bound and rules are on, such as ``"0-4"``. The L variants also take ``lp``
        (``"compiled"`` or ``"highs"``), and ``elsewhere`` (``"B"`` or ``"I"``), the bound at the
        other depths.
    ``"dominance"``
        Each machine is slower than the next for all jobs, or each is faster.
    ``"two_machine"``
        Two machines and up to about 140 jobs.
    ``"many_machines"``
        Any flowshop, with proofs up to about 20 jobs. Parameter: ``work``.
    ``"mip"``
        Any small flowshop, as an integer program for the general solver HiGHS.

    The heuristics take any flowshop:

    ``"heuristic"``
        Our best: a beam search and a local search. Parameter: ``work``, an amount of work in the
        place of a time limit, so that the result is the same on every machine.
    ``"neh"``
        The insertion heuristic of Nawaz, Enscore and Ham. Parameter: ``order``, which is
        ``"ascending"`` (the default) or ``"descending"``.
    ``"lr"``
        The heuristic of Liu and Reeves. Parameter: ``starts``, by default n // m and at least 1.
    ``"iterated_greedy"``
        The metaheuristic of Ruiz and Stützle. Parameters: ``removed`` (default 8),
        ``temperature`` (default 2) and ``iterations``.

    Examples
    --------
    >>> import noidle
    >>> instance = noidle.Instance.equal_first(a=4, b=[1, 1, 6])
    >>> result = noidle.solve(instance)
    >>> result.objective, str(result.status)
    (36, 'optimal')
    >>> noidle.solve(instance, "L22", parameters={"lp": "highs"}).objective
    36
    """
    checks.of_type("instance", instance, Instance)
    seed = checks.whole_number("seed", seed, 0, 2**63 - 1)
    name = methods.canonical_name(method)
    settings = methods.checked_parameters(name, parameters)
    solver = methods.load(name, settings)
    announcer.method = name
    if reason := solver.misfit(instance):
        raise InputError(f"method {name} does not fit: {reason}. {_alternatives(instance)}")

    given = None if start is None else _start_schedule(instance, start)
    first = None if given is None else given.orders[0].copy()
    context = Context(time_limit, memory_limit, seed, on_progress, start=first, parameters=settings)
    with context.catching_interrupts():
        if given is not None:
            context.trace.add(0.0, given.objective)
        outcome = solver.run(instance, context)
        schedule = evaluate(instance, outcome.order)
    if given is not None and given.objective < schedule.objective:
        schedule = given
    seconds = context.elapsed
    context.trace.add(seconds, schedule.objective)
    status = _status(schedule.objective, outcome, context.stopped_by)
    return Result(
        schedule=schedule,
        lower_bound=int(outcome.lower_bound),
        status=status,
        method=outcome.method or name,
        seconds=seconds,
        nodes=outcome.nodes,
        generated=outcome.generated,
        permutation_only=not permutations_suffice(instance),
        notes=outcome.notes,
        stats=outcome.stats,
        multipliers=outcome.multipliers,
        proof=outcome.proof if status is Status.OPTIMAL else None,
        trace=tuple(context.trace.points),
        search_seconds=outcome.search_seconds,
    )


def _start_schedule(instance: Instance, start: ArrayLike | str) -> Schedule:
    try:
        schedule = evaluate(instance, start)
    except InputError as error:
        raise InputError(f"start: {error}") from None
    if (schedule.orders != schedule.orders[0]).any():
        raise InputError("start: it must be one order for all machines")
    return schedule


def _status(objective: int, outcome: Outcome, stopped_by: Status | None) -> Status:
    lower_bound = outcome.lower_bound
    if lower_bound > objective and outcome.proof == "unchecked":
        raise InputError(
            f"your bound or rule is invalid: it led to the lower bound {lower_bound}, "
            f"but there is a schedule with the objective {objective}"
        )
    if lower_bound > objective:
        raise RuntimeError(f"a fault in the solver: bound {lower_bound} > objective {objective}")
    # Ctrl-C always shows, or a loop over quick solves could not be stopped.
    if lower_bound == objective and stopped_by is not Status.INTERRUPTED:
        return Status.OPTIMAL
    return stopped_by or Status.FEASIBLE


def _alternatives(instance: Instance) -> str:
    fitting = [name for name in methods.METHODS if methods.misfit(name, instance) is None]
    return f"These do: {', '.join(fitting)}."
