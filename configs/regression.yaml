# Optima, node counts and times of the main methods, to compare with a commit or an earlier run:
#   run-experiment configs/regression.yaml --against-commit HEAD
#   run-experiment configs/regression.yaml --against results/reference/regression
# Takes under a minute against a commit, once compiled. A method is skipped where it does not fit.
instances:
  - {generator: thesis, n: 10, a: [38, 45], b: {from: 30, to: 59}, seed: 1998}
  - {generator: thesis, n: 11, a: [35, 57], b: {from: 30, to: 59}, seed: 1998}
  - {generator: thesis, n: 300, a: 45, b: {from: 30, to: 59}, seed: 1998}
  - {generator: uniform, n: 40, m: 5, seed: 1998}
  - {generator: uniform, n: 40, m: 5, seed: 1998, no_idle: false}
  # Small enough for `auto` to prove, by `two_machine` and `many_machines`.
  - {generator: uniform, n: 24, m: 2, seed: 1998, no_idle: false}
  - {generator: uniform, n: 13, m: 4, seed: 1998}
  - {generator: uniform, n: 13, m: 4, seed: 1998, no_idle: false}
algorithms:
  - B
  - I22
  - L22
  - subsets
  - levels
  # A fixed amount of work gives the same order and nodes on any machine.
  - {name: heuristic, method: heuristic, parameters: {work: 5000}}
  - {name: auto, method: auto, parameters: {work: 5000}}
time_limit: 60
timing_rounds: 12
figures:
  - {file: regression, kind: cactus}
