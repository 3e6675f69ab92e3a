# Figure 6.8: the time taken with the rules D_ij, for gaps of up to 3 jobs.
# Takes seconds after fig6_7, whose runs it shares.
extends: fig6_7.yaml
figures:
  - {file: fig6_8, x: n, y: seconds, title: "Do longer gaps save time?"}
claims:
  - statement: "Claim 6, in time: gaps of 1 and 2 help; a longer gap adds nothing."
    margin: 5%
    checks:
      - {measure: seconds, of: I21, expect: less, against: I20}
      - {measure: seconds, of: I22, expect: less, against: I21}
      - {measure: seconds, of: I23, expect: no_less, against: I22}
