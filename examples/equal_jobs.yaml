# Figure 6.3 with one more line: A^I_22 with the rule in equal_jobs.py, which orders equal jobs.
# docs/guides/bound-or-rule.md explains it. Takes about a minute on 2 cores.
extends: ../configs/fig6_3.yaml
algorithms: [B12, B22, B32, I12, I22, I32, L12, L22, L32,
             {name: I22 + equal jobs, method: I22, parameters: {rule: "equal_jobs.py:rule"}}]
figures:
  - {file: nodes, x: n, y: node_percent, title: "Does ordering equal jobs save nodes?"}
  - {file: time, x: n, y: search_seconds, title: "Does ordering equal jobs save time?"}
claims:
  - statement: Ordering equal jobs saves nodes.
    checks: {measure: nodes, of: I22 + equal jobs, expect: less, against: I22}
