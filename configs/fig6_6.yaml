# Figure 6.6: the time taken with the zero-gap rules D_i0, for blocks of up to 4 jobs.
# Takes seconds after fig6_5, whose runs it shares.
extends: fig6_5.yaml
figures:
  - {file: fig6_6, x: n, y: search_seconds, title: "Do longer blocks save time?"}
