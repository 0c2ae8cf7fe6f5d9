# A target names the jobs itself: Snakemake does not make the missing inputs of a file that exists.
rule collect:
    """Stop at the tables."""
    input:
        campaign.finished_jobs,
        RESULTS / "runs.parquet",


rule tabulate:
    """Gather the runs into a table with a row per run, and one with a row per step of progress."""
    input:
        campaign.finished_jobs,
    output:
        runs=report(RESULTS / "runs.parquet", category="Data"),
        progress=report(RESULTS / "progress.parquet", category="Data"),
        provenance=report(RESULTS / "provenance.json", category="Data"),
    log:
        RESULTS / "jobs" / "collect.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        command=lambda _: campaign.command("collect"),
        agenda=campaign.agenda_file,
        code=campaign.code_of("campaign"),
    shell:
        "exec {params.command:q} {params.agenda:q} >{log:q} 2>&1"
