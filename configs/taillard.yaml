# Our heuristic beside the field's baselines and an example function, as flowshop papers compare
# them: five seeds, a limit that grows with size, and the mean deviation from the best known values.
# See docs/paper.md. Takes about eight minutes on 2 cores.
instances:
  benchmark: taillard
  names: [ta001-ta004, ta011-ta012, ta031-ta034]   # delete this line for all 120: 14 hours
algorithms:
  - heuristic
  - neh
  - lr
  - iterated_greedy
  - {name: annealing, function: annealing.py:solve}
time_limit: 30 ms * n * m
runs_per_instance: 5
tables:
  - {file: deviation, x: size, y: deviation}
  - {file: comparison, kind: comparison}
figures:
  - {file: convergence, kind: convergence}
