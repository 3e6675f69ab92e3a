# Figure 6.2: how the time a on machine 1 decides the time that A^B takes.
# Takes seconds after fig6_1, whose runs it shares.
extends: fig6_1.yaml
figures:
  - {file: fig6_2, x: a, y: seconds, by: n, title: "Which a is hardest? Time of algorithm B"}
claims:
  - statement: "Claim 1, in time: instances with a near the middle of the range of b are the hardest."
    margin: 5%
    checks:
      - {measure: seconds, of: {algorithm: B, a: 40-49}, expect: more, against: {algorithm: B, a: 31-39}}
      - {measure: seconds, of: {algorithm: B, a: 40-49}, expect: more, against: {algorithm: B, a: 50-59}}
