"""Everything that the report says of a run. The report judges nothing: grades and findings come with it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gwasrep.config.document import Document
from gwasrep.config.settings import Settings, Test
from gwasrep.findings import Finding
from gwasrep.records.annotation import SIGNIFICANT, EnrichRecord
from gwasrep.records.lazy_table import LazyTable
from gwasrep.records.replication import (
    CalibrationRecord,
    CfdrRecord,
    OverlapRecord,
    ReplicateRecord,
    Verdict,
    VerdictRecord,
)
from gwasrep.records.studies import JoinRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.report import top_hits
from gwasrep.report.misses import FEW, coding_genes, nearest_misses
from gwasrep.stats.methods import METHODS, label
from gwasrep.stats.support import strength
from gwasrep.stats.types import Bools, Floats

_MOST_LISTED = 1000  # loci, or other top discoveries
_MOST_PANELS = 10_000  # listed loci × studies: with more, the page would have too little room for each one's plots
_UNITS = {"variants": "variant", "genes": "gene", "other": "feature"}


@dataclass(frozen=True)
class Pathways:
    ratios: pd.DataFrame  # table6_pathways.tsv
    terms: pd.DataFrame  # each method's result for those pathways
    by_locus: pd.DataFrame  # the first rows of enrichment_by_locus.tsv

    @property
    def significant(self) -> pd.DataFrame:
        return self.by_locus[self.by_locus["adjusted"] <= SIGNIFICANT]

    @property
    def heads(self) -> pd.DataFrame:
        """The strongest pathway of each group of significant ones, with the names of its near-`copies`, or NA."""
        grouped = self.significant.dropna(subset="group")
        is_head = grouped["pathway"] == grouped["group"]
        copies = grouped[~is_head].groupby("group")["pathway"].agg(list)
        return grouped[is_head].assign(copies=grouped.loc[is_head, "pathway"].map(copies.to_dict()))


@dataclass(frozen=True)
class Run:
    """Plain values, from the workflow's files or from memory alike."""

    settings: Settings
    provenance: Document  # provenance.json
    joined: JoinRecord
    variants: JoinedTable
    overlap: OverlapRecord
    tests: ReplicateRecord
    found: pd.DataFrame  # every method's discoveries at every r, the strongest first
    tested: LazyTable  # tested.parquet
    leave_one_out: pd.DataFrame
    calibration: CalibrationRecord
    judged: VerdictRecord
    loci: pd.DataFrame | None = None  # those of `found`; None for features other than variants
    genes: pd.DataFrame | None = None  # gene, chrom, start, end, strand and biotype. The output of VEP has no spans
    enriched: EnrichRecord | None = None
    cfdr: CfdrRecord | None = None
    versus_paper: pd.DataFrame | None = None
    versus_truth: pd.DataFrame | None = None

    @property
    def studies(self) -> list[str]:
        return [study.name for study in self.settings.studies]

    @property
    def as_tested(self) -> list[str]:
        """The studies' names for a plot, such as "GLGC (rest)" for one from which others were taken out."""
        wholes = {item.whole for item in self.overlap.subtractions}
        return [f"{name} (rest)" if name in wholes else name for name in self.studies]

    @property
    def method(self) -> str:
        """The method of the headline."""
        return self.settings.testing.headline_method

    @property
    def methods(self) -> list[str]:
        """That of the headline first."""
        return sorted(self.settings.testing.methods, key=lambda method: method != self.method)

    @property
    def r(self) -> int:
        """The r of the headline, the figures and the pathways."""
        return self.settings.table6.r

    @property
    def verdict(self) -> Verdict:
        return self.judged.on(self.method, self.r)

    @property
    def level(self) -> str:
        """Such as "FDR 0.01"."""
        return f"{self.settings.testing.error.upper()} {self.settings.testing.alpha:g}"

    @property
    def has_genome(self) -> bool:
        return self.settings.features == "variants"

    @property
    def is_paper(self) -> bool:
        return self.versus_paper is not None

    @property
    def unit(self) -> str:
        """What is tested: a variant, a gene or a feature."""
        return _UNITS[self.settings.features]

    def label(self, method: str) -> str:
        return label(method, self.settings.testing.error)

    def paper_label(self, method: str) -> str:
        """For Tables 5 and 6, which keep the paper's names for the paper's config."""
        return METHODS[method].label if self.is_paper else self.label(method)

    def titled(self, text: str) -> str:
        """A heading, which marks simulated data."""
        return f"{text} (simulated data)" if self.settings.simulated else text

    def has_finding(self, *kinds: str) -> bool:
        return any(finding.kind.name in kinds for finding in self.judged.findings)

    def findings(self, of_methods: bool) -> list[Finding]:
        """Those on whether each method holds its level, which stand beside the comparison, or else all the others."""
        return [item for item in self.judged.findings if (item.kind.undermines == "own_level") == of_methods]

    @property
    def build_unchecked(self) -> bool:
        """Whether the gene names rest on a genome build that was not checked."""
        by_position = self.genes is not None and bool(self.genes["start"].notna().any())
        return by_position and self.has_finding(
            "build_not_checked", "gene_file_build_unknown", "gene_file_on_other_build"
        )

    @cached_property
    def pathways(self) -> Pathways | None:
        if self.enriched is None:
            return None
        return Pathways(*map(pd.DataFrame, (self.enriched.table6, self.enriched.terms, self.enriched.by_locus)))

    def discoveries(self) -> pd.DataFrame:
        """Those of the headline."""
        return self.found[(self.found["method"] == self.method) & (self.found["r"] == self.r)]

    @cached_property
    def has_loci(self) -> bool:
        """Whether discoveries can be joined into loci: the tested variants have positions."""
        return self.loci is not None and self.variants.column("pos").null_count < len(self.variants)

    @cached_property
    def loci_counts(self) -> dict[Test, int]:
        if self.loci is None:
            return {}
        sizes = self.loci.groupby(["method", "r"]).size()
        return {test: int(sizes.get(test, 0)) for test in self.settings.testing.tests}

    def truth(self, column: str) -> dict[Test, int]:
        """A column of versus_truth.tsv, by test. Empty but for the demo."""
        rows = [] if self.versus_truth is None else self.versus_truth.to_dict("records")
        return {(row["method"], row["r"]): row[column] for row in rows}

    @cached_property
    def headline_loci(self) -> pd.DataFrame:
        """The strongest first, each with the `gene` that it is named after, or NA. Empty without positions."""
        if self.loci is None or not self.has_loci:
            return pd.DataFrame()
        own = self.loci[(self.loci["method"] == self.method) & (self.loci["r"] == self.r)]
        own = own.assign(gene=own["coding_gene"].fillna(own["nearest_gene"]))
        return own.sort_values(["lead_neglog10p", "row"], ascending=[False, True], ignore_index=True)

    @cached_property
    def top(self) -> pd.DataFrame:
        """What the page lists: the strongest loci or, where there are no loci, the strongest discoveries."""
        most = min(_MOST_LISTED, _MOST_PANELS // len(self.studies))
        return (self.headline_loci if len(self.headline_loci) else self.discoveries()).head(most)

    @cached_property
    def top_effects(self) -> list[top_hits.Effects]:
        if self.top.empty:
            return []
        rows = self.top["row"].to_numpy()
        pooled = self.top.reindex(columns=["pooled_beta", "pooled_se"]).to_numpy(float)
        variants = self.variants.rows(np.sort(rows)).loc[rows]
        return top_hits.effects(variants, self.studies, pooled, same_units=not self.has_finding("units_differ"))

    @cached_property
    def top_regions(self) -> list[top_hits.Region | None]:
        """None for a locus without a position."""
        if self.headline_loci.empty:
            return []
        return list(top_hits.regions(self.top, self.places, self.neglog10p, self.replicates, self.genes))

    @cached_property
    def misses(self) -> pd.DataFrame:
        """Where few replicate, what came nearest to it: rsid, chrom, pos, strength, adjusted and gene."""
        if len(self.top) >= FEW:
            return pd.DataFrame()
        adjusted = self.tested.read(["adjusted"]).column(0).to_numpy()
        height = strength(self.neglog10p, self.r)
        rows = nearest_misses(adjusted, height, self.replicates, self.places, self.settings.locus_distance)
        named = self.places.iloc[rows].assign(rsid=self.variants.column("rsid").take(rows).to_pylist())
        return named.assign(strength=height[rows], adjusted=adjusted[rows], gene=coding_genes(named, self.genes))

    @cached_property
    def places(self) -> pd.DataFrame:
        return self.variants.frame(["chrom", "pos"])

    @cached_property
    def neglog10p(self) -> Floats:
        return self.variants.matrix("neglog10p", self.studies)

    @cached_property
    def replicates(self) -> Bools:
        """Which rows of the joined table are the headline's discoveries."""
        mask = np.zeros(len(self.neglog10p), dtype=bool)
        mask[self.discoveries()["row"].to_numpy(int)] = True
        return mask
