# The fewest stations for each file's own takt: snakemake --cores 8 --configfile config.stations.yaml
# For a public set, add: --config instances='SET/*.alb' known_optima=SET/best.csv
instances: [data/alb/*.alb]
known_optima: data/alb/optima.csv # columns: instance, and then optimum, or lower and upper
formulations: [ordered]
time_limit: 2 # seconds per solve
results: results/stations
