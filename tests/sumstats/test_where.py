"""`where` chooses one of a file's tests, and a DataFrame is read like a file."""

from decimal import Decimal
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

from gwasrep import InputError, read_sumstats
from gwasrep.text import archive, table
from tests.support.files import write
from tests.support.reading import advice, save, simulated


def traits(rows, **labels):
    """One simulated study after another, each under its labels, and their true z."""
    studies = [simulated(rows, seed) for seed in range(len(next(iter(labels.values()))))]
    frames = [frame.assign(**{name: labels[name][i] for name in labels}) for i, (frame, _) in enumerate(studies)]
    return pd.concat(frames, ignore_index=True), [z for _, z in studies]


@pytest.mark.parametrize("wanted", [2, 2.0, "2", "2.00"])
def test_numbers_match_as_numbers(wanted):
    frame, z = traits(5, visit=["1.0", "2.0", "20"])
    found = read_sumstats(frame, where={"Visit": wanted})
    np.testing.assert_allclose(found.z, z[1])
    assert found.attrs["dropped"] == {"other_test": 10}


def test_the_chosen_rows_alone_settle_the_reading():
    frame, z = traits(1200, trait=["height", "asthma"])
    frame.loc[frame.trait == "asthma", "BETA"] = np.exp(frame.BETA)
    np.testing.assert_allclose(read_sumstats(frame, where={"trait": "asthma"}).z, z[1])
    assert not read_sumstats(frame, where={"trait": "height"}).attrs["warnings"]


def test_where_can_choose_another_model_than_the_additive():
    frame, z = traits(1100, TEST=["ADD", "DOM"], model=["a", "d"])
    for where in ({"TEST": "DOM"}, {"model": "d"}):
        np.testing.assert_allclose(read_sumstats(frame, where=where).z, z[1])


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ({"genes": "A"}, "names the column 'genes', and there is none. The columns are SNP, A1, .*gene and tissue"),
        ({"gene": "a"}, "no row fits `where: {gene: a}`. gene holds A and B"),
        ({"gene": "A", "tissue": "skin"}, "never in the same row"),
        ({"gene": ["A", "B"]}, "one value for each column"),
        ("gene", "a value for each column"),
    ],
)
def test_a_where_that_cannot_be_met_lists_the_choices(where, message):
    with pytest.raises(InputError, match=message):
        read_sumstats(traits(3, gene=["A", "B"], tissue=["liver", "skin"])[0], where=where)


def test_a_value_that_is_only_off_the_panel_is_not_blamed(tmp_path):
    rows = [f"rs{i} {'B' if i == 1500 else 'A'} 0.5" for i in range(1, 2001)]
    study, panel = write(tmp_path / "s", "\n".join(["SNP gene P", *rows])), write(tmp_path / "panel", "rs5\nrs6")
    assert read_sumstats(study, panel, where={"gene": "B"}).empty
    with pytest.raises(InputError, match="gene holds A and B"):
        read_sumstats(study, panel, where={"gene": "C"})


@pytest.mark.parametrize(
    ("labels", "wanted"),
    [
        ({"gene": ["A", "B"], "tissue": ["skin", "skin"]}, {"gene": "A"}),
        (
            {"gene": ["A", "B", "A", "B"], "tissue": ["liver", "liver", "skin", "skin"]},
            {"gene": "A", "tissue": "liver"},
        ),
        ({"entrez": [3949, 348]}, {"entrez": "3949"}),
        ({"TEST": ["ADD-CONDTL", "ADD-INT_SNP"]}, {"TEST": "ADD-CONDTL"}),
    ],
)
def test_with_no_row_left_the_refusal_shows_a_where_that_works(tmp_path, labels, wanted):
    frame, z = traits(1100, **labels)
    path = save(tmp_path / "s", frame.assign(distance=np.arange(len(frame)), r2=np.linspace(0, 1, len(frame))))
    with (
        patch.object(archive, "CHUNK", 30_000),
        patch.object(table, "BATCH", 30_000),
        pytest.raises(InputError) as told,
    ):
        read_sumstats(path)
    assert advice(told.value, "where") == wanted
    np.testing.assert_allclose(read_sumstats(path, where=wanted).z, z[0], rtol=1e-4)


def test_repeats_that_no_column_explains_get_no_where():
    with pytest.raises(InputError, match="6 ambiguous") as told:
        read_sumstats(traits(3, gene=["A", "A"])[0])
    assert "where" not in str(told.value)


ARRANGEMENTS = {
    "as it is": lambda frame: frame,
    "a named index": lambda frame: frame.set_index("SNP"),
    "an unnamed index": lambda frame: frame.set_index("SNP").rename_axis(None),
    "an index that repeats a column": lambda frame: frame.set_index("P", drop=False),
    "an index of several levels": lambda frame: frame.set_index(["CHR", "BP"]),
    "row numbers out of order": lambda frame: frame.set_axis([7, 7, 2]),
    "an index called index": lambda frame: frame.set_index("SNP").rename_axis("index"),
    "cells like comments": lambda frame: frame.set_axis(["#1", "#2", "#3"]),
    "float positions": lambda frame: frame.astype({"BP": float}),
    "categories": lambda frame: frame.astype("category"),
    "objects": lambda frame: frame.astype(object),
    "nullable types": lambda frame: frame.convert_dtypes(),
    "Arrow types": lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
    "odd columns": lambda frame: frame.join(pd.DataFrame([[{1: 2}, "a\tb\n", 1j]] * 3, columns=[0, 0, None])),
}


@pytest.mark.parametrize("name", ARRANGEMENTS)
def test_a_frame_is_read_to_the_last_digit_and_left_alone(name):
    frame = simulated(3)[0].assign(CHR=[1, "X", 2], BP=[100_000_000, 248_956_421, 5])
    given = ARRANGEMENTS[name](frame)
    before = given.copy(deep=True)
    found = read_sumstats(given)
    assert found[["rsid", "pos", "beta", "se"]].values.tolist() == frame[["SNP", "BP", "BETA", "SE"]].values.tolist()
    assert found.chrom.tolist() == ["1", "X", "2"] and not found.attrs["warnings"]
    pd.testing.assert_frame_equal(given, before)


def test_a_position_of_single_precision_is_not_rounded_again():
    assert read_sumstats(pd.DataFrame({"CHR": 1, "BP": np.float32([2**27]), "P": 0.1})).pos.tolist() == [2**27]


def test_a_frames_missing_values_and_numbered_columns():
    frame = pd.DataFrame([["rs1", Decimal("1e-400")], ["rs2", None], ["rs3", pd.NA], ["rs4", "0.01"]])
    found = read_sumstats(frame, columns={"rsid": 0, "p": 1})
    assert found.neglog10p.tolist() == [400, 2] and found.attrs["dropped"] == {"missing_p": 2}


@pytest.mark.parametrize("frame", [pd.DataFrame(), pd.DataFrame(columns=["SNP", "P"]), pd.DataFrame([["rs1", 0.1]])])
def test_a_frame_that_is_no_study_is_refused(frame):
    with pytest.raises(InputError, match=r"^DataFrame: "):
        read_sumstats(frame)
