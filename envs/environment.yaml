# The same requirements as pyproject.toml; a test keeps the two in step. This route is untested.
name: gwasrep
channels: [conda-forge, bioconda, nodefaults]
dependencies:
  - python>=3.11
  - snakemake-minimal>=9.27,<10
  - fonttools>=4.22
  - gseapy>=1.3
  - python-isal>=1.7
  - jinja2>=3.1
  - jsonschema>=4.18
  - liftover>=1.5
  - matplotlib-base>=3.9
  - numpy>=2.0
  - pandas>=3.0
  - pyarrow>=18
  - pydantic>=2.7
  - pyyaml>=6.0
  - requests>=2.32
  - scipy>=1.13
  - tqdm>=4.66
  - urllib3>=2.2
  - snakemake-executor-plugin-cluster-generic>=1.0.9
  - snakemake-executor-plugin-slurm>=2.8
