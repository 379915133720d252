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

$defs:
  names: {type: array, uniqueItems: true, items: {type: string}}
  count: {type: integer, minimum: 1}
  vertices: {type: integer, minimum: 8, maximum: 100000000}
  matrix_name: {type: string, pattern: '^\w[\w.+-]*/\w[\w.+-]*$', description: GROUP/NAME}
  generator:
    enum:
      [mesh, mesh-matrix, graded-mesh, eddy, stencil-2d, stencil-3d, cholesky, fft, matrix-power,
       conjugate-gradient, power-law, tangle, path, star]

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
      time_limit: {$ref: "#/$defs/count"}
      memory_limit: {$ref: "#/$defs/count"}
      spy: {type: string}
      claims: {type: boolean}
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
    description: exactly one of the keys suitesparse, file, computation and generate
    oneOf:
      [{required: [suitesparse]}, {required: [file]}, {required: [computation]},
       {required: [generate]}]
    dependentRequired:
      as_stored: [suitesparse]
      format: [file]
      encoding: [file]
      computation: [matrix]
      matrix: [computation]
      steps: [computation]
      generate: [vertices]
      vertices: [generate]
      seed: [generate]
    properties:
      suitesparse: {$ref: "#/$defs/matrix_name"}
      as_stored: {type: boolean}
      file: {type: string, minLength: 1}
      format: {enum: [mtx, edgelist, dot, hyperdag, graphml, npz]}
      encoding: {type: string}
      weights: {type: boolean}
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
      vertices: {$ref: "#/$defs/vertices"}
      seed: {$ref: "#/$defs/count"}
