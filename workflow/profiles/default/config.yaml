# ./run selects this profile unless another is given.
cores: all
scheduler: greedy
keep-going: true
show-failed-logs: true

# Outputs are written atomically, so the same command can resume after any kill.
rerun-incomplete: true
nolock: true
