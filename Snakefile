# The paper's experiments. Each study in config.yaml is a target; the default is `demo`.


configfile: f"{workflow.current_basedir}/config.yaml"


include: "workflow/Snakefile"


workflow.default_target = "all"  # an included file cannot set it
