"""Everything that the report says of a run."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from gwasrep.stats.methods import METHODS
from gwasrep.stats.types import Floats


@dataclass
class Run:
    provenance: dict[str, Any]
    notes: dict[str, dict[str, Any]]  # by step
    warnings: list[str]
    tables: dict[str, pd.DataFrame]  # table5, table5_loci, and any versus_paper or versus_truth
    leave_one_out: pd.DataFrame
    found: pd.DataFrame  # every method's discoveries at every r
    loci: pd.DataFrame  # and their loci
    places: pd.DataFrame  # chrom and pos of every tested variant
    neglog10p: Floats  # tested variants × studies

    @property
    def config(self) -> dict[str, Any]:
        return self.provenance["config"]

    @property
    def studies(self) -> list[str]:
        return [study["name"] for study in self.config["studies"]]

    @property
    def methods(self) -> list[str]:
        return self.config["methods"]

    @property
    def r(self) -> int:
        """The r of the headline, the figures and Table 6."""
        return self.config["table6"]["r"]

    @property
    def method(self) -> str:
        """The method of the headline: the first chosen one that allows for overlap, if any does."""
        return next((name for name in self.methods if not METHODS[name].assumes_independence), self.methods[0])

    def of(self, table: pd.DataFrame, method: str | None = None) -> pd.DataFrame:
        """The rows for one method at the headline's r."""
        return table[(table["method"] == (method or self.method)) & (table["r"] == self.r)]

    @property
    def calibration(self) -> pd.DataFrame:
        return pd.DataFrame(self.notes["calibrate"]["rows"])

    @property
    def overlap(self) -> pd.DataFrame:
        return pd.DataFrame(self.notes["overlap"]["pairs"])

    @property
    def table6(self) -> pd.DataFrame | None:
        return pd.DataFrame(self.notes["enrich"]["table6"]) if "enrich" in self.notes else None

    @property
    def terms(self) -> pd.DataFrame:
        """Each method's result for the terms of Table 6."""
        return pd.DataFrame(self.notes["enrich"]["terms"])
