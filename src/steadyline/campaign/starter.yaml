# A campaign solves every instance x k x formulation x seed. Run it here with `steadyline run --cores 2`.
instances:
  - data/raw/*.yaml
  # A task table. Type your own line into this workbook, or name another file.
  - path: data/raw/template.xlsx
    stations: [3]
  # - {generate: routed, tasks: [38, 52], models: 5, stations: [3, 5], seeds: [1, 2]}

k: [1, 2] # places at each station
formulations: [published, ordered, first_come] # also fifo, dedicated, free, sequential and makespan
time_limit: 5 # seconds per solve
seeds: [0]
