"""Hashes a module's syntax tree, to tell whether an edit could have changed what it does.

Comments, docstrings, formatting and the version of Python do not change the hash.
"""

import ast
import hashlib
from collections.abc import Iterator
from typing import NamedTuple

_IGNORED_FIELDS = ("ctx", "kind", "type_comment", "type_ignores")


class SyntaxHash(NamedTuple):
    """A module's hash, and the other modules that it mentions.

    `imports` has each statement's dotted target, with the dots of a relative one in front.
    The target of `from a import b` is "a:b". `names` are the strings that look like modules.
    """

    digest: str
    imports: list[str]
    names: list[str]


def syntax_hash(source: bytes | str) -> SyntaxHash:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # whoever imports it will say so
        return SyntaxHash(digest_of(ascii(source)), [], [])
    imports: list[str] = []
    names: list[str] = []
    words: list[str] = []
    never_run: set[ast.AST] = set()

    def spell(value: object) -> None:
        if isinstance(value, ast.Constant):
            words.append(ascii(value.value))
            if isinstance(value.value, str) and value.value.replace(".", "_").isidentifier():
                names.append(value.value)
        elif isinstance(value, ast.AST):
            if isinstance(value, ast.If) and getattr(value.test, "id", "") == "TYPE_CHECKING":
                never_run.update(value.body)
            if value not in never_run:
                imports.extend(_targets(value))
            words.append(f"({type(value).__name__}")
            for field, inner in sorted(ast.iter_fields(value)):
                inner = _telling(value, inner) if isinstance(inner, list) else inner
                # Fields that a newer Python adds are empty in code that an older one reads.
                if field not in _IGNORED_FIELDS and inner not in (None, []):
                    words.append(f"{field}=")
                    spell(inner)
            words.append(")")
        elif isinstance(value, list):
            words.append("[")
            for item in value:
                spell(item)
            words.append("]")
        else:
            words.append(ascii(value))

    spell(tree)
    return SyntaxHash(digest_of(*words), imports, [name for name in names if "." in name])


def digest_of(*words: str) -> str:
    return hashlib.sha256("\0".join(words).encode(errors="backslashreplace")).hexdigest()[:16]


def _telling(parent: ast.AST, items: list[object]) -> list[object]:
    if isinstance(parent, ast.JoinedStr):  # some Pythons pad f-strings with empty text
        return [part for part in items if not (isinstance(part, ast.Constant) and not part.value)]
    return [item for item in items if not _does_nothing(item)]


def _does_nothing(item: object) -> bool:
    return isinstance(item, ast.Pass) or (
        isinstance(item, ast.Expr) and isinstance(item.value, ast.Constant)
    )


def _targets(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        origin = "." * node.level + (node.module or "")
        yield from (f"{origin}:{alias.name}" for alias in node.names)
