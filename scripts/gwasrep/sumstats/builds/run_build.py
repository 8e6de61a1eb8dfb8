"""Work out builds before a run, from as little of each file as will do."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from gwasrep.config.settings import Study
from gwasrep.sumstats.builds import comparing, telling
from gwasrep.sumstats.panel import read_panel
from gwasrep.sumstats.study import naming_errors
from gwasrep.sumstats.study_file import StudyFile
from gwasrep.sumstats.variants.table import Variants
from gwasrep.text.parts import Source

_MOST_ROWS = 3_000_000  # a file that has shown too few landmarks by now hardly has any


def _build_and_first_rows(
    sources: Sequence[Source], columns: Mapping[str, str], first_batch_only: bool = False
) -> tuple[str | None, Variants]:
    with StudyFile(sources, columns) as file:
        clues = telling.BuildClues(telling.said_by_file(file.columns, file.preamble))
        head, seen = file.variants(file.sample), 0
        for cells in file.batches():
            rows = file.variants(cells)
            head = head if seen else rows
            seen += len(rows)
            clues.see(rows)
            if first_batch_only or clues.told().build or seen > _MOST_ROWS or (seen and not head.has_site.any()):
                break
    return clues.told().build if head.has_site.any() else None, head


def _current(build: str | None) -> str | None:
    return build if build in telling.BUILDS else None


def builds_of_studies(studies: Mapping[str, tuple[Sequence[Source], Mapping[str, str]]]) -> dict[str, str | None]:
    """Each study's build, from its files and its `columns`: GRCh37, GRCh38, or None if neither or if it cannot be told.

    A study that does not show its own takes that of one whose positions it shares.
    """
    return _told_together({name: _build_and_first_rows(*study) for name, study in studies.items()})


def _told_together(seen: Mapping[str, tuple[str | None, Variants]]) -> dict[str, str | None]:
    found = {name: build for name, (build, _) in seen.items()}
    for cluster in comparing.clusters({name: rows for name, (_, rows) in seen.items()}, found):
        found |= {name: found[name] or cluster.build for name in cluster.names}
    return {name: _current(build) for name, build in found.items()}


def choose_build(panel: Path | None, studies: Sequence[Study], sources: Sequence[Sequence[Source]]) -> str:
    """The panel's build; else that of the studies which state none; else the one that all state; else GRCh37.

    `sources` has each study's files or DataFrames, in the order of `studies`.
    """
    read = read_panel(panel) if panel else None
    if read and (build := _current(read.told.build)):
        return build
    stated = {study.name: study.build for study in studies if study.build}
    seen = {}
    for study, own in zip(studies, sources, strict=True):
        with naming_errors(study.name):
            seen[study.name] = _build_and_first_rows(own, study.columns, first_batch_only=study.name in stated)
    seen = {name: (stated.get(name, build), rows) for name, (build, rows) in seen.items()}
    found = _told_together(seen)
    if read and read.variants.has_site.any():
        alike = [found[name] for name, (_, rows) in seen.items() if comparing.same_build(rows, read.variants)]
        if build := telling.commonest(alike):
            return build
    unstated = [found[name] for name, (_, rows) in seen.items() if name not in stated and rows.has_site.any()]
    if not unstated and len(shared := set(stated.values())) == 1:
        return shared.pop()
    return telling.commonest(unstated) or telling.DEFAULT
