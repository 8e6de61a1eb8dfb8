"""The array helpers against plain Python."""

from collections import Counter
from unittest.mock import patch

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gwasrep.sumstats.variants import keys

ROWS = st.lists(st.tuples(*[st.integers(0, 4)] * 3), max_size=40)


def columns(rows):
    return np.array(rows, dtype=np.int64).reshape(-1, 3).T


@given(ROWS, st.integers(1, 50))
def test_numbered(rows, piece):
    with patch.object(keys, "_PIECE", piece):
        number, examples = keys.numbered(*columns(rows))
    distinct = sorted(set(rows))
    assert (number.tolist(), [rows[i] for i in examples]) == ([distinct.index(row) for row in rows], distinct)


@given(ROWS)
def test_commonest(rows):
    value, found = keys.commonest(*columns(rows)[:2], 5)
    for label in range(5):
        counts = Counter(row[1] for row in sorted(rows) if row[0] == label)
        assert found[label] == bool(counts) and (not counts or value[label] == counts.most_common(1)[0][0])


@given(ROWS)
def test_index(rows):
    listed, asked, flags = columns(rows)
    pairs = zip(*keys.Index(listed, flags > 0).pairs(asked, flags < 4), strict=True)
    wanted = [(i, j) for i, a in enumerate(rows) for j, b in enumerate(rows) if a[1] == b[0] and a[2] < 4 and b[2] > 0]
    assert sorted(pairs) == wanted
