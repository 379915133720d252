# From the config to the instances of the three experiments.

MATRIX = "results/downloads/{group}/{name}.tar.gz"
DOWNLOAD = "results/downloads/sha256/{sha256}"
GRAPH = "results/{study}/sources/{graph}.npz"
INSTANCES = "results/{study}/graphs/{graph}.npz"
PLANTED = r"(er|ws|sbm)\+[^/]+\+[0-9]+"  # such as er+0.05+1: the family, alpha and the draw


rule download_matrix:
    """Fetch and check a SuiteSparse matrix, once for all studies and whatever the mirror."""
    input:
        retry_if_empty(MATRIX),
    output:
        MATRIX,
    log:
        "results/logs/download/{group}/{name}.log",
    localrule: True
    conda:
        CONDA
    resources:
        mirror=plan.mirror,
    shell:
        "python -m dirspec.study download_matrix --matrix {wildcards.group:q}/{wildcards.name:q} "
        "--mirror={resources.mirror:q} --output {output:q} 2>&1 | tee {log:q}"


rule download_file:
    """Fetch a file by its address, and check it."""
    input:
        retry_if_empty(DOWNLOAD),
    output:
        DOWNLOAD,
    log:
        "results/logs/download/{sha256}.log",
    localrule: True
    conda:
        CONDA
    params:
        request=lambda wildcards: json.dumps(plan.address(wildcards.sha256)),
    shell:
        "python -m dirspec.study download_file --output {output:q} "
        "--request - <<<{params.request:q} 2>&1 | tee {log:q}"


rule import_graph:
    """Read a graph from a file or a download, or have a generator make it."""
    input:
        inputs(graphs, GRAPH),
    output:
        GRAPH,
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
        request=request(graphs, GRAPH),
        code=code(graphs, GRAPH),
    shell:
        "python -m dirspec.study import_graph --attempt {resources.attempt} "
        "--granted {resources.mem_mb} --output {output:q} "
        "--request - <<<{params.request:q} &>{log:q}"


rule generate_planted:
    """Draw a random graph of section 2.2.3."""
    input:
        inputs(graphs, GRAPH),
    output:
        GRAPH,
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
        request=request(graphs, GRAPH),
        code=code(graphs, GRAPH),
    shell:
        "python -m dirspec.study generate_planted --output {output:q} "
        "--request - <<<{params.request:q} &>{log:q}"


rule build_instances:
    """Make a graph's three instances: directed, the acyclic triangle, and the layout."""
    input:
        inputs(graphs, INSTANCES),
        source=GRAPH,
    output:
        INSTANCES,
    log:
        "results/{study}/logs/graphs/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        request=request(graphs, INSTANCES),
        code=code(graphs, INSTANCES),
    shell:
        "python -m dirspec.study build_instances --source {input.source:q} --output {output:q} "
        "--request - <<<{params.request:q} &>{log:q}"
