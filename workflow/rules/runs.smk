# One job for each graph and method, and separate jobs that score them.

KERNELS = "results/{study}/kernels.json"
RECORD = "results/{study}/runs/{graph}/{run}.json"
SCORES = "results/{study}/scores/{graph}.json"
BOUNDS = "results/{study}/bounds/{graph}.json"
METRIC = "results/{study}/metrics/{graph}/{metric}.json"
READINGS = "results/{study}/readings/{graph}.json"


rule compile_kernels:
    """Fill Numba's cache first. As an input of the runs, it would rerun all after any edit."""
    input:
        inputs(outputs, KERNELS),
    output:
        KERNELS,
    log:
        "results/{study}/logs/kernels.log",
    priority: 100
    conda:
        CONDA
    threads: workflow.cores
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        request=request(outputs, KERNELS),
        code=code(outputs, KERNELS),
    shell:
        "python -m dirspec.study compile_kernels --output {output:q} "
        "--request - <<<{params.request:q} &>{log:q}"


rule run_method:
    """Run a method in a child process. The limits are resources, so that they rerun nothing."""
    input:
        inputs(runs, RECORD),
        graph=INSTANCES,
    output:
        RECORD,
    log:
        "results/{study}/logs/runs/{graph}/{run}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=method_minutes,
        attempt=attempt_number,
        time_limit=setting("time_limit"),
        memory_limit=setting("memory_limit"),
    params:
        request=request(runs, RECORD),
        code=code(runs, RECORD),
    shell:
        "python -m dirspec.study run_method --graph {input.graph:q} "
        "--time-limit {resources.time_limit} --memory-limit {resources.memory_limit} "
        "--attempt {resources.attempt} --granted {resources.mem_mb} --output {output:q} "
        "--request - <<<{params.request:q} &>{log:q}"


rule score_graph:
    """Verify and score all runs on a graph."""
    input:
        inputs(outputs, SCORES),
        graph=INSTANCES,
    output:
        SCORES,
    log:
        "results/{study}/logs/scores/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        request=request(outputs, SCORES),
        code=code(outputs, SCORES),
    shell:
        "python -m dirspec.study score_graph --graph {input.graph:q} --output {output:q} "
        "--request - <<<{params.request:q} &>{log:q}"


rule bound_graph:
    """Search for the least acyclic bisection, to tell how far each method is from it."""
    input:
        inputs(outputs, BOUNDS),
        graph=INSTANCES,
    output:
        BOUNDS,
    log:
        "results/{study}/logs/bounds/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=method_minutes,
    params:
        request=request(outputs, BOUNDS),
        code=code(outputs, BOUNDS),
    shell:
        "python -m dirspec.study bound_graph --graph {input.graph:q} --output {output:q} "
        "--request - <<<{params.request:q} &>{log:q}"


rule measure_graph:
    """Apply one of the config's metrics to all runs on a graph."""
    input:
        inputs(outputs, METRIC),
        graph=INSTANCES,
    output:
        METRIC,
    log:
        "results/{study}/logs/metrics/{graph}/{metric}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=method_minutes,
        attempt=attempt_number,
        time_limit=setting("time_limit"),
        memory_limit=setting("memory_limit"),
    params:
        request=request(outputs, METRIC),
        code=code(outputs, METRIC),
    shell:
        "python -m dirspec.study measure_graph --graph {input.graph:q} "
        "--time-limit {resources.time_limit} --memory-limit {resources.memory_limit} "
        "--attempt {resources.attempt} --granted {resources.mem_mb} --output {output:q} "
        "--request - <<<{params.request:q} &>{log:q}"


rule reread_graph:
    """Run section 3 under the other readings of the paper, to explain contradictions."""
    input:
        inputs(outputs, READINGS),
        INSTANCES,
    output:
        READINGS,
    log:
        "results/{study}/logs/readings/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        request=request(outputs, READINGS),
        code=code(outputs, READINGS),
    shell:
        "python -m dirspec.study reread_graph --output {output:q} "
        "--request - <<<{params.request:q} &>{log:q}"


rule forget_failed:
    """Delete the records of failed runs, so that their studies try them again."""
    log:
        "results/logs/forget_failed.log",
    localrule: True
    conda:
        CONDA
    shell:
        "python -m dirspec.study forget_failed &>{log:q}"
