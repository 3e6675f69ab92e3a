# Optima, node counts and times of the main methods, to compare with an earlier run:
#   run-experiment configs/regression.yaml --against results/reference/regression
# Takes about 25 seconds, or 8 with --no-time.
instances:
  - {generator: thesis, n: 10, a: [38, 45], b: {from: 30, to: 59}, seed: 1998}
  - {generator: thesis, n: 11, a: [35, 57], b: {from: 30, to: 59}, seed: 1998}
  # Only `levels` takes this many jobs; the others are skipped.
  - {generator: thesis, n: 300, a: 45, b: {from: 30, to: 59}, seed: 1998}
algorithms: [B, I22, L22, subsets, levels]
time_limit: 60
timing_rounds: 12
figures:
  - {file: regression, kind: cactus}
