# All 51 variants of the thesis and the MIP, on the whole grid of Chapter 6.
# Takes about 30 minutes on 2 cores, most of it in the 17 variants with the LP bound.
extends: common/chapter6.yaml
instances:
  a: {from: 31, to: 59, step: 1}
algorithms: [thesis, mip]
figures:
  - {file: seconds, x: n, y: seconds}
  - {file: node_percent, x: n, y: node_percent}
  - {file: profile, kind: profile, algorithms: [B, I, B22, I22, L22, mip]}
  - {file: cactus, kind: cactus, algorithms: [B, I, B22, I22, L22, mip]}
tables:
  - {file: seconds, x: n, y: seconds}
  - {file: nodes, x: n, y: nodes}
