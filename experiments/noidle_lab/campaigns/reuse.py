"""Decides which stored runs still count, and says why the others have to be made again."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from noidle_lab.algorithms.protocol import Algorithm
from noidle_lab.execution import dependencies
from noidle_lab.execution.executor import Executor, versions_here
from noidle_lab.planning.tasks import Answer, Key, RunStatus, Task
from noidle_lab.storage.store import Store, Stored

_WORTH_ANOTHER_TRY = 1.25  # times the memory that a run ran out of
_CAUSES = {"solver": "the solver's code changed", "depends_on": "a file under depends_on changed"}


@dataclass
class StoredRuns:
    """The usable runs by `Task.key`, and a count of the other stored ones by their cause."""

    usable: dict[Key, Stored] = field(default_factory=dict)
    causes: Counter[str] = field(default_factory=Counter)


def stored_runs(
    store: Store, tasks: Sequence[Task], after_run: Callable[[Task], int], executor: Executor | None
) -> StoredRuns:
    """Only runs stored later than `after_run` count. With no executor, nothing can be made again,
    so errors and the runs of older code are usable too."""
    history = store.history({task.question: after_run(task) for task in tasks})
    staleness = _Staleness(tasks, history, executor.versions_of if executor else versions_here)
    found = StoredRuns()
    for task in tasks:
        if not (answers := history.get(task.question)):
            continue
        version = task.algorithm.version_text
        answers = [each for each in answers if each.version == version] or answers
        current = (each for each in reversed(answers) if not staleness.cause(each, task.algorithm))
        stored = next(current, answers[-1])
        cause = staleness.cause(stored, task.algorithm)
        if executor and not cause:
            cause = _worth_retrying(stored.answer, task, executor)
        if cause:
            found.causes[cause] += 1
        if not (cause and executor):
            found.usable[task.key] = stored
    return found


class _Staleness:
    """Compares each distinct record of dependencies with the files as they are now."""

    def __init__(
        self,
        tasks: Sequence[Task],
        history: Mapping[str, list[Stored]],
        versions_of: Callable[[str], Collection[str]],
    ) -> None:
        loaded: dict[Algorithm, list[str]] = defaultdict(list)
        for task in tasks:
            version = task.algorithm.version_text
            answers = history.get(task.question, ())
            loaded[task.algorithm] += [
                a.loaded for a in answers if a.loaded and a.version == version
            ]
        self._causes: dict[tuple[Algorithm, str], str | None] = {}
        for algorithm, texts in loaded.items():
            records = {text: json.loads(text) for text in set(texts)}
            changes = {
                text: dependencies.changes(record, algorithm, versions_of)
                for text, record in records.items()
            }
            # What older code wrote may be what today's reads.
            same_code = [t for t in texts if not any(key.endswith(".py") for key in changes[t])]
            outputs = dependencies.outputs_among([records[text] for text in same_code])
            for text, found in changes.items():
                causes = (cause for key, cause in found.items() if key not in outputs)
                self._causes[algorithm, text] = next(causes, None)

    def cause(self, stored: Stored, algorithm: Algorithm) -> str | None:
        if stored.version == algorithm.version_text:
            return self._causes[algorithm, stored.loaded] if stored.loaded else None
        if not (stored.loaded or algorithm.is_built_in):
            return "what they depend on was never recorded"
        parts = stored.version.split()
        changed = (key for key, now in algorithm.version.items() if f"{key}={now}" not in parts)
        return _CAUSES.get(next(changed, "depends_on"), f"the code of {algorithm.name} changed")


def common_record(runs: Iterable[Stored]) -> tuple[dependencies.Record, list[str]]:
    """All that these runs of one algorithm depend on, and the files that they disagree about."""
    texts = Counter(stored.loaded for stored in runs if stored.loaded)
    records = [
        record for text, count in texts.items() for record in [json.loads(text)] * min(count, 2)
    ]
    outputs = dependencies.outputs_among(records)
    common: dependencies.Record = {}
    disputed = set()
    for record in records:
        for key in record.keys() - outputs:
            if common.setdefault(key, record[key]) != record[key] and not key.startswith(
                "package:"
            ):
                disputed.add(key.partition(":")[2])
    return common, sorted(disputed)


def is_final(answer: Answer, task: Task) -> bool:
    """Errors are retried, and so are runs that had less memory than their limit allows."""
    return answer.status != RunStatus.ERROR and answer.memory_granted in (None, task.memory_limit)


def _worth_retrying(answer: Answer, task: Task, executor: Executor) -> str | None:
    if is_final(answer, task):
        return None
    if not (granted := answer.memory_granted):
        return "they ended in an error"
    has_more = executor.memory_for(task) > _WORTH_ANOTHER_TRY * granted
    return "more memory is free now" if has_more else None
