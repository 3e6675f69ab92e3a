# Figure 6.9: the search against the MIP of Section 5.2.3, with HiGHS in the place of CPLEX.
# Takes about 90 seconds on 2 cores.
extends: common/chapter6.yaml
algorithms: [I22, mip]
figures:
  - {file: fig6_9, x: n, y: search_seconds, ratio_to: mip, title: "Is the search faster than a general MIP solver?"}
