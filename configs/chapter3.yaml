# Chapter 3: with dominating machines, sorting solves 10,000 jobs, while the MIP stops early.
# It also checks the two against each other in all four cases. Takes under a minute on 2 cores.
name: chapter3
instances:
  - &idm {generator: idm, n: [5, 10, 30, 100, 1000, 10000], m: 5, repeats: 2, seed: 1998}
  - {<<: *idm, no_idle: false}
  - {<<: *idm, generator: ddm}
  - {<<: *idm, generator: ddm, no_idle: false}
algorithms: [dominance, mip]
time_limit: 5
give_up: true
figures:
  - {file: chapter3, x: n, y: seconds, by: algorithm}
