"""Reads tables, which have a row per job and a column per machine, from text or a sheet."""
