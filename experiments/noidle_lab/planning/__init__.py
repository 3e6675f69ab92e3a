"""A config spelled out: its instances, the user's code, and a task for each run."""
