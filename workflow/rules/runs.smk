# One job for each graph and method, and separate jobs that score them.


rule run_method:
    """Run a method in a child process. The limits are resources, so that they rerun nothing."""
    input:
        graph="results/{study}/graphs/{graph}.npz",
        executable=jobs.executable,
    output:
        "results/{study}/runs/{graph}/{run}.json",
    log:
        "results/{study}/logs/runs/{graph}/{run}.log",
    retries: RETRIED
    conda:
        CONDA
    resources:
        mem_mb=job_megabytes,
        runtime=run_minutes,
        attempt=attempt_number,
        time_limit=lambda w: jobs.setting(w, "time_limit"),
        memory_limit=lambda w: jobs.setting(w, "memory_limit"),
    params:
        request=jobs.request,
        code=jobs.run_code,
    shell:
        "python -m dirspec.study run_method --graph {input.graph:q} {params.request:q} "
        "--time-limit {resources.time_limit} --memory-limit {resources.memory_limit} "
        "--code {params.code} --attempt {resources.attempt} --output {output:q} &>{log:q}"


rule score_graph:
    """Verify and score all runs on a graph."""
    input:
        graph="results/{study}/graphs/{graph}.npz",
        records=lambda w: jobs.records(w.study, w.graph),
    output:
        "results/{study}/scores/{graph}.json",
    log:
        "results/{study}/logs/scores/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=job_megabytes,
        runtime=job_minutes,
    params:
        roles=jobs.roles,
        code=code("score_graph"),
    shell:
        "python -m dirspec.study score_graph --graph {input.graph:q} --records {input.records:q} "
        "--roles {params.roles:q} --output {output:q} &>{log:q}"


rule reread_graph:
    """Run section 3 under the other readings of the paper, to explain contradictions."""
    input:
        graph_files,
    output:
        "results/{study}/readings/{graph}.json",
    log:
        "results/{study}/logs/readings/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=job_megabytes,
        runtime=job_minutes,
    params:
        entry=lambda w: source_entry(jobs.source(w)),
        code=code("reread_graph"),
    shell:
        "python -m dirspec.study reread_graph --entry {params.entry:q} "
        "--output {output:q} &>{log:q}"


rule forget_failed:
    """Delete the records of failed runs, so that their studies try them again."""
    log:
        "results/logs/forget_failed.log",
    localrule: True
    conda:
        CONDA
    shell:
        "python -m dirspec.study forget_failed &>{log:q}"
