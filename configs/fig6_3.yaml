# Figure 6.3: the nodes searched with the simple (B), improved (I) and LP (L) bounds.
# Takes about 20 seconds on 2 cores, once compiled.
extends: common/chapter6.yaml
instances:
  repeats: 2
algorithms: [B12, B22, B32, I12, I22, I32, L12, L22, L32]
figures:
  - {file: fig6_3, x: n, y: node_percent, title: "Do bounds I and L search fewer nodes than B?"}
  - {file: bounds_by_depth, kind: depth, algorithms: [B22, I22, L22], title: "How many nodes does each bound leave at each depth?"}
