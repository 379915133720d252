"""From the config to the jobs. Every job parses the Snakefile, so this imports nothing heavy."""
