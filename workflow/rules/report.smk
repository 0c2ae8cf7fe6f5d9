rule report:
    """Write the report, its tables and its figures."""
    input:
        campaign.finished_jobs,
        runs=rules.tabulate.output.runs,
        progress=rules.tabulate.output.progress,
        provenance=rules.tabulate.output.provenance,
    output:
        page=report(RESULTS / "report.html", category="Report"),
        figures=report(directory(RESULTS / "report" / "figures"), patterns=["{name}.svg"], category="Figures"),
        tables=report(directory(RESULTS / "report" / "tables"), patterns=["{name}.csv"], category="Tables"),
    log:
        RESULTS / "jobs" / "report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        command=lambda _: campaign.command("report"),
        results=lambda _, output: Path(output.page).parent,
        code=campaign.code_of("report"),
    shell:
        "{params.command:q} {params.results:q} >{log:q} 2>&1 && mkdir -p {output.figures:q} {output.tables:q}"
