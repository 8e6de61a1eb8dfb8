"""Fetch one remote source."""

from pathlib import Path

from gwasrep.pipeline.addresses import look_up
from gwasrep.pipeline.job import run
from gwasrep.sources.fetch import fetch


def main(*, file: Path) -> None:
    source, checksum = look_up(str(file))
    fetch(source, file, checksum)


if __name__ == "__main__":
    run(main)
