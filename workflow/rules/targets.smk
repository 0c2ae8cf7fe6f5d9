rule solution:
    """Solve one run, and no other. Its name is like table3.k2.ordered.s0."""
    input:
        campaign.finished_jobs,
    output:
        RESULTS / "solutions" / "{run}.json",
    log:
        RESULTS / "jobs" / "targets" / "{run}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        command=lambda _: campaign.command("deliver"),
        run=campaign.short_run,
        # With `input`, Snakemake asks again once the instance is converted.
        origin=lambda wildcards, input: campaign.stored_solution(wildcards),
    shell:
        "{params.command:q} {params.origin:q} {output:q} 2>&1 | tee {log:q} >&2"


# A run's own files must outlive any job, and Snakemake deletes no output that is to be updated.
use rule solution as stored_solution with:
    output:
        update(RESULTS / "runs" / "{run}" / "solution.json"),


rule export:
    """Bring one table or figure of the report up to date."""
    input:
        campaign.finished_jobs,
        rules.report.output.page,
        folder=EXPORTS / "{kind}",
    output:
        RESULTS / "report" / "{kind,tables|figures}" / "{name}",
    log:
        RESULTS / "jobs" / "targets" / "{kind}-{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        command=lambda _: campaign.command("deliver"),
    shell:
        "{params.command:q} {input.folder:q}/{wildcards.name:q} {output:q} 2>&1 | tee {log:q} >&2"
