methods:
  slices: {task: acyclic, function: "examples/paper/slices.py:partition", label: Slices}
studies:
  trial:
    graphs: [{polybench: 2mm}]
    methods: []
    kway: {parts: [2, 8], methods: [slices]}
