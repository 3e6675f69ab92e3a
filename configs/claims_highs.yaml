# The rest of claim 3 of Chapter 7: is bound I faster than L, if a general solver takes the LPs as
# in the thesis? And claim 8 below 13 jobs. HiGHS is slow, so this has every fourth a and up to
# 12 jobs. Takes about 40 seconds on 2 cores.
extends: common/claims.yaml
instances:
  n: {from: 9, to: 12}
  a: [31, 35, 39, 43, 47, 51, 55, 59]
algorithms:
  - I12
  - I22
  - I32
  - {name: L12 (HiGHS), method: L12, parameters: {lp: highs}}
  - {name: L22 (HiGHS), method: L22, parameters: {lp: highs}}
  - {name: L32 (HiGHS), method: L32, parameters: {lp: highs}}
  - mip
figures:
  - {file: seconds, x: n, y: search_seconds}
claims:
  - statement: "Claim 3: bound I takes less time than bound L with a general LP solver."
    margin: 5%
    checks:
      - {measure: search_seconds, of: I12, expect: less, against: L12 (HiGHS)}
      - {measure: search_seconds, of: I22, expect: less, against: L22 (HiGHS)}
      - {measure: search_seconds, of: I32, expect: less, against: L32 (HiGHS)}
  - statement: "Claim 8, at 9 to 12 jobs: the search is faster than a general MIP solver."
    margin: 5%
    checks:
      - {measure: search_seconds, of: I22, expect: less, against: mip}
