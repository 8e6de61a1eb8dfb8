"""Everything that the report says of a run."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gwasrep.config.document import Document
from gwasrep.config.settings import Settings
from gwasrep.records.annotation import EnrichRecord
from gwasrep.records.lazy_table import LazyTable
from gwasrep.records.replication import CalibrationRecord, CfdrRecord, OverlapRecord, ReplicateRecord, VerdictRecord
from gwasrep.records.studies import JoinRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.report import top_hits
from gwasrep.stats.types import Bools, Floats

_MOST_LISTED = 1000  # loci, or other top discoveries
_MOST_PANELS = 10_000  # listed loci × studies: with more, the page would have too little room for each one's plots
_UNITS = {"variants": "variant", "genes": "gene", "other": "feature"}


@dataclass(frozen=True)
class Pathways:
    ratios: pd.DataFrame  # table6_pathways.tsv
    terms: pd.DataFrame  # each method's result for those pathways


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
    def notes(self) -> list[str]:
        return self.joined.notes

    @property
    def lifted(self) -> dict[str, str]:
        return self.joined.lifted

    @property
    def qc(self) -> pd.DataFrame:
        return pd.DataFrame(self.joined.qc)

    @cached_property
    def pathways(self) -> Pathways | None:
        return self.enriched and Pathways(pd.DataFrame(self.enriched.table6), pd.DataFrame(self.enriched.terms))

    @property
    def studies(self) -> list[str]:
        return [study.name for study in self.settings.studies]

    @property
    def methods(self) -> tuple[str, ...]:
        return self.settings.testing.methods

    @property
    def r(self) -> int:
        """The r of the headline, the figures and the pathways."""
        return self.settings.table6.r

    @property
    def method(self) -> str:
        """The method of the headline."""
        return self.settings.testing.headline_method

    @property
    def level(self) -> str:
        """Such as "FDR 0.01"."""
        return f"{self.settings.testing.error.upper()} {self.settings.testing.alpha:g}"

    @property
    def has_genome(self) -> bool:
        return self.settings.features == "variants"

    @property
    def unit(self) -> str:
        """What is tested: a variant, a gene or a feature."""
        return _UNITS[self.settings.features]

    @property
    def verdict(self) -> list[str]:
        own = self.judged.on(self.method, self.r)
        return [text for text in (f"{own.grade}: {'; '.join(own.reasons)}", own.sensitivity, own.remedy) if text]

    @property
    def warnings(self) -> list[str]:
        return [str(finding) for finding in self.judged.findings]

    def titled(self, text: str, paper_table: int | None = None) -> str:
        """A heading. It has the paper's table number only for the paper's config, and it marks simulated data."""
        if paper_table and self.versus_paper is not None:
            text = f"Table {paper_table}: {text[0].lower()}{text[1:]}"
        return f"{text} (simulated data)" if self.settings.simulated else text

    def discoveries(self, method: str | None = None) -> pd.DataFrame:
        """One method's discoveries at the headline's r; by default those of the headline."""
        return self.found[(self.found["method"] == (method or self.method)) & (self.found["r"] == self.r)]

    @cached_property
    def headline_loci(self) -> pd.DataFrame:
        """The strongest first, each with its lead variant's `row` in the joined table. Empty without positions."""
        if self.loci is None or self.loci.empty:
            return pd.DataFrame()
        own = self.loci[(self.loci["method"] == self.method) & (self.loci["r"] == self.r)]
        # Two alleles at one position can share a name. The stronger comes first, and is the lead.
        key = ["lead", "chrom", "lead_pos"]
        rows = self.discoveries().rename(columns={"rsid": "lead", "pos": "lead_pos"}).drop_duplicates(key)
        with_rows = own.merge(rows[[*key, "row"]], on=key)
        return with_rows.sort_values(["lead_neglog10p", "row"], ascending=[False, True], ignore_index=True)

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
        return top_hits.effects(self.variants.rows(np.sort(rows)).loc[rows], self.studies)

    @cached_property
    def top_regions(self) -> list[top_hits.Region]:
        if self.headline_loci.empty:
            return []
        return list(top_hits.regions(self.top, self.places, self.neglog10p, self.replicates, self.genes))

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
