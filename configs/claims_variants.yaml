# Claims 2, 3, 5 and 6 of Chapter 7: what do the bounds and the rules save?
# Takes about 2 minutes on 2 cores. The parts of claims 3 and 5 that need slow algorithms have
# smaller samples, in claims_highs.yaml and claims_13_jobs.yaml.
extends: common/claims.yaml
instances:
  repeats: 3
algorithms: [B12, B22, B32, L12, L22, L32,
             I10, I11, I12, I13, I20, I21, I22, I23, I30, I31, I32, I33, I40, I41, I42, I43]
figures:
  - {file: nodes, x: n, y: nodes}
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
  - statement: "Claim 3: bound I also takes less time than B."
    margin: 5%
    checks:
      - {measure: search_seconds, of: I12, expect: less, against: B12}
      - {measure: search_seconds, of: I22, expect: less, against: B22}
      - {measure: search_seconds, of: I32, expect: less, against: B32}
  - statement: "Not in the thesis: with its LP compiled, bound L takes less time than bound I."
    margin: 5%
    checks:
      - {measure: search_seconds, of: L12, expect: less, against: I12}
      - {measure: search_seconds, of: L22, expect: less, against: I22}
      - {measure: search_seconds, of: L32, expect: less, against: I32}
  - statement: "Claim 5, in nodes: rule D20 helps; longer blocks add nothing."
    margin: 5%
    checks:
      - {measure: nodes, of: I20, expect: less, against: I10}
      - {measure: nodes, of: I30, expect: no_less, against: I20}
      - {measure: nodes, of: I40, expect: no_less, against: I20}
  - statement: "Claim 5, in time: rule D20 helps; longer blocks add nothing."
    margin: 5%
    checks:
      - {measure: search_seconds, of: I20, expect: less, against: I10}
      - {measure: search_seconds, of: I30, expect: no_less, against: I20}
      - {measure: search_seconds, of: I40, expect: no_less, against: I20}
  - statement: "Claim 6, in nodes, for β = 1: gaps of 1 and 2 help; a longer gap adds nothing."
    margin: 5%
    checks:
      - {measure: nodes, of: I11, expect: less, against: I10}
      - {measure: nodes, of: I12, expect: less, against: I11}
      - {measure: nodes, of: I13, expect: no_less, against: I12}
  - statement: "Claim 6, in nodes, for β = 2: gaps of 1 and 2 help; a longer gap adds nothing."
    margin: 5%
    checks:
      - {measure: nodes, of: I21, expect: less, against: I20}
      - {measure: nodes, of: I22, expect: less, against: I21}
      - {measure: nodes, of: I23, expect: no_less, against: I22}
  - statement: "Claim 6, in nodes, for β = 3: gaps of 1 and 2 help; a longer gap adds nothing."
    margin: 5%
    checks:
      - {measure: nodes, of: I31, expect: less, against: I30}
      - {measure: nodes, of: I32, expect: less, against: I31}
      - {measure: nodes, of: I33, expect: no_less, against: I32}
  - statement: "Claim 6, in nodes, for β = 4: gaps of 1 and 2 help; a longer gap adds nothing."
    margin: 5%
    checks:
      - {measure: nodes, of: I41, expect: less, against: I40}
      - {measure: nodes, of: I42, expect: less, against: I41}
      - {measure: nodes, of: I43, expect: no_less, against: I42}
  - statement: "Claim 6, in time, for β = 1: gaps of 1 and 2 help; a longer gap adds nothing."
    margin: 5%
    checks:
      - {measure: search_seconds, of: I11, expect: less, against: I10}
      - {measure: search_seconds, of: I12, expect: less, against: I11}
      - {measure: search_seconds, of: I13, expect: no_less, against: I12}
  - statement: "Claim 6, in time, for β = 2: gaps of 1 and 2 help; a longer gap adds nothing."
    margin: 5%
    checks:
      - {measure: search_seconds, of: I21, expect: less, against: I20}
      - {measure: search_seconds, of: I22, expect: less, against: I21}
      - {measure: search_seconds, of: I23, expect: no_less, against: I22}
  - statement: "Claim 6, in time, for β = 3: gaps of 1 and 2 help; a longer gap adds nothing."
    margin: 5%
    checks:
      - {measure: search_seconds, of: I31, expect: less, against: I30}
      - {measure: search_seconds, of: I32, expect: less, against: I31}
      - {measure: search_seconds, of: I33, expect: no_less, against: I32}
  - statement: "Claim 6, in time, for β = 4: gaps of 1 and 2 help; a longer gap adds nothing."
    margin: 5%
    checks:
      - {measure: search_seconds, of: I41, expect: less, against: I40}
      - {measure: search_seconds, of: I42, expect: less, against: I41}
      - {measure: search_seconds, of: I43, expect: no_less, against: I42}
