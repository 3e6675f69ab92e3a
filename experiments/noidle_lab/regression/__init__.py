"""`--against`: compare an experiment's runs with those of an earlier one."""

from noidle_lab.regression.comparison import Comparison, compare
from noidle_lab.regression.measurement import load_measurement as load_baseline
from noidle_lab.regression.timings import record_timings

__all__ = ["Comparison", "compare", "load_baseline", "record_timings"]
