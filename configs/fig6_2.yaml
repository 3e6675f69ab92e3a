# Figure 6.2: how the time a on machine 1 decides the time that A^B takes.
# Takes seconds after fig6_1, whose runs it shares.
extends: fig6_1.yaml
figures:
  - {file: fig6_2, x: a, y: search_seconds, by: n, title: "Which a is hardest? Time of algorithm B"}
