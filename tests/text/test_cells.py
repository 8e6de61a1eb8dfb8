"""The quick readers of cells, which look into Arrow's buffers, against plain Python."""

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gwasrep.text import cells

WORDS = [None, "", "NA", ".", "-", "nan", "7", "0", "007", "-1.5e-3", "1.", "x1", "é", "99999999999", "inf"]


def as_float(word):
    try:
        return float(word)
    except (TypeError, ValueError):
        return np.nan


@given(st.lists(st.sampled_from(WORDS), max_size=20), st.integers(0, 9))
def test_against_plain_python(words, skipped):
    text, words = pa.array(words, pa.string())[skipped:], words[skipped:]
    assert cells.present(text).to_pylist() == [None if word in cells.MISSING else word for word in words]
    np.testing.assert_array_equal(cells.numbers(text), [as_float(word) for word in words])
    assert cells.positions(text).tolist() == [{"7": 7, "007": 7, "1.": 1}.get(word, 0) for word in words]
    assert cells.first_bytes(text).tolist() == [word.encode()[0] if word else 0 for word in words]
    assert cells.last_bytes(text).tolist() == [word.encode()[-1] if word else 0 for word in words]


@pytest.mark.parametrize(
    ("name", "wanted"),
    [("PAR1", "X"), ("par2", "X"), ("XY", "X"), ("chr25", "X"), ("NC_000001.10", "1"), ("NC_000023.11", "X"),
     ("NC_000024.9", "Y"), ("NC_012920.1", "MT"), ("NC_000067.7", "NC_000067.7")],
)  # fmt: skip
def test_other_names_of_chromosomes(name, wanted):
    assert cells.chromosome(name) == wanted


@pytest.mark.parametrize(
    ("written", "name"),
    [("scaffold_1", "scaffold_1"), ("Chromosome_2", "Chromosome_2"), ("chr23", "23"), ("z", "Z"), ("null", None)],
)
def test_chromosomes_of_other_species_keep_their_names(written, name):
    assert cells.chromosome(written, "other") == name
