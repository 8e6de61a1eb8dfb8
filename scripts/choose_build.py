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
    studies = {s.name: ([Path(path) for path in own], s.columns) for s, own in zip(settings, files, strict=True)}
    build = choose_build(panel, studies, {study.name: study.build for study in settings if study.build})
    log.info("The run is on %s.", build)
    save(BuildRecord(build), record)


if __name__ == "__main__":
    run(main)
