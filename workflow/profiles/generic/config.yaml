# For any other scheduler than SLURM. docs/cluster.md has the lines for PBS and LSF.
executor: cluster-generic

# A command that submits the script that is given to it. This one runs it on the same machine.
cluster-generic-submit-cmd: "sh -c 'sh \"$0\" >/dev/null 2>&1 & echo $!'"

default-resources:
  mem_mb: 2000
  runtime: 15 # minutes

jobs: 2 # submissions at a time
cores: 1 # for one submission, so that the times of its jobs add up
local-cores: 2 # for downloads on the login node
retries: 3
latency-wait: 60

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
group-components: # jobs in one submission; each asks for 6 minutes or more
  graphs: 10
  runs: 10
  scores: 10
  figures: 10
