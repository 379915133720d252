# One job for each graph and method, and separate jobs that score them.


rule run_method:
    """Run a method in a child process. The limits are resources, so that they rerun nothing."""
    input:
        jobs.run_inputs,
        graph="results/{study}/graphs/{graph}.npz",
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
        watched=lambda w: json.dumps(jobs.run_files(w)),
    shell:
        "python -m dirspec.study run_method --graph {input.graph:q} {params.request:q} "
        "--time-limit {resources.time_limit} --memory-limit {resources.memory_limit} "
        "--watched {params.watched:q} --code {params.code} --attempt {resources.attempt} "
        "--output {output:q} &>{log:q}"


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


rule bound_graph:
    """Search for the least acyclic bisection, to tell how far each method is from it."""
    input:
        graph="results/{study}/graphs/{graph}.npz",
    output:
        "results/{study}/bounds/{graph}.json",
    log:
        "results/{study}/logs/bounds/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=job_megabytes,
        runtime=run_minutes,
    params:
        imbalances=jobs.imbalances,
        code=code("bound_graph"),
    shell:
        "python -m dirspec.study bound_graph --graph {input.graph:q} "
        "--imbalances {params.imbalances:q} --output {output:q} &>{log:q}"


rule measure_graph:
    """Apply one of the config's metrics to all runs on a graph."""
    input:
        jobs.metric_inputs,
        graph="results/{study}/graphs/{graph}.npz",
        records=jobs.measured_records,
    output:
        "results/{study}/metrics/{graph}/{metric}.json",
    log:
        "results/{study}/logs/metrics/{graph}/{metric}.log",
    conda:
        CONDA
    resources:
        mem_mb=job_megabytes,
        runtime=run_minutes,
        time_limit=lambda w: jobs.setting(w, "time_limit"),
        memory_limit=lambda w: jobs.setting(w, "memory_limit"),
    params:
        metric=jobs.metric,
        watched=lambda w: json.dumps(jobs.metric_files(w)),
        code=code("measure_graph"),
        modules=modules_of("results/{study}/metrics/{graph}/{metric}.json"),
    shell:
        "python -m dirspec.study measure_graph --graph {input.graph:q} --records {input.records:q} "
        "--metric {params.metric:q} --watched {params.watched:q} "
        "--time-limit {resources.time_limit} --memory-limit {resources.memory_limit} "
        "--output {output:q} &>{log:q}"


rule reread_graph:
    """Run section 3 under the other readings of the paper, to explain contradictions."""
    input:
        graph_inputs,
        "results/{study}/graphs/{graph}.npz",  # so that it follows an edit to the reader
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
