"""Reads instances from JSON or YAML, where each has the keys `a` and `b`, or the key `times`."""

import difflib
import re
from dataclasses import replace
from functools import partial
from itertools import pairwise

from noidle.errors import InputError
from noidle.files import headings, json_tree, other_problems
from noidle.files.cells import is_number, number, parse_times
from noidle.files.error_hints import Question, amended, hint
from noidle.files.names import job_names, machine_names
from noidle.files.request import ROWS_ARE, Entry, Request, quoted
from noidle.files.tree import MAX_CHARACTERS, MAX_VALUES, Element, LineError, new_key
from noidle.instance import Instance

_KEYS = ("a", "b", "times", "name", "job_names", "machine_names", "no_idle", "n", "m")
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NOTHING = ("", "null", "~")
_SPLIT_NUMBER = re.compile(r"[1-9]\d{0,2},\d{3}|\d+,0+")
_WANTED = "an instance has the keys a and b, or the key times with a list per machine"


def entries(text: str, is_json: bool, is_stated: bool, request: Request) -> list[Entry]:
    """`is_stated` says that the language was given, and not guessed from the text."""
    if is_json:  # the language settles what 1.000 means
        request = replace(request, decimal=request.decimal or "point")
    found = []
    for document in _parse(text, is_json, is_stated):
        if isinstance(document.value, dict) and "instances" in (keys := _keys(document.value)):
            if others := [key for key in keys if key in _KEYS and key != "name"]:
                raise LineError(document.line, f"{others[0]} belongs in each instance")
            document = keys.pop("instances")
            for key, node in keys.items():
                _check_extra(key, node, request)
        for item in document.value if isinstance(document.value, list) else [document]:
            if isinstance(item.value, dict):
                keys = {
                    k: node for k, node in _keys(item.value).items() if node.value not in _NOTHING
                }
                name = _word(keys["name"], "name") if "name" in keys else None
                found.append(Entry(name, partial(_instance, item.line, keys, request)))
            elif item.value:
                raise LineError(item.line, _WANTED)
    return found


def _keys(mapping: dict[str, Element]) -> dict[str, Element]:
    """The mapping with one spelling for `job_names`, `Job names`, `job-names` and `jobNames`."""
    keys: dict[str, Element] = {}
    for written, element in mapping.items():
        key = re.sub(r"[ -]|(?<=[a-z])(?=[A-Z])", "_", written.strip()).lower()
        keys[new_key(Element(element.line, key), keys)] = element
    return keys


def _parse(text: str, is_json: bool, is_stated: bool) -> list[Element]:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"JSON and YAML are limited to {MAX_CHARACTERS >> 20} MiB; use CSV")
    if is_json:
        try:
            return json_tree.parse(text)
        except json_tree.NotJsonError as error:
            if "#" in text:  # YAML would drop the rest of that line
                raise
            if is_stated:
                raise amended(error, hint("if it is YAML", aside=True, format="yaml")) from None
    from noidle.files import yaml_tree

    return yaml_tree.parse(text.expandtabs(2), MAX_VALUES, fast=True)


def _instance(line: int, keys: dict[str, Element], request: Request, name: str) -> Instance:
    _check_keys(line, keys, request)
    rows = _rows_of_times(keys["times"]) if "times" in keys else _rows_of_a_and_b(keys)
    width = len(next(iter(rows.values())))
    labels, nodes = list(rows), [node for row in rows.values() for node in row]
    times = parse_times(
        list(map(_time_text, nodes)),
        lambda at: f"line {nodes[at].line}, item {at % width + 1} of {labels[at // width]}",
        request,
    ).reshape(-1, width)
    if request.rows == "jobs" and "times" in keys:
        times = times.T
    m, n = times.shape
    may_be_jobs = "times" in keys and request.rows is None
    try:
        for key, count in (("m", m), ("n", n)):
            if key in keys and number(stated := _word(keys[key], key)) != count:
                claim = f"line {keys[key].line}: {key} is {quoted(stated)}"
                raise Question(f"{claim}, but the times make it {count}")
        jobs = _names(keys, "job", n)
        machines = _names(keys, "machine", m)
    except Question as question:
        raise amended(question, *[ROWS_ARE["jobs"]._replace(aside=True)] * may_be_jobs) from None
    is_counted = jobs or machines or keys.keys() & {"m", "n"}
    if may_be_jobs and m > 1 and (m == n or (m > n and not is_counted)):
        request.note("each row of times was read as a machine", ROWS_ARE["jobs"])
    no_idle = _truth(keys["no_idle"]) if "no_idle" in keys else True
    return Instance(
        times,
        no_idle and request.no_idle,
        name=name,
        job_names=job_names(jobs, lambda at: _list(keys["job_names"], "")[at].line)
        if jobs
        else None,
        machine_names=machine_names(machines),
    )


def _check_keys(line: int, keys: dict[str, Element], request: Request) -> None:
    unknown = [key for key in keys if key not in _KEYS]
    for key in unknown:
        # A key such as `machines` is near `machine_names`, and no slip for it.
        nearest = difflib.get_close_matches(key, {*_KEYS} - {*keys, "machine_names"}, 1, 0.8)
        if nearest or (key in ("idle", "allow_idle", "nmit", "<<") and "no_idle" not in keys):
            meant = f"; did you mean {nearest[0]}?" if nearest else f"; use {', '.join(_KEYS)}"
            raise InputError(f"line {keys[key].line}: unknown key {quoted(key)}{meant}")
    if keys.keys() & {"a", "b", "times"} not in ({"a", "b"}, {"times"}):
        found = ", ".join(map(quoted, list(keys)[:8])) or "none"
        raise InputError(f"line {line}: {_WANTED}; this one has {found}")
    for key in keys:
        if key in unknown or (key == "no_idle" and isinstance(keys[key].value, list)):
            _check_extra(key, keys[key], request)
    if unknown:
        request.note(f"line {line}: left out the keys {', '.join(map(quoted, unknown[:8]))}")


def _check_extra(key: str, node: Element, request: Request) -> None:
    rows = [_words(row) for row in node.value] if isinstance(node.value, list) else []
    if re.search("machine|rout|order|sequence", key) and other_problems.are_own_routes(rows):
        raise other_problems.job_shop(f"line {node.line}: the key {quoted(key)}")
    cells = [str(int(_TRUTH[w.lower()])) if w.lower() in _TRUTH else w for w in _words(node)]
    # Only a list can hold something for each job or machine; an order or a route is harmless.
    lists = rows if any(len(row) > 1 for row in rows) else [cells]
    are_orders = all(map(other_problems.is_route, lists)) and (
        len(lists[0]) > 2 or bool(re.search("order|job|rout|machines$", key))
    )
    are_orders &= not headings.is_not_a_time(key)
    is_data = bool(rows) and any(map(is_number, cells)) and not are_orders
    what = f"the key {quoted(key)} on line {node.line}"
    other_problems.check_extra(what, key, cells, request, not is_data)


def _words(node: Element) -> list[str]:
    if isinstance(node.value, str):
        return [node.value]
    items = node.value.values() if isinstance(node.value, dict) else node.value
    return [word for item in items for word in _words(item)]


def _rows_of_times(times: Element) -> dict[str, list[Element]]:
    rows: dict[str, list[Element]] = {}
    for position, node in enumerate(_list(times, "times"), start=1):
        label = f"row {position} of times"
        rows[label] = _list(node, label)
        if len(rows[label]) != len(first := rows["row 1 of times"]):
            raise InputError(
                f"line {node.line}: {label} has {len(rows[label])} times, "
                f"but row 1 has {len(first)}"
            )
    return rows


def _rows_of_a_and_b(keys: dict[str, Element]) -> dict[str, list[Element]]:
    b = _list(keys["b"], "b")
    a = [keys["a"]] * len(b) if isinstance(keys["a"].value, str) else _list(keys["a"], "a")
    if len(a) != len(b):
        raise InputError(f"line {keys['b'].line}: b has {len(b)} times, but a has {len(a)}")
    return {"a": a, "b": b}


def _time_text(node: Element) -> str:
    text = _word(node, "a time")
    if " " in text:  # [120 340] lacks a comma, and is not 120,340
        raise InputError(
            f"line {node.line}: {quoted(text)} is not one number; put commas between times, "
            "and no spaces or units in them"
        )
    return text


def _names(keys: dict[str, Element], what: str, count: int) -> list[str]:
    if (node := keys.get(f"{what}_names")) is None:
        return []
    nodes = _list(node, f"{what}_names")
    if len(nodes) != count:
        raise Question(f"line {node.line}: there are {len(nodes)} {what} names for {count} {what}s")
    return [_word(item, f"a {what} name") for item in nodes]


def _truth(node: Element) -> bool:
    word = _word(node, "no_idle")
    if word.lower() not in _TRUTH:
        raise InputError(f"line {node.line}: no_idle must be true or false, not {quoted(word)}")
    return _TRUTH[word.lower()]


def _list(node: Element, what: str) -> list[Element]:
    if not (isinstance(node.value, list) and node.value):
        raise InputError(f"line {node.line}: {what} must be a list in brackets, and not empty")
    if any(item.is_joined for item in node.value):
        _check_commas(node.value)
    return node.value


def _check_commas(items: list[Element]) -> None:
    """Refuse [1,000] and [1,200, 950], where a comma seems to be part of a number."""
    is_spaced = any(
        not right.is_joined and left.line == right.line for left, right in pairwise(items)
    )
    for left, right in pairwise(items):
        if right.is_joined and isinstance(left.value, str) and isinstance(right.value, str):
            both = f"{left.value},{right.value}"
            is_padded = len(right.value) > 1 and right.value.startswith("0")
            if (is_spaced or is_padded) and _SPLIT_NUMBER.fullmatch(both):
                raise LineError(
                    left.line,
                    f"{both} may be one number or two; write numbers without commas, and put a "
                    "space after each comma between them",
                )


def _word(node: Element, what: str) -> str:
    if not isinstance(node.value, str):
        raise InputError(f"line {node.line}: {what} must be a single value")
    return node.value.strip()
