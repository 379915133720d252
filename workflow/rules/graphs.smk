# From the config to the instances of the paper's three experiments.

PLANTED = r"(er|ws|sbm)\+[^/]+\+[0-9]+"  # such as er+0.05+1: the family, alpha and the draw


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
        mirror=plan.mirror,
    shell:
        "python -P -m dirspec.study download_matrix "
        "--matrix {wildcards.group:q}/{wildcards.name:q} --mirror={resources.mirror:q} "
        "--output {output:q} 2>&1 | tee {log:q}"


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
        url=lambda wildcards: plan.address(wildcards.sha256)[0],
        sha256=lambda wildcards: plan.address(wildcards.sha256)[1],
    shell:
        "python -P -m dirspec.study download_file --url={params.url:q} --sha256 {params.sha256} "
        "--output {output:q} 2>&1 | tee {log:q}"


rule import_graph:
    """Read a graph from a file or a download, or have a generator make it."""
    input:
        made=made_files("sources/{graph}"),
        download=download,
        request=request("sources/{graph}"),
    output:
        "results/{study}/sources/{graph}.npz",
    log:
        "results/{study}/logs/sources/{graph}.log",
    wildcard_constraints:
        graph=rf"(?!{PLANTED}\.npz)[^/]+",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
        attempt=attempt_number,
    params:
        code=code("sources/{graph}"),
    shell:
        "python -P -m dirspec.study import_graph {input.request:q} --download {input.download:q} "
        "--output {output:q} --attempt {resources.attempt} --granted {resources.mem_mb} &>{log:q}"


rule generate_planted:
    """Draw a random graph of section 2.2.3."""
    input:
        request=request("sources/{graph}"),
    output:
        "results/{study}/sources/{graph}.npz",
    log:
        "results/{study}/logs/sources/{graph}.log",
    wildcard_constraints:
        graph=PLANTED,
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        code=code("sources/{graph}"),
    shell:
        "python -P -m dirspec.study generate_planted {input.request:q} --output {output:q} "
        "&>{log:q}"


rule build_instances:
    """Make a graph's three instances: directed, the acyclic triangle, and the layout."""
    input:
        source="results/{study}/sources/{graph}.npz",
        request=request("graphs/{graph}"),
    output:
        "results/{study}/graphs/{graph}.npz",
    log:
        "results/{study}/logs/graphs/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        code=code("graphs/{graph}"),
    shell:
        "python -P -m dirspec.study build_instances {input.request:q} --source {input.source:q} "
        "--output {output:q} &>{log:q}"
