# Figure 6.6: the time taken with the zero-gap rules D_i0, for blocks of up to 4 jobs.
# Takes seconds after fig6_5, whose runs it shares.
extends: fig6_5.yaml
figures:
  - {file: fig6_6, x: n, y: seconds, title: "Do longer blocks save time?"}
claims:
  - statement: "Claim 5, in time: rules D10 and D20 help; longer blocks add nothing."
    margin: 5%
    checks:
      - {measure: seconds, of: I10, expect: less, against: I}
      - {measure: seconds, of: I20, expect: less, against: I10}
      - {measure: seconds, of: I30, expect: no_less, against: I20}
      - {measure: seconds, of: I40, expect: no_less, against: I20}
