"""Turns an experiment's table of runs into figures, tables, verdicts and the report."""
