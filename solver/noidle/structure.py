"""Recognises the special cases of the problem that the thesis treats, and writes their notation."""

from noidle.instance import Instance


def is_idm(instance: Instance) -> bool:
    """An increasing series of dominating machines (Chapter 3)."""
    times = instance.times
    return bool((times[1:].min(axis=1) >= times[:-1].max(axis=1)).all())


def is_ddm(instance: Instance) -> bool:
    """A decreasing series of dominating machines (Chapter 3)."""
    times = instance.times
    return bool((times[:-1].min(axis=1) >= times[1:].max(axis=1)).all())


def permutations_suffice(instance: Instance) -> bool:
    """Whether some optimal schedule has one order on all machines (Theorem 1, Chapter 3)."""
    return instance.m <= 2 or instance.n == 1 or is_idm(instance) or is_ddm(instance)


def not_equal_first(instance: Instance) -> str | None:
    """What keeps the instance from being the thesis's problem, if anything does."""
    if instance.is_equal_first:
        return None
    if instance.m != 2:
        return f"it is for two machines, and this instance has {instance.m}"
    if not instance.no_idle:
        return "it is for machines that never stand idle, and this instance allows idle time"
    return "it needs one time for all jobs on machine 1, and here they differ"


def notation(instance: Instance) -> str:
    """The problem in the three-field notation, such as F2|p1j=a, nmit|ΣCj."""
    if instance.m == 1:
        return "1||ΣCj"
    traits = {
        "p1j=a": instance.is_equal_first,
        "nmit": instance.no_idle,
        "idm": is_idm(instance),
        "ddm": is_ddm(instance),
    }
    return f"F{instance.m}|{', '.join(trait for trait, holds in traits.items() if holds)}|ΣCj"
