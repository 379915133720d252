# A small study with a job of every kind.
studies:
  small:
    graphs:
      mesh: {generate: mesh-matrix, vertices: 300}
      tasks: {generate: cholesky, vertices: 100}
    methods: [spectral-dir, metis, spectral-dir-acyc, refined-acyc, spectral-dir-top, refined-top]
    synthetic: {families: [sbm], alphas: [0.05], draws: 1, vertices: 100}
