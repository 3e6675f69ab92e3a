# Time against n, from the thesis's 9 jobs to 100,000. An algorithm is given up past the size at
# which most of its runs hit the limit. Takes about 3 minutes on 2 cores.
instances:
  generator: thesis
  n: [9, 11, 13, 15, 17, 20, 24, 30, 50, 100, 300, 1000, 3000, 10000, 30000, 100000]
  a: [37, 41, 45, 49, 53]
  b: {from: 30, to: 59}
  repeats: 1
  seed: 1998
algorithms: [I22, mip, subsets, levels]
time_limit: 15
give_up: true
figures:
  - {file: beyond_thesis, x: n, y: seconds, x_scale: log, y_scale: log}
tables:
  - {file: beyond_thesis, x: n, y: seconds}
