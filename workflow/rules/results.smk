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


rule make_tables:
    """Write a row for each run, the summaries, and the verdicts on the paper's claims."""
    input:
        jobs.scores,
        plan=jobs.plan_file,
    output:
        report(
            expand("results/{{study}}/tables/{file}", file=contents.TABLE_FILES),
            category="{study}",
            subcategory="Tables",
        ),
    log:
        "results/{study}/logs/tables.log",
    conda:
        CONDA
    resources:
        mem_mb=job_megabytes,
        runtime=job_minutes,
    params:
        code=code("make_tables", registry=True, data=PAPER),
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
        caption=lambda w: "{}. {}".format(*contents.FIGURES[w.figure]),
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
        methods=jobs.own_methods,
        code=code("plot_distributions", registry=True),
        caption=contents.DISTRIBUTIONS.caption,
    shell:
        "python -m dirspec.study plot_distributions --scores {input:q} --name={params.name:q} "
        "--methods {params.methods:q} --output {output:q} &>{log:q}"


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
    params:
        code=code("write_report", registry=True, data=(*PAPER, "present/report.html")),
    shell:
        "python -m dirspec.study write_report --plan {input.plan:q} --page {output.page:q} "
        "--config {output.config:q} --summary {output.summary:q} &>{log:q}"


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
        code=code("publish"),
    shell:
        "python -m dirspec.study publish --study results/paper --to results/published &>{log:q}"
