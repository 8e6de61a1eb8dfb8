"""Simulated runs for the report's tests, built directly from arrays and not by running the workflow."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.special import log_ndtr

from gwasrep.config import settings as config
from gwasrep.records.annotation import EnrichRecord
from gwasrep.records.lazy_table import LazyTable
from gwasrep.records.replication import (
    CalibrationRecord,
    CalibrationRow,
    FalseDiscoveries,
    Inflation,
    OverlapRecord,
    Pair,
    ReplicateRecord,
    Verdict,
    VerdictRecord,
)
from gwasrep.records.studies import JoinRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.report.figures.catalog import write_figures
from gwasrep.report.page.render import render
from gwasrep.report.run import Run

METHODS = ("adafilter", "efilter_b", "bonferroni", "adafilter_overlap")
# In place of the real tests, each method finds what has an r-th strongest −log10 p over its threshold.
THRESHOLDS = {"adafilter": 5.0, "efilter_b": 6.5, "bonferroni": 7.0, "adafilter_overlap": 5.5, "crossweight": 5.5}
FIGURES = ("manhattan", "agreement", "overlap", "calibration", "qq", "pathways")
SPACING = 3000  # bases between variants
QC_REASONS = ("malformed", "not_on_panel", "not_shared", "not_lifted", "low_maf", "low_info", "low_n", "excluded")


def joined_table(studies, m=6000, peaks=12, seed=0):
    """Evenly spaced variants with evenly spaced peaks. The second peak is the strongest, with p near 1e-500."""
    rng = np.random.default_rng(seed)
    chrom = 1 + np.arange(m) * min(22, peaks or 1) // m
    table = {
        "rsid": [f"rs{9_000_000_000 + row}" for row in range(m)],
        "chrom": chrom.astype(str),
        "pos": 1_000_000 + SPACING * (np.arange(m) - np.searchsorted(chrom, chrom)),
        "effect_allele": "A",
        "other_allele": "G",
    }
    mean = np.zeros(m)
    for i, row in enumerate(((np.arange(peaks) + 0.5) * m / max(peaks, 1)).astype(int)):
        mean[row - 8 : row + 9] = (48 if i == 1 else 12 + rng.exponential(3)) * np.exp(-np.abs(np.arange(-8, 9)) / 4)
    for i, study in enumerate(studies):
        z = mean * (1 - 0.3 * (i % 3)) + rng.standard_normal(m)
        se = rng.uniform(0.01, 0.02, m).round(4)
        neglog10p = -(log_ndtr(-np.abs(z)) + np.log(2)) / np.log(10)
        table |= {
            f"neglog10p.{study}": neglog10p,
            f"z.{study}": z,
            f"beta.{study}": (z * se).round(4),
            f"se.{study}": se,
        }
    return pd.DataFrame(table)


def gene_table(variants):
    """A gene at every twentieth variant."""
    first = variants.iloc[::20].reset_index(drop=True)
    names = [f"SIM{number}" for number in first.index]
    spans = {"start": first["pos"], "end": first["pos"] + 10 * SPACING, "strand": "+", "biotype": "protein_coding"}
    return pd.DataFrame({"gene": names, "chrom": first["chrom"], **spans})


def simulated_run(variants, *, rs=(2,), methods=METHODS, genes=None, pathways=(), **settings):
    """`settings` are fields of `Settings`. Change any other part of the result with `dataclasses.replace`."""
    studies = [column.removeprefix("z.") for column in variants if column.startswith("z.")]
    found = _discoveries(variants, studies, methods, rs)
    counts = found.groupby(["method", "r"]).size()
    sizes = {method: {r: int(counts.get((method, r), 0)) for r in rs} for method in methods}
    chosen = config.Settings(
        "trial", tuple(map(config.Study, studies)), config.Testing(tuple(rs), methods), config.Table6(rs[0]),
        simulated=True, genes=None if genes is None else "genes.gtf", pathways="sets.gmt" if pathways else None,
    )  # fmt: skip
    chosen = replace(chosen, **settings)
    has_genome = chosen.features == "variants"
    inputs = [
        {"name": s, "source": f"{s}.tsv", "sha256": "0" * 64, "layout": "table", "columns": {"p": "P"}} for s in studies
    ]
    qc = pd.DataFrame(
        {"study": studies, "rows": len(variants) + 3, "kept": len(variants)} | dict.fromkeys(QC_REASONS, 0)
    )
    build = "GRCh37" if has_genome else None
    loci = _loci(found, genes, len(studies)) if has_genome else None
    verdicts = [
        Verdict(method, r, "holds", "variants" if has_genome else "features", size, size, [])
        for method in methods
        for r, size in sizes[method].items()
    ]
    for i, verdict in enumerate(verdicts):
        if verdict.method == "crossweight":
            count = ((loci.method == "crossweight") & (loci.r == verdict.r)).sum()
            verdicts[i] = replace(verdict, unit="loci", count=count, robust=count)
    return Run(
        settings=chosen,
        provenance={"inputs": inputs, "config": {"name": chosen.name}, "versions": {"gwasrep": "0"}},
        joined=JoinRecord(len(variants), qc.assign(not_shared=3).to_dict("records"), build, build_checked=has_genome),
        variants=JoinedTable.of(pa.Table.from_pandas(variants, preserve_index=False)),
        overlap=_overlap(studies),
        tests=_tests(sizes, len(variants)),
        found=found,
        tested=LazyTable(pa.table({"adjusted": np.full(len(variants), np.nan)})),
        leave_one_out=_leave_one_out(studies, sizes),
        calibration=_calibration(methods, rs),
        judged=VerdictRecord(verdicts, []),
        loci=loci,
        genes=genes,
        enriched=_pathways(pathways, methods, has_genome) if pathways else None,
    )


def judged(run, findings=(), **headline):
    """With these findings, and these fields in the headline's verdict."""
    verdicts = [replace(item, **headline) if item is run.verdict else item for item in run.judged.verdicts]
    return replace(run, judged=VerdictRecord(verdicts, list(findings)))


def write_page(run, folder, figures=()):
    """The report's path. Drawing is slow, so the page has only the figures that are asked for."""
    pictures = write_figures(run, {name: [folder / f"{name}.png"] for name in figures}) if figures else {}
    (folder / "report.html").write_text(render(run, pictures), encoding="utf-8")
    return folder / "report.html"


def _discoveries(variants, studies, methods, rs):
    ordered = -np.sort(-variants[[f"neglog10p.{study}" for study in studies]].to_numpy(), axis=1)
    parts = []
    for method in methods:
        for r in rs:
            rows = np.flatnonzero(ordered[:, r - 1] > THRESHOLDS.get(method, 6))
            strength = ordered[rows, r - 1]
            own = variants[["rsid", "chrom", "pos"]].iloc[rows].assign(method=method, r=r, row=rows, strength=strength)
            own = own.assign(adjusted=10 ** (3 - strength.clip(max=300)), signs_agree=True, robust=True)
            parts.append(own.astype({"signs_agree": "boolean"}).sort_values("strength", ascending=False))
    return pd.concat(parts, ignore_index=True)


def _loci(found, genes, n):
    placed = found.dropna(subset="pos").sort_values(["method", "r", "row"])
    placed["locus"] = (~placed["row"].diff().between(1, 30)).cumsum()
    by_locus = placed.sort_values("strength", ascending=False).groupby("locus")
    leads = by_locus.head(1).set_index("locus").sort_index()
    nearest = None if genes is None else genes["gene"].to_numpy()[leads["row"] // 20]
    spans = {"start": by_locus["pos"].min(), "end": by_locus["pos"].max(), "variants": by_locus.size()}
    loci = leads.assign(**spans, genes=nearest, nearest_gene=nearest, coding_gene=nearest)
    loci = loci.assign(effect_allele="A", other_allele="G", directions="+" * n)
    loci = loci.assign(pooled_beta=np.nan, pooled_se=np.nan, heterogeneity_p=np.nan, i2=np.nan)
    return loci.rename(columns={"rsid": "lead", "pos": "lead_pos", "strength": "lead_neglog10p"}).reset_index()


def _overlap(studies):
    pairs = [Pair(*names, (i * 7 % 10 + 1) / 20, 0.01, "small_z") for i, names in enumerate(combinations(studies, 2))]
    return OverlapRecord(
        studies, pairs, [Inflation(name, 1 + i / 100, np.nan, np.nan) for i, name in enumerate(studies)]
    )


def _tests(sizes, m):
    estimates = [
        FalseDiscoveries(method, r, size, size / 200, 1 / 200) for method in sizes for r, size in sizes[method].items()
    ]
    return ReplicateRecord({row.r: m for row in estimates}, {}, {}, sizes, estimates, sizes, {}, "crossweight" in sizes)


def _calibration(methods, rs):
    rows = [
        CalibrationRow("simulated", r, method, "fdr", 0.01, 0.004, 1 / r, 0.001, 0.01, 100, False, 0.006)
        for r in rs
        for method in methods
    ]
    return CalibrationRecord("This sentence stands for the calibration's assumptions.", rows)


def _leave_one_out(studies, sizes):
    rows = [
        (study, method, r, size, size // 2 if r < len(studies) else np.nan)
        for study in studies
        for method in sizes
        for r, size in sizes[method].items()
    ]
    return pd.DataFrame(rows, columns=["without", "method", "r", "with_all", "remaining"])


def _pathways(names, methods, has_genome):
    ratios = {f"{measure}.{method}": 1.25 for measure in ("odds_ratio", "combined_score") for method in methods[1:]}
    terms = pd.DataFrame({"pathway": names}).merge(pd.DataFrame({"method": methods}), how="cross")
    loci = terms.index % 5 + 1 if has_genome else None
    terms = terms.assign(adjusted_p=10.0 ** -(12 / (1 + terms.index / 4)), genes=terms.index % 7 + 5, loci=loci)
    terms = terms.assign(one_locus=terms["loci"] == 1 if has_genome else None, odds_ratio_floor=False)
    terms = terms.assign(Overlap=terms["genes"].astype(str) + "/40")
    # The second pathway is a near-copy of the first, and only the first three are significant.
    by_locus = pd.DataFrame({"pathway": names, "loci": 4, "expected": 0.25, "genes": "SIM1;SIM2;SIM3;SIM4"})
    by_locus["adjusted"] = np.where(by_locus.index < 3, 0.001 * (1 + by_locus.index), 0.5)
    by_locus["group"] = by_locus.pathway.replace(dict(zip(names[1:2], names, strict=False))).where(by_locus.index < 3)
    tables = pd.DataFrame({"pathway": names} | ratios), terms, by_locus
    return EnrichRecord(*(table.to_dict("list") for table in tables), pathways=2000, genes_at_loci=4)
