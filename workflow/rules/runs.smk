# One job for each graph and method, and separate jobs that score them.


rule compile_kernels:
    """Fill Numba's cache first. As an input of the runs, it would rerun all after any edit."""
    input:
        request=request("kernels"),
    output:
        "results/{study}/kernels.json",
    log:
        "results/{study}/logs/kernels.log",
    priority: 100
    conda:
        CONDA
    threads: local_cores
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        code=code("kernels"),
    shell:
        "python -P -m dirspec.study compile_kernels {input.request:q} --output {output:q} "
        "&>{log:q}"


rule run_method:
    """Run a method in a child process. The limits are resources, so that they rerun nothing."""
    input:
        graph="results/{study}/graphs/{graph}.npz",
        made=made_files("runs/{graph}/{run}"),
        request=request("runs/{graph}/{run}"),
    output:
        "results/{study}/runs/{graph}/{run}.json",
    log:
        "results/{study}/logs/runs/{graph}/{run}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=method_minutes,
        attempt=attempt_number,
        time_limit=time_limit,
        memory_limit=memory_limit,
    params:
        code=code("runs/{graph}/{run}"),
    shell:
        "python -P -m dirspec.study run_method {input.request:q} --graph {input.graph:q} "
        "--output {output:q} --time-limit {resources.time_limit} "
        "--memory-limit {resources.memory_limit} --attempt {resources.attempt} "
        "--granted {resources.mem_mb} &>{log:q}"


rule score_graph:
    """Check each run on a graph against its request, verify its result, and score it."""
    input:
        graph="results/{study}/graphs/{graph}.npz",
        records=after("scores/{graph}", "run_method"),
        requests=requests_of_runs("scores/{graph}"),
        request=request("scores/{graph}"),
    output:
        "results/{study}/scores/{graph}.json",
    log:
        "results/{study}/logs/scores/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        code=code("scores/{graph}"),
    shell:
        "python -P -m dirspec.study score_graph {input.request:q} --graph {input.graph:q} "
        "--records {input.records:q} --requests {input.requests:q} --output {output:q} &>{log:q}"


rule bound_graph:
    """Search for the least acyclic bisection, to tell how far each method is from it."""
    input:
        graph="results/{study}/graphs/{graph}.npz",
        request=request("bounds/{graph}"),
    output:
        "results/{study}/bounds/{graph}.json",
    log:
        "results/{study}/logs/bounds/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=method_minutes,
    params:
        code=code("bounds/{graph}"),
    shell:
        "python -P -m dirspec.study bound_graph {input.request:q} --graph {input.graph:q} "
        "--output {output:q} &>{log:q}"


rule measure_graph:
    """Apply one of the config's metrics to all runs on a graph."""
    input:
        graph="results/{study}/graphs/{graph}.npz",
        records=after("metrics/{graph}/{metric}", "run_method"),
        made=made_files("metrics/{graph}/{metric}"),
        request=request("metrics/{graph}/{metric}"),
    output:
        "results/{study}/metrics/{graph}/{metric}.json",
    log:
        "results/{study}/logs/metrics/{graph}/{metric}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=method_minutes,
        attempt=attempt_number,
        time_limit=time_limit,
        memory_limit=memory_limit,
    params:
        code=code("metrics/{graph}/{metric}"),
    shell:
        "python -P -m dirspec.study measure_graph {input.request:q} --graph {input.graph:q} "
        "--records {input.records:q} --output {output:q} --time-limit {resources.time_limit} "
        "--memory-limit {resources.memory_limit} --attempt {resources.attempt} "
        "--granted {resources.mem_mb} &>{log:q}"


rule reread_graph:
    """Run section 3 under the other readings of the paper, to explain contradictions."""
    input:
        graph="results/{study}/graphs/{graph}.npz",
        download=download,
        request=request("readings/{graph}"),
    output:
        "results/{study}/readings/{graph}.json",
    log:
        "results/{study}/logs/readings/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        code=code("readings/{graph}"),
    shell:
        "python -P -m dirspec.study reread_graph {input.request:q} --download {input.download:q} "
        "--output {output:q} &>{log:q}"


rule forget_failed:
    """Delete the records of failed runs, so that their studies try them again."""
    log:
        "results/logs/forget_failed.log",
    localrule: True
    conda:
        CONDA
    params:
        results=lambda wildcards: results_folder(),
    shell:
        "python -P -m dirspec.study forget_failed --results {params.results:q} &>{log:q}"
