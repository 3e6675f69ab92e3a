# Figure 6.7: the nodes searched with the rules D_ij, for gaps of up to 3 jobs.
# Takes about 3 minutes on 2 cores.
extends: common/chapter6.yaml
instances:
  repeats: 4
algorithms: [I, I10, I11, I12, I13, I20, I21, I22, I23, I30, I31, I32, I33]
figures:
  - {file: fig6_7, x: n, y: node_percent, title: "Do longer gaps save nodes?"}
  - {file: rules_by_depth, kind: depth, algorithms: [I, I10, I22], title: "Where in the tree do the rules act?"}
claims:
  - statement: "Claim 6, in nodes: gaps of 1 and 2 help; a longer gap adds nothing."
    margin: 5%
    checks:
      - {measure: nodes, of: I21, expect: less, against: I20}
      - {measure: nodes, of: I22, expect: less, against: I21}
      - {measure: nodes, of: I23, expect: no_less, against: I22}
  - statement: "Claim 7: the rules with i ≤ 2 and j ≤ 2 are most effective near the root."
    margin: 5%
    checks:
      - {measure: nodes, of: I22, expect: less_near_root, against: I}
