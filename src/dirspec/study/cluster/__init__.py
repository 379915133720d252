"""What the workflow asks of SLURM itself, beside what Snakemake's plugin does."""
