# One job for each graph and method, and separate jobs that score them.


rule run_method:
    """Run a method in a child process, and record its result or its failure."""
    input:
        graph="results/{study}/graphs/{graph}.npz",
        executable=jobs.executable,
    output:
        "results/{study}/runs/{graph}/{run}.json",
    log:
        "results/{study}/logs/runs/{graph}/{run}.log",
    retries: 0 if workflow.remote_exec else RETRIES  # a retry needs a new, larger allocation
    conda:
        CONDA
    resources:
        mem_mb=sized(megabytes),
        runtime=run_minutes,
        time_limit=lambda w: jobs.setting(w, "time_limit"),
        memory_limit=lambda w: jobs.setting(w, "memory_limit"),
        retries=lambda wildcards, attempt: max(RETRIES + 1 - attempt, 0),
    params:
        job=jobs.run,
    shell:
        "DIRSPEC_LIMITS='{resources.time_limit} {resources.memory_limit} {resources.retries}' "
        "python -m dirspec.study {log:q} {input.graph:q} -- {output:q} <<<{params.job:q}"


rule score_graph:
    """Verify and score all runs on a graph."""
    input:
        "results/{study}/graphs/{graph}.npz",
        lambda w: jobs.records(w.study, w.graph),
    output:
        "results/{study}/scores/{graph}.json",
    log:
        "results/{study}/logs/scores/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=sized(megabytes),
        runtime=sized(minutes),
    params:
        job=jobs.score,
    shell:
        "python -m dirspec.study {log:q} {input:q} -- {output:q} <<<{params.job:q}"


rule forget_failed:
    """Delete the records of failed runs, so that their studies try them again."""
    log:
        "results/logs/forget_failed.log",
    localrule: True
    conda:
        CONDA
    params:
        job=job("study.steps.forget_failed:forget_failed", {}),
    shell:
        "python -m dirspec.study {log:q} -- <<<{params.job:q}"
