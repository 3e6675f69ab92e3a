"""Runs happen in worker processes that a supervisor can kill, here or on a Dask cluster."""
