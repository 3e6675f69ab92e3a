"""The experiment runner behind `run-experiment`."""
