"""Simulated studies with a known overlap, and the stages that judge them, from the joined table on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import stats

from gwasrep.analysis.calibration import calibrate
from gwasrep.analysis.discoveries import discover
from gwasrep.analysis.ld_scores import LdScores
from gwasrep.analysis.overlap import measure
from gwasrep.analysis.verdict import judge
from gwasrep.config.settings import Filters, GivenOverlap, Study, Testing
from gwasrep.records.replication import CalibrationRecord
from gwasrep.records.variants import JoinedTable

METHODS = ("adafilter", "efilter_b", "bonferroni", "adafilter_overlap")


def noise(rho, m, n=2, seed=0):
    """Null z-scores, variants × studies, with the same correlation between any two studies."""
    return np.random.default_rng(seed).multivariate_normal(np.zeros(n), rho + (1 - rho) * np.eye(n), m)


def with_signal(z, count=60):
    """The first variants replicate in every study."""
    return z + np.where(np.arange(len(z)) < count, 5, 0)[:, None]


def polygenic(rho, blocks=20_000, seed=0, genetic_correlation=1.0):
    """Two studies' z-scores and the LD scores. Every variant has a small effect, and LD is 0.9 within a block."""
    rng, ld = np.random.default_rng(seed), 0.9
    sizes = rng.geometric(0.12, blocks)
    block = np.arange(blocks).repeat(sizes)
    own = 0.3 * noise(genetic_correlation, len(block), seed=rng)
    effects = (1 - ld) * own + ld * np.add.reduceat(own, sizes.cumsum() - sizes)[block]
    errors = ld**0.5 * noise(rho, blocks, seed=rng)[block] + (1 - ld) ** 0.5 * noise(rho, len(block), seed=rng)
    return effects + errors, 1 + (sizes[block] - 1) * ld**2


def places(m):
    """Variants in genome order on chromosomes 1 to 4."""
    rows = np.arange(m)
    return pd.DataFrame(
        {"rsid": [f"rs{i + 1}" for i in rows], "chrom": (1 + 4 * rows // m).astype(str), "pos": 1 + 100 * rows}
    )


def write_ld_scores(path, scores):
    table = places(len(scores)).set_axis(["SNP", "CHR", "BP"], axis=1)
    table.assign(L2=scores.round(3))[["CHR", "SNP", "BP", "L2"]].to_csv(path, sep="\t", index=False)
    return path


def p_of(z):
    return 2 * stats.norm.sf(np.abs(z))


def joined(z, names="abcde", unsigned="", p=None, **columns):
    """The joined table. `p` replaces the p-values of `z`. `n`, `se` and `eaf` map a study's name to its column."""
    table = places(len(z)).assign(effect_allele="A", other_allele="G")
    table = table.assign(**{key: columns.pop(key) for key in ("chrom", "pos") if key in columns})
    neglog10p = -stats.norm.logsf(np.abs(z)) / np.log(10) - np.log10(2) if p is None else -np.log10(np.fmax(p, 1e-300))
    for i, name in enumerate(names[: z.shape[1]]):
        table[f"neglog10p.{name}"] = np.abs(neglog10p[:, i])
        table[f"z.{name}"] = np.nan if name in list(unsigned) else z[:, i]
        table[f"se.{name}"] = columns.get("se", {}).get(name, np.nan)
        table[f"beta.{name}"] = table[f"z.{name}"] * table[f"se.{name}"]
    more = {f"{kind}.{name}": values for kind in ("n", "eaf") for name, values in columns.get(kind, {}).items()}
    return pa.Table.from_pandas(table.assign(**more), preserve_index=False)


def measured(z, *, given=(), ld=None, inflation=None, contains=None, filters=None, features="variants", **columns):
    """`given` is one correlation for every pair, or the entries of `overlap:`. `ld` holds each variant's LD score."""
    table = joined(z, **columns)
    names = JoinedTable.of(table).studies
    if isinstance(given, int | float):
        given = [GivenOverlap((a, b), given) for i, a in enumerate(names) for b in names[i + 1 :]]
    inflation, contains = inflation or {}, contains or {}
    studies = [Study(name, inflation=inflation.get(name), contains=tuple(contains.get(name, ()))) for name in names]
    scores = None if ld is None else LdScores(np.arange(len(ld)), ld)
    result = measure(JoinedTable.of(table), studies, given, scores, filters or Filters(), features)
    return JoinedTable.of(table, result.remainders), result


@dataclass
class Analysis:
    table: JoinedTable
    overlap: object
    discoveries: object
    calibration: CalibrationRecord
    judged: object

    @classmethod
    def of(cls, z, *, testing=None, calibration=None, distance=500_000, earlier=(), set_aside=None, **options):
        """The calibration takes a second, so it runs only if `calibration` is True. It can also be given."""
        features, testing = (
            options.get("features", "variants"),
            Testing(**{"r": (2,), "methods": METHODS} | (testing or {})),
        )
        table, first = measured(z, **options)
        found = discover(table, first.overlap, testing, 2, distance, features, set_aside)
        findings = [*earlier, *first.findings, *found.findings]
        if calibration is True:
            calibration, more = calibrate(first.overlap, testing, 2)
            findings += more
        calibration = calibration or CalibrationRecord("", [])
        judged = judge(findings, testing, features, first.overlap, found.record, calibration, None)
        return cls(table, first.overlap, found, calibration, judged)

    @property
    def findings(self):
        """Each one's sentences, by the name of its kind."""
        return {finding.kind.name: str(finding) for finding in self.judged.findings}

    def grades(self, r=2):
        return {verdict.method: verdict.grade for verdict in self.judged.verdicts if verdict.r == r}

    def grade(self, method="adafilter_overlap", r=2):
        return self.judged.on(method, r).grade
