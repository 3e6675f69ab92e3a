# The heuristic on all 120 of Taillard's instances, with idle time allowed, against the best known
# values. See docs/heuristic.md. Takes 18 minutes on one core.
instances:
  benchmark: taillard
algorithms: [heuristic]
time_limit: 5 ms * n * m
tables:
  - {file: deviation, x: size, y: deviation}
figures:
  - {file: convergence, kind: convergence}
