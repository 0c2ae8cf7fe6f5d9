# Raw file -> Parquet -> solve and verify -> tables -> report. See docs/campaigns.md.

from snakemake.utils import min_version

from steadyline.campaign.workflow import Campaign
from steadyline.report import summary

min_version("9.27")

# Reads and validates config.yaml. A --configfile takes its place and inherits nothing from it, which is why there is
# no `configfile:` directive: that would merge the two.
campaign = Campaign(workflow, summary)
RESULTS = campaign.results
JOBS = RESULTS / "jobs" / "plan-{agenda}"
EXPORTS = RESULTS / "jobs" / "exports"
ENVIRONMENT = Path(workflow.basedir) / "envs" / "steadyline.yaml"


report: "workflow/report/workflow.rst"


wildcard_constraints:
    agenda="[0-9a-f]+",
    pack="[0-9]+",
    instance="[A-Za-z0-9_-]+",
    k="[0-9]+|own",
    formulation="[A-Za-z0-9_-]+",
    seed="[0-9]+",


rule all:
    input:
        campaign.finished_jobs,
        RESULTS / "report.html",


include: "workflow/rules/convert.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/collect.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/targets.smk"


onstart:
    campaign.start()


onsuccess:
    campaign.succeed()


onerror:
    campaign.fail()
