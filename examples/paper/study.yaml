methods:
  greedy: {task: acyclic, function: "examples/paper/method.py:bisect", label: Greedy}
metrics:
  receivers: {task: acyclic, function: "examples/paper/metric.py:receivers", label: Receivers}
studies:
  mine:
    graphs:
      mesh: {generate: mesh, vertices: 300, seed: [1, 2]}
      cholesky: {generate: cholesky, vertices: 200}
    methods: [greedy, fm-spec-dir-acyc]
    imbalance: [0.1, 0.03, 0.5]
    grid: {greedy: {noise: [4, 16]}}
    seeds: [1, 2]
    focus: greedy
    show: [cut, receivers]
    labels: {fm-spec-dir-acyc: Spectral}
    figures: {width: 4.7, font: serif}
