"""`--against-commit`: the working tree and a commit take turns on the runs of one plan."""
