"""What the forest and regional plots show of a run's strongest discoveries, in the page and in the PDFs alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from gwasrep.stats.types import Bools, Floats, Ints
from gwasrep.words import number, p_value

FLANK = 250_000  # bases shown on each side of a locus
_FURTHEST = 1_000_000  # from the lead variant, however long the locus is
_MOST_GENES = 30  # in one region
_MOST_PLACES = 6  # after the decimal point
GENOME_WIDE = -np.log10(5e-8)
Z_95 = 1.959964  # standard errors on each side of a 95% confidence interval


@dataclass(frozen=True)
class Effects:
    """One variant's or gene's result in each study, for one allele. NaN is unknown."""

    name: str
    effect_allele: str | None
    other_allele: str | None
    neglog10p: Floats
    z: Floats
    beta: Floats
    se: Floats
    pooled: tuple[float, float] = (np.nan, np.nan)  # beta and se
    same_units: bool = True

    @property
    def title(self) -> str:
        if not self.effect_allele:
            return self.name
        against = f" against {self.other_allele}" if self.other_allele else ""
        return f"{self.name}, allele {self.effect_allele}{against}"

    @property
    def as_z(self) -> bool:
        """Whether the plot is of z-scores, as betas would leave a study out, or are in different units."""
        return not self.same_units or bool((np.isnan(self.beta) & ~np.isnan(self.z)).any())

    @property
    def axis(self) -> str:
        return "z-score ± 1.96" if self.as_z else "Effect (beta), with its 95% confidence interval"

    def intervals(self) -> tuple[Floats, Floats]:
        """The middle and the half-width of each row's bar. The rows are the studies, then any pooled effect."""
        beta, se, z = self.beta, self.se, self.z
        if not np.isnan(self.pooled[0]):
            beta, se, z = np.append(beta, self.pooled[0]), np.append(se, self.pooled[1]), np.append(z, np.nan)
        if not self.as_z:
            return beta, Z_95 * se
        return np.divide(beta, se, out=z.astype(float), where=(se > 0) & ~np.isnan(beta)), np.full(len(z), Z_95)

    def described(self, studies: Sequence[str]) -> list[tuple[str, str, str]]:
        """Each row's name, effect and p-value, as they are printed beside the forest plot."""
        texts = []
        for name, neglog10p, z, beta, se in zip(studies, self.neglog10p, self.z, self.beta, self.se, strict=True):
            if not np.isnan(beta):
                effect = with_error(beta, se)
            elif not np.isnan(z):
                effect = f"z = {number(z, '.2f')}"
            else:
                effect = "not in this study" if np.isnan(neglog10p) else "unknown"
            texts.append((name, effect, p_value(neglog10p)))
        return texts if np.isnan(self.pooled[0]) else [*texts, ("Pooled", with_error(*self.pooled), "")]


def with_error(beta: float | None, se: float | None) -> str:
    """Such as "0.153 (0.012)": two digits of the standard error, and the effect to the same place."""
    if beta is None or np.isnan(beta):
        return "NA"
    if se is None or not 0 < se < np.inf:
        return f"{number(beta, '.3g')} (NA)"
    places = max(1 - int(f"{se:.1e}".partition("e")[2]), 0)
    styles = (".2e", ".1e") if places > _MOST_PLACES else (f"z,.{places}f",) * 2
    return f"{number(beta, styles[0])} ({number(se, styles[1])})"


class Gene(NamedTuple):
    label: str  # its symbol, with an arrow for its strand where that is known
    start: int
    end: int


@dataclass(frozen=True)
class Region:
    """The tested variants and the genes around a lead variant."""

    chrom: str
    start: int
    end: int
    pos: Ints
    neglog10p: Floats  # variants × studies
    found: Bools  # which variants replicate
    lead: int  # the lead variant's place in those arrays
    genes: list[Gene]
    genes_left_out: int

    @cached_property
    def tops(self) -> Floats:
        """The top of each study's axis. It is above genome-wide significance, so that noise looks like noise."""
        largest = np.nan_to_num(self.neglog10p).max(axis=0, initial=10)
        step = 10 ** np.floor(np.log10(largest)) / 2
        return np.ceil(largest / step) * step


def effects(variants: pd.DataFrame, studies: Sequence[str], pooled: Floats, same_units: bool) -> list[Effects]:
    """From rows of the joined table, and each one's pooled beta and se."""
    kinds = ("neglog10p", "z", "beta", "se")
    values = (variants.reindex(columns=[f"{kind}.{study}" for study in studies]).to_numpy(float) for kind in kinds)
    alleles = ([None if pd.isna(base) else base for base in variants[c]] for c in ("effect_allele", "other_allele"))
    rows = zip(variants["rsid"], *alleles, *values, map(tuple, pooled), [same_units] * len(pooled), strict=True)
    return [Effects(*fields) for fields in rows]


def regions(
    loci: pd.DataFrame, places: pd.DataFrame, neglog10p: Floats, found: Bools, genes: pd.DataFrame | None
) -> Iterator[Region | None]:
    """`loci` has chrom, start, end and its lead variant's `row` in `places`, which is in order of position."""
    pos = places["pos"].to_numpy(float, na_value=np.nan)
    placed = np.flatnonzero(~np.isnan(pos))
    rows_on = {chrom: placed[rows] for chrom, rows in places.iloc[placed].groupby("chrom").indices.items()}
    pos_on = {chrom: pos[rows].astype(np.int64) for chrom, rows in rows_on.items()}
    genes_on = {} if genes is None else _genes_by_chromosome(genes)
    for chrom, first, last, row in zip(loci["chrom"], loci["start"], loci["end"], loci["row"], strict=True):
        if pd.isna(first):
            yield None
            continue
        lead_pos = int(pos[row])
        start, end = int(max(first - FLANK, lead_pos - _FURTHEST, 0)), int(min(last + FLANK, lead_pos + _FURTHEST))
        inside = slice(*np.searchsorted(pos_on[chrom], [start, end + 1]))
        rows = rows_on[chrom][inside]
        near, left_out = genes_on[chrom].within(start, end, lead_pos) if chrom in genes_on else ([], 0)
        lead = int(np.searchsorted(rows, row))
        yield Region(chrom, start, end, pos_on[chrom][inside], neglog10p[rows], found[rows], lead, near, left_out)


@dataclass(frozen=True)
class _Genes:
    """Those of one chromosome, in order of their starts."""

    labels: list[str]
    starts: Ints
    ends: Ints
    non_coding: Bools

    def within(self, start: int, end: int, lead_pos: int) -> tuple[list[Gene], int]:
        """The genes to show, and the number left out. The nearest to the lead stay, those of proteins first."""
        inside = np.flatnonzero((self.starts <= end) & (self.ends >= start))
        distance = np.maximum(np.maximum(self.starts[inside] - lead_pos, lead_pos - self.ends[inside]), 0)
        minor = self.non_coding[inside] & (distance > 0)
        kept = np.sort(inside[np.lexsort((distance, minor))[:_MOST_GENES]])
        return [Gene(self.labels[i], int(self.starts[i]), int(self.ends[i])) for i in kept], len(inside) - len(kept)


def _genes_by_chromosome(genes: pd.DataFrame) -> dict[str, _Genes]:
    spans = genes.dropna(subset=["gene", "chrom", "start", "end"]).sort_values("start", kind="stable")
    spans = spans.assign(
        label=spans["gene"].astype("str") + spans["strand"].map({"+": " →", "-": " ←"}).astype("str").fillna(""),
        non_coding=spans["biotype"].notna() & spans["biotype"].ne("protein_coding"),
    )
    return {
        str(chrom): _Genes(
            own["label"].tolist(),
            own["start"].to_numpy(int),
            own["end"].to_numpy(int),
            own["non_coding"].to_numpy(bool),
        )
        for chrom, own in spans.groupby("chrom")
    }
