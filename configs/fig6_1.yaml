# Figure 6.1: how the time a on machine 1 decides the nodes that A^B searches.
# Takes about 2 minutes on 2 cores.
extends: common/chapter6.yaml
instances:
  repeats: 3
algorithms: [B]
figures:
  - {file: fig6_1, x: a, y: node_percent, by: n, title: "Which a is hardest? Nodes of algorithm B"}
