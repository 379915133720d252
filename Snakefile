# The paper's experiments. Each study in config.yaml is a target; the default is `demo`.


configfile: f"{workflow.current_basedir}/config.yaml"


include: "workflow/Snakefile"
include: "benchmarks/speed.smk"


# An included file cannot set the default target.
rule default_target:
    default_target: True
    input:
        default_outputs,
    localrule: True
