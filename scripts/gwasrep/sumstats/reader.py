"""Read one study: stream its rows, lift them, restrict them to the panel, and account for each."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from gwasrep.config import settings
from gwasrep.errors import InputError
from gwasrep.findings import Finding
from gwasrep.records.studies import StudyRecord
from gwasrep.sumstats import completeness, copies, restriction
from gwasrep.sumstats.builds import telling
from gwasrep.sumstats.builds.checking import OTHER_BUILD
from gwasrep.sumstats.builds.lifting import Lifter
from gwasrep.sumstats.panel import Panel
from gwasrep.sumstats.scan import Scan
from gwasrep.sumstats.study import STATISTICS, Rows, Study, naming_errors
from gwasrep.sumstats.study_file import StudyFile
from gwasrep.sumstats.variants import repeats
from gwasrep.sumstats.variants.identity import Catalogue
from gwasrep.sumstats.variants.table import AUTOSOMES, in_natural_order
from gwasrep.text.parts import Source

_BEFORE_PANEL = ("no_identifier", "not_lifted")  # the reasons for which a row goes before it is looked up there


def read_named_study(
    study: settings.Study,
    sources: Source | Sequence[Source],
    panel: Panel | None = None,
    *,
    chain: Path | None = None,
    run_build: str | None = None,
    species: str = "human",
    sha256: Sequence[str] | None = None,
) -> Study:
    """One study of a run. Its record, findings and errors bear its name.

    It is lifted with `chain` if it states another build than `run_build`. `sha256` spares hashing its sources again.
    """
    sources = _as_list(sources)
    copies.verify_checksum(study, sources)
    with naming_errors(study.name):
        lifter = None
        if study.build and run_build and study.build != run_build:
            if not chain:
                raise InputError(f"it takes a chain file to lift it from {study.build} to {run_build}. Set `chain`.")
            lifter = Lifter(chain, study.build, run_build)
        read = read_study(
            sources, panel, study.columns,
            where=study.where, species=species, build=study.build, run_build=run_build, lifter=lifter,
        )  # fmt: skip
    record = replace(read.record, name=study.name, sha256=list(sha256 or map(copies.sha256_of, sources)))
    findings = [*read.findings, *completeness.only_hits(read.values["neglog10p"].to_numpy())]
    return replace(read, record=record, findings=[finding.about(study.name) for finding in findings])


def read_study(
    sources: Source | Sequence[Source],
    panel: Panel | None = None,
    columns: Mapping[str, str] | None = None,
    *,
    where: Mapping[str, object] | None = None,
    species: str = "human",
    build: str | None = None,
    run_build: str | None = None,
    lifter: Lifter | None = None,
) -> Study:
    """`build` is the one that the user stated for the study, and `lifter` takes it from there to `run_build`."""
    catalogue = None if panel is None else Catalogue(panel.variants)
    with StudyFile(_as_list(sources), columns or {}, where, species) as file:
        scan = Scan(file, catalogue, lifter)
        rows = scan.all_rows()
    shown = scan.evidence.told() if scan.chromosomes and species == "human" else telling.ToldBuild()
    told = _with_stated(shown, build, file.label)
    expected = _expected_chromosomes(panel, species)
    findings = [*file.findings, *completeness.missing_chromosomes(file.parts, scan.chromosomes, expected)]
    findings += file.untested_findings(rows.variants)
    now_on, checked = lifter.target if lifter else told.build, shown.certain
    has_panel_positions = panel is not None and bool(panel.variants.has_site.mean() > 0.5)

    other_rsid = 0
    if panel is None or catalogue is None:
        rows.drop_unusable()
        rows.keep(repeats.settle_within_study(rows.variants, rows.values, rows.dropped))
    else:
        panel_build = (run_build or panel.told.build) if has_panel_positions else None
        has_rsids = bool(file.variants(file.sample).has_rsid.any())
        whole = restriction.WholeStudy(file.label, rows.total, has_rsids, now_on, species)
        matches, other_build = restriction.match(rows.variants, whole, catalogue, panel_build)
        if other_build:
            rows.variants = rows.variants.unplaced()
            findings.append(_matched_by_rsid(build if panel.told.certain else None))
        other_rsid = restriction.restrict(rows, matches, panel.variants)
        if has_panel_positions:
            now_on = panel.told.build or (None if other_build else now_on)
            checked = panel.told.certain or (checked and not other_build and now_on in (told.build, run_build))

    dropped = rows.dropped
    several_tests = file.several_tests(dropped["ambiguous"], len(rows.variants))
    if not len(rows.variants) and not dropped["not_on_panel"] and not dropped["allele_mismatch"]:
        counts = ", ".join(f"{count:,} {reason}" for reason, count in dropped.items() if count)
        raise InputError(f"{file.label}: no row is usable ({counts}). The columns in use were {file.columns}.")
    findings += [*several_tests, *_losses(rows, explained={"ambiguous"} if several_tests else ())]
    record = StudyRecord(
        file.label, [], file.layout.name, file.columns, file.layout.reference_strand, dict(+dropped), _examples(file),
        parts=file.parts, effects_set_aside=file.effects_set_aside, opposite_allele=file.opposite_allele,
        file_build=told.build, build=now_on, build_basis=told.basis, lifted=lifter is not None,
        has_panel_positions=has_panel_positions, other_rsid=other_rsid, build_checked=checked,
        where={column: str(value) for column, value in (where or {}).items()},
    )  # fmt: skip
    return Study(rows.variants, rows.values[list(STATISTICS)], record, findings)


def _as_list(sources: Source | Sequence[Source]) -> list[Source]:
    return [sources] if isinstance(sources, Path | pd.DataFrame) else list(sources)


def _expected_chromosomes(panel: Panel | None, species: str) -> list[str]:
    """The autosomes: with a panel, only those that it has. Nothing else says which another species has."""
    if panel is None or not panel.variants.has_site.any():
        return AUTOSOMES if species == "human" else []
    return in_natural_order(name for name in panel.variants.chrom.values if name and name.isdigit())


def _matched_by_rsid(disproved: str | None) -> Finding:
    stated = f", so `build: {disproved}` is wrong for it" if disproved else ""
    return OTHER_BUILD(
        f"its positions are on another genome build than the panel's{stated}. "
        "Variants were matched by rsID, and have the panel's positions."
    )


def _losses(rows: Rows, explained: Collection[str]) -> Iterator[Finding]:
    """Each is judged against the rows that got as far as that step."""
    later = {why: count for why, count in rows.dropped.items() if why not in explained}
    yield from completeness.many_dropped({why: later.pop(why, 0) for why in _BEFORE_PANEL}, rows.total)
    off_panel, other_tests = later.pop("not_on_panel", 0), later.pop("other_test", 0)
    which = "rows on the panel" if off_panel else "rows"
    yield from completeness.many_dropped(later, rows.total - off_panel - other_tests, which)


def _with_stated(found: telling.ToldBuild, stated: str | None, label: str) -> telling.ToldBuild:
    """What the user states beats a header, but not the positions themselves."""
    if stated and found.certain and found.build != stated:
        fix = (
            f"Write `build: {found.build}`."
            if found.build in telling.BUILDS
            else telling.how_to_lift(found.build, None)
        )
        raise InputError(f"{label}: the config says `build: {stated}`, but its positions are on {found}. {fix}")
    return telling.ToldBuild(stated, "the config") if stated else found


def _examples(file: StudyFile) -> list[str]:
    roles = next(roles for roles in (["rsid"], ["chrom", "pos"], ["locus"], []) if set(roles) <= file.sample.keys())
    return [":".join(map(str, row)) for row in zip(*(file.sample[role][:3].to_pylist() for role in roles), strict=True)]
