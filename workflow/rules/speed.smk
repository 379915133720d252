# The benchmark. A measurement takes all cores, so that nothing runs beside it.


rule build_speed_graph:
    """Read or generate a graph to time the methods on."""
    input:
        lambda w: jobs.graph_inputs(cases[w.case].source, f"results/speed/graphs/{w.case}.npz"),
    output:
        "results/speed/graphs/{case}.npz",
    log:
        "results/speed/logs/graphs/{case}.log",
    conda:
        CONDA
    resources:
        mem_mb=fixed_megabytes(4000),
        runtime=fixed_minutes(30),
    params:
        entry=lambda w: source_entry(cases[w.case].source),
        code=code("build_graph"),
        readers=modules_of("results/speed/graphs/{case}.npz"),
    shell:
        "python -m dirspec.study build_graph --entry {params.entry:q} "
        "--output {output:q} &>{log:q}"


rule measure_speed:
    """Time the methods and their peers on one graph."""
    input:
        "results/speed/graphs/{case}.npz",
    output:
        "results/speed/measurements/{case}.json",
    log:
        "results/speed/logs/measurements/{case}.log",
    conda:
        CONDA
    threads: workflow.cores
    resources:
        mem_mb=fixed_megabytes(16000),
        runtime=fixed_minutes(120),
    params:
        case=lambda w: cases[w.case].description,
        code=speed_code("measure"),
    shell:
        # Otherwise OpenBLAS's idle threads spin after each fork, and slow the short timings.
        "OPENBLAS_NUM_THREADS=1 "
        "python -m dirspec.benchmarks measure_speed --graph {input:q} --case {params.case:q} "
        "--output {output:q} &>{log:q}"


rule measure_first_runs:
    """Time commands with an empty cache."""
    output:
        "results/speed/commands/first_runs.json",
    log:
        "results/speed/logs/commands/first_runs.log",
    conda:
        CONDA
    threads: workflow.cores
    resources:
        mem_mb=fixed_megabytes(2000),
        runtime=fixed_minutes(15),
    params:
        code=speed_code("commands"),
    shell:
        "python -m dirspec.benchmarks measure_first_runs --output {output:q} &>{log:q}"


rule measure_whole_command:
    """Time reading, ordering and writing a mesh."""
    output:
        "results/speed/commands/mesh-{vertices}.json",
    log:
        "results/speed/logs/commands/mesh-{vertices}.log",
    conda:
        CONDA
    threads: workflow.cores
    resources:
        mem_mb=fixed_megabytes(16000),
        runtime=fixed_minutes(120),
    params:
        code=speed_code("commands"),
    shell:
        "python -m dirspec.benchmarks measure_whole_command --vertices {wildcards.vertices} "
        "--output {output:q} &>{log:q}"


rule measure_dask:
    """Measure the memory of dask computations, in dask's order and in ours."""
    output:
        multiext("results/speed/dask", ".csv", ".md"),
    log:
        "results/speed/logs/dask.log",
    conda:
        CONDA
    threads: workflow.cores
    resources:
        mem_mb=fixed_megabytes(4000),
        runtime=fixed_minutes(30),
    params:
        code=speed_code("dask_memory"),
    shell:
        "python -m dirspec.benchmarks measure_dask --output {output:q} &>{log:q}"


rule speed:
    """Write the benchmark's tables and its scaling plot."""
    input:
        times=[
            *expand("results/speed/measurements/{case}.json", case=cases),
            "results/speed/commands/first_runs.json",
            *expand("results/speed/commands/mesh-{vertices}.json", vertices=whole_commands(jobs)),
        ],
        dask=["results/speed/dask.md"] if jobs.config.get("speed", {}).get("dask") else [],
    output:
        multiext("results/speed/speed", ".csv", ".md"),
        multiext("results/speed/scaling", ".png", ".pdf"),
    log:
        "results/speed/logs/summary.log",
    localrule: True
    conda:
        CONDA
    params:
        code=speed_code("summary"),
    shell:
        "python -m dirspec.benchmarks summarise_speed --measurements {input.times:q} "
        "--output {output:q} &>{log:q}"
