"""`solve`: run a method, evaluate its order, and name the status."""

from collections.abc import Callable, Mapping
from numbers import Integral, Real

from numpy.typing import ArrayLike

from noidle.context import Context, Progress
from noidle.errors import InputError
from noidle.instance import Instance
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
    start: ArrayLike | None = None,
    parameters: Mapping[str, object] | None = None,
) -> Result:
    """Minimise the total completion time.

    `time_limit` is in seconds. `memory_limit` is in bytes, and half of the free memory unless
    given. A limit or Ctrl-C ends the solve with the best schedule and bound so far. The result is
    never worse than the job order `start`. `parameters` are the method's own settings.
    """
    _check_arguments(instance, time_limit, memory_limit, seed)
    name = methods.canonical_name(method)
    settings = methods.checked_parameters(name, parameters)
    solver = methods.load(name, settings)
    announcer.method = name
    if reason := solver.misfit(instance):
        raise InputError(f"method {name} does not fit: {reason}. {_alternatives(instance)}")

    given = None if start is None else _start_schedule(instance, start)
    first = None if given is None else given.orders[0].copy()
    context = Context(
        time_limit, memory_limit, int(seed), on_progress, start=first, parameters=settings
    )
    with context.catching_interrupts():
        if given is not None:
            context.trace.add(0.0, given.objective)
        outcome = solver.run(instance, context)
        schedule = evaluate(instance, outcome.order)
    if given is not None and given.objective < schedule.objective:
        schedule = given
    seconds = context.elapsed
    context.trace.add(seconds, schedule.objective)
    status = _status(schedule.objective, outcome.lower_bound, context.stopped_by)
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


def _start_schedule(instance: Instance, start: ArrayLike) -> Schedule:
    try:
        schedule = evaluate(instance, start)
    except InputError as error:
        raise InputError(f"start: {error}") from None
    if (schedule.orders != schedule.orders[0]).any():
        raise InputError("start: it must be one order for all machines")
    return schedule


def _status(objective: int, lower_bound: int, stopped_by: Status | None) -> Status:
    if lower_bound > objective:
        raise RuntimeError(f"a fault in the solver: bound {lower_bound} > objective {objective}")
    # Ctrl-C always shows, or a loop over quick solves could not be stopped.
    if lower_bound == objective and stopped_by is not Status.INTERRUPTED:
        return Status.OPTIMAL
    return stopped_by or Status.FEASIBLE


def _alternatives(instance: Instance) -> str:
    fitting = [name for name in methods.METHODS if methods.misfit(name, instance) is None]
    return f"These do: {', '.join(fitting)}."


def _check_arguments(
    instance: object, time_limit: object, memory_limit: object, seed: object
) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes one Instance, not a {type(instance).__name__}")
    for name, limit in (("time_limit", time_limit), ("memory_limit", memory_limit)):
        if limit is not None and not (isinstance(limit, Real) and float(limit) >= 0):
            raise InputError(f"{name} must be a number from 0 up, or None, not {limit!r}")
    if not (isinstance(seed, Integral) and 0 <= int(seed) < 2**63):
        raise InputError(f"seed must be a whole number from 0 to 2^63 - 1, not {seed!r}")
