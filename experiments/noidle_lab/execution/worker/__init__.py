"""The worker: the process in which algorithms run, for campaigns, timing and commits alike.

It needs only noidle's released names, so it can run beside the solver of any commit.
"""
