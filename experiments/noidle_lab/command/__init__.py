"""The command `run-experiment`: reads its flags, runs the experiments, and prints the results."""
