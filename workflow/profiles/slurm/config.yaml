# snakemake --profile workflow/profiles/slurm
# Name a partition or an account with --default-resources slurm_partition=NAME slurm_account=NAME.
executor: slurm
jobs: 100
local-cores: 2
scheduler: greedy
keep-going: true
rerun-incomplete: true
latency-wait: 60
# A failed query is repeated until SLURM answers, so not too often.
max-status-checks-per-second: 1
# The campaign holds a lock of its own, which does not outlive it.
nolock: true
