# A target for each study.

for study in jobs.studies:

    rule:
        name:
            study
        default_target: study == "demo"
        input:
            f"results/{study}/kernels.json",
            f"results/{study}/report.html",
            expand(f"results/{study}/tables/{{file}}", file=TABLE_FILES),
            expand(
                f"results/{study}/figures/{{figure}}.{{form}}", figure=FIGURES, form=["png", "pdf"]
            ),
            # Naming the records brings back any that forget_failed has deleted.
            lambda w, study=study: jobs.all_records(study),
        localrule: True


onsuccess:
    announce_results()
