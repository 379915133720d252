# The paper's experiments. Each study in config.yaml is a target; the default is `demo`.

from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.basedir}/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/graphs.smk"
include: "workflow/rules/runs.smk"
include: "workflow/rules/results.smk"
include: "workflow/rules/speed.smk"
include: "workflow/rules/targets.smk"


rule all:
    """What a bare `snakemake` builds."""
    default_target: True
    input:
        lambda w: jobs.outputs("demo"),
    localrule: True


onsuccess:
    announce_results()
