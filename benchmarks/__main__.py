"""`python -m benchmarks STEP --FLAG VALUE ...` runs one job of the benchmark."""

from dirspec.study.command import run_step

if __name__ == "__main__":
    modules = {"measure_speed": "measure", "summarise_speed": "summary"}
    modules |= dict.fromkeys(["measure_first_runs", "measure_whole_command"], "commands")
    modules["measure_dask"] = "dask_memory"
    run_step("benchmarks", {s: f"benchmarks.{m}" for s, m in modules.items()})
