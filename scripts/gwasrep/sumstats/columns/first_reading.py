"""Choose the reading that a study is opened with, on as few of its rows as will settle it."""

from collections.abc import Iterable, Iterator

import numpy as np

from gwasrep.sumstats.columns.candidates import Candidates, Reading
from gwasrep.sumstats.columns.converter import ROWS_PER_BATCH
from gwasrep.sumstats.columns.effect_reading import best_reading
from gwasrep.sumstats.columns.p_values import P_ROLES
from gwasrep.sumstats.columns.sample import ColumnSample
from gwasrep.sumstats.columns.statistic_columns import SIGNED_ROLES
from gwasrep.text.cells import numbers
from gwasrep.text.table import Cells

_TELLING_ROWS = 30  # with |z| over 1, which settle a reading


def choose(offered: Candidates, first_rows: ColumnSample, batches: Iterable[Cells]) -> Reading:
    """The first rows usually settle it. Only where they are empty or unusual are the study's `batches` read."""
    for evidence in _ever_more_rows(first_rows, batches):
        reading = best_reading(offered, evidence)
        if _is_settled(reading, offered, evidence):
            break
    return reading


def _ever_more_rows(first_rows: ColumnSample, batches: Iterable[Cells]) -> Iterator[ColumnSample]:
    """After the first rows, some from each batch: each time from twice as many batches, and then from all."""
    yield first_rows
    found: list[ColumnSample] = []
    for batch in batches:
        found.append(ColumnSample({i: numbers(text) for i, text in batch.items()}).thinned(ROWS_PER_BATCH))
        if len(found).bit_count() == 1:
            yield ColumnSample.of(found)
    if len(found).bit_count() > 1:
        yield ColumnSample.of(found)


def _is_settled(reading: Reading, offered: Candidates, evidence: ColumnSample) -> bool:
    """Whether more rows would add nothing. The top of a sorted file, or one that starts with gaps, can mislead."""
    if reading.effects_error or reading.p_error or (reading.roles != offered.by_name and not reading.confirmed):
        return False
    p_role = next((role for role in P_ROLES if role in reading.roles), None)
    signed = [reading.roles[role] for role in SIGNED_ROLES if role in reading.roles]
    telling = np.any([np.isfinite(evidence.numbers[i]) for i in signed], axis=0) if signed else True
    if p_role:
        telling = telling & (evidence.size_from_p(p_role, reading.roles[p_role]).value > 1)
    return int(np.count_nonzero(telling)) >= _TELLING_ROWS or (p_role == "p" and not signed)
