# Claim 1 of Chapter 7: which times a on machine 1 make an instance hard?
# Takes about 45 seconds on 2 cores. With 13 jobs it would take ten times as long.
extends: common/claims.yaml
instances:
  n: {from: 9, to: 12}
  repeats: 12
algorithms: [B]
figures:
  - {file: nodes, x: a, y: nodes, by: n}
claims:
  - statement: "Claim 1, in nodes: instances with a near the middle of the range of b are the hardest."
    margin: 5%
    checks:
      - {measure: nodes, of: {algorithm: B, a: 40-49}, expect: more, against: {algorithm: B, a: 31-39}}
      - {measure: nodes, of: {algorithm: B, a: 40-49}, expect: more, against: {algorithm: B, a: 50-59}}
  - statement: "Claim 1, in time: instances with a near the middle of the range of b are the hardest."
    margin: 5%
    checks:
      - {measure: search_seconds, of: {algorithm: B, a: 40-49}, expect: more, against: {algorithm: B, a: 31-39}}
      - {measure: search_seconds, of: {algorithm: B, a: 40-49}, expect: more, against: {algorithm: B, a: 50-59}}
