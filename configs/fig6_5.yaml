# Figure 6.5: the nodes searched with the zero-gap rules D_i0, for blocks of up to 4 jobs.
# Takes about 2 minutes on 2 cores.
extends: common/chapter6.yaml
instances:
  repeats: 4
algorithms: [I, I10, I20, I30, I40]
figures:
  - {file: fig6_5, x: n, y: node_percent, title: "Do longer blocks save nodes?"}
claims:
  - statement: "Claim 5, in nodes: rules D10 and D20 help; longer blocks add nothing."
    margin: 5%
    checks:
      - {measure: nodes, of: I10, expect: less, against: I}
      - {measure: nodes, of: I20, expect: less, against: I10}
      - {measure: nodes, of: I30, expect: no_less, against: I20}
      - {measure: nodes, of: I40, expect: no_less, against: I20}
