# From the config to the instances of the three experiments.


rule download_matrix:
    """Fetch and check a SuiteSparse matrix, once for all studies and whatever the mirror."""
    output:
        "results/downloads/{group}/{name}.tar.gz",
    log:
        "results/logs/download/{group}/{name}.log",
    localrule: True
    conda:
        CONDA
    resources:
        mirror=jobs.mirror,
    params:
        setbacks=failures_of("results/downloads/{group}/{name}.tar.gz"),
    shell:
        "python -m dirspec.study download_matrix --matrix {wildcards.group:q}/{wildcards.name:q} "
        "--mirror={resources.mirror:q} --keep-going --output {output:q} &>{log:q}"


rule download_file:
    """Fetch a file by its address, and check it."""
    output:
        "results/downloads/sha256/{sha256}",
    log:
        "results/logs/download/{sha256}.log",
    localrule: True
    conda:
        CONDA
    params:
        url=lambda w: jobs.download(w)["url"],
        setbacks=failures_of("results/downloads/sha256/{sha256}"),
        sha256=lambda w: jobs.download(w)["sha256"].lower(),
    shell:
        "python -m dirspec.study download_file --url={params.url:q} --sha256 {params.sha256} "
        "--keep-going --output {output:q} &>{log:q}"


rule compile_kernels:
    """Fill Numba's cache, so that the jobs do not each compile.

    It goes first by priority. As an input it would rerun every job after any edit, and as an
    ancient() input it would hide from Snakemake the jobs that are out of date.
    """
    output:
        "results/{study}/kernels.json",
    log:
        "results/{study}/logs/kernels.log",
    priority: 100
    conda:
        CONDA
    threads: workflow.cores
    resources:
        mem_mb=fixed_megabytes(2000),
        runtime=fixed_minutes(15),
    params:
        methods=jobs.methods,
        code=jobs.kernels_code,
    shell:
        "python -m dirspec.study compile_kernels --methods {params.methods:q} "
        "--output {output:q} &>{log:q}"


rule build_graph:
    """Read or generate a graph, and make its instances."""
    input:
        graph_inputs,
    output:
        "results/{study}/graphs/{graph}.npz",
    log:
        "results/{study}/logs/graphs/{graph}.log",
    retries: RETRIED
    conda:
        CONDA
    resources:
        mem_mb=job_megabytes,
        runtime=job_minutes,
        attempt=attempt_number,
    params:
        entry=lambda w: source_entry(jobs.source(w)),
        code=code("build_graph"),
        readers=modules_of("results/{study}/graphs/{graph}.npz"),
        watched=lambda w: json.dumps(jobs.graph_files(jobs.source(w))),
        failures=failures_of("results/{study}/graphs/{graph}.npz"),
    shell:
        "python -m dirspec.study build_graph --entry {params.entry:q} --watched {params.watched:q} "
        "--attempt {resources.attempt} --output {output:q} &>{log:q}"
