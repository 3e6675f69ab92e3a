"""The regression check: `--against` an earlier output folder, or `--against-commit`."""

from noidle_lab.regression.comparison import Comparison
from noidle_lab.regression.folders import compare
from noidle_lab.regression.measurement import load_measurement as load_baseline
from noidle_lab.regression.timings import record_timings

__all__ = ["Comparison", "compare", "load_baseline", "record_timings"]
