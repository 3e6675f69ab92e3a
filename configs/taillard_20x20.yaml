# Proves the optima of Taillard's instances with 20 jobs and 20 machines, among permutation
# schedules with idle time allowed. Takes a few minutes, and up to 3 GB for each worker.
instances:
  benchmark: taillard
  names: [ta021-ta030]
algorithms: [auto]
time_limit: 1800
tables:
  - {file: optima, x: instance, y: objective}
