"""Work out builds before a run, from as little of each file as will do."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from gwasrep.sumstats.builds import comparing, telling
from gwasrep.sumstats.panel import read_panel
from gwasrep.sumstats.study_file import StudyFile
from gwasrep.sumstats.variants import identifiers
from gwasrep.sumstats.variants.table import Variants

Source = tuple[Sequence[Path], Mapping[str, str]]  # a study's files, and its `columns`

_MOST_ROWS = 3_000_000  # a file that has shown too few landmarks by now hardly has any


def _looked_at(paths: Sequence[Path], columns: Mapping[str, str], enough: bool = False) -> tuple[str | None, Variants]:
    """A study's build and its first rows. With `enough`, only those rows are read."""
    with StudyFile(paths, columns) as file:
        evidence = telling.Evidence(telling.said_by_file(file.columns, file.preamble))
        head, seen = identifiers.parse(file.sample, file.layout.ref_alt), 0
        for cells in file.batches():
            rows = identifiers.parse(cells, file.layout.ref_alt)
            head = head if seen else rows
            seen += len(rows)
            evidence.see(rows)
            if enough or evidence.verdict().build or seen > _MOST_ROWS or (seen and not head.has_site.any()):
                break
    return evidence.verdict().build if head.has_site.any() else None, head


def _current(build: str | None) -> str | None:
    return build if build in telling.BUILDS else None


def study_build(paths: Sequence[Path], columns: Mapping[str, str]) -> str | None:
    """GRCh37, GRCh38, or None if it is neither or cannot be told."""
    return _current(_looked_at(paths, columns)[0])


def panel_build(path: Path) -> str | None:
    return _current(read_panel(path).verdict.build)


def builds_of_studies(studies: Mapping[str, Source]) -> dict[str, str | None]:
    """Each study's build. One that its own file does not show takes that of a study whose positions it shares."""
    return _told_together({name: _looked_at(*source) for name, source in studies.items()})


def _told_together(seen: Mapping[str, tuple[str | None, Variants]]) -> dict[str, str | None]:
    found = {name: build for name, (build, _) in seen.items()}
    for cluster in comparing.clusters({name: rows for name, (_, rows) in seen.items()}, found):
        found |= {name: found[name] or cluster.build for name in cluster.names}
    return {name: _current(build) for name, build in found.items()}


def choose_build(panel: Path | None, studies: Mapping[str, Source], stated: Mapping[str, str]) -> str:
    """The panel's build; else that of the studies which state none; else the one that all state; else GRCh37."""
    listed = read_panel(panel) if panel else None
    if listed and (build := _current(listed.verdict.build)):
        return build
    seen = {name: _looked_at(*source, enough=name in stated) for name, source in studies.items()}
    seen = {name: (stated.get(name, build), rows) for name, (build, rows) in seen.items()}
    found = _told_together(seen)
    if listed and listed.variants.has_site.any():
        alike = [found[name] for name, (_, rows) in seen.items() if comparing.same_build(rows, listed.variants)]
        if build := telling.commonest(alike):
            return build
    unstated = [found[name] for name, (_, rows) in seen.items() if name not in stated and rows.has_site.any()]
    if not unstated and len(shared := set(stated.values())) == 1:
        return shared.pop()
    return telling.commonest(unstated) or telling.DEFAULT
