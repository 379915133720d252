$schema: https://json-schema.org/draft/2020-12/schema
description: The configuration of dirspec's studies. docs/studies.md explains it.
type: object
additionalProperties: false
properties:
  version: {type: integer, enum: [1]}
  suitesparse:
    type: object
    additionalProperties: false
    properties:
      url: {type: string, minLength: 1}
  dagp: {type: [string, "null"]}
  methods:
    type: object
    additionalProperties: {$ref: "#/$defs/method"}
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
  matrix_name: {type: string, pattern: '^\w[\w.+-]*/\w[\w.+-]*$', description: GROUP/NAME}
  generator:
    enum:
      [mesh, mesh-matrix, graded-mesh, eddy, stencil-2d, stencil-3d, cholesky, fft, matrix-power,
       conjugate-gradient, power-law, tangle, network, training, workflow, pairs, fork-join, path,
       star, trace-2mm, trace-atax, trace-lu, trace-jacobi]

  method:
    type: object
    additionalProperties: false
    description: exactly one of the keys function, command and results
    required: [task]
    oneOf: [{required: [function]}, {required: [command]}, {required: [results]}]
    dependentRequired: {format: [command]}
    properties:
      task: {enum: [order, acyclic, directed]}
      function: {type: string, pattern: '^.+:\w+$', description: "FILE.py:NAME or MODULE:NAME"}
      command: {type: string, minLength: 1}
      format: {enum: [mtx, edgelist, dot, metis]}
      results: {type: string, minLength: 1}
      label: {type: string, minLength: 1}
      options: {type: object}

  study:
    type: object
    additionalProperties: false
    properties:
      graphs: {type: object, additionalProperties: {$ref: "#/$defs/graph"}}
      exclude: {$ref: "#/$defs/names"}
      methods: {$ref: "#/$defs/names"}
      options: {type: object, additionalProperties: {type: object}}
      sweeps:
        type: object
        additionalProperties: {type: object, additionalProperties: {type: array, uniqueItems: true}}
      seeds: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/count"}}
      imbalance: {type: number, minimum: 0, maximum: 1}
      tight_imbalance: {type: [number, "null"], minimum: 0, maximum: 1}
      time_limit: {$ref: "#/$defs/count"}
      memory_limit: {$ref: "#/$defs/count"}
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
          draws: {type: integer, minimum: 0}
          vertices: {type: integer, minimum: 8, maximum: 10000}
          methods: {$ref: "#/$defs/names"}

  graph:
    type: object
    additionalProperties: false
    description: exactly one of the keys suitesparse, file, files, url, computation and generate
    oneOf:
      [{required: [suitesparse]}, {required: [file]}, {required: [files]}, {required: [url]},
       {required: [computation]}, {required: [generate]}]
    if: {required: [generate]}
    then: {properties: {vertices: {$ref: "#/$defs/vertices"}}}
    else: {properties: {vertices: {type: string, minLength: 1}}}
    dependentSchemas:
      format: &read
        description: a file, files or url for this key
        anyOf: [{required: [file]}, {required: [files]}, {required: [url]}]
      encoding: *read
      columns: *read
      labels: *read
      sheet: *read
      dimensions: *read
      sample: *read
      reverse:
        description: a file, files, url or suitesparse for this key
        anyOf: [{required: [file]}, {required: [files]}, {required: [url]}, {required: [suitesparse]}]
    dependentRequired:
      as_stored: [suitesparse]
      url: [sha256]
      sha256: [url]
      computation: [matrix]
      matrix: [computation]
      steps: [computation]
      generate: [vertices]
      seed: [generate]
    properties:
      suitesparse: {$ref: "#/$defs/matrix_name"}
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
      weights: {type: [boolean, string]}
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
      vertices: {type: [number, string]} # how many to generate, or the table of a file's
      seed: {$ref: "#/$defs/count"}
