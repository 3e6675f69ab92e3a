# The instances of Chapter 6, with every second value of a: 15 for each n. Not an experiment:
# configs extend it, and with the same instances and limit they share their runs.
instances:
  generator: thesis
  n: {from: 9, to: 13}
  a: {from: 31, to: 59, step: 2}
  b: {from: 30, to: 59}
  repeats: 1
  seed: 1998
time_limit: 300
