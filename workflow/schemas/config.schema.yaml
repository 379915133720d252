# Made from src/dirspec/study/config/ by docs/tools/reference.py.
$schema: https://json-schema.org/draft/2020-12/schema
$defs:
  Checksums:
    additionalProperties: false
    description: What a rebuilt study's inputs should be.
    properties:
      graphs:
        additionalProperties: {minLength: 1, type: string}
        default: {}
        title: Graphs
        type: object
      files:
        additionalProperties: {minLength: 1, type: string}
        default: {}
        title: Files
        type: object
    title: Checksums
    type: object
  ErdosRenyi:
    additionalProperties: false
    description: Each pair of vertices is joined with probability p.
    properties:
      p:
        anyOf:
        - {maximum: 1, minimum: 0, type: integer}
        - {maximum: 1, minimum: 0, type: number}
        default: 0.2
        title: P
    title: ErdosRenyi
    type: object
  Families:
    additionalProperties: false
    description: The kinds of random graph to draw, under the paper's symbols.
    properties:
      er:
        anyOf:
        - {$ref: '#/$defs/ErdosRenyi'}
        - {type: 'null'}
        default: null
      ws:
        anyOf:
        - {$ref: '#/$defs/WattsStrogatz'}
        - {type: 'null'}
        default: null
      sbm:
        anyOf:
        - {$ref: '#/$defs/StochasticBlocks'}
        - {type: 'null'}
        default: null
    title: Families
    type: object
  Figures:
    additionalProperties: false
    description: The size and the font of a study's figures.
    properties:
      width:
        anyOf:
        - enum: [column, page]
          type: string
        - {maximum: 20, minimum: 2, type: number}
        default: page
        title: Width
      font: {default: sans-serif, minLength: 1, title: Font, type: string}
      font_size: {default: 8, maximum: 20, minimum: 4, title: Font Size, type: number}
    title: Figures
    type: object
  GraphEntry:
    additionalProperties: false
    description: Where a graph comes from, and how to read it.
    properties:
      suitesparse:
        anyOf:
        - {pattern: '^([\w*?\[][\w.+*?!\[\]-]*/)?[\w*?\[][\w.+*?!\[\]-]*$', type: string}
        - items: {pattern: '^([\w*?\[][\w.+*?!\[\]-]*/)?[\w*?\[][\w.+*?!\[\]-]*$', type: string}
          minItems: 1
          type: array
        - {type: 'null'}
        default: null
        title: Suitesparse
      file:
        anyOf:
        - {minLength: 1, type: string}
        - {type: 'null'}
        default: null
        title: File
      files:
        anyOf:
        - {minLength: 1, type: string}
        - {type: 'null'}
        default: null
        title: Files
      url:
        anyOf:
        - {minLength: 1, type: string}
        - {type: 'null'}
        default: null
        title: Url
      computation:
        anyOf:
        - enum: [spmv, power, cg]
          type: string
        - {type: 'null'}
        default: null
        title: Computation
      generate:
        anyOf:
        - enum: [mesh, mesh-matrix, graded-mesh, eddy, stencil-2d, stencil-3d, cholesky, fft, matrix-power,
            conjugate-gradient, power-law, tangle, network, training, workflow, pairs, fork-join, path,
            star, nested-skips, diamonds, chain-of-values, trace-2mm, trace-atax, trace-lu, trace-jacobi]
          type: string
        - {type: 'null'}
        default: null
        title: Generate
      polybench:
        anyOf:
        - enum: [2mm, 3mm, adi, atax, covariance, doitgen, durbin, fdtd-2d, gemm, gemver, gesummv, heat-3d,
            jacobi-1d, jacobi-2d, lu, ludcmp, mvt, seidel-2d, symm, syr2k, syrk, trisolv, trmm]
          type: string
        - {type: 'null'}
        default: null
        title: Polybench
      function:
        anyOf:
        - {description: 'FILE.py:NAME or MODULE:NAME', pattern: '^.+:\w+$', type: string}
        - {type: 'null'}
        default: null
        title: Function
      vertices:
        anyOf:
        - {maximum: 100000000, minimum: 8, type: integer}
        - items:
            anyOf:
            - {type: integer}
            - {type: number}
            ge: 0
          maxItems: 2
          minItems: 2
          type: array
        - {minLength: 1, type: string}
        - {type: 'null'}
        default: null
        title: Vertices
      seed:
        anyOf:
        - {minimum: 1, type: integer}
        - items: {minimum: 1, type: integer}
          minItems: 1
          type: array
        - {type: 'null'}
        default: null
        title: Seed
      sha256:
        anyOf:
        - {description: 64 hexadecimal digits, pattern: '^[0-9a-fA-F]{64}$', type: string}
        - {type: 'null'}
        default: null
        title: Sha256
      dag:
        anyOf:
        - enum: [feedback, components, upper, lower, denser, connected]
          type: string
        - {type: 'null'}
        default: null
        title: Dag
      format:
        anyOf:
        - enum: [graphml, gexf, mermaid, dot, mtx, hb, json, gml, pajek, dimacs, hyperdag, metis, edgelist,
            matrix, adjlist, arrows, counted, tsort, text, npz, npy, mat, onnx, xlsx, parquet]
          type: string
        - {type: 'null'}
        default: null
        title: Format
      encoding:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        title: Encoding
      columns:
        anyOf:
        - items: {type: string}
          maxItems: 2
          minItems: 2
          type: array
        - {type: 'null'}
        default: null
        title: Columns
      labels: {default: false, title: Labels, type: boolean}
      sheet:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        title: Sheet
      reverse: {default: false, title: Reverse, type: boolean}
      weights:
        anyOf:
        - {type: boolean}
        - {type: string}
        - {type: 'null'}
        default: null
        title: Weights
      attributes: {default: true, title: Attributes, type: boolean}
      work:
        anyOf:
        - {minLength: 1, type: string}
        - {type: 'null'}
        default: null
        title: Work
      size:
        anyOf:
        - {minLength: 1, type: string}
        - {type: 'null'}
        default: null
        title: Size
      dimensions:
        additionalProperties: {minimum: 0, type: integer}
        default: {}
        title: Dimensions
        type: object
      sample:
        anyOf:
        - {type: boolean}
        - {additionalProperties: true, type: object}
        - {type: 'null'}
        default: null
        title: Sample
      as_stored: {default: false, title: As Stored, type: boolean}
      edges:
        anyOf:
        - items:
            anyOf:
            - {type: integer}
            - {type: number}
            ge: 0
          maxItems: 2
          minItems: 2
          type: array
        - {type: 'null'}
        default: null
        title: Edges
      kind:
        anyOf:
        - {type: string}
        - items: {type: string}
          type: array
        - {type: 'null'}
        default: null
        title: Kind
      symmetric:
        anyOf:
        - {type: boolean}
        - {type: 'null'}
        default: null
        title: Symmetric
      most:
        anyOf:
        - {minimum: 1, type: integer}
        - {type: 'null'}
        default: null
        title: Most
      matrix:
        anyOf:
        - {$ref: '#/$defs/Matrix'}
        - {type: 'null'}
        default: null
      steps: {default: 1, le: 10000, minimum: 1, title: Steps, type: integer}
      options:
        additionalProperties: true
        default: {}
        title: Options
        type: object
      watch:
        default: []
        items: {minLength: 1, type: string}
        title: Watch
        type: array
    title: GraphEntry
    type: object
  Kway:
    additionalProperties: false
    description: Acyclic partitions into many parts.
    properties:
      parts:
        default: [2, 4, 8]
        items: {ge: 2, minimum: 1, type: integer}
        minItems: 1
        title: Parts
        type: array
      imbalance:
        anyOf:
        - {const: least, type: string}
        - anyOf:
          - {type: integer}
          - {type: number}
          ge: 0
        default: 0.03
        title: Imbalance
      objectives:
        default: [volume]
        items:
          enum: [volume, span]
          type: string
        title: Objectives
        type: array
      methods:
        anyOf:
        - items: {type: string}
          type: array
        - {type: 'null'}
        default: null
        title: Methods
    title: Kway
    type: object
  Matrix:
    additionalProperties: false
    description: The matrix that a computation works on.
    properties:
      suitesparse:
        anyOf:
        - {description: 'GROUP/NAME, or a NAME alone', pattern: '^(\w[\w.+-]*/)?\w[\w.+-]*$', type: string}
        - {type: 'null'}
        default: null
        title: Suitesparse
      file:
        anyOf:
        - {minLength: 1, type: string}
        - {type: 'null'}
        default: null
        title: File
    title: Matrix
    type: object
  Memory:
    additionalProperties: false
    description: Orders for the least peak of memory.
    properties:
      methods:
        anyOf:
        - items: {type: string}
          type: array
        - {type: 'null'}
        default: null
        title: Methods
    title: Memory
    type: object
  OwnMethod:
    additionalProperties: false
    description: A method that the config adds.
    properties:
      task:
        enum: [order, acyclic, directed]
        title: Task
        type: string
      function:
        anyOf:
        - {description: 'FILE.py:NAME or MODULE:NAME', pattern: '^.+:\w+$', type: string}
        - {type: 'null'}
        default: null
        title: Function
      command:
        anyOf:
        - {minLength: 1, type: string}
        - {type: 'null'}
        default: null
        title: Command
      results:
        anyOf:
        - {minLength: 1, type: string}
        - {type: 'null'}
        default: null
        title: Results
      format:
        anyOf:
        - enum: [mtx, edgelist, dot, metis]
          type: string
        - {type: 'null'}
        default: null
        title: Format
      label:
        anyOf:
        - {minLength: 1, type: string}
        - {type: 'null'}
        default: null
        title: Label
      options:
        additionalProperties: true
        default: {}
        title: Options
        type: object
      watch:
        default: []
        items: {minLength: 1, type: string}
        title: Watch
        type: array
    required: [task]
    title: OwnMethod
    type: object
  OwnMetric:
    additionalProperties: false
    description: 'A metric that the config adds: a function of a graph and a result. Lower is better.'
    properties:
      task:
        enum: [order, acyclic, directed]
        title: Task
        type: string
      function: {description: 'FILE.py:NAME or MODULE:NAME', pattern: '^.+:\w+$', title: Function, type: string}
      label:
        anyOf:
        - {minLength: 1, type: string}
        - {type: 'null'}
        default: null
        title: Label
      options:
        additionalProperties: true
        default: {}
        title: Options
        type: object
      watch:
        default: []
        items: {minLength: 1, type: string}
        title: Watch
        type: array
    required: [task, function]
    title: OwnMetric
    type: object
  Speed:
    additionalProperties: false
    description: The settings of the speed benchmark.
    properties:
      families:
        additionalProperties:
          items: {maximum: 100000000, minimum: 8, type: integer}
          type: array
        default: {}
        propertyNames:
          enum: [mesh, mesh-matrix, graded-mesh, eddy, stencil-2d, stencil-3d, cholesky, fft, matrix-power,
            conjugate-gradient, power-law, tangle, network, training, workflow, pairs, fork-join, path,
            star, nested-skips, diamonds, chain-of-values, trace-2mm, trace-atax, trace-lu, trace-jacobi]
        title: Families
        type: object
      studies:
        default: []
        items: {type: string}
        title: Studies
        type: array
      dask: {default: false, title: Dask, type: boolean}
      whole_command:
        default: []
        items: {maximum: 100000000, minimum: 8, type: integer}
        title: Whole Command
        type: array
    title: Speed
    type: object
  StochasticBlocks:
    additionalProperties: false
    description: A pair is joined with probability p_int within a half, and p_ext between the halves.
    properties:
      p_int:
        anyOf:
        - {maximum: 1, minimum: 0, type: integer}
        - {maximum: 1, minimum: 0, type: number}
        default: 0.25
        title: P Int
      p_ext:
        anyOf:
        - {maximum: 1, minimum: 0, type: integer}
        - {maximum: 1, minimum: 0, type: number}
        default: 0.2
        title: P Ext
    title: StochasticBlocks
    type: object
  StudyConfig:
    additionalProperties: false
    description: One study, which is a target of the same name.
    properties:
      graphs:
        anyOf:
        - additionalProperties:
            anyOf:
            - {$ref: '#/$defs/GraphEntry'}
            - {type: string}
          type: object
        - items:
            anyOf:
            - {$ref: '#/$defs/GraphEntry'}
            - {type: string}
          type: array
        - {type: string}
        default: {}
        title: Graphs
      exclude:
        default: []
        items: {type: string}
        title: Exclude
        type: array
      methods:
        anyOf:
        - items: {type: string}
          type: array
        - {type: 'null'}
        default: null
        title: Methods
      options:
        additionalProperties: {additionalProperties: true, type: object}
        default: {}
        title: Options
        type: object
      sweeps:
        additionalProperties:
          additionalProperties:
            items: {}
            type: array
          type: object
        default: {}
        title: Sweeps
        type: object
      grid:
        additionalProperties:
          additionalProperties:
            items: {}
            type: array
          type: object
        default: {}
        title: Grid
        type: object
      seeds:
        default: [1]
        items: {minimum: 1, type: integer}
        minItems: 1
        title: Seeds
        type: array
      imbalance:
        anyOf:
        - {maximum: 1, minimum: 0, type: integer}
        - {maximum: 1, minimum: 0, type: number}
        - items:
            anyOf:
            - {maximum: 1, minimum: 0, type: integer}
            - {maximum: 1, minimum: 0, type: number}
          minItems: 1
          type: array
        default: 0.8
        title: Imbalance
      tight_imbalance:
        anyOf:
        - {maximum: 1, minimum: 0, type: integer}
        - {maximum: 1, minimum: 0, type: number}
        - {type: 'null'}
        default: 0.03
        title: Tight Imbalance
      acyclic_fix:
        anyOf:
        - {type: boolean}
        - {type: 'null'}
        default: null
        title: Acyclic Fix
      optimum: {default: true, title: Optimum, type: boolean}
      time_limit: {default: 3600, minimum: 1, title: Time Limit, type: integer}
      memory_limit: {default: 0, minimum: 0, title: Memory Limit, type: integer}
      synthetic:
        anyOf:
        - {$ref: '#/$defs/Synthetic'}
        - {type: 'null'}
        default: null
      kway:
        anyOf:
        - {$ref: '#/$defs/Kway'}
        - {type: 'null'}
        default: null
      memory:
        anyOf:
        - {$ref: '#/$defs/Memory'}
        - {type: 'null'}
        default: null
      claims: {default: false, title: Claims, type: boolean}
      focus:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        title: Focus
      show:
        default: []
        items: {type: string}
        title: Show
        type: array
      labels:
        additionalProperties: {minLength: 1, type: string}
        default: {}
        title: Labels
        type: object
      figures:
        $ref: '#/$defs/Figures'
        default: {width: page, font: sans-serif, font_size: 8.0}
      spy:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        title: Spy
      checksums:
        $ref: '#/$defs/Checksums'
        default:
          graphs: {}
          files: {}
    title: StudyConfig
    type: object
  SuiteSparse:
    additionalProperties: false
    description: 'Where the SuiteSparse collection is: an address, or a folder.'
    properties:
      url: {default: 'https://sparse.tamu.edu', minLength: 1, title: Url, type: string}
    title: SuiteSparse
    type: object
  Synthetic:
    additionalProperties: false
    description: The random graphs of the paper's section 2.2.3, with a planted bisection.
    properties:
      families:
        anyOf:
        - {$ref: '#/$defs/Families'}
        - items:
            enum: [er, ws, sbm]
            type: string
          type: array
        default: [er, ws, sbm]
      alphas:
        default: [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1]
        items:
          anyOf:
          - {maximum: 1, minimum: 0, type: integer}
          - {maximum: 1, minimum: 0, type: number}
        title: Alphas
        type: array
      draws: {default: 5, minimum: 0, title: Draws, type: integer}
      vertices:
        anyOf:
        - {maximum: 10000, minimum: 8, type: integer}
        - items: {maximum: 10000, minimum: 8, type: integer}
          minItems: 1
          type: array
        default: 1000
        title: Vertices
      methods:
        anyOf:
        - items: {type: string}
          type: array
        - {type: 'null'}
        default: null
        title: Methods
      tight_imbalance:
        anyOf:
        - {maximum: 1, minimum: 0, type: integer}
        - {maximum: 1, minimum: 0, type: number}
        - {type: 'null'}
        default: null
        title: Tight Imbalance
    title: Synthetic
    type: object
  WattsStrogatz:
    additionalProperties: false
    description: A ring in which each vertex has k neighbours, and each edge is rewired with probability
      p.
    properties:
      k: {default: 50, ge: 2, minimum: 1, title: K, type: integer}
      p:
        anyOf:
        - {maximum: 1, minimum: 0, type: integer}
        - {maximum: 1, minimum: 0, type: number}
        default: 0.3
        title: P
    title: WattsStrogatz
    type: object
additionalProperties: false
description: The configuration of dirspec's studies. docs/studies.md explains it.
properties:
  version:
    default: 2
    enum: [1, 2]
    title: Version
    type: integer
  suitesparse:
    $ref: '#/$defs/SuiteSparse'
    default: {url: 'https://sparse.tamu.edu'}
  dagp:
    anyOf:
    - {type: string}
    - {type: 'null'}
    default: null
    title: Dagp
  methods:
    additionalProperties: {$ref: '#/$defs/OwnMethod'}
    default: {}
    title: Methods
    type: object
  metrics:
    additionalProperties: {$ref: '#/$defs/OwnMetric'}
    default: {}
    title: Metrics
    type: object
  studies:
    additionalProperties: {$ref: '#/$defs/StudyConfig'}
    default: {}
    title: Studies
    type: object
  speed:
    $ref: '#/$defs/Speed'
    default:
      families: {}
      studies: []
      dask: false
      whole_command: []
title: Config
type: object
