# The default campaign. docs/campaigns.md explains every key.
instances:
  - path: data/raw/table3.yaml
    known_optima:
      - {k: 2, cycle_time: 17}
      - {k: 2, cycle_time: 16, formulation: free}
  - data/raw/bicycles.yaml
  # The routed-* lines have the sizes and structure of the paper's cases, not their numbers.
  - data/bench/routed-38-5-3-1.yaml
  - data/bench/routed-38-5-5-1.yaml
  - data/bench/common-38-5-3-1.yaml

k: [1, 2, 3]
formulations: [published, ordered, free, first_come, sequential]
time_limit: 3 # seconds per solve
seeds: [0]
