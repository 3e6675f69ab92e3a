# Figure 6.4: the time taken with the simple (B), improved (I) and LP (L) bounds.
# The thesis gave its LPs to a general solver, as the three with HiGHS do here; plain L has the
# compiled LP. Takes about 2 minutes on 2 cores, nearly all in HiGHS. It shares runs with fig6_3.
extends: common/chapter6.yaml
algorithms:
  - B12
  - B22
  - B32
  - I12
  - I22
  - I32
  - L12
  - L22
  - L32
  - {name: L12 (HiGHS), method: L12, parameters: {lp: highs}}
  - {name: L22 (HiGHS), method: L22, parameters: {lp: highs}}
  - {name: L32 (HiGHS), method: L32, parameters: {lp: highs}}
figures:
  - {file: fig6_4, x: n, y: search_seconds, title: "Which bound is fastest?"}
