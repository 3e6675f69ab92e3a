"""`heuristic`: a seeded iterated greedy search, for any number of machines and jobs."""

from noidle.general.heuristic.method import DEFAULT_SECONDS, PARAMETERS, improve, misfit, run

__all__ = ["DEFAULT_SECONDS", "PARAMETERS", "improve", "misfit", "run"]
