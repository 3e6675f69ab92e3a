"""Which stored runs still count, and why the others have to be made again."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache

from noidle_lab.planning.tasks import Answer, RunStatus, Task
from noidle_lab.planning.versions import why_changed
from noidle_lab.storage.store import Store, Stored

_WORTH_ANOTHER_TRY = 1.25  # times the memory that a run ran out of
_why_changed = cache(why_changed)

Key = tuple[str, str]


@dataclass
class Stock:
    """Usable answers by `Task.key`, and a count of the other stored ones by what ails them."""

    usable: dict[Key, Stored] = field(default_factory=dict)
    causes: Counter[str] = field(default_factory=Counter)


def reusable(
    store: Store, tasks: Sequence[Task], after_run: int, memory_for: Callable[[Task], int]
) -> Stock:
    history = store.history((task.question for task in tasks), after_run)
    stock = Stock()
    for task in tasks:
        if stored := _latest(history, task):
            if cause := _stale(stored, task) or _worth_retrying(stored, task, memory_for):
                stock.causes[cause] += 1
            else:
                stock.usable[task.key] = stored
    return stock


def plottable(store: Store, tasks: Sequence[Task]) -> Stock:
    """Errors and the answers of older code are plotted too."""
    history = store.history(task.question for task in tasks)
    stock = Stock()
    for task in tasks:
        if stored := _latest(history, task):
            stock.usable[task.key] = stored
            if cause := _stale(stored, task):
                stock.causes[cause] += 1
    return stock


def _latest(history: dict[str, list[Stored]], task: Task) -> Stored | None:
    answers = history.get(task.question, [])
    current = [stored for stored in answers if stored.version == task.algorithm.version]
    return (current or answers)[-1] if answers else None


def _stale(stored: Stored, task: Task) -> str | None:
    if stored.version == task.algorithm.version:
        return None
    return _why_changed(stored.version, task.algorithm.version, task.algorithm.name)


def is_final(answer: Answer, task: Task) -> bool:
    """Errors are retried, and so are runs that had less memory than their limit allows."""
    return answer.status != RunStatus.ERROR and answer.memory_granted in (None, task.memory_limit)


def _worth_retrying(stored: Stored, task: Task, memory_for: Callable[[Task], int]) -> str | None:
    if is_final(stored.answer, task):
        return None
    if not (granted := stored.answer.memory_granted):
        return "they ended in an error"
    return "more memory is free now" if memory_for(task) > _WORTH_ANOTHER_TRY * granted else None
