# The function in swaps.py, with two settings, beside the thesis's A^I_22. Takes a few seconds.
name: swaps
instances: {generator: thesis, n: 6-9, a: [40, 45, 50], seed: 1}
algorithms:
  - I22
  - {name: neighbours, function: swaps.py:solve}
  - {name: any pair, function: swaps.py:solve, parameters: {reach: 100}}
time_limit: 10
figures:
  - {file: objective, x: n, y: objective, by: algorithm}
  - {file: seconds, x: n, y: seconds, by: algorithm}
