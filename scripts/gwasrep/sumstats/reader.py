"""Read one study: stream its rows, restrict them to the panel, and account for each."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from gwasrep.errors import InputError
from gwasrep.sumstats import identifiers, layouts, vcf
from gwasrep.sumstats.layouts import Layout
from gwasrep.sumstats.matching import Matches, Reference, identity, settle_repeats
from gwasrep.sumstats.panel import read_panel
from gwasrep.sumstats.prefilter import Prefilter
from gwasrep.sumstats.restriction import restrict
from gwasrep.sumstats.significance import Significance
from gwasrep.text.cells import as_numpy
from gwasrep.text.table import Table


@dataclass
class Study:
    """A study's usable variants, and what became of its other rows."""

    variants: pd.DataFrame  # identifiers.COLUMNS, oriented, neglog10p and z
    layout: str
    columns: dict[str, str]  # the column chosen for each role
    reference_strand: bool
    dropped: dict[str, int]  # by reason
    examples: list[str]  # identifiers from the top of the file
    warnings: list[str] = field(default_factory=list)

    @property
    def rows(self) -> int:
        return len(self.variants) + sum(self.dropped.values())


def read_sumstats(
    path: str | PathLike[str], panel: str | PathLike[str] | None = None, columns: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """Read GWAS summary statistics in any supported layout, compression and dialect.

    Parameters
    ----------
    path : path
    panel : path, optional
        A list of variants to restrict to. Its rsIDs and positions replace the file's.
    columns : mapping, optional
        Column names by role, such as ``{"p": "P_replication"}``, to override the layout's own choice.

    Returns
    -------
    DataFrame
        rsid, chrom, pos, neglog10p, z, effect_allele and other_allele, with NA where unknown: one row
        for each usable variant, in file order. z is for the file's own effect allele. ``attrs`` holds
        ``rows`` (in the file), ``dropped`` (by reason), ``columns`` (as chosen) and ``warnings``.
    """
    study = read_study(Path(path), None if panel is None else read_panel(Path(panel)), columns)
    found = study.variants
    tidy = found[["rsid", "chrom"]].assign(
        pos=identifiers.position(found["site"]),
        neglog10p=found["neglog10p"],
        z=found["z"],
        effect_allele=found["allele1"].where(found["oriented"]),
        other_allele=found["allele2"].where(found["oriented"]),
    )
    tidy.attrs = {"rows": study.rows, "dropped": study.dropped, "columns": study.columns, "warnings": study.warnings}
    return tidy


def chosen_columns(table: Table, layout: Layout) -> dict[str, str]:
    """The columns in use, under the names that users know."""
    names = {role: table.names[i] for role, i in layout.roles.items() if role not in ("info", "format")}
    if layout.is_vcf:
        trait = names.pop("sample")
        names |= {role: f"{key} of {trait}" for role, key in vcf.FIELDS.items()}
    if "first" in names:
        names["alleles"] = f"{names.pop('first')}, {names.pop('second')}"
    return names


def read_study(path: Path, panel: pd.DataFrame | None = None, columns: Mapping[str, str] | None = None) -> Study:
    reference = None if panel is None else Reference(panel)
    dropped: Counter[str] = Counter()
    significance = Significance()
    with layouts.open_table(path, columns or {}) as table:
        layout = layouts.study_layout(table, columns or {})
        rows = pd.concat(_usable_rows(table, layout, reference, significance, dropped), ignore_index=True)
    dropped["malformed"] = table.malformed
    if table.malformed > len(rows) + dropped.total() - table.malformed:
        raise InputError(f"{path}: {table.describe_malformed()}. Check the separator and the header.")
    names = chosen_columns(table, layout)
    if significance.role:
        significance.refuse_mislabelled(path, names[significance.role])

    warnings = list(_oddities(table, layout, significance, chose_trait="neglog10p" in (columns or {})))
    if reference:
        matches = Matches(*(rows.pop(name).to_numpy() for name in Matches._fields))
        rows = restrict(rows, matches, reference, dropped, warnings, table, layout)
    usable, invalid = rows["neglog10p"].notna().to_numpy(), rows.pop("invalid").to_numpy()
    dropped.update(invalid_p=int(invalid.sum()), missing_p=int((~usable & ~invalid).sum()))
    rows = rows if usable.all() else rows[usable]
    keep, repeats = settle_repeats(rows, rows.pop("place").to_numpy() if reference else identity(rows))
    dropped.update(repeats)
    if reference:
        rows["site"] = rows.pop("panel_site")
    rows = (rows if keep.all() else rows[keep]).reset_index(drop=True)
    if rows.empty and not dropped["not_on_panel"] and not dropped["allele_mismatch"]:
        counts = ", ".join(f"{count:,} {reason}" for reason, count in dropped.items() if count)
        raise InputError(f"{path}: no row is usable ({counts}). The columns in use were {names}.")

    shown = [layout.roles["rsid"]] if "rsid" in layout.roles else [layout.roles["chrom"], layout.roles["pos"]]
    examples = [":".join(row[i] for i in shown) for row in table.sample[:3]]
    return Study(rows, layout.name, names, layout.reference_strand, dict(+dropped), examples, warnings)


def _usable_rows(
    table: Table, layout: Layout, panel: Reference | None, significance: Significance, dropped: Counter[str]
) -> Iterator[pd.DataFrame]:
    """Batches of the rows that name a variant, and one on the panel if there is a panel."""
    prefilter = Prefilter(panel, layout) if panel else None
    test = _main_test(table, layout)
    for batch in table.batches(layout.roles.values(), prefilter):
        text = {role: batch[i] for role, i in layout.roles.items()}
        if layout.is_vcf:
            text = vcf.unpack(text)
        rows = identifiers.variants(text)
        others = rows.pop("others")
        if panel:
            _prefer_listed_rsid(rows, others.dropna(), panel)
            rows = rows.assign(**panel.match(rows)._asdict())
            keep = rows["place"].to_numpy() >= 0
        else:
            keep = (rows["key"].to_numpy() != 0) | (rows["site"].to_numpy() > 0)
        dropped["not_on_panel" if panel else "no_identifier"] += int((~keep).sum())
        if test:
            covariate = keep & as_numpy(pc.not_equal(text["test"], test))
            dropped["other_test"] += int(covariate.sum())
            keep &= ~covariate
        if not keep.all():
            rows, text = rows[keep], {role: cells.filter(keep) for role, cells in text.items()}
        neglog10p, z, invalid = significance.convert(text)
        yield rows.assign(neglog10p=neglog10p, z=z, invalid=invalid)
    if prefilter:
        dropped["not_on_panel"] += prefilter.discarded


def _main_test(table: Table, layout: Layout) -> str | None:
    """PLINK and REGENIE write a row for each covariate too. The variant's own is ADD, or another model."""
    tests = {row[layout.roles["test"]] for row in table.sample} if "test" in layout.roles else set()
    return next((test for test in ("ADD", "add", "ALLELIC", "DOM", "REC") if test in tests), None)


def _prefer_listed_rsid(rows: pd.DataFrame, names: pd.Series, panel: Reference) -> None:
    """Of 'rs1;rs2', take the one that the panel lists."""
    if len(names):
        numbers = names.map(lambda name: re.findall(r"(?i)rs(\d{1,18})", name)).explode().astype(np.int64)
        listed = numbers[panel.by_key(numbers.to_numpy()) >= 0]
        listed = listed[~listed.index.duplicated()]
        rows.loc[listed.index, "key"] = listed


def _oddities(table: Table, layout: Layout, significance: Significance, chose_trait: bool) -> Iterator[str]:
    if table.malformed:
        yield f"{table.describe_malformed()}. They were dropped."
    if strays := sum(significance.seen[kind] for kind in ("low", "high", "unreadable")):
        yield f"{strays:,} p-values were dropped as out of range or not numbers, such as {significance.example!r}."
    if odd := significance.seen["unreadable effects"]:
        yield f"{odd:,} effects or standard errors are not numbers, such as {significance.effect_example!r}."
    if zeros := significance.seen["zero"]:
        yield (
            f"{zeros:,} p-values are 0, with no log column or beta and se to recover them from. Each was set to "
            "the most that its digits allow: 1e-324 for '0', 0.00005 for '0.0000'."
        )
    if layout.is_vcf and not chose_trait and len(table.names) > layout.roles["sample"] + 1:
        first, second = table.names[layout.roles["sample"] :][:2]
        yield f"the VCF has several traits, and {first} was read. For another: `columns: {{neglog10p: {second}}}`."
