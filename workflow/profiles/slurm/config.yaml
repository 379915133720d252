executor: slurm

# Set your account and partition here. Without them, SLURM's defaults apply.
default-resources:
  mem_mb: 2000
  runtime: 15
  # slurm_account: my-account
  # slurm_partition: my-partition

jobs: 50 # submissions at a time
cores: 4 # for one submission, whose short jobs share them
local-cores: 2 # for downloads on the login node
retries: 3 # two with more memory and time, and one that only brings back the records
latency-wait: 60

# As in the default profile.
scheduler: greedy
keep-going: true
show-failed-logs: true
rerun-incomplete: true
nolock: true

groups:
  build_graph: graphs
  run_method: runs
  score_graph: scores
  reread_graph: scores
  plot_figure: figures
  plot_distributions: figures
group-components:
  graphs: 40
  runs: 25
  scores: 40
  figures: 30
