"""From the table of runs to figures, tables, verdicts and the report."""
