# Tables, figures and the report.


rule save_plan:
    """Store a study with its defaults filled in, for the jobs that cover all of its graphs."""
    output:
        "results/{study}/plans/{digest}.json",
    log:
        "results/{study}/logs/plans/{digest}.log",
    localrule: True
    conda:
        CONDA
    params:
        plan=jobs.plan,
    shell:
        "python -m dirspec.study save_plan --output {output:q} &>{log:q} <<<{params.plan:q}"


for study in jobs.studies:

    rule:
        name:
            f"make_tables_of_{study}"
        input:
            jobs.scores,
            plan=jobs.plan_file,
        output:
            report(
                expand("results/{{study}}/tables/{file}", file=jobs.table_files(study)),
                category="{study}",
                subcategory="Tables",
            ),
        log:
            "results/{study}/logs/tables.log",
        wildcard_constraints:
            study=study,
        conda:
            CONDA
        resources:
            mem_mb=job_megabytes,
            runtime=job_minutes,
        params:
            code=summary_code("make_tables"),
        shell:
            "python -m dirspec.study make_tables --plan {input.plan:q} --output {output:q} &>{log:q}"


rule make_empty_table:
    """Write a table that a study has no content for, if it is asked for by name."""
    input:
        jobs.scores,
        plan=jobs.plan_file,
    output:
        "results/{study}/tables/{table}",
    log:
        "results/{study}/logs/tables/{table}.log",
    wildcard_constraints:
        table=jobs.empty_tables(),
    conda:
        CONDA
    resources:
        mem_mb=job_megabytes,
        runtime=job_minutes,
    params:
        code=summary_code("make_tables"),
    shell:
        "python -m dirspec.study make_tables --plan {input.plan:q} --output {output:q} &>{log:q}"


rule plot_figure:
    """Draw one figure."""
    input:
        jobs.scores,
        plan=jobs.plan_file,
        shown=jobs.spied,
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
        mem_mb=job_megabytes,
        runtime=job_minutes,
    params:
        code=jobs.figure_code,
        caption=lambda w: contents.general_caption(w.figure),
    shell:
        "python -m dirspec.study plot_figure --figure {wildcards.figure} --plan {input.plan:q} "
        "--shown {input.shown:q} --output {output:q} &>{log:q}"


rule plot_distributions:
    """Draw one graph's part of appendix C."""
    input:
        "results/{study}/scores/{graph}.json",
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
        mem_mb=job_megabytes,
        runtime=job_minutes,
    params:
        name=lambda w: jobs.source(w).name,
        looks=jobs.looks,
        code=summary_code("plot_distributions"),
        caption=contents.DISTRIBUTIONS.caption,
    shell:
        "python -m dirspec.study plot_distributions --scores {input:q} --name={params.name:q} "
        "--looks {params.looks:q} --output {output:q} &>{log:q}"


rule write_report:
    """Put everything on one page, and save the effective config beside it."""
    input:
        jobs.scores,
        jobs.pictures,
        plan=jobs.plan_file,
    output:
        page="results/{study}/report.html",
        config="results/{study}/config.yaml",
        summary="results/{study}/summary.txt",
    log:
        "results/{study}/logs/report.log",
    conda:
        CONDA
    resources:
        mem_mb=job_megabytes,
        runtime=job_minutes,
        mirror=jobs.mirror,
    params:
        code=summary_code("write_report"),
    shell:
        "python -m dirspec.study write_report --plan {input.plan:q} --page {output.page:q} "
        "--config {output.config:q} --summary {output.summary:q} --mirror={resources.mirror:q} "
        "&>{log:q}"


rule check_graphs:
    """Fail the build if a graph could not be read, once all else is built."""
    input:
        lambda w: jobs.outputs(w.study),
        scores=jobs.scores,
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
        "python -m dirspec.study check_graphs --scores {input.scores:q} --report {input.report:q} "
        "--output {output:q} &>{log:q}"


rule publish:
    """Copy the paper study's tables and main figures to where git keeps them."""
    input:
        "results/paper/summary.txt",
        "results/paper/complete.json",
        expand("results/paper/tables/{file}", file=contents.PUBLISHED_TABLES),
        expand("results/paper/figures/{figure}.png", figure=contents.PUBLISHED_FIGURES),
        plan=lambda w: jobs.plan_of("paper"),
    output:
        "results/published/README.md",
        expand("results/published/{file}", file=contents.PUBLISHED_TABLES),
        expand("results/published/{figure}.png", figure=contents.PUBLISHED_FIGURES),
    log:
        "results/logs/publish.log",
    localrule: True
    conda:
        CONDA
    params:
        code=summary_code("publish"),
    shell:
        "python -m dirspec.study publish --plan {input.plan:q} --to results/published &>{log:q}"
