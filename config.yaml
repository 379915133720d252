# Each study is a target of the same name. docs/studies.md explains every key.
version: 2

suitesparse:
  url: https://sparse.tamu.edu # or a mirror: http(s), or a folder

dagp: null # the path of your own rMLGP, which then runs in place of dagP's stored answers

# Your own methods. They join each study that lists no methods, or that lists `own`. For example:
#   mine: {task: order, function: "mine.py:order"}
methods: {}

# Your own metrics, which become columns of every study. For example:
#   spread: {task: order, function: "mine.py:spread"}
metrics: {}

studies:
  # The default target: a little of everything, quickly. It needs no network.
  demo:
    graphs:
      mesh: {generate: mesh-matrix, vertices: 1500}
      eddies: {generate: eddy, vertices: 600}
      training: {generate: training, vertices: 400}
    synthetic: {vertices: 200, alphas: [0.02, 0.1], draws: 1, methods: [spectral-dir, spectral-classic, metis, refined-dir]}
    sweeps:
      refined-top: {objective: [bandwidth]}
    kway: {parts: [4], imbalance: least, methods: [spectral-dir-acyc, refined-acyc]}
    memory: {methods: [given, refined-top]}
    spy: mesh

  # The paper's experiments, with a verdict on each of its claims. It is compared with results/published/.
  paper:
    graphs:
      arc130: {suitesparse: HB/arc130}
      b2_ss: {suitesparse: Grund/b2_ss}
      barth: {suitesparse: Nasa/barth}
      barth4: {suitesparse: Nasa/barth4}
      barth5: {suitesparse: Nasa/barth5}
      bayer03: {suitesparse: Grund/bayer03}
      bp_1600: {suitesparse: HB/bp_1600}
      CG_bcsstk05: {computation: cg, steps: 3, matrix: {suitesparse: HB/bcsstk05}}
      CG_nos1: {computation: cg, steps: 3, matrix: {suitesparse: HB/nos1}}
      circuit204: {suitesparse: YZhou/circuit204}
      conf5_0-4x4-10: {suitesparse: QCD/conf5_0-4x4-10}
      cz5108: {suitesparse: CPM/cz5108}
      dw2048: {suitesparse: Bai/dw2048}
      dw4096: {suitesparse: Bai/dw4096}
      epb0: {suitesparse: Averous/epb0}
      foldoc: {suitesparse: Pajek/foldoc}
      fp: {suitesparse: MKS/fp}
      fpga_dcop_15: {suitesparse: Sandia/fpga_dcop_15}
      fs_541_1: {suitesparse: HB/fs_541_1}
      g7jac050sc: {suitesparse: Hollinger/g7jac050sc}
      gemat12: {suitesparse: HB/gemat12}
      gre_512: {suitesparse: HB/gre_512}
      lhr14c: {suitesparse: Mallya/lhr14c}
      lshp1270: {suitesparse: HB/lshp1270}
      mahindas: {suitesparse: HB/mahindas}
      mark3jac020sc: {suitesparse: Hollinger/mark3jac020sc}
      olm5000: {suitesparse: Bai/olm5000}
      orani678: {suitesparse: HB/orani678}
      p2p-Gnutella06: {suitesparse: SNAP/p2p-Gnutella06}
      pores_2: {suitesparse: HB/pores_2}
      POW3SPMV_bcspwr05: {computation: power, steps: 3, matrix: {suitesparse: HB/bcspwr05}}
      psmigr_3: {suitesparse: HB/psmigr_3}
      qh882: {suitesparse: Bai/qh882}
      rajat06: {suitesparse: Rajat/rajat06, as_stored: true}
      rdist3a: {suitesparse: Zitney/rdist3a}
      rw5151: {suitesparse: Bai/rw5151}
      SPMV_west0497: {computation: spmv, matrix: {suitesparse: HB/west0497}}
      ted_A: {suitesparse: Bindel/ted_A}
      utm5940: {suitesparse: TOKAMAK/utm5940}
      watt_1: {suitesparse: HB/watt_1}
    exclude: []
    synthetic: # section 2.2.3, under the paper's symbols
      vertices: 1000
      draws: 5
      alphas: [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1]
      families: {er: {p: 0.2}, ws: {k: 50, p: 0.3}, sbm: {p_int: 0.25, p_ext: 0.2}}
    methods: [
      spectral-dir, spectral-classic, metis, kahip,
      spectral-dir-acyc, spectral-classic-acyc, fm-spec-dir-acyc, dagp,
      spectral-dir-top, spectral-classic-top, dfs, bfs, cuthill-mckee, gorder, dagp-rec,
      own, # the methods that you add above
    ]
    tight_imbalance: null
    optimum: false
    spy: barth
    claims: true

  # Our own methods on the same graphs, with sweeps, even parts and proved optima.
  beyond:
    graphs: paper
    synthetic: {vertices: 1000, draws: 5}
    methods: [
      spectral-dir, spectral-classic, metis, kahip, refined-dir,
      spectral-dir-acyc, spectral-classic-acyc, fm-spec-dir-acyc, multilevel-acyc, dagp, refined-acyc,
      spectral-dir-top, spectral-classic-top, dfs, bfs, cuthill-mckee, gorder, multilevel-rec, dagp-rec,
      refined-top, own,
    ]
    sweeps:
      refined-top:
        objective: [bandwidth, median_edge_length, max_reuse, total_reuse, median_reuse, cut_width, median_edge_cut, peak_live]
      refined-acyc: {objective: [con]}
      refined-dir: {objective: [con]}
      spectral-dir-top: {gamma: [0, 0.25, 0.75, 1]}
    spy: barth

  # The field's standard benchmark, beside the best published cuts. It needs no network.
  polybench:
    graphs:
      2mm: {polybench: 2mm}
      3mm: {polybench: 3mm}
      adi: {polybench: adi}
      atax: {polybench: atax}
      covariance: {polybench: covariance}
      doitgen: {polybench: doitgen}
      durbin: {polybench: durbin}
      fdtd-2d: {polybench: fdtd-2d}
      gemm: {polybench: gemm}
      gemver: {polybench: gemver}
      gesummv: {polybench: gesummv}
      heat-3d: {polybench: heat-3d}
      jacobi-1d: {polybench: jacobi-1d}
      jacobi-2d: {polybench: jacobi-2d}
      lu: {polybench: lu}
      ludcmp: {polybench: ludcmp}
      mvt: {polybench: mvt}
      seidel-2d: {polybench: seidel-2d}
      symm: {polybench: symm}
      syr2k: {polybench: syr2k}
      syrk: {polybench: syrk}
      trisolv: {polybench: trisolv}
      trmm: {polybench: trmm}
    methods: []
    kway: {parts: [2, 4, 8, 16, 32], imbalance: 0.03, objectives: [], methods: [refined-acyc, own]}

  # What the paper suggests in its remarks, measured. It needs no network.
  variants:
    graphs:
      mesh: {generate: mesh-matrix, vertices: 6000}
      airfoil: {generate: graded-mesh, vertices: 3000}
      eddies: {generate: eddy, vertices: 2000}
      cholesky: {generate: cholesky, vertices: 1200}
      matrix-power: {generate: matrix-power, vertices: 3000}
      citations: {generate: power-law, vertices: 2000}
    methods: [spectral-dir, spectral-dir-p, spectral-dir-acyc, spectral-dir-top]
    acyclic_fix: true
    synthetic:
      vertices: 400
      alphas: [0.01, 0.05, 0.1]
      draws: 1
      methods: [spectral-dir, spectral-dir-p, spectral-dir-chung] # these are strongly connected
    sweeps:
      spectral-dir: {gamma: [0, 0.25, 0.75, 1]}
      spectral-dir-p: {p: [1.2, 1.8]}
      spectral-dir-acyc: {gamma: [0, 0.25, 0.75, 1], spectral_priority: [true]}
      spectral-dir-top: {gamma: [0, 0.25, 0.75, 1], spectral_priority: [true]}

  # Pipeline stages, jobs and orders for memory, on graphs with work and sizes. It needs no network.
  scheduling:
    graphs:
      network-small: {generate: network, vertices: 150}
      network: {generate: network, vertices: 600, seed: 2}
      network-deep: {generate: network, vertices: 2000, seed: 3}
      training-small: {generate: training, vertices: 300}
      training: {generate: training, vertices: 1200, seed: 2}
      training-deep: {generate: training, vertices: 3000, seed: 3}
      workflow-small: {generate: workflow, vertices: 80}
      workflow: {generate: workflow, vertices: 250, seed: 2}
      workflow-wide: {generate: workflow, vertices: 1000, seed: 3}
    methods: []
    kway:
      parts: [4, 8, 16]
      imbalance: least
      objectives: [volume, span]
      methods: [spectral-dir-acyc, multilevel-acyc, by-level, refined-acyc]
    memory: {}

# The target `speed`. docs/performance.md explains it.
speed:
  families:
    mesh: [1000, 10000, 50000, 100000, 200000, 1000000]
    mesh-matrix: [1000000]
    stencil-3d: [1000, 10000, 100000]
    conjugate-gradient: [1000, 10000, 100000]
    power-law: [1000, 10000, 100000]
    path: [1000, 10000, 100000]
    star: [1000, 10000, 20000, 100000]
    pairs: [100000]
    fork-join: [100000]
    nested-skips: [20000, 200000]
    diamonds: [20000, 200000]
    chain-of-values: [20000, 200000]
    tangle: [20000, 200000]
    trace-2mm: [10000, 100000]
    trace-atax: [10000, 100000]
    trace-lu: [10000, 100000]
    trace-jacobi: [10000, 100000]
  studies: [] # whose graphs are timed as well
  dask: true # the memory of dask computations
  whole_command: [] # meshes to order from file to file, such as [1000000, 10000000]
