# The instances on which the claims of Chapter 7 are judged. Not an experiment: claims_*.yaml
# extend it. They are drawn like those of the figures, from a seed that is used for nothing else.
# The criteria were committed before the first run on it, so change them only with a new seed.
instances:
  generator: thesis
  n: {from: 9, to: 13}
  a: {from: 31, to: 59}
  b: {from: 30, to: 59}
  repeats: 1
  seed: 271828
time_limit: 300
