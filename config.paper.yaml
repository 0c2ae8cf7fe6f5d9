# The paper's full design: snakemake --cores 8 --configfile config.paper.yaml
# The 12 routed-* lines at three values of k have the sizes and structure of its 36 cases, not their numbers.
instances: [data/bench/routed-*.yaml]
k: [1, 2, 3]
formulations: [published, ordered, free, sequential, makespan]
time_limit: 60 # seconds per solve
seeds: [0]
results: results/paper
