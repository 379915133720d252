$schema: https://json-schema.org/draft/2020-12/schema
description: The configuration of dirspec's studies. docs/studies.md explains it.
type: object
additionalProperties: false
properties:
  version: {type: integer, enum: [1, 2]}
  suitesparse:
    type: object
    additionalProperties: false
    properties:
      url: {type: string, minLength: 1}
  dagp: {type: [string, "null"]}
  methods:
    type: object
    additionalProperties: {$ref: "#/$defs/method"}
  metrics:
    type: object
    additionalProperties: {$ref: "#/$defs/metric"}
  studies:
    type: object
    additionalProperties: {$ref: "#/$defs/study"}
  speed:
    type: object
    additionalProperties: false
    properties:
      families:
        type: object
        propertyNames: {$ref: "#/$defs/generator"}
        additionalProperties: {type: array, uniqueItems: true, items: {$ref: "#/$defs/vertices"}}
      studies: {$ref: "#/$defs/names"}
      dask: {type: boolean}
      whole_command: {type: array, uniqueItems: true, items: {$ref: "#/$defs/vertices"}}

$defs:
  names: {type: array, uniqueItems: true, items: {type: string}}
  count: {type: integer, minimum: 1}
  vertices: {type: integer, minimum: 8, maximum: 100000000}
  matrix_name:
    type: string
    pattern: '^(\w[\w.+-]*/)?\w[\w.+-]*$'
    description: GROUP/NAME, or a NAME alone
  matrix_names:
    type: [string, array]
    pattern: &matrix_pattern '^([\w*?\[][\w.+*?!\[\]-]*/)?[\w*?\[][\w.+*?!\[\]-]*$'
    minItems: 1
    items: {type: string, pattern: *matrix_pattern, description: "GROUP/NAME, a NAME or a pattern"}
    description: GROUP/NAME, a NAME alone, a pattern such as "HB/*", or a list of those
  range:
    type: array
    minItems: 2
    maxItems: 2
    items: {type: number, minimum: 0}
    description: the least and the greatest, such as [1000, 5000]
  function: {type: string, pattern: '^.+:\w+$', description: "FILE.py:NAME or MODULE:NAME"}
  watch:
    type: array
    items: {type: string, minLength: 1}
    description: a list of files, folders and patterns
  values:
    type: object
    additionalProperties:
      type: object
      additionalProperties:
        {type: array, uniqueItems: true, description: "a list of different values, such as [1, 3]"}
  texts: {type: object, additionalProperties: {type: string, minLength: 1}}
  generator:
    enum:
      [mesh, mesh-matrix, graded-mesh, eddy, stencil-2d, stencil-3d, cholesky, fft, matrix-power,
       conjugate-gradient, power-law, tangle, network, training, workflow, pairs, fork-join, path,
       star, nested-skips, diamonds, chain-of-values, trace-2mm, trace-atax, trace-lu, trace-jacobi]

  method:
    type: object
    additionalProperties: false
    description: exactly one of the keys function, command and results
    required: [task]
    oneOf: [{required: [function]}, {required: [command]}, {required: [results]}]
    dependentRequired: {format: [command]}
    properties:
      task: {enum: [order, acyclic, directed]}
      function: {$ref: "#/$defs/function"}
      command: {type: string, minLength: 1}
      format: {enum: [mtx, edgelist, dot, metis]}
      results: {type: string, minLength: 1}
      label: {type: string, minLength: 1}
      options: {type: object}
      watch: {$ref: "#/$defs/watch"}

  metric:
    type: object
    additionalProperties: false
    required: [task, function]
    properties:
      task: {enum: [order, acyclic, directed]}
      function: {$ref: "#/$defs/function"}
      label: {type: string, minLength: 1}
      options: {type: object}
      watch: {$ref: "#/$defs/watch"}

  study:
    type: object
    additionalProperties: false
    properties:
      graphs:
        type: [object, array, string]
        description: a mapping from names to graphs, a list of graphs, or the name of another study
        additionalProperties: {$ref: "#/$defs/graph"}
        items: {$ref: "#/$defs/graph"}
      exclude: {$ref: "#/$defs/names"}
      methods: {$ref: "#/$defs/names"}
      options: {type: object, additionalProperties: {type: object}}
      sweeps: {$ref: "#/$defs/values"}
      grid: {$ref: "#/$defs/values"}
      focus: {type: string}
      show: {$ref: "#/$defs/names"}
      labels: {$ref: "#/$defs/texts"}
      figures:
        type: object
        additionalProperties: false
        properties:
          width:
            type: [number, string]
            description: column, page, or inches from 2 to 20
            anyOf: [{type: number, minimum: 2, maximum: 20}, {enum: [column, page]}]
          font: {type: string, minLength: 1}
          font_size: {type: number, minimum: 4, maximum: 20}
      checksums:
        type: object
        additionalProperties: false
        properties:
          graphs: {$ref: "#/$defs/texts"}
          files: {$ref: "#/$defs/texts"}
      seeds: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/count"}}
      imbalance:
        type: [number, array]
        description: a number from 0 to 1, or a list of different ones
        minimum: 0
        maximum: 1
        minItems: 1
        uniqueItems: true
        items: {type: number, minimum: 0, maximum: 1}
      acyclic_fix: {type: boolean}
      tight_imbalance: &tight {type: [number, "null"], minimum: 0, maximum: 1}
      time_limit: {$ref: "#/$defs/count"}
      memory_limit: {type: integer, minimum: 0} # 0 is none
      spy: {type: string}
      claims: {type: boolean}
      kway:
        type: [object, "null"]
        additionalProperties: false
        properties:
          parts: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 2}}
          imbalance:
            type: [number, string]
            description: a number from 0 up, or least
            anyOf: [{type: number, minimum: 0}, {const: least}]
          objectives: {type: array, uniqueItems: true, items: {enum: [volume, span]}}
          methods: {$ref: "#/$defs/names"}
      memory:
        type: [object, "null"]
        additionalProperties: false
        properties:
          methods: {$ref: "#/$defs/names"}
      synthetic:
        type: [object, "null"]
        additionalProperties: false
        properties:
          families: {type: array, uniqueItems: true, items: {enum: [er, ws, sbm]}}
          alphas: {type: array, uniqueItems: true, items: {type: number, minimum: 0, maximum: 1}}
          tight_imbalance: *tight
          draws: {type: integer, minimum: 0}
          vertices:
            type: [integer, array]
            description: a number from 8 to 10000, or a list of different ones
            minimum: 8
            maximum: 10000
            minItems: 1
            uniqueItems: true
            items: {type: integer, minimum: 8, maximum: 10000}
          methods: {$ref: "#/$defs/names"}

  graph:
    type: [object, string]
    additionalProperties: false
    minLength: 1
    description: >-
      the name of a matrix, a path, or exactly one of the keys suitesparse, file, files, url,
      computation, generate and function
    oneOf:
      [{type: string}, {type: object, required: [suitesparse]}, {type: object, required: [file]},
       {type: object, required: [files]}, {type: object, required: [url]},
       {type: object, required: [computation]}, {type: object, required: [generate]},
       {type: object, required: [function]}]
    if: {required: [generate]}
    then: {properties: {vertices: {$ref: "#/$defs/vertices"}}}
    else:
      properties:
        vertices:
          type: [string, array]
          description: the path of a table of vertices, or for suitesparse a range
      if: {not: {required: [suitesparse]}}
      then:
        properties:
          vertices: {type: string, minLength: 1, description: the path of a table of vertices}
    dependentSchemas:
      format: &read
        description: a file, files or url for this key
        anyOf: [{required: [file]}, {required: [files]}, {required: [url]}]
      encoding: *read
      columns: *read
      labels: *read
      sheet: *read
      work: *read
      size: *read
      dimensions: *read
      sample: *read
      seed:
        description: generate or function for this key
        anyOf: [{required: [generate]}, {required: [function]}]
      reverse:
        description: a file, files, url or suitesparse for this key
        anyOf: [{required: [file]}, {required: [files]}, {required: [url]}, {required: [suitesparse]}]
    dependentRequired:
      as_stored: [suitesparse]
      url: [sha256]
      edges: [suitesparse]
      kind: [suitesparse]
      symmetric: [suitesparse]
      most: [suitesparse]
      options: [function]
      computation: [matrix]
      matrix: [computation]
      steps: [computation]
      generate: [vertices]
    properties:
      suitesparse: {$ref: "#/$defs/matrix_names"}
      edges: {$ref: "#/$defs/range"}
      kind: {type: [string, array], items: {type: string}}
      symmetric: {type: boolean}
      most: {$ref: "#/$defs/count"}
      function: {$ref: "#/$defs/function"}
      options: {type: object}
      watch: {$ref: "#/$defs/watch"}
      as_stored: {type: boolean}
      file: {type: string, minLength: 1}
      files: {type: string, minLength: 1}
      url: {type: string, minLength: 1}
      sha256: {type: string, pattern: "^[0-9a-fA-F]{64}$", description: 64 hexadecimal digits}
      format:
        enum:
          [mtx, hb, dot, graphml, gexf, gml, pajek, json, hyperdag, dimacs, metis, edgelist, matrix,
           adjlist, arrows, counted, tsort, text, npz, npy, mat, onnx, mermaid, xlsx, parquet]
      columns: {type: array, minItems: 2, maxItems: 2, items: {type: string}}
      labels: {type: boolean}
      sheet: {type: string}
      reverse: {type: boolean}
      dimensions: {type: object, additionalProperties: {type: integer, minimum: 0}}
      sample: {type: [boolean, object]}
      encoding: {type: string}
      work: {type: string}
      size: {type: string}
      weights: {type: [boolean, string]}
      attributes: {type: boolean}
      dag: {enum: [feedback, components, upper, lower, denser, connected]}
      computation: {enum: [spmv, power, cg]}
      steps: {type: integer, minimum: 1, maximum: 10000}
      matrix:
        type: object
        additionalProperties: false
        description: exactly one of the keys suitesparse and file
        oneOf: [{required: [suitesparse]}, {required: [file]}]
        properties:
          suitesparse: {$ref: "#/$defs/matrix_name"}
          file: {type: string, minLength: 1}
      generate: {$ref: "#/$defs/generator"}
      vertices: # how many to generate, the table of a file's, or a range to pick matrices by
        type: [number, string, array]
        minItems: 2
        maxItems: 2
        items: {type: number, minimum: 0}
        description: a number, a path, or a range such as [1000, 5000]
      seed:
        type: [integer, array]
        description: a whole number from 1 up, or a list of different ones
        minimum: 1
        minItems: 1
        uniqueItems: true
        items: {$ref: "#/$defs/count"}
