# A target for each study.

for study in jobs.studies:

    rule:
        name:
            study
        input:
            lambda w, study=study: jobs.target(study),
        localrule: True
