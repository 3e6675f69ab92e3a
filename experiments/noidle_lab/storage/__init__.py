"""Writes and reads results: the store of runs, `runs.csv` and `provenance.json`."""
