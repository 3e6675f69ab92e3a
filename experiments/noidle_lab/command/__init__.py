"""`run-experiment`: from flags to an exit status."""
