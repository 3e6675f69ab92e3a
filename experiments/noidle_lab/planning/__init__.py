"""Turns a config into its instances and the list of runs to make."""
