# Run the parts in parts.json as jobs. Each task is a script in the folder tasks.
import json
from pathlib import Path

parts = json.loads(Path("parts.json").read_text())["parts"]


rule all:
    input:
        expand("done/{part}", part=range(len(parts))),


rule run_part:
    input:
        lambda wildcards: expand("done/{part}", part=parts[int(wildcards.part)]["waits_for"]),
    output:
        touch("done/{part}"),
    params:
        tasks=lambda wildcards: parts[int(wildcards.part)]["tasks"],
    shell:
        'for task in {params.tasks:q}; do sh "tasks/$task"; done'
