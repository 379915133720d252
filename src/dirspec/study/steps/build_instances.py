from dirspec.graph.dag_rules import make_acyclic
from dirspec.graph.digraph import Graph
from dirspec.graph.instances import INSTANCES
from dirspec.study.instances import load_facts, load_source, save_instances
from dirspec.study.records import Request


def _instances(graph: Graph, planted: bool) -> dict[str, Graph]:
    if planted:
        return {"directed": graph}
    return {name: rule(graph) for name, rule in INSTANCES.items()}


def _changes(graph: Graph) -> list[str]:
    """Say what each triangle drops or turns."""
    notes = []
    for instance, rule in ("acyclic", "connected"), ("layout", "denser"):
        if account := make_acyclic(graph, rule).account(rule):
            notes.append(f"for the {instance} instance, {account}")
    return notes


def build_instances(request: Request, *, planted: bool, source: str, output: str) -> None:
    """Make a graph's instances for the paper's three experiments. A planted one stays whole."""
    facts = load_facts(source)
    if "failure" in facts:
        save_instances(output, {}, facts, request)
        return
    graph = load_source(source)
    instances = _instances(graph, planted)
    if not planted:
        facts["notes"] += _changes(graph)
    for name, instance in instances.items():
        facts[f"{name}_vertices"] = instance.n
        facts[f"{name}_edges"] = instance.m
    save_instances(output, instances, facts, request, graph.names)
