"""What `gwasrep.replicate_studies` returns."""

from functools import cached_property
from os import PathLike
from pathlib import Path

import pandas as pd

from gwasrep.analysis.verdict import findings_table, verdict_table
from gwasrep.errors import InputError
from gwasrep.report.run import Run
from gwasrep.report.summary import brief, brief_html


class StudiesResult:
    """The tables of one analysis, with the columns of the workflow's files.

    Attributes
    ----------
    loci, discoveries : DataFrame
        The headline's list, as in ``loci/`` and ``discoveries/``. `loci` is None for features other than variants.
    tested : DataFrame
        Every tested variant, with its aligned effects and the headline's adjusted value.
    overlap, qc, findings, verdict : DataFrame
        As overlap.tsv, qc.tsv, findings.tsv and verdict.tsv.
    pathways : DataFrame or None
        As enrichment_by_locus.tsv, if ``pathways`` was given.
    """

    def __init__(
        self, run: Run, discoveries: pd.DataFrame, loci: pd.DataFrame | None, pathways: pd.DataFrame | None
    ) -> None:
        self._run, self._headline = run, run.judged.on(run.method, run.r)
        self.loci, self.discoveries, self.pathways = loci, discoveries, pathways
        self.overlap, self.qc = pd.DataFrame(run.overlap.pairs), pd.DataFrame(run.joined.qc)
        self.findings, self.verdict = findings_table(run.judged), verdict_table(run.judged)

    @cached_property
    def tested(self) -> pd.DataFrame:
        table = self._run.tested
        types = {"signs_agree": "boolean"} | ({"pos": "Int64"} if "pos" in table.names else {})
        return table.read(table.names).to_pandas().astype(types)

    def save_report(self, path: str | PathLike[str]) -> None:
        """Write the report: one HTML file that opens offline."""
        from gwasrep.report.page.render import render  # it loads matplotlib

        page = render(self._run)
        try:
            Path(path).expanduser().write_text(page, encoding="utf-8")
        except OSError as error:
            raise InputError(f"{path}: cannot write the report ({error.strerror}). Check the path.") from None

    def __repr__(self) -> str:
        return brief(self._run)

    def _repr_html_(self) -> str:
        return brief_html(self._run)
