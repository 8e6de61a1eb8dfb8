"""Fetch one remote source."""

import json
import os
from pathlib import Path

from gwasrep.pipeline.job import run
from gwasrep.sources.fetch import fetch
from gwasrep.sources.source import Source


def main(*, file: Path) -> None:
    """The address comes by the environment, as it may be a secret and Snakemake writes params to disk."""
    wanted = json.loads(os.environ["GWASREP_DOWNLOADS"])[str(file)]
    fetch(Source(**wanted["source"]), file, wanted["checksum"])


if __name__ == "__main__":
    run(main)
