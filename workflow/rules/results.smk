# Tables, figures and the report.


rule make_tables:
    """Write every table, and gather the scores of all graphs into one file."""
    input:
        scores=after("scores", "score_graph"),
        bounds=after("scores", "bound_graph"),
        metrics=after("scores", "measure_graph"),
        readings=after("scores", "reread_graph"),
        request=request("scores"),
    output:
        tables=expand("results/{{study}}/tables/{file}", file=outputs.table_files(outputs.TABLES)),
        scores="results/{study}/scores.json",
    log:
        "results/{study}/logs/tables.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        code=code("scores"),
    shell:
        "python -P -m dirspec.study make_tables {input.request:q} --scores {input.scores:q} "
        "--bounds {input.bounds:q} --metrics {input.metrics:q} --readings {input.readings:q} "
        "--tables {output.tables:q} --output {output.scores:q} &>{log:q}"


rule tabulate_metric:
    """Write one metric of one table as graphs by methods."""
    input:
        scores="results/{study}/scores.json",
        request=request("tables/by_graph/{table}.{metric}"),
    output:
        report(
            "results/{study}/tables/by_graph/{table}.{metric}.csv",
            category="{study}",
            subcategory="Tables",
        ),
        "results/{study}/tables/by_graph/{table}.{metric}.md",
        "results/{study}/tables/by_graph/{table}.{metric}.tex",
    log:
        "results/{study}/logs/by_graph/{table}.{metric}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        code=code("tables/by_graph/{table}.{metric}"),
    shell:
        "python -P -m dirspec.study tabulate_metric {input.request:q} --scores {input.scores:q} "
        "--output {output:q} &>{log:q}"


rule plot_figure:
    """Draw one figure. Only figure 1.1 reads a graph and records."""
    input:
        scores="results/{study}/scores.json",
        graph=after("figures/{figure}", "build_instances"),
        records=after("figures/{figure}", "run_method"),
        request=request("figures/{figure}"),
    output:
        report(
            "results/{study}/figures/{figure}.png",
            caption=CAPTION,
            category="{study}",
            subcategory="Figures",
        ),
        "results/{study}/figures/{figure}.pdf",
    log:
        "results/{study}/logs/figures/{figure}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        code=code("figures/{figure}"),
        caption=lambda wildcards: outputs.general_caption(wildcards.figure),
    shell:
        "python -P -m dirspec.study plot_figure {input.request:q} --scores {input.scores:q} "
        "--graph {input.graph:q} --records {input.records:q} --output {output:q} &>{log:q}"


rule plot_distributions:
    """Draw one graph's part of appendix C."""
    input:
        scores="results/{study}/scores/{graph}.json",
        request=request("figures/distributions/{graph}"),
    output:
        report(
            "results/{study}/figures/distributions/{graph}.png",
            caption=CAPTION,
            category="{study}",
            subcategory="Distributions",
        ),
        "results/{study}/figures/distributions/{graph}.pdf",
    log:
        "results/{study}/logs/distributions/{graph}.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    params:
        code=code("figures/distributions/{graph}"),
        caption=outputs.DISTRIBUTIONS.caption,
    shell:
        "python -P -m dirspec.study plot_distributions {input.request:q} "
        "--scores {input.scores:q} --output {output:q} &>{log:q}"


rule compare_published:
    """Compare a study's rows with the published ones, times aside."""
    input:
        tables=tables_of_runs,
        published=lambda wildcards: list(job_of("published", wildcards).files),
        request=request("published"),
    output:
        counts="results/{study}/published.json",
        differences="results/{study}/tables/differences.csv",
    log:
        "results/{study}/logs/published.log",
    localrule: True
    conda:
        CONDA
    params:
        code=code("published"),
    shell:
        "python -P -m dirspec.study compare_published {input.request:q} --tables {input.tables:q} "
        "--published {input.published:q} --output {output.counts:q} "
        "--differences {output.differences:q} &>{log:q}"


rule write_report:
    """Put everything on one page, and save the effective config and a summary beside it."""
    input:
        scores="results/{study}/scores.json",
        figures=after("report", "plot_figure"),
        distributions=after("report", "plot_distributions"),
        published=after("report", "compare_published"),
        request=request("report"),
    output:
        page="results/{study}/report.html",
        config="results/{study}/config.yaml",
        summary="results/{study}/summary.txt",
    log:
        "results/{study}/logs/report.log",
    conda:
        CONDA
    resources:
        mem_mb=megabytes,
        runtime=minutes,
        mirror=plan.mirror,
    params:
        code=code("report"),
    shell:
        "python -P -m dirspec.study write_report {input.request:q} --scores {input.scores:q} "
        "--figures {input.figures:q} --distributions {input.distributions:q} "
        "--published {input.published:q} --mirror={resources.mirror:q} --page {output.page:q} "
        "--config {output.config:q} --summary {output.summary:q} &>{log:q}"


rule check_graphs:
    """Fail the build if a graph could not be read, once all else is built."""
    input:
        kernels="results/{study}/kernels.json",
        scores="results/{study}/scores.json",
        report="results/{study}/report.html",
    output:
        "results/{study}/complete.json",
    log:
        "results/{study}/logs/complete.log",
    retries: 0
    localrule: True
    conda:
        CONDA
    shell:
        "python -P -m dirspec.study check_graphs --scores {input.scores:q} "
        "--report {input.report:q} --output {output:q} &>{log:q}"


rule publish:
    """Copy the results of the shipped studies that were built to where git keeps them.

    It names no output, since Snakemake would delete that before the step can refuse.
    """
    input:
        built=lambda wildcards: [path for study in to_publish() for path in final_outputs(study)],
        scores=lambda wildcards: expand("results/{study}/scores.json", study=to_publish()),
    log:
        "results/logs/publish.log",
    localrule: True
    conda:
        CONDA
    params:
        to=lambda wildcards: results_folder() / "published",
    shell:
        "python -P -m dirspec.study publish --scores {input.scores:q} --to {params.to:q} "
        "2>&1 | tee {log:q}"
