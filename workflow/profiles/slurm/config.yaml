executor: slurm

# Set your account and partition here. Without them, SLURM's defaults apply.
default-resources:
  mem_mb: 2000
  runtime: 15
  # slurm_account: my-account
  # slurm_partition: my-partition

# If your site wants a QOS named:
# slurm-qos: my-qos

jobs: 50 # submissions at a time
cores: 1 # for one submission: the plugin runs its jobs in turn, and their times must add up
local-cores: 2 # for downloads on the login node
retries: 5 # the first two with twice the memory and time
latency-wait: 60

slurm-status-command: squeue # it needs no accounting, and the plugin understands its CANCELLED
slurm-no-requeue: true # what is pre-empted or loses its node is submitted anew, like any failure
slurm-init-seconds-before-status-checks: 15

# As in the default profile.
scheduler: greedy
keep-going: true
show-failed-logs: true
quiet: [rules, host]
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
group-components: # jobs in one submission, each of 6 minutes or more; graphs count twice
  graphs: 20
  runs: 30
  scores: 40
  figures: 30
