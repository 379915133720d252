# From the config to the instances of the three experiments.


rule download_matrix:
    """Fetch and check a SuiteSparse matrix, once for all studies."""
    output:
        "results/downloads/{group}/{name}.tar.gz",
    log:
        "results/logs/download/{group}/{name}.log",
    localrule: True
    conda:
        CONDA
    resources:
        mirror=jobs.config["suitesparse"]["url"],
    params:
        job=lambda w: download_job(f"{w.group}/{w.name}"),
    shell:
        "DIRSPEC_MIRROR={resources.mirror:q} python -m dirspec.study {log:q} -- {output:q} <<<{params.job:q}"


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
        mem_mb=2000,
        runtime=15,
    params:
        job=jobs.kernels,
    shell:
        "python -m dirspec.study {log:q} -- {output:q} <<<{params.job:q}"


rule build_graph:
    """Read or generate a graph, and make its instances."""
    input:
        lambda w: source_files(jobs.source(w)),
    output:
        "results/{study}/graphs/{graph}.npz",
    log:
        "results/{study}/logs/graphs/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=sized(megabytes),
        runtime=sized(minutes),
    params:
        job=jobs.graph,
    shell:
        "python -m dirspec.study {log:q} {input:q} -- {output:q} <<<{params.job:q}"
