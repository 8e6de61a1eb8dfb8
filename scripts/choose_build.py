"""Work out the run's genome build, where the config does not give it."""

import logging
from pathlib import Path

from gwasrep.config.settings import Study
from gwasrep.pipeline.job import run
from gwasrep.records import save
from gwasrep.records.build import BuildRecord
from gwasrep.sumstats.builds.run_build import choose_build

log = logging.getLogger("gwasrep")


def main(*, panel: Path | None, settings: tuple[Study, ...], files: list[list[str]], record: Path) -> None:
    """`files` has each study's paths, in the order of `settings`."""
    build = choose_build(panel, settings, [list(map(Path, own)) for own in files])
    log.info("The run is on %s.", build)
    save(BuildRecord(build), record)


if __name__ == "__main__":
    run(main)
