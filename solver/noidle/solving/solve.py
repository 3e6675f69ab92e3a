"""`solve`: run a method, evaluate its order, and name the status."""

from collections.abc import Callable
from numbers import Integral, Real

from noidle.context import Context, Progress
from noidle.errors import InputError
from noidle.instance import Instance
from noidle.result import Result, Status
from noidle.schedule import evaluate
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
) -> Result:
    """Minimise the total completion time.

    `time_limit` is in seconds. `memory_limit` is in bytes, and half of the free memory unless
    given. A limit or Ctrl-C ends the solve with the best schedule and bound so far.
    """
    _check_arguments(instance, time_limit, memory_limit, seed)
    name = methods.canonical_name(method)
    solver = methods.load(name)
    if reason := solver.misfit(instance):
        raise InputError(f"method {name} does not fit: {reason}. {_alternatives(instance)}")

    context = Context(time_limit, memory_limit, int(seed), on_progress)
    with context.catching_interrupts():
        outcome = solver.run(instance, context)
        schedule = evaluate(instance, outcome.order)
    return Result(
        schedule=schedule,
        lower_bound=int(outcome.lower_bound),
        status=_status(schedule.objective, outcome.lower_bound, context.stopped_by),
        method=outcome.method or name,
        seconds=context.elapsed,
        nodes=outcome.nodes,
        generated=outcome.generated,
        permutation_only=not permutations_suffice(instance),
        notes=outcome.notes,
        stats=outcome.stats,
        multipliers=outcome.multipliers,
    )


def _status(objective: int, lower_bound: int, stopped_by: Status | None) -> Status:
    if lower_bound > objective:
        raise RuntimeError(f"a fault in the solver: bound {lower_bound} > objective {objective}")
    # Ctrl-C always shows, or a loop over quick solves could not be stopped.
    if lower_bound == objective and stopped_by is not Status.INTERRUPTED:
        return Status.OPTIMAL
    return stopped_by or Status.FEASIBLE


def _alternatives(instance: Instance) -> str:
    fitting = [name for name in methods.METHODS if methods.load(name).misfit(instance) is None]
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
