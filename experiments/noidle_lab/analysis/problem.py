"""Say in words which problem an experiment solves. It loads no pandas, so `--dry-run` can ask."""

from collections.abc import Iterable

from noidle_lab.wording import counted


def problem_sentence(no_idle: Iterable[bool]) -> str:
    """The sentence for instances that forbid idle time (`True`, once for each) or allow it.

    >>> problem_sentence([False, False])
    'Problem: total completion time in a flowshop, with idle time allowed.'
    """
    flags = [bool(flag) for flag in no_idle]
    if not flags:
        return ""
    if all(flags):
        rule = "no idle time on any machine"
    elif any(flags):
        rule = (
            f"no idle time on {counted(sum(flags), 'instance')} "
            f"and idle time allowed on {flags.count(False):,}"
        )
    else:
        rule = "idle time allowed"
    return f"Problem: total completion time in a flowshop, with {rule}."
