"""A table with a row per job: find its body, take off the totals, tell names from times."""
