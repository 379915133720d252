methods:
  greedy: {task: order, function: "examples/paper/method.py:order", label: Greedy}
metrics:
  spread: {task: order, function: "examples/paper/metric.py:spread", label: Spread}
studies:
  mine:
    graphs:
      - examples/pipeline.dot
      - {generate: mesh, vertices: 300}
      - {generate: cholesky, vertices: 200}
    methods: [greedy, gorder, spectral-dir-top]
    grid: {greedy: {noise: [1, 5]}}
    focus: greedy
    show: [mla, spread]
    labels: {spectral-dir-top: Spectral}
    figures: {width: column, font: serif}
