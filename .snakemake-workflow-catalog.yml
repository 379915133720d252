usage:
  mandatory-flags:
    desc: The package dirspec must be installed beside Snakemake; see config/README.md.
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
