"""Reads the YAML file that describes an experiment, and checks it, to give a `Config`."""
