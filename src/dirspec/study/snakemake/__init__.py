"""All that adapts Snakemake and SLURM, or works round them. `versions.py` says where it applies."""
