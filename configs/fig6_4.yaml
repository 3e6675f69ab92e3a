# Figure 6.4: the time taken with the simple (B), improved (I) and LP (L) bounds.
# Takes seconds after fig6_3, whose runs it shares.
extends: fig6_3.yaml
figures:
  - {file: fig6_4, x: n, y: seconds, by: algorithm}
claims:
  - statement: "Claim 3: bound I also takes less time than B, and is the fastest of the three."
    margin: 5%
    checks:
      - {measure: seconds, of: I12, expect: less, against: B12}
      - {measure: seconds, of: I22, expect: less, against: B22}
      - {measure: seconds, of: I32, expect: less, against: B32}
      - {measure: seconds, of: I12, expect: less, against: L12}
      - {measure: seconds, of: I22, expect: less, against: L22}
      - {measure: seconds, of: I32, expect: less, against: L32}
