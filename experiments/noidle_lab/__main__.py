"""`python -m noidle_lab` is `run-experiment`."""

import sys

from noidle_lab.command.cli import main

sys.exit(main())
