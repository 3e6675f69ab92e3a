# Figure 6.7: the nodes searched with the rules D_ij, for gaps of up to 3 jobs.
# Takes about 2 minutes on 2 cores.
extends: common/chapter6.yaml
instances:
  repeats: 2
algorithms: [I, I10, I11, I12, I13, I20, I21, I22, I23, I30, I31, I32, I33]
figures:
  - {file: fig6_7, x: n, y: node_percent, title: "Do longer gaps save nodes?"}
  - {file: rules_by_depth, kind: depth, algorithms: [I, I10, I22], title: "How many nodes do the rules leave at each depth?"}
