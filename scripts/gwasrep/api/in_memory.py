"""Call the workflow's stages in a row, with no file between them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
import pyarrow as pa

from gwasrep import __version__
from gwasrep.analysis import cfdr
from gwasrep.analysis.calibration import calibrate
from gwasrep.analysis.discoveries import discover
from gwasrep.analysis.ld_scores import ld_scores_for
from gwasrep.analysis.loci import find_loci, list_genes
from gwasrep.analysis.overlap import measure
from gwasrep.analysis.provenance import describe_run
from gwasrep.analysis.tested import tested_batches
from gwasrep.analysis.verdict import judge
from gwasrep.annotate.discoveries import Discoveries
from gwasrep.annotate.gene_table import Genes
from gwasrep.annotate.library import read_library
from gwasrep.annotate.reader import genes_for_run
from gwasrep.api.result import StudiesResult
from gwasrep.config.plan import File, Plan
from gwasrep.errors import DamagedFile, InputError
from gwasrep.features.join import join_features
from gwasrep.features.reader import read_feature_study
from gwasrep.findings import Finding
from gwasrep.records.lazy_table import LazyTable
from gwasrep.records.studies import JoinRecord, StudyRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.report.run import Run
from gwasrep.sources.checksum import digest
from gwasrep.sources.damaged import mark_damaged, set_aside_marked
from gwasrep.sumstats.builds.run_build import choose_build
from gwasrep.sumstats.join import join_studies
from gwasrep.sumstats.panel import read_panel
from gwasrep.sumstats.reader import read_named_study
from gwasrep.text.parts import Source

if TYPE_CHECKING:
    from gwasrep.analysis.enrichment import Enriched


@dataclass
class _Inputs:
    """The plan's files, fetched as they are asked for."""

    plan: Plan
    used: dict[str, list[Path]] = field(default_factory=dict)  # the files of the other inputs, by config key

    def paths(self, role: str, build: str | None = None) -> list[Path]:
        if paths := [_local(file) for file in self.plan.files(role, build)]:
            self.used[role] = paths
        return paths

    def path(self, role: str, build: str | None = None) -> Path | None:
        return next(iter(self.paths(role, build)), None)


@dataclass(frozen=True)
class _Joined:
    table: pa.Table
    record: JoinRecord
    studies: list[StudyRecord]
    genes: Genes | None
    findings: list[Finding]


def run_in_memory(plan: Plan, frames: Mapping[str, Sequence[pd.DataFrame]]) -> StudiesResult:
    inputs = _Inputs(plan)
    try:
        if remote := [file.source for file in plan.all_files if file.source.is_remote]:
            from gwasrep.sources.fetch import check_access

            set_aside_marked()
            check_access(source for source in remote if not Path(source.path).exists())
        sources: list[Sequence[Source]] = [
            frames.get(name) or [*map(_local, own)] for name, own in plan.studies.items()
        ]
        read = _join_variants if plan.settings.features == "variants" else _join_features
        return _analyse(inputs, read(inputs, sources))
    except DamagedFile as error:
        raise InputError(f"{error} {mark_damaged(error.path) if error.path else ''}".strip()) from None


def _local(file: File) -> Path:
    path = Path(file.source.path)
    if file.source.is_remote and not path.exists():
        from gwasrep.sources.fetch import fetch

        fetch(file.source, path, file.checksum)
    elif not path.exists():
        raise InputError(f"There is no file at {path}. `gwasrep demo` makes it.")
    return path


def _join_variants(inputs: _Inputs, sources: Sequence[Sequence[Source]]) -> _Joined:
    plan, settings = inputs.plan, inputs.plan.settings
    species = settings.species
    build = (
        choose_build(inputs.path("panel"), settings.studies, sources) if plan.must_choose_build else plan.stated_build
    )
    panel = read_panel(path, build, species) if (path := inputs.path("panel", build)) else None
    findings, stored = list(panel.findings if panel else ()), []
    for study, own in zip(settings.studies, sources, strict=True):
        chain = inputs.path("chain", build) if study.build not in (None, build) else None
        read = read_named_study(study, own, panel, chain=chain, run_build=build, species=species)
        stored.append(read.stored(study.inflation))
        findings += read.findings
    joined = join_studies(
        stored, settings.fewest_studies, settings.filters, build, aligned=settings.aligned, species=species
    )
    genes, of_genes = None, list[Finding]()
    if path := inputs.path("genes", build):
        genes, of_genes = genes_for_run(path, inputs.path("symbols"), joined.record, species)
    return _Joined(
        joined.table, joined.record, [s.record for s in stored], genes, findings + joined.findings + of_genes
    )


def _join_features(inputs: _Inputs, sources: Sequence[Sequence[Source]]) -> _Joined:
    settings = inputs.plan.settings
    read = [read_feature_study(s, own, settings.features) for s, own in zip(settings.studies, sources, strict=True)]
    joined = join_features(read, settings.fewest_studies, inputs.path("symbols"))
    findings = [*(finding for study in read for finding in study.findings), *joined.findings]
    genes = joined.genes if settings.features == "genes" else None
    return _Joined(joined.table, joined.record, [study.record for study in read], genes, findings)


def _analyse(inputs: _Inputs, joined: _Joined) -> StudiesResult:
    plan, settings, genes = inputs.plan, inputs.plan.settings, joined.genes
    testing, r, features, distance = settings.testing, settings.table6.r, settings.features, settings.locus_distance

    table = JoinedTable.of(joined.table)
    ld, of_ld = ld_scores_for(paths, table, settings.species) if (paths := inputs.paths("ld_scores")) else (None, [])
    measured = measure(table, settings.studies, settings.overlap, ld, settings.filters, features)
    table, overlap = JoinedTable.of(joined.table, measured.remainders), measured.overlap
    lists = discover(table, overlap, testing, r, distance, features, joined.record.effects_set_aside)
    described = Discoveries.of(lists.variants, table.studies, genes, features)
    calibration, of_calibration = calibrate(overlap, testing, r)
    ranked = cfdr.rank(table, overlap, settings.cfdr) if settings.cfdr else None
    findings = [*plan.findings, *joined.findings, *of_ld, *measured.findings, *lists.findings, *described.findings]
    findings += of_calibration + (ranked.findings if ranked else [])

    loci = enriched = None
    if features == "variants":
        loci = find_loci(lists.found, table, overlap, genes, testing.tests, distance, overlap.corrected)
        findings += loci.findings
    all_loci = loci.table if loci else None
    if genes and settings.pathways:
        gene_lists = loci.genes if loci else list_genes(lists.found, genes)
        enriched, of_library = _enrich(inputs, gene_lists, all_loci, table, genes)
        findings += of_library + enriched.findings

    references = {role: [digest(path) for path in paths] for role, paths in inputs.used.items()}
    run = Run(
        settings=settings,
        provenance=describe_run(
            plan.redacted, __version__, joined.studies, references, joined.record, overlap, lists.record
        ),
        joined=joined.record,
        variants=table,
        overlap=overlap,
        tests=lists.record,
        found=lists.found,
        tested=LazyTable(pa.concat_tables(tested_batches(table, lists.adjusted, r, features))),
        leave_one_out=lists.leave_one_out,
        calibration=calibration,
        judged=judge(findings, testing, features, overlap, lists.record, calibration, all_loci, settings.simulated),
        loci=all_loci,
        genes=genes.table if genes and loci else None,
        enriched=enriched.record if enriched else None,
        cfdr=ranked.record if ranked else None,
    )
    headline = testing.headline_method, r
    return StudiesResult(
        run,
        described.table(lists.of(*headline)),
        loci.of(headline) if loci else None,
        enriched.by_locus if enriched else None,
    )


def _enrich(
    inputs: _Inputs, gene_lists: pd.DataFrame, loci: pd.DataFrame | None, table: JoinedTable, genes: Genes
) -> tuple["Enriched", list[Finding]]:
    from gwasrep.analysis.enrichment import find_pathways  # slow to import, and many runs have no pathways

    settings, live = inputs.plan.settings, inputs.plan.settings.enrichment == "enrichr"
    library: Mapping[str, frozenset[str]]
    library, findings = ({}, []) if live else read_library(inputs.paths("pathways")[0])
    service = None
    if live:
        from gwasrep.sources.enrichr import live_service

        source = inputs.plan.files("pathways")[0].source
        library, service = live_service(source.name, source.host)
    return find_pathways(gene_lists, loci, table, genes, library, settings.testing, settings.table6, service), findings
