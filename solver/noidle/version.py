"""The version of noidle, which the package and its build both read."""

__version__ = "1.2.0"
