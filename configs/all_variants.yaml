# All 51 variants of the thesis and the MIP, on the whole grid of Chapter 6.
# Takes about 4 minutes on 2 cores.
extends: common/chapter6.yaml
algorithms: [thesis, mip]
figures:
  - {file: seconds, x: n, y: search_seconds}
  - {file: node_percent, x: n, y: node_percent}
  - {file: profile, kind: profile, algorithms: [B, I, B22, I22, L22, mip]}
  - {file: cactus, kind: cactus, algorithms: [B, I, B22, I22, L22, mip]}
tables:
  - {file: seconds, x: n, y: search_seconds}
  - {file: nodes, x: n, y: nodes}
