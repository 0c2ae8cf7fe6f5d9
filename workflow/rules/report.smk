rule report:
    """Write the report, its tables and its figures."""
    input:
        campaign.finished_jobs,
        runs=rules.tabulate.output.runs,
        progress=rules.tabulate.output.progress,
        provenance=rules.tabulate.output.provenance,
    output:
        page=report(RESULTS / "report.html", category="Report"),
        figures=report(directory(EXPORTS / "figures"), patterns=["{name}.svg"], category="Figures"),
        tables=report(directory(EXPORTS / "tables"), patterns=["{name}.csv"], category="Tables"),
        assets=directory(RESULTS / "report" / "assets"),
    log:
        RESULTS / "jobs" / "report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        command=lambda _: campaign.command("report"),
        results=lambda _, output: Path(output.page).parent,
        exports=lambda _, output: Path(output.tables).parent,
        code=campaign.code_of("report"),
    shell:
        "{params.command:q} {params.results:q} {params.exports:q} >{log:q} 2>&1"
