# Figure 6.1: how the time a on machine 1 decides the nodes that A^B searches.
# Takes about 3 minutes on 2 cores.
extends: common/chapter6.yaml
instances:
  repeats: 6
algorithms: [B]
figures:
  - {file: fig6_1, x: a, y: node_percent, by: n, title: "Which a is hardest? Nodes of algorithm B"}
claims:
  - statement: "Claim 1, in nodes: instances with a near the middle of the range of b are the hardest."
    margin: 5%
    checks:
      - {measure: nodes, of: {algorithm: B, a: 40-49}, expect: more, against: {algorithm: B, a: 31-39}}
      - {measure: nodes, of: {algorithm: B, a: 40-49}, expect: more, against: {algorithm: B, a: 50-59}}
