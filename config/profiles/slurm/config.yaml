# snakemake --profile config/profiles/slurm
executor: slurm
jobs: 50
local-cores: 2  # for the downloads, which stay on the submit host
retries: 2  # memory and runtime double on each
latency-wait: 60  # seconds that a shared file system may take to show a job's output
slurm-init-seconds-before-status-checks: 15

# Without an accounting database (sacct):
# slurm-status-command: squeue

# default-resources:
#   slurm_account: my_account
#   slurm_partition: short

# set-resources:
#   read_study: {mem_mb: 16000, runtime: 60}
