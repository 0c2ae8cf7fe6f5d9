rule warm_up:
    """Compile the solvers once. On a cluster this is a job too, so that it compiles for the nodes' CPU."""
    output:
        touch(JOBS / "warm_up.done"),
    log:
        JOBS / "warm_up.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        command=lambda _: campaign.command("warm_up"),
        agenda=campaign.agenda_file,
    message:
        "Compile the solvers, unless that is done"
    shell:
        "{params.command:q} {params.agenda:q} >{log:q} 2>&1"


rule solve:
    """Solve and verify a pack of runs. Each run has a folder of its own under runs/."""
    input:
        JOBS / "convert.done",
        JOBS / "warm_up.done",
    output:
        touch(JOBS / "pack-{pack}.done"),
    log:
        JOBS / "pack-{pack}.last.log",
    conda:
        ENVIRONMENT
    threads: lambda wildcards: campaign.threads(wildcards)
    resources:
        mem_mb=lambda wildcards: campaign.memory_mb(wildcards),
        runtime=lambda wildcards: campaign.minutes(wildcards),
    params:
        command=lambda _: campaign.command("solve"),
        pack=campaign.pack_file,
        title=campaign.title,
        # Snakemake deletes a job's log when the job is requeued, so that is only a link to this one.
        history=lambda wildcards: campaign.pack_log(wildcards),
    message:
        "{params.title}"
    shell:
        "ln -sf $(basename {params.history:q}) {log:q} || true; "
        "exec {params.command:q} {params.pack:q} $PPID >>{params.history:q} 2>&1"


# With `job_per_run`, a pack is one run, and its wildcards say which.
use rule solve as solve_one with:
    output:
        touch(JOBS / "pack-{instance}.k{k}.{formulation}.s{seed}.done"),
    log:
        JOBS / "pack-{instance}.k{k}.{formulation}.s{seed}.last.log",
