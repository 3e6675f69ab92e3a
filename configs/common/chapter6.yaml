# The instances of Chapter 6: a repeat is one for every n and every a, 145 in all. Not an
# experiment: configs extend it, and share their runs on the repeats that they have in common.
instances:
  generator: thesis
  n: {from: 9, to: 13}
  a: {from: 31, to: 59}
  b: {from: 30, to: 59}
  repeats: 1
  seed: 1998
time_limit: 300
