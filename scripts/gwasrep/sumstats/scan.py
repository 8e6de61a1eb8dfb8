"""Stream a study's file, and keep the rows that can be of use."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from gwasrep.stats.types import Bools
from gwasrep.sumstats import restriction
from gwasrep.sumstats.builds import telling
from gwasrep.sumstats.builds.lifting import Lifter
from gwasrep.sumstats.columns.converter import Values
from gwasrep.sumstats.prefilter import Prefilter
from gwasrep.sumstats.study import Rows
from gwasrep.sumstats.study_file import StudyFile
from gwasrep.sumstats.variants.identity import Catalogue
from gwasrep.sumstats.variants.table import Variants


class Scan:
    """One pass over the file, which keeps the rows that name a variant and may be on the panel."""

    def __init__(self, file: StudyFile, panel: Catalogue | None, lifter: Lifter | None) -> None:
        self._file, self._panel, self._lifter = file, panel, lifter
        self._dropped: Counter[str] = Counter()
        self.evidence = telling.BuildClues(telling.said_by_file(file.columns, file.preamble))
        self.chromosomes: set[str] = set()  # those seen among the rows that were parsed

    def all_rows(self) -> Rows:
        parts, statistics = zip(*self._batches(), strict=True)
        self._file.finish()
        self._dropped["malformed"] = self._file.malformed
        columns = {name: np.concatenate([getattr(part, name) for part in statistics]) for name in Values._fields}
        del statistics
        for name in self._file.values_set_aside:
            columns[name][:] = np.nan
        return Rows(Variants.concat(parts), pd.DataFrame(columns, copy=False), self._dropped)

    def _batches(self) -> Iterator[tuple[Variants, Values]]:
        file, panel, dropped = self._file, self._panel, self._dropped
        # The prefilter sees the file's own positions, which are not the panel's until they are lifted.
        prefilter = Prefilter(panel, file.layout, file.species) if panel and not self._lifter else None
        for cells in file.batches(prefilter):
            rows = file.variants(cells)
            if file.species == "human":
                self.evidence.see(rows)
            if rows.has_site.any():
                self.chromosomes.update(filter(None, rows.chrom.values))
            keep = np.ones(len(rows), dtype=bool)
            if self._lifter:
                rows, lost = self._lifter.lift(rows)
                keep = _without(keep, lost, "not_lifted", dropped)
            if panel:
                rows = restriction.prefer_listed_rsid(rows, panel)
                keep = _without(keep, ~panel.may_match(rows), "not_on_panel", dropped)
            else:
                keep = _without(keep, ~(rows.has_identifier | rows.has_site), "no_identifier", dropped)
            other_test = file.other_test(cells)
            file.note_untested(cells, rows, keep, other_test)
            keep = _without(keep, other_test, "other_test", dropped)
            if not keep.all():
                rows, cells = rows[keep], {role: column.filter(keep) for role, column in cells.items()}
            yield rows, file.values(cells)
        if prefilter:
            dropped["not_on_panel"] += prefilter.discarded


def _without(keep: Bools, gone: Bools, reason: str, dropped: Counter[str]) -> Bools:
    dropped[reason] += int(np.count_nonzero(keep & gone))
    return keep & ~gone
