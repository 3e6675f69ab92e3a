"""Writes counts and durations in words, for messages."""

from datetime import timedelta


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def duration(seconds: float) -> str:
    """As on a clock: 0:05:00. Past a million days, nobody counts them."""
    return str(timedelta(seconds=round(seconds))) if seconds < 1e11 else f"{seconds:.2g} s"
