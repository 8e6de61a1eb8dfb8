"""Read and join small studies as the rules do, without Snakemake."""

from dataclasses import replace
from pathlib import Path

from gwasrep.config.settings import Study
from gwasrep.records.lazy_table import LazyTable
from gwasrep.sumstats.join import join_studies
from gwasrep.sumstats.panel import read_panel
from gwasrep.sumstats.reader import read_named_study, read_study
from gwasrep.sumstats.study import StoredStudy
from tests.support.files import write


def stored(folder, name, source, panel=None, columns=None, inflation=None, **options):
    """`source` is a table as `write` takes it, a path, or a list of paths."""
    paths = write(folder / name, source) if isinstance(source, str) else source
    study = read_study(paths, panel, columns, **options)
    study.save(folder / f"{name}.parquet")
    return StoredStudy(LazyTable(folder / f"{name}.parquet"), replace(study.record, name=name), inflation)


def join(folder, *sources, fewest=None, panel=None, filters=None, run_build=None, aligned=False, species="human"):
    """The studies are named a, b, c and so on. One that is already a `StoredStudy` is taken as it is."""
    if panel:
        panel = read_panel(panel if isinstance(panel, Path) else write(folder / "panel", panel), species=species)
    studies = [
        source
        if isinstance(source, StoredStudy)
        else stored(folder, name, source, panel, run_build=run_build, species=species)
        for name, source in zip("abcdefgh", sources, strict=False)
    ]
    return join_studies(studies, fewest or len(studies), filters, run_build, aligned=aligned, species=species)


def said(joined):
    """Its findings in words, but for the one that every small study gets, as it has no landmark variants."""
    return [str(finding) for finding in joined.findings if finding.kind.name != "build_not_checked"]


def found(result, kind):
    return [finding for finding in result.findings if finding.kind.name == kind]


def dropped(joined):
    """qc.tsv's reasons that are not 0, for each study. The counts must add up."""
    qc = joined.qc.set_index("study")
    assert (qc["rows"] == qc.drop(columns="rows").sum(axis=1)).all()
    return [{why: count for why, count in row.items() if count} for row in qc.iloc[:, 2:].to_dict("records")]


def join_frames(*tables, fewest=None, **options):
    """As `join`, for DataFrames and with no file."""
    species = options.get("species", "human")
    studies = [
        read_named_study(Study(name), table, species=species).stored()
        for name, table in zip("abcdefgh", tables, strict=False)
    ]
    return join_studies(studies, fewest or len(studies), **options)
