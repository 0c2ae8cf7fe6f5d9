name: two models
cycle_time: 12
model_data:
  A:
    probability: 0.66666666667
    precedence_relations: [["1", "2"]]
    task_times: {1: {"1": 4, "10": 3, "2": 7}}
  B:
    probability: 0.33333333333
    precedence_relations: [["1", "2"], ["2", "10"]]
    task_times: {1: {"1": 5, "10": 1, "2": 6}}
