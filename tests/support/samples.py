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
    "matrix.net": "*Vertices 2\n1 a\n2 b\n*Matrix\n0 1\n0 0\n*Edgeslist\n1 2\n",
    "workflow.json": '{"workflow": {"specification": {"files": [{"id": "f", "sizeInBytes": 9}], '
    '"tasks": [{"id": "a", "children": ["b"], "outputFiles": ["f"]}, {"id": "b"}]}, '
    '"execution": {"tasks": [{"id": "a", "runtimeInSeconds": 2.5}]}}}',
}
