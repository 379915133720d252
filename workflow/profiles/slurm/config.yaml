# Each submission is one `sbatch --wait`. Further flags of sbatch can follow the command.
executor: cluster-sync
cluster-sync-submit-cmd: python -P -m dirspec.study.submit

# Set your account, partition and QOS here. Without them, SLURM's defaults apply.
default-resources:
  in_turn: 1
  mem_mb: 2000
  runtime: 15 # minutes
  # slurm_account: my-account
  # slurm_partition: my-partition
  # slurm_qos: my-qos

jobs: 50 # submissions at a time
local-cores: 2 # for downloads on the login node
retries: 5 # the first two with twice the memory and time
latency-wait: 60

# A submission has one core, on which its jobs run in turn, so that their times add up. `cores: 1`
# alone would not do, since beside workflow/Snakefile the default profile overrides it.
cores: 1
max-threads: 1
resources: {in_turn: 1}
set-resource-scopes: {in_turn: local}

scheduler: greedy
keep-going: true
show-failed-logs: true
quiet: [host, reason] # with `rules` too, Snakemake would hide the errors of jobs

# Outputs are written atomically, so the same command can resume after any kill.
rerun-incomplete: true
nolock: true

groups:
  import_graph: graphs
  generate_planted: graphs
  build_instances: graphs
  run_method: runs
  score_graph: scores
  bound_graph: scores
  reread_graph: scores
  measure_graph: scores
  tabulate_metric: figures
  plot_figure: figures
  plot_distributions: figures
group-components: # jobs in one submission, each of a minute or more; graphs count twice
  graphs: 10
  runs: 20
  scores: 20
  figures: 20
