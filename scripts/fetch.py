"""Fetch one remote source."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING

from gwasrep.sources.fetch import fetch
from gwasrep.sources.source import Source
from gwasrep.steps.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0]):
    wanted = json.loads(os.environ["GWASREP_DOWNLOADS"])[snakemake.output.file]
    fetch(Source(**wanted["source"]), Path(snakemake.output.file), wanted["checksum"])
