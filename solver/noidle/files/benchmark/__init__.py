"""Reads benchmark files, where each instance is its size (jobs, machines) and then its times."""
