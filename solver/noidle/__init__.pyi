# The public names. Type checkers read this file, and so does `__init__.py`.

from .benchmarks.taillard import benchmark as benchmark
from .benchmarks.taillard import best_known as best_known
from .bounds import first_order as first_order
from .bounds import lower_bound as lower_bound
from .constraints import Constraint as Constraint
from .constraints import Violation as Violation
from .constraints import violations as violations
from .context import Context as Context
from .context import Progress as Progress
from .equal_first.certificate import lagrangian_bound as lagrangian_bound
from .equal_first.search.user.node import SearchNode as SearchNode
from .equal_first.search.variants import THESIS_VARIANTS as THESIS_VARIANTS
from .errors import InputError as InputError
from .files.reading import read as read
from .files.writing import write as write
from .gantt import plot_gantt as plot_gantt
from .instance import Instance as Instance
from .outcome import Outcome as Outcome
from .result import Multipliers as Multipliers
from .result import Result as Result
from .result import SearchStats as SearchStats
from .result import Status as Status
from .schedule import Schedule as Schedule
from .schedule import evaluate as evaluate
from .solving.solve import solve as solve
from .version import __version__ as __version__
