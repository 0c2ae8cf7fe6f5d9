# The raw files are no inputs: the agenda holds a hash of each, so that a changed file counts and a touched one does not.
rule convert:
    """Write each new or changed instance as Parquet."""
    output:
        touch(JOBS / "convert.done"),
    log:
        JOBS / "convert.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        command=lambda _: campaign.command("convert"),
        agenda=campaign.agenda_file,
    message:
        "Convert the new and changed instances to Parquet"
    shell:
        "{params.command:q} {params.agenda:q} >{log:q} 2>&1"
