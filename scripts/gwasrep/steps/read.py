"""Read the panel, or one study, into Parquet."""

import logging
from pathlib import Path

import pandas as pd

from gwasrep.errors import InputError
from gwasrep.sources import checksum as checksums
from gwasrep.steps.job import Notes
from gwasrep.sumstats import checks
from gwasrep.sumstats.panel import read_panel
from gwasrep.sumstats.reader import read_study

log = logging.getLogger(__name__)


def panel(source: str, output: str) -> Notes:
    variants = read_panel(Path(source))
    variants.to_parquet(output, index=False)
    return {"variants": len(variants)}


def study(
    name: str, source: str, panel: str | None, columns: dict[str, str] | None, checksum: str | None, output: str
) -> Notes:
    path = Path(source)
    if checksum:
        checksums.verify(
            path, checksum, f"{name}: {path}", "Correct `checksum`, or delete the file and fetch it again."
        )
    try:
        read = read_study(path, pd.read_parquet(panel) if panel else None, columns)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    log.info("%s: layout %s, columns %s", name, read.layout, read.columns)
    log.info("%s: kept %d of %d rows; dropped %s", name, len(read.variants), read.rows, read.dropped)
    for warning in [*read.warnings, *checks.only_significant(read.variants["neglog10p"].to_numpy())]:
        log.warning("%s: %s", name, warning)
    read.variants.to_parquet(output, index=False)
    facts = {key: getattr(read, key) for key in ("layout", "columns", "reference_strand", "dropped", "examples")}
    return {
        "name": name,
        "sha256": checksums.digest(path),
        "study": facts,
        "has_rsids": bool((read.variants["key"] > 0).mean() > 0.5),
        "has_positions": bool((read.variants["site"] > 0).mean() > 0.5),
    }
