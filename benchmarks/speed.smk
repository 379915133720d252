# The benchmark. A measurement takes all cores, so that nothing runs beside it.

import json

sys.path.append(str(SOURCE.parent))
from benchmarks.cases import add_speed_study, speed_code
from dirspec.study.workflow import prepend

prepend("PYTHONPATH", SOURCE.parent)
ENVIRONMENT = "../envs/environment.yaml"
SPEED = plan.config.speed
cases = add_speed_study(plan)


rule measure_speed:
    """Time the methods and their peers on one graph."""
    input:
        "results/speed/graphs/{case}.npz",
    output:
        "results/speed/measurements/{case}.json",
    log:
        "results/speed/logs/measurements/{case}.log",
    conda:
        ENVIRONMENT
    threads: local_cores
    resources:
        mem_mb=16000,
        runtime=120,
    params:
        case=lambda wildcards: json.dumps(cases[wildcards.case]),
        code=speed_code,
    shell:
        # Otherwise OpenBLAS's idle threads spin after each fork, and slow the short timings.
        "OPENBLAS_NUM_THREADS=1 "
        "python -m benchmarks measure_speed --graph {input:q} --case {params.case:q} "
        "--output {output:q} &>{log:q}"


rule measure_first_runs:
    """Time commands with an empty cache."""
    output:
        "results/speed/commands/first_runs.json",
    log:
        "results/speed/logs/commands/first_runs.log",
    conda:
        ENVIRONMENT
    threads: local_cores
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        code=speed_code,
    shell:
        "python -m benchmarks measure_first_runs --output {output:q} &>{log:q}"


rule measure_whole_command:
    """Time reading, ordering and writing a mesh."""
    output:
        "results/speed/commands/mesh-{vertices}.json",
    log:
        "results/speed/logs/commands/mesh-{vertices}.log",
    conda:
        ENVIRONMENT
    threads: local_cores
    resources:
        mem_mb=16000,
        runtime=120,
    params:
        code=speed_code,
    shell:
        "python -m benchmarks measure_whole_command --vertices {wildcards.vertices} "
        "--output {output:q} &>{log:q}"


rule measure_dask:
    """Measure the memory of dask computations, in dask's order and in ours."""
    output:
        multiext("results/speed/dask", ".csv", ".md"),
    log:
        "results/speed/logs/dask.log",
    conda:
        ENVIRONMENT
    threads: local_cores
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        code=speed_code,
    shell:
        "python -m benchmarks measure_dask --output {output:q} &>{log:q}"


rule speed:
    """Write the benchmark's tables and its scaling plot."""
    input:
        times=[
            *expand("results/speed/measurements/{case}.json", case=cases),
            "results/speed/commands/first_runs.json",
            *expand(
                "results/speed/commands/mesh-{vertices}.json",
                vertices=SPEED.whole_command,
            ),
        ],
        dask=["results/speed/dask.md"] if SPEED.dask else [],
    output:
        multiext("results/speed/speed", ".csv", ".md"),
        multiext("results/speed/scaling", ".png", ".pdf"),
    log:
        "results/speed/logs/summary.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=speed_code,
    shell:
        "python -m benchmarks summarise_speed --measurements {input.times:q} "
        "--output {output:q} &>{log:q}"
