# Clone the repository and run it there: the rules import the library that sits beside them.
usage:
  mandatory-flags:
    desc: Without --configfile, the run is the LDL-C case study, which needs an OpenGWAS token.
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
