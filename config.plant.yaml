# A plant that builds to order: its balance as a first-come line and as a conveyor, and the order of one day on each.
instances:
  - data/plant/mowers.yaml
  - {path: data/plant/mowers.yaml, orders: data/plant/mowers-orders.csv, question: sequence}
formulations:
  - {formulation: first_come, options: {random_order: true}}
  - {formulation: conveyor, options: {random_order: true}}
time_limit: 3
results: results/plant
