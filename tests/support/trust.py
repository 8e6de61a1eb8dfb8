"""Simulated studies with a known overlap, and the scripts that judge them, run without the workflow."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from gwasrep.analysis import verdict
from gwasrep.config.settings import GivenOverlap, Settings, Study, Table6, Testing
from gwasrep.records import load, save
from gwasrep.records.replication import CalibrationRecord, OverlapRecord, ReplicateRecord
from gwasrep.records.studies import JoinRecord
from scripts import calibrate, overlap, replicate
from tests.support.files import tsv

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


def write_joined(path, z, names="abcde", unsigned="", p=None, n=None):
    """The joined table. `p` replaces the p-values of `z`, and `n` maps a study's name to its N."""
    table = places(len(z)).assign(effect_allele="A", other_allele="G")
    neglog10p = -stats.norm.logsf(np.abs(z)) / np.log(10) - np.log10(2) if p is None else -np.log10(np.fmax(p, 1e-300))
    columns = {}
    for i, name in enumerate(names[: z.shape[1]]):
        signed = np.full(len(z), np.nan) if name in list(unsigned) else z[:, i]
        columns |= {f"neglog10p.{name}": np.abs(neglog10p[:, i]), f"z.{name}": signed.astype(np.float32)}
    columns |= {f"n.{name}": size for name, size in (n or {}).items()}
    table.join(pd.DataFrame(columns)).to_parquet(path)
    return path


@dataclass
class Analysis:
    """The scripts of one run, one method for each."""

    folder: Path
    settings: Settings
    ld_scores: list[Path]

    @classmethod
    def of(
        cls, folder, z, *, given=None, ld_scores=(), inflation=None, features="variants", testing=None, **joined
    ):  # fmt: skip
        """`given` is one correlation for every pair, or the entries of `overlap:`."""
        names = list(joined.get("names", "abcde"))[: z.shape[1]]
        write_joined(folder / "variants.parquet", z, **joined)
        if isinstance(given, int | float):
            given = [GivenOverlap((a, b), given) for i, a in enumerate(names) for b in names[i + 1 :]]
        settings = Settings(
            "x",
            tuple(Study(name, inflation=(inflation or {}).get(name)) for name in names),
            Testing(**{"r": (2,), "methods": METHODS} | (testing or {})),
            Table6(2),
            features,
            ld_scores="scores" if ld_scores else None,
            overlap=tuple(given or ()),
        )
        return cls(folder, settings, list(ld_scores))

    def table(self, name):
        return tsv(self.folder / f"{name}.tsv")

    def measure(self):
        folder, settings = self.folder, self.settings
        overlap.main(
            variants=folder / "variants.parquet", ld_scores=self.ld_scores, given=settings.overlap,
            corrected_by=tuple(study.inflation for study in settings.studies), features=settings.features,
            table=folder / "overlap.tsv", inflation=folder / "inflation.tsv", record=folder / "overlap.json",
        )  # fmt: skip
        return load(OverlapRecord, folder / "overlap.json")

    def replicate(self, effects_set_aside=None):
        folder, testing = self.folder, self.settings.testing
        tables = ("table5", "largest_r", "leave_one_out", "false_discoveries")
        save(JoinRecord(m=0, qc=[], effects_set_aside=effects_set_aside or {}), folder / "join.json")
        replicate.main(
            join=folder / "join.json",
            variants=folder / "variants.parquet", overlap=folder / "overlap.json", genes=None, testing=testing,
            headline_r=2, features=self.settings.features, found=folder / "found.parquet",
            discoveries=[folder / f"{method}.r{r}.tsv" for method, r in testing.tests],
            record=folder / "replicate.json", **{name: folder / f"{name}.tsv" for name in tables},
        )  # fmt: skip
        return load(ReplicateRecord, folder / "replicate.json")

    def calibrate(self):
        folder = self.folder
        calibrate.main(
            overlap=folder / "overlap.json", testing=self.settings.testing, headline_r=2,
            table=folder / "calibration.tsv", record=folder / "calibrate.json",
        )  # fmt: skip
        return load(CalibrationRecord, folder / "calibrate.json")

    def verdict(self, calibrated=False):
        """Without the calibration, which takes a second, the verdict rests on the studies alone."""
        measured, tested = self.measure(), self.replicate()
        calibration = self.calibrate() if calibrated else CalibrationRecord("", [])
        return " ".join(verdict.sentences(self.settings, measured, tested, calibration))
