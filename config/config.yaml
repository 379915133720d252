# A template for a workflow that loads dirspec as a module. README.md beside it explains the keys.
version: 2

studies:
  mine:
    graphs:
      all: {files: "data/*"} # a graph for each file
      grid: {generate: stencil-2d, vertices: 2500}
    exclude: [all] # remove this line once there are files in data/
