# Tables, figures and the report.


rule make_tables:
    """Write a row for each run, the summaries, and the verdicts on the paper's claims."""
    input:
        jobs.scores,
    output:
        report(
            expand("results/{{study}}/tables/{file}", file=TABLE_FILES),
            category="{study}",
            subcategory="Tables",
        ),
    log:
        "results/{study}/logs/tables.log",
    conda:
        CONDA
    resources:
        mem_mb=sized(megabytes),
        runtime=sized(minutes),
    params:
        job=jobs.tables,
    shell:
        "python -m dirspec.study {log:q} {input:q} -- {output:q} <<<{params.job:q}"


rule plot_figure:
    """Draw one figure of dirspec.study.contents."""
    input:
        jobs.scores,
        jobs.spied,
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
        mem_mb=sized(megabytes),
        runtime=sized(minutes),
    params:
        job=jobs.figure,
        caption=lambda w: f"{FIGURES[w.figure].title}. {FIGURES[w.figure].caption}",
    shell:
        "python -m dirspec.study {log:q} {input:q} -- {output:q} <<<{params.job:q}"


rule plot_distributions:
    """Draw one graph's part of appendix C."""
    input:
        jobs.scores,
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
        mem_mb=sized(megabytes),
        runtime=sized(minutes),
    params:
        job=jobs.figure,
        caption=DISTRIBUTIONS.caption,
    shell:
        "python -m dirspec.study {log:q} {input:q} -- {output:q} <<<{params.job:q}"


rule write_report:
    """Put everything on one page, and save the effective config beside it."""
    input:
        jobs.scores,
        jobs.pictures,
    output:
        "results/{study}/report.html",
        "results/{study}/config.yaml",
        "results/{study}/summary.txt",
    log:
        "results/{study}/logs/report.log",
    conda:
        CONDA
    resources:
        mem_mb=sized(megabytes),
        runtime=sized(minutes),
    params:
        job=jobs.report,
    shell:
        "python -m dirspec.study {log:q} {input:q} -- {output:q} <<<{params.job:q}"


rule publish:
    """Copy the paper study's tables and main figures to where git keeps them."""
    input:
        "results/paper/summary.txt",
        expand("results/paper/tables/{file}", file=PUBLISHED_TABLES),
        expand("results/paper/figures/{figure}.png", figure=FIGURES),
    output:
        "results/published/README.md",
        expand("results/published/{file}", file=PUBLISHED_TABLES),
        expand("results/published/{figure}.png", figure=FIGURES),
    log:
        "results/logs/publish.log",
    localrule: True
    conda:
        CONDA
    params:
        job=job("study.steps.publish:publish", {"exclude": jobs.studies["paper"].settings["exclude"]}),
    shell:
        "python -m dirspec.study {log:q} {input:q} -- {output:q} <<<{params.job:q}"
