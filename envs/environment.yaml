# What the jobs need under `--sdm conda`: the requirements in pyproject.toml, but for Snakemake, which starts the jobs
# from outside this environment. A test keeps the two lists in step.
name: gwasrep
channels: [conda-forge]
dependencies:
  - python>=3.11
  - fonttools>=4.22
  - python-isal>=1.7
  - jinja2>=3.1
  - jsonschema>=4.18
  - matplotlib-base>=3.9
  - numpy>=2.0
  - pandas>=3.0
  - pyarrow>=18
  - pydantic>=2.11
  - pyyaml>=6.0
  - requests>=2.32.2
  - scipy>=1.13
  - tqdm>=4.66
  - urllib3>=2.2
  - pip
  - pip:  # conda-forge has neither
      - gseapy>=1.3
      - liftover>=1.5
