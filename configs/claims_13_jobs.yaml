# Claim 8 of Chapter 7, and the first part of claim 5: the search with and without rules, against a
# general MIP solver. Takes about 100 seconds on 2 cores. It has the largest size of the thesis,
# at which the search fares worst.
extends: common/claims.yaml
instances:
  n: 13
algorithms: [B, I, I10, I22, mip]
figures:
  - {file: seconds, x: a, y: search_seconds, ratio_to: none}
claims:
  - statement: "Claim 5, in nodes: rule D10 helps."
    margin: 5%
    checks:
      - {measure: nodes, of: I10, expect: less, against: I}
  - statement: "Claim 5, in time: rule D10 helps."
    margin: 5%
    checks:
      - {measure: search_seconds, of: I10, expect: less, against: I}
  - statement: "Claim 8, at 13 jobs: the search is faster than a general MIP solver."
    margin: 5%
    checks:
      - {measure: search_seconds, of: I22, expect: less, against: mip}
  - statement: "Not in the thesis: without rules, B is slower than HiGHS at 13 jobs."
    margin: 5%
    checks:
      - {measure: search_seconds, of: B, expect: more, against: mip}
  - statement: "Not in the thesis: without rules, I is slower than HiGHS at 13 jobs."
    margin: 5%
    checks:
      - {measure: search_seconds, of: I, expect: more, against: mip}
