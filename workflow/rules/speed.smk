# The benchmark. A measurement takes all cores, so that nothing runs beside it.


rule build_speed_graph:
    """Read or generate a graph to time the methods on."""
    input:
        lambda w: source_files(cases[w.case].source),
    output:
        "results/speed/graphs/{case}.npz",
    log:
        "results/speed/logs/graphs/{case}.log",
    conda:
        CONDA
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        job=lambda w: job("study.steps.build_graph:build_graph", cases[w.case].source.spec),
    shell:
        "python -m dirspec.study {log:q} {input:q} -- {output:q} <<<{params.job:q}"


rule measure_speed:
    """Time every method and peer on one graph."""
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
        mem_mb=16000,
        runtime=120,
    params:
        job=lambda w: cases[w.case].measure(),
    shell:
        "python -m dirspec.study {log:q} {input:q} -- {output:q} <<<{params.job:q}"


rule speed:
    """Write the benchmark's tables and its scaling plot."""
    input:
        expand("results/speed/measurements/{case}.json", case=cases),
    output:
        multiext("results/speed/speed", ".csv", ".md"),
        multiext("results/speed/scaling", ".png", ".pdf"),
    log:
        "results/speed/logs/summary.log",
    localrule: True
    conda:
        CONDA
    params:
        job=job("benchmarks.summary:summarise_speed", {}, registry=True),
    shell:
        "python -m dirspec.study {log:q} {input:q} -- {output:q} <<<{params.job:q}"
