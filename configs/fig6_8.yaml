# Figure 6.8: the time taken with the rules D_ij, for gaps of up to 3 jobs.
# Takes seconds after fig6_7, whose runs it shares.
extends: fig6_7.yaml
figures:
  - {file: fig6_8, x: n, y: search_seconds, title: "Do longer gaps save time?"}
