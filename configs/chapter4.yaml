# Chapter 4: two machines that never stand idle, with any times. The exact method against the MIP.
# Takes about a minute on 2 cores.
name: chapter4
instances: {generator: uniform, n: {from: 8, to: 20, step: 4}, m: 2, repeats: 5, seed: 1998}
algorithms: [two_machine, mip]
time_limit: 20
figures:
  - {file: chapter4, x: n, y: seconds, by: algorithm}
