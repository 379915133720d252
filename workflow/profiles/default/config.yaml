# ./run selects this profile unless another is given.
cores: all
scheduler: greedy
keep-going: true
show-failed-logs: true
logger: rich # a progress bar; `--logger` names another plugin
quiet: [rules, host]

# Outputs are written atomically, so the same command can resume after any kill.
rerun-incomplete: true
nolock: true
