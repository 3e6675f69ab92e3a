# Claims 4 and 7 of Chapter 7: are bound L and the rules most effective near the root?
# docs/claims.md defines the two readings. Takes about 30 seconds on 2 cores.
extends: common/claims.yaml
instances:
  n: 11
  repeats: 3
algorithms:
  - B12
  - B22
  - B32
  - L12
  - L22
  - L32
  - {name: L22 at one depth, method: L22, grid: {bound_depths: 0-9}}
  - {name: L22 near the root, method: L22, parameters: {bound_depths: 0-4}}
  - {name: L22 deep, method: L22, parameters: {bound_depths: 5-9}}
  - I
  - I22
  - {name: I22 at one depth, method: I22, grid: {rule_depths: 2-9}}
  - {name: I22 near the root, method: I22, parameters: {rule_depths: 2-5}}
  - {name: I22 deep, method: I22, parameters: {rule_depths: 6-9}}
figures:
  - {file: bound_discards, kind: discards, algorithms: [L22], relative_to: B22,
     title: "At which depths does bound L discard most?"}
  - {file: bound_savings, kind: savings, algorithms: [L22 at one depth], relative_to: B22,
     title: "At which depth does bound L save most?"}
  - {file: rule_discards, kind: discards, algorithms: [I22], relative_to: I,
     title: "At which depths do the rules discard most?"}
  - {file: rule_savings, kind: savings, algorithms: [I22 at one depth], relative_to: I,
     title: "At which depth do the rules save most?"}
claims:
  - statement: "Claim 4, by children discarded: bound L is most effective near the root."
    margin: 5%
    checks:
      - {measure: nodes, of: L12, expect: less_near_root, against: B12}
      - {measure: nodes, of: L22, expect: less_near_root, against: B22}
      - {measure: nodes, of: L32, expect: less_near_root, against: B32}
  - statement: "Claim 4, by nodes saved: bound L is most effective near the root."
    margin: 5%
    checks:
      - {measure: nodes, of: L22 at one depth, expect: saves_more_near_root, against: B22}
  - statement: "Claim 7, by children discarded: the rules with i ≤ 2 and j ≤ 2 are most effective near the root."
    margin: 5%
    checks:
      - {measure: nodes, of: I22, expect: less_near_root, against: I}
  - statement: "Claim 7, by nodes saved: the rules with i ≤ 2 and j ≤ 2 are most effective near the root."
    margin: 5%
    checks:
      - {measure: nodes, of: I22 at one depth, expect: saves_more_near_root, against: I}
  # What a user would do with the two claims. A bound or rule that acts evenly would pass these too,
  # since a cut near the root removes a larger subtree.
  - statement: "Claim 4, as advice: if bound L is on in one half of the tree only, the half near the root saves more nodes."
    margin: 5%
    checks:
      - {measure: nodes, of: L22 near the root, expect: less, against: L22 deep}
  - statement: "Claim 7, as advice: if the rules are on in one half of the tree only, the half near the root saves more nodes."
    margin: 5%
    checks:
      - {measure: nodes, of: I22 near the root, expect: less, against: I22 deep}
