# Figure 6.5: the nodes searched with the zero-gap rules D_i0, for blocks of up to 4 jobs.
# Takes about a minute on 2 cores.
extends: common/chapter6.yaml
instances:
  repeats: 2
algorithms: [I, I10, I20, I30, I40]
figures:
  - {file: fig6_5, x: n, y: node_percent, title: "Do longer blocks save nodes?"}
