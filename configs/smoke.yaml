# All 51 variants of the thesis and the MIP on small instances: a check of the installation.
# Takes about 10 seconds, once the kernels are compiled.
name: smoke
instances:
  generator: thesis
  n: [5, 6, 7]
  a: [37, 45, 52]
  b: {from: 30, to: 59}
  repeats: 1
  seed: 1998
algorithms: [thesis, mip]
time_limit: 60
figures:
  - {file: smoke, x: n, y: nodes, algorithms: [B, I, L, B22, I22, L22]}
