# Snakemake applies this to every run. Put no default-resources here: they would replace a cluster profile's.
rerun-incomplete: true  # a run that was killed is finished by running it again
scheduler: greedy  # the jobs are too few to repay starting a solver for each choice
keep-going: true  # when one download or study fails, finish the others, so that the next run has less to do
# Without `code`, by which Snakemake means a script's date. The receipts know whether the code has changed.
rerun-triggers: [mtime, params, input, software-env]

# Snakemake makes a cache under the home directory before it reads the Snakefile, and fails with a traceback where
# it cannot. This file is the only part of the workflow that is read earlier, so the cache is moved from here.
__use_yte__: true
__definitions__:
  - |
    import os
    try:
        os.makedirs(cache := os.getenv("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), exist_ok=True)
        writable = os.access(cache, os.W_OK)
    except OSError:
        writable = False
    if not writable:
        os.environ["XDG_CACHE_HOME"] = os.environ["MPLCONFIGDIR"] = os.path.abspath(".snakemake/cache")
