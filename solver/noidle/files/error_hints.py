"""Error messages that name the option which would let a file be read.

A reader that cannot decide raises a `Question` with hints. Each hint is tried on the file before
the message is shown, so that only options which work are offered.
"""

import shlex
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from noidle.errors import InputError

_MOST_HINTS = 4
_MOST_TRIALS = 16  # each one reads the file again
_EXAMPLE = """\
A table like this one is read, with a row per job and a column per machine:
    Job,Cut,Drill
    A,5,8
    B,7,3"""

Options = Mapping[str, object]


class Hint(NamedTuple):
    """Options of `read`, and when to give them. An `aside` is a guess beside a plain fault."""

    options: Options
    when: str
    aside: bool = False

    def __str__(self) -> str:
        typed = " ".join(_as_flag(name, value) for name, value in self.options.items())
        keywords = ", ".join(f"{name}={value!r}" for name, value in self.options.items())
        return f"{typed} ({keywords}) {self.when}"


def hint(when: str, *, aside: bool = False, **options: object) -> Hint:
    return Hint(options, when, aside)


class Question(InputError):
    """A refusal that options may overcome. `read` shows only the hints that it has seen work."""

    def __init__(self, cause: str, *hints: Hint) -> None:
        super().__init__(with_hints(cause, *hints))
        self.cause, self.hints = cause, hints


class Unsupported(Question):
    """An unknown layout or another problem. Any option that gets past this reads nonsense."""


def amended(error: InputError, *more: Hint, place: str = "") -> Question:
    """The same refusal, with its place in front and further hints behind."""
    cause, hints = (error.cause, error.hints) if isinstance(error, Question) else (str(error), ())
    cause = f"{place}: {cause}" if place else cause
    return Unsupported(cause) if isinstance(error, Unsupported) else Question(cause, *hints, *more)


def unknown_layout(cause: str) -> Unsupported:
    return Unsupported(f"the layout is unknown: {cause}. {_EXAMPLE}")


def with_hints(text: str, *hints: Hint) -> str:
    if not hints:
        return text
    return f"{text}; give {', or '.join(map(str, hints))}"


def checked(question: Question, attempt: Callable[[Options], object]) -> str:
    """The message, with the hints that work. One that meets a second question answers that too."""
    trials = iter(range(_MOST_TRIALS))
    obstacles: list[str] = []

    def working(offered: Hint) -> Iterator[Hint]:
        if next(trials, None) is None:
            return
        try:
            attempt(offered.options)
        except InputError as error:
            further = amended(error)
            if not (offered.aside or any(not step.aside for step in further.hints)):
                obstacles.append(further.cause)
            for step in further.hints:
                # A guess is no way to get past a fault that an answer has brought to light.
                if not step.aside and step.options.keys() & offered.options.keys() <= {"scale"}:
                    when = " and ".join(dict.fromkeys([*offered.when.split(" and "), step.when]))
                    yield from working(
                        Hint({**offered.options, **step.options}, when, offered.aside)
                    )
        else:
            yield offered

    hints = list(islice((found for h in question.hints for found in working(h)), _MOST_HINTS))
    if not all(found.aside for found in hints):  # then a guess that needs more help is noise
        hints = [found for found in hints if not (found.aside and len(found.options) > 1)]
    message = with_hints(question.cause, *hints)
    if obstacles and all(found.aside for found in hints) and obstacles[0] != question.cause:
        return f"{message}. Besides, {obstacles[0]}"
    return message


def _as_flag(name: str, value: object) -> str:
    option = name.replace("_", "-")
    if isinstance(value, bool):
        return f"--{option}" if value else f"--no-{option}"
    typed = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return f"--{option} {shlex.quote(typed)}"
