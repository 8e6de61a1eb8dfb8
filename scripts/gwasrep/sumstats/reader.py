"""Read one study: stream its rows, lift them, restrict them to the panel, and account for each."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from gwasrep.errors import InputError
from gwasrep.records.studies import StudyRecord
from gwasrep.sumstats import checks, restriction
from gwasrep.sumstats.builds import telling
from gwasrep.sumstats.builds.lifting import Lifter
from gwasrep.sumstats.panel import Panel, read_panel
from gwasrep.sumstats.scan import Scan
from gwasrep.sumstats.study import STATISTICS, Study
from gwasrep.sumstats.study_file import StudyFile
from gwasrep.sumstats.variants import identifiers, repeats
from gwasrep.sumstats.variants.identity import Catalogue

File = str | PathLike[str]

_PUBLIC = ["rsid", "chrom", "pos", "neglog10p", "z", "effect_allele", "other_allele", "beta", "se", "eaf", "n"]


def read_sumstats(
    path: File | Sequence[File], panel: File | None = None, columns: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """Read GWAS summary statistics in any supported layout, compression and dialect.

    Parameters
    ----------
    path : path, or list of paths
        A table, a tar or zip of tables, or several files with the same columns: one study.
    panel : path, optional
        A list of variants to restrict to. Its rsIDs and positions replace the file's.
    columns : mapping, optional
        Column names by role, such as ``{"p": "P_replication"}``, to override the layout's own choice.

    Returns
    -------
    DataFrame
        rsid, chrom, pos, neglog10p, z, effect_allele, other_allele, beta, se, eaf and n, with NA where unknown:
        one row for each usable variant, in file order. z, beta and eaf are for the file's own effect allele, and
        an odds ratio is given as its logarithm. ``attrs`` holds ``rows`` (in the file), ``dropped`` (by reason),
        ``columns`` (as chosen) and ``warnings``.

    Raises
    ------
    InputError
        If the file is damaged or ambiguous, or cannot be matched to the panel. The message gives the fix.

    Notes
    -----
    Two ALT alleles are two variants, and so are an insertion and a deletion, so an rsID can occur more than once.
    With a panel, it does only if the panel lists it with each pair of alleles.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "simulated.csv")
    ...     _ = path.write_text("SNP,A1,A2,BETA,SE,P\\nrs1,A,G,0.3,0.1,0.0027\\nrs2,C,T,-0.1,0.1,0.317\\n")
    ...     study = read_sumstats(path)
    >>> study[["rsid", "effect_allele", "beta", "z"]].round(2)
      rsid effect_allele  beta    z
    0  rs1             A   0.3  3.0
    1  rs2             C  -0.1 -1.0
    """
    paths = [Path(path)] if isinstance(path, str | PathLike) else [Path(part) for part in path]
    if not paths:
        raise InputError("path is an empty list. Give the study's file, or its files.")
    study = read_study(paths, None if panel is None else read_panel(Path(panel)), columns)
    tidy = pd.concat([study.variants.frame(), study.values], axis=1)[_PUBLIC]
    record = study.record
    tidy.attrs = {"rows": study.rows, "dropped": record.dropped, "columns": record.columns, "warnings": study.warnings}
    return tidy


def read_study(
    paths: Path | Sequence[Path],
    panel: Panel | None = None,
    columns: Mapping[str, str] | None = None,
    *,
    build: str | None = None,
    run_build: str | None = None,
    lifter: Lifter | None = None,
) -> Study:
    """`build` is the one that the user stated for the study, and `lifter` takes it from there to `run_build`."""
    listed = None if panel is None else Catalogue(panel.variants)
    with StudyFile([paths] if isinstance(paths, Path) else paths, columns or {}) as file:
        scan = Scan(file, listed, lifter)
        rows = scan.all_rows()
    verdict = _checked(scan.evidence.verdict() if scan.chromosomes else telling.Verdict(), build, file.label)
    warnings = [
        *file.warnings,
        *checks.missing_autosomes(file.parts, scan.chromosomes, listed.variants if listed else None),
    ]
    now_on = lifter.target if lifter else verdict.build
    has_panel_positions = panel is not None and bool(panel.variants.has_site.mean() > 0.5)

    other_rsid = 0
    if panel is None or listed is None:
        rows.drop_unusable()
        rows.keep(repeats.settle_within_study(rows.variants, rows.values, rows.dropped))
    else:
        panel_build = (run_build or panel.verdict.build) if has_panel_positions else None
        has_rsids = bool(identifiers.parse(file.sample).has_rsid.any())
        whole = restriction.WholeStudy(file.label, rows.total, has_rsids, now_on)
        matches, other_build = restriction.match(rows.variants, whole, listed, panel_build)
        if other_build:
            rows.variants = rows.variants.unplaced()
            warnings.append(
                "its positions are on another genome build than the panel's. "
                "Variants were matched by rsID, and have the panel's positions."
            )
        other_rsid = restriction.restrict(rows, matches, panel.variants)
        if has_panel_positions:
            now_on = panel.verdict.build or (None if other_build else now_on)

    dropped = rows.dropped
    if not len(rows.variants) and not dropped["not_on_panel"] and not dropped["allele_mismatch"]:
        counts = ", ".join(f"{count:,} {reason}" for reason, count in dropped.items() if count)
        raise InputError(f"{file.label}: no row is usable ({counts}). The columns in use were {file.columns}.")
    warnings += checks.little_lifted(dropped["not_lifted"], rows.total)
    record = StudyRecord(
        file.label, [], file.layout.name, file.columns, file.layout.reference_strand, dict(+dropped), _examples(file),
        parts=file.parts, effects_set_aside=file.effects_set_aside, opposite_allele=file.opposite_allele,
        file_build=verdict.build, build=now_on, build_basis=verdict.basis, lifted=lifter is not None,
        has_panel_positions=has_panel_positions, other_rsid=other_rsid,
    )  # fmt: skip
    return Study(rows.variants, rows.values[list(STATISTICS)], record, warnings)


def _checked(found: telling.Verdict, stated: str | None, label: str) -> telling.Verdict:
    """What the user states beats a header, but not the positions themselves."""
    if stated and found.certain and found.build != stated:
        fix = (
            f"Write `build: {found.build}`."
            if found.build in telling.BUILDS
            else telling.how_to_lift(found.build, None)
        )
        raise InputError(f"{label}: the config says `build: {stated}`, but its positions are on {found}. {fix}")
    return telling.Verdict(stated, "the config") if stated else found


def _examples(file: StudyFile) -> list[str]:
    roles = next(roles for roles in (["rsid"], ["chrom", "pos"], ["locus"], []) if set(roles) <= file.sample.keys())
    return [":".join(map(str, row)) for row in zip(*(file.sample[role][:3].to_pylist() for role in roles), strict=True)]
