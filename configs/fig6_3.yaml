# Figure 6.3: the nodes searched with the simple (B), improved (I) and LP (L) bounds.
# Takes about 20 seconds on 2 cores, once compiled.
extends: common/chapter6.yaml
instances:
  repeats: 2
algorithms: [B12, B22, B32, I12, I22, I32, L12, L22, L32]
figures:
  - {file: fig6_3, x: n, y: node_percent, title: "Do bounds I and L search fewer nodes than B?"}
  - {file: bounds_by_depth, kind: depth, algorithms: [B22, I22, L22], title: "Where in the tree do the bounds act?"}
claims:
  - statement: "Claim 2: bounds I and L search fewer nodes than B."
    margin: 5%
    checks:
      - {measure: nodes, of: I12, expect: less, against: B12}
      - {measure: nodes, of: I22, expect: less, against: B22}
      - {measure: nodes, of: I32, expect: less, against: B32}
      - {measure: nodes, of: L12, expect: less, against: B12}
      - {measure: nodes, of: L22, expect: less, against: B22}
      - {measure: nodes, of: L32, expect: less, against: B32}
  - statement: "Claim 4: bound L is most effective near the root."
    margin: 5%
    checks:
      - {measure: nodes, of: L12, expect: less_near_root, against: B12}
      - {measure: nodes, of: L22, expect: less_near_root, against: B22}
      - {measure: nodes, of: L32, expect: less_near_root, against: B32}
