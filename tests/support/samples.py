"""One small weighted graph in each text format."""

EDGES = {("1", "2"), ("1", "3"), ("2", "4"), ("3", "4")}
SAMPLES = {
    "g.mtx": "%%MatrixMarket matrix coordinate real general\n% a diamond\n4 4 4\n"
    "1 2 1.5\n1 3 2\n2 4 3\n3 4 4\n",
    "g.txt": "# a diamond\n1 2 1.5\n1 3 2\n2 4 3\n3 4 4\n",
    "g.csv": "source,target,weight\n1,2,1.5\n1,3,2\n2,4,3\n3,4,4\n",
    "g.tsv": "from\tto\tweight\n1\t2\t1.5\n1\t3\t2\n2\t4\t3\n3\t4\t4\n",
    "g.dot": "digraph g {\n 1 -> 2 [weight=1.5];\n 1 -> 3 [weight=2];\n"
    ' 2 -> 4 [weight="3"];\n 3 -> 4 [weight=4];\n}\n',
    "g.graphml": '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    '<key id="w" for="edge" attr.name="weight" attr.type="double"/>\n'
    '<graph edgedefault="directed">\n'
    + "".join(f'<node id="{v}"/>\n' for v in "1234")
    + "".join(
        f'<edge source="{u}" target="{v}"><data key="w">{w}</data></edge>\n'
        for u, v, w in [(1, 2, 1.5), (1, 3, 2), (2, 4, 3), (3, 4, 4)]
    )
    + "</graph>\n</graphml>\n",
}
HYPERDAG = (
    "% a diamond\n3 4 7\n0 1\n1 1\n2 1\n0 1\n1 1\n2 1\n3 1\n0 0\n0 1\n0 2\n1 1\n1 3\n2 2\n2 3\n"
)
OTHER_SAMPLES = {
    "hyperdag.txt": HYPERDAG,
    "plain-dag.txt": "2 1\n0 5\n1 6\n0 7\n1 8\n0 1\n",
    "metis.graph": "% a path\n3 2 011\n5 2 7\n0 1 7 3 8\n6 2 8\n",
    "dimacs.gr": "c a path\np sp 3 2\na 1 2 7\ne 2 3 8\n",
    "counted.txt": "3 2\n1 2 7\n2 3 8\n",
    "arrows.txt": 'a -> b 3\n"c d" <- b; b -> e -> f\n',
    "plan.csv": 'id,name,cost,predecessors\n1,a,3,\n2,b,4,1FS\n3,c,5,"1,2"\nTotal,,12,\n',
    "rows.csv": 'Task,From,To,Needs\na,1/5/26,1/6/26,\nb,1/6/26,1/7/26,1.0\nb,,,"{1,2 SS+1d}"\n',
    "console.txt": "+---+----+\n| from | to |\n+---+----+\n| a | NULL |\n+---+----+\n(1 row)\n",
    "aligned.txt": "from  to\n----  --\na b   c\n      d\n",
    "jdeps.txt": "x.jar -> base\n  a    -> b     x.jar\n  b    -> c     base\n",
    "chart.mmd": '---\nx: y\n---\nflowchart TB\n subgraph s\n a(["x"]):::c & b>y] -- t --> c\n'
    " end\n c e@-.->|z| d@{ label: 1 } --- a\n style a fill:#fff\n",
    "printed.dot": "hello\ndigraph { subgraph clusterLegend { legendNode0 } a -> b }\n",
    "records.json": '[{"from": "a", "to": "b", "weight": 2}, {"from": "b", "to": ["c", 1.0]}]',
    "map.json": '{"a": [], "b": ["a"], "c": ["a", 7], "d": null}',
    "graphology.json": '{"options": {"type": "mixed"}, "nodes": [{"key": "a"}, {"key": "b"}], '
    '"edges": [{"source": "a", "target": "b", "attributes": {"weight": 2}}]}',
    "modes.net": "*Vertices 3 1\n*Matrix\n1 2\n",
    "matrix.net": "*Vertices 2\n1 a\n2 b\n*Matrix\n0 1\n0 0\n*Edgeslist\n1 2\n",
    "workflow.json": '{"workflow": {"specification": {"files": [{"id": "f", "sizeInBytes": 9}], '
    '"tasks": [{"id": "a", "children": ["b"], "outputFiles": ["f"]}, {"id": "b"}]}, '
    '"execution": {"tasks": [{"id": "a", "runtimeInSeconds": 2.5}]}}}',
}
