from dirspec.graph.dag_rules import make_acyclic
from dirspec.graph.digraph import Graph
from dirspec.graph.instances import largest_component
from dirspec.study.store.instances import load_facts, load_source, save_instances

_RULES = {"acyclic": "connected", "layout": "denser"}


def build_instances(*, source: str, output: str, planted: bool = False) -> None:
    """Make a graph's instances for the paper's three experiments. A planted one stays whole."""
    facts, instances = load_facts(source), dict[str, Graph]()
    if "failure" not in facts:
        graph = load_source(source)
        instances["directed"] = graph if planted else largest_component(graph)
        for name, rule in () if planted else _RULES.items():
            made = make_acyclic(graph, rule)
            instances[name] = made.dag
            if account := made.account(rule):
                facts["notes"].append(f"for the {name} instance, {account}")
    for name, instance in instances.items():
        facts |= {f"{name}_vertices": instance.n, f"{name}_edges": instance.m}
    save_instances(output, instances, facts)
