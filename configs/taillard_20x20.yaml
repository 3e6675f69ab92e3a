# Proves the optima of Taillard's instances with 20 jobs and 20 machines, among permutation
# schedules with idle time allowed. Takes a few minutes. runs.csv has the optima and their orders.
instances:
  benchmark: taillard
  names: [ta021-ta030]
algorithms: [auto]
time_limit: 1800
