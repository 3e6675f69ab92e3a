"""Comment lines that let a table or a text file say what its format has no place for.

`write` puts them at the end of a file, where other programs have stopped reading:

    # noidle: no_idle = false
"""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from noidle.errors import InputError
from noidle.files.names import job_names, machine_names
from noidle.files.request import Request, quoted
from noidle.instance import Instance

# A spreadsheet that saves the file again may add quotes and separators.
COMMENT = re.compile(r'^"?# noidle: (\w+) = (.*)$', re.M)
# What `layout` stands for: the options with which nothing is left to judge.
_LAYOUTS: dict[str, dict[str, Any]] = {
    "matrix": {"format": "benchmark", "rows": "machines"},
    "table": {
        "format": "table",
        "rows": "jobs",
        "first_line": 2,
        "columns": ["2-"],
        "totals": False,
    },
}
_TYPES = {"no_idle": bool, "layout": str, "job_names": list, "machine_names": list}


def as_lines(facts: Mapping[str, object]) -> list[str]:
    # With these signs escaped, no part of a name can begin a formula in a spreadsheet.
    escapes = {ord(sign): f"\\u{ord(sign):04x}" for sign in "=+-@"}
    texts = {key: json.dumps(fact, ensure_ascii=False) for key, fact in facts.items()}
    return [f"# noidle: {key} = {text.translate(escapes)}" for key, text in texts.items()]


def parse(texts: Iterable[str]) -> dict[str, Any]:
    """What the comments in the texts say."""
    facts = {}
    for found in (found for text in texts for found in COMMENT.finditer(text)):
        try:
            fact = json.loads(found[2].rstrip(' \t,;"') + '"' * found[2].startswith('"'))
        except (ValueError, RecursionError):
            fact = None
        if type(fact) is not _TYPES.get(found[1]) or (
            found[1] == "layout" and fact not in _LAYOUTS
        ):
            raise InputError(f"the comment {quoted(found[0])} is damaged; mend or delete it")
        facts[found[1]] = fact
    return facts


def settled(request: Request, facts: Mapping[str, Any]) -> Request:
    """The request, with what the comments say wherever the caller has said nothing."""
    options = _LAYOUTS.get(facts.get("layout", ""), {})
    unset = {name: value for name, value in options.items() if getattr(request, name) is None}
    return replace(request, no_idle=request.no_idle and facts.get("no_idle", True), **unset)


def named(instance: Instance, facts: Mapping[str, Any]) -> Instance:
    if "job_names" in facts:
        names = job_names(list(map(str, facts["job_names"])), lambda _: 1)
        instance = replace(instance, job_names=tuple(names))
    if "machine_names" in facts:
        machines = machine_names(list(map(str, facts["machine_names"])))
        instance = replace(instance, machine_names=tuple(machines) if machines else None)
    return instance
