"""An answer as lines for people, and as a line of JSON."""

import json
from collections.abc import Iterator
from dataclasses import asdict

from noidle.arrays import Ints
from noidle.cli.answer import AMONG_PERMUTATIONS, Answer
from noidle.cli.orders import spell
from noidle.result import Result
from noidle.structure import notation
from noidle.version import __version__

_MOST_JOBS_SHOWN = 500
_ENDS_SHOWN = 10
_MOST_MACHINES_SHOWN = 20
_PROOFS = {
    "integer": "integer (every bound is exact)",
    "floating_point": "floating_point (it trusts a search in floating point)",
}


def as_text(answer: Answer) -> list[str]:
    return [f"{label:<13}{value}" for label, value in _facts(answer)]


def _facts(answer: Answer) -> Iterator[tuple[str, object]]:
    schedule, result = answer.schedule, answer.result
    if schedule.instance.name:
        yield "instance", schedule.instance.name
    yield "problem", answer.problem
    if (schedule.orders == schedule.orders[0]).all():
        yield "order", _order(schedule.orders[0], answer)
    else:
        for machine, order in enumerate(schedule.orders, start=1):
            yield f"order on M{machine}", _order(order, answer)
    yield from _blocking(answer)
    yield "objective", f"{schedule.objective} (total completion time)"
    if result:
        gap = f" (gap {100 * result.gap:.3g}%)" if result.gap else ""
        yield "lower bound", f"{result.lower_bound}{gap}"
    if answer.deviation is not None:
        yield "best known", f"{answer.best_known} (deviation {answer.deviation:.3g}%)"
    yield "status", answer.status
    if result and result.proof:
        yield "proof", _PROOFS[result.proof]
    if result and answer.certificate:
        yield "certificate", _certified(result, answer.certificate["lower_bound"])
    if result:
        yield "method", result.method + (f" ({result.nodes:,} nodes)" if result.nodes else "")
        yield "time", f"{result.seconds:.{2 if result.seconds >= 1 else 4}f} s"
    for violation in answer.violations:
        yield "violation", violation
    for note in answer.notes:
        yield "note", note


def _certified(result: Result, bound: int) -> str:
    if bound == result.objective:
        return "proves that the order is optimal"
    if bound >= result.lower_bound:
        return f"proves the lower bound {bound}"
    rest = "rests on HiGHS or floating point" if result.multipliers else "cannot be written down"
    return f"proves only the lower bound {bound}; the solver's proof of more {rest}"


def _order(order: Ints, answer: Answer) -> str:
    if len(order) <= _MOST_JOBS_SHOWN:
        return spell(answer.labels[job] for job in order)
    first, last = _order(order[:_ENDS_SHOWN], answer), _order(order[-_ENDS_SHOWN:], answer)
    return f"{first}, ..., {last} (--json and --csv give all {len(order):,})"


def _blocking(answer: Answer) -> Iterator[tuple[str, str]]:
    lines = [
        f"job {answer.labels[answer.schedule.orders[machine, position]]} "
        f"on machine {machine + 1}, in position {position + 1}"
        for machine, position in answer.blocking.items()
    ]
    if len(lines) > _MOST_MACHINES_SHOWN:
        lines[_MOST_MACHINES_SHOWN:] = ["... (--json and --csv give all machines)"]
    for index, line in enumerate(lines):
        yield "" if index else "blocking", line


def as_json(answer: Answer) -> list[str]:
    """Field names and numbering, from 0, are those of `Result` and `Schedule`."""
    schedule, result = answer.schedule, answer.result
    instance, order = schedule.instance, schedule.orders[-1].tolist()
    fields: dict[str, object] = {
        "instance": instance.name,
        "problem": notation(instance),
        "n": instance.n,
        "m": instance.m,
        "no_idle": instance.no_idle,
        "objective": schedule.objective,
        "best_known": answer.best_known,
        "deviation": answer.deviation,
    }
    if result:
        fields |= {
            "lower_bound": result.lower_bound,
            "gap": result.gap,
            "status": result.status,
            "proof": result.proof,
            "permutation_only": result.permutation_only,
            "scope": AMONG_PERMUTATIONS if result.permutation_only else "among all schedules",
            "method": result.method,
            "seconds": result.seconds,
            "nodes": result.nodes,
            "generated": result.generated,
            "search_seconds": result.search_seconds,
            "stats": result.stats and asdict(result.stats),
            "multipliers": result.multipliers
            and {"prices": result.multipliers.prices, "scale": result.multipliers.scale},
            "certified_bound": answer.certificate and answer.certificate["lower_bound"],
            "trace": result.trace,
        }
    else:
        fields |= {"status": answer.status, "violations": answer.violations}
    fields |= {
        "notes": answer.notes,
        "order": order,
        "order_names": [answer.labels[job] for job in order],
        "machine_names": answer.machines,
        "schedule": {
            "orders": schedule.orders.tolist(),
            "start": schedule.start.tolist(),
            "completion": schedule.completion.tolist(),
            "blocking_positions": schedule.blocking_positions,
            "blocking_jobs": schedule.blocking_jobs,
        },
        "version": __version__,
    }
    return [json.dumps(fields, default=int)]  # a method's counts may be NumPy integers
