# Figure 6.4: the time taken with the simple (B), improved (I) and LP (L) bounds.
# The thesis gave its LPs to a general solver, as the three with HiGHS do here; plain L has the
# compiled LP. Takes about 6 minutes on 2 cores, nearly all in HiGHS. It shares the runs of fig6_3.
extends: fig6_3.yaml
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
  - {file: fig6_4, x: n, y: seconds, title: "Which bound is fastest?"}
claims:
  - statement: "Claim 3: bound I also takes less time than B, and is the fastest of the three."
    margin: 5%
    checks:
      - {measure: seconds, of: I12, expect: less, against: B12}
      - {measure: seconds, of: I22, expect: less, against: B22}
      - {measure: seconds, of: I32, expect: less, against: B32}
      - {measure: seconds, of: I12, expect: less, against: L12 (HiGHS)}
      - {measure: seconds, of: I22, expect: less, against: L22 (HiGHS)}
      - {measure: seconds, of: I32, expect: less, against: L32 (HiGHS)}
  - statement: "Not in the thesis: with its LP compiled, bound L takes less time than bound I."
    margin: 5%
    checks:
      - {measure: seconds, of: L12, expect: less, against: I12}
      - {measure: seconds, of: L22, expect: less, against: I22}
      - {measure: seconds, of: L32, expect: less, against: I32}
      - {measure: seconds, of: {algorithm: L22, n: 13}, expect: less, against: {algorithm: I22, n: 13}}
