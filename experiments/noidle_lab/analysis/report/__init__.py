"""Writes an experiment's tables, and the HTML report that holds all its results."""
