# Tables, figures and the report.

ALL_SCORES = "results/{study}/scores.json"
FIGURE = "results/{study}/figures/{figure}.png"
DISTRIBUTIONS = "results/{study}/figures/distributions/{graph}.png"
REPORT = "results/{study}/report.html"
TABLES = expand("results/{{study}}/tables/{file}", file=contents.table_files(contents.TABLES))


rule make_tables:
    """Gather the scores of all graphs into one file, and write every table."""
    input:
        inputs(outputs, ALL_SCORES),
    output:
        report(TABLES, category="{study}", subcategory="Tables"),
        scores=ALL_SCORES,
    log:
        "results/{study}/logs/tables.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        request=request(outputs, ALL_SCORES),
        code=code(outputs, ALL_SCORES),
    shell:
        "python -m dirspec.study make_tables --output {output.scores:q} "
        "--request - <<<{params.request:q} &>{log:q}"


rule tabulate_metric:
    """Write one metric of one table as graphs by methods."""
    input:
        scores=ALL_SCORES,
    output:
        multiext("results/{study}/tables/by_graph/{table}.{metric}", ".csv", ".md", ".tex"),
    log:
        "results/{study}/logs/by_graph/{table}.{metric}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        code=lambda wildcards: step_code("tabulate_metric"),
    shell:
        "python -m dirspec.study tabulate_metric --scores {input.scores:q} "
        "--table {wildcards.table:q} --metric {wildcards.metric:q} --output {output:q} &>{log:q}"


rule plot_figure:
    """Draw one figure."""
    input:
        inputs(outputs, FIGURE),
        scores=ALL_SCORES,
    output:
        report(FIGURE, caption=CAPTION, category="{study}", subcategory="Figures"),
        FIGURE.replace(".png", ".pdf"),
    log:
        "results/{study}/logs/figures/{figure}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        request=request(outputs, FIGURE),
        code=code(outputs, FIGURE),
        caption=lambda wildcards: exhibits.general_caption(wildcards.figure),
    shell:
        "python -m dirspec.study plot_figure --figure {wildcards.figure} "
        "--scores {input.scores:q} --output {output:q} --request - <<<{params.request:q} "
        "&>{log:q}"


rule plot_distributions:
    """Draw one graph's part of appendix C."""
    input:
        inputs(outputs, DISTRIBUTIONS),
        scores=SCORES,
    output:
        report(DISTRIBUTIONS, caption=CAPTION, category="{study}", subcategory="Distributions"),
        DISTRIBUTIONS.replace(".png", ".pdf"),
    log:
        "results/{study}/logs/distributions/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        request=request(outputs, DISTRIBUTIONS),
        code=code(outputs, DISTRIBUTIONS),
        caption=exhibits.DISTRIBUTIONS.caption,
    shell:
        "python -m dirspec.study plot_distributions --scores {input.scores:q} --output {output:q} "
        "--request - <<<{params.request:q} &>{log:q}"


rule write_report:
    """Put everything on one page, and save the effective config and a summary beside it."""
    input:
        inputs(outputs, REPORT),
        scores=ALL_SCORES,
    output:
        REPORT,
        "results/{study}/config.yaml",
        "results/{study}/summary.txt",
    log:
        "results/{study}/logs/report.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
        mirror=plan.mirror,
    params:
        request=request(outputs, REPORT),
        code=code(outputs, REPORT),
    shell:
        "python -m dirspec.study write_report --scores {input.scores:q} "
        "--mirror={resources.mirror:q} --output {output:q} --request - <<<{params.request:q} "
        "&>{log:q}"


rule check_graphs:
    """Fail the build if a graph could not be read, once all else is built."""
    input:
        KERNELS,
        scores=ALL_SCORES,
        report=REPORT,
    output:
        "results/{study}/complete.json",
    log:
        "results/{study}/logs/complete.log",
    retries: 0
    localrule: True
    conda:
        CONDA
    shell:
        "python -m dirspec.study check_graphs --scores {input.scores:q} --report {input.report:q} "
        "--output {output:q} &>{log:q}"


rule publish:
    """Copy the paper study's tables and main figures to where git keeps them."""
    input:
        "results/paper/complete.json",
        expand("results/paper/tables/{file}", file=contents.PUBLISHED_TABLES),
        expand("results/paper/figures/{figure}.png", figure=contents.PUBLISHED_FIGURES),
        scores="results/paper/scores.json",
    output:
        "results/published/README.md",
        expand(
            "results/published/{file}",
            file=[Path(file).name for file in contents.PUBLISHED_TABLES],
        ),
        expand("results/published/{figure}.png", figure=contents.PUBLISHED_FIGURES),
    log:
        "results/logs/publish.log",
    localrule: True
    conda:
        CONDA
    params:
        code=lambda wildcards: step_code("publish"),
    shell:
        "python -m dirspec.study publish --scores {input.scores:q} --to results/published "
        "&>{log:q}"
