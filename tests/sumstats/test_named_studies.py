"""A run's studies, read and joined in memory: their names, checksums, copies and losses. The studies are simulated."""

import hashlib

import numpy as np
import pandas as pd
import pytest

from gwasrep import InputError, read_sumstats
from gwasrep.config.settings import Filters, Study
from gwasrep.sumstats.join import join_studies
from gwasrep.sumstats.reader import read_named_study
from tests.support.files import write
from tests.support.joins import found, join, join_frames
from tests.support.studies import frames

A, B = frames(np.random.default_rng(0).normal(size=(100, 2)))


def test_frames_and_their_files_give_one_table(tmp_path):
    for name, table in {"A": A, "B": B}.items():
        table.to_csv(tmp_path / name, index=False)
    in_memory, from_files = join_frames(A, B), join(tmp_path, tmp_path / "A", tmp_path / "B")
    pd.testing.assert_frame_equal(in_memory.variants, from_files.variants)
    assert in_memory.record == from_files.record and "eaf.a" not in in_memory.table.column_names


def test_one_frame_is_two_studies_only_by_other_rows_or_another_column():
    table = pd.concat([A.assign(trait="x"), B.assign(trait="y")]).drop(columns="Z").assign(Q=lambda own: 1 - own.P)

    def joined(**second):
        studies = Study("a", columns={"p": "P"}, where={"trait": "x"}), Study("b", **second)
        sources = table, table.reset_index(drop=True)
        return join_studies([read_named_study(*pair).stored() for pair in zip(studies, sources, strict=True)], 2)

    assert joined(columns={"p": "P"}, where={"trait": "y"}).qc.other_test.tolist() == [100, 100]
    assert joined(columns={"p": "Q"}, where={"trait": "x"}).record.m == 100
    with pytest.raises(InputError, match="a and b are copies"):
        joined(columns={"p": "P"}, where={"trait": "x"})


def test_errors_bear_the_studys_name(tmp_path):
    path = write(tmp_path / "s", "SNP P\nrs1 0.5")
    right = f"md5:{hashlib.md5(path.read_bytes()).hexdigest()}"
    assert read_named_study(Study("a", right), path).record.sha256 == [hashlib.sha256(path.read_bytes()).hexdigest()]
    for study, source, words in (
        (Study("a", "md5:0"), path, "the checksum is"),
        (Study("a", right), A, "one file"),
        (Study("a", build="GRCh38"), A, "chain"),
        (Study("a"), A[["SNP"]], "p-value"),
    ):
        with pytest.raises(InputError, match=f"^a: .*{words}"):
            read_named_study(study, source, run_build="GRCh37")


def test_a_file_of_hits_undermines_the_p_values():
    (finding,) = read_named_study(Study("a"), A.drop(columns="Z").assign(P=A.P * 1e-8)).findings
    assert (finding.kind.name, finding.kind.undermines, finding.studies) == ("only_hits", "p_values", ("a",))
    assert read_named_study(Study("a"), A).findings == []


@pytest.mark.parametrize("lost", [20, 21])
def test_a_cause_that_drops_over_a_fifth_of_the_rows_is_reported(lost):
    first, plain = A.index < lost, A[["SNP", "P"]]
    damaged = {
        "missing_p": plain.assign(P=A.P.mask(first)),
        "no_identifier": plain.assign(SNP=A.SNP.mask(first)),
        "duplicate": pd.concat([plain[: 100 - lost], plain[:lost]]),
    }
    for reason, table in damaged.items():
        warnings = read_sumstats(table).attrs["warnings"]
        assert [f"{lost} of its 100 rows" in text and reason in text for text in warnings] == [True] * (lost > 20)
    joined = join_frames(A.assign(EAF=np.where(first, 0.001, 0.3)), B, wanted=Filters(maf=0.01))
    assert [f.studies for f in found(joined, "many_rows_dropped")] == [("a",)] * (lost > 20)


def test_the_panel_and_the_join_drop_rows_without_a_word(tmp_path):
    panel = write(tmp_path / "panel", "\n".join(A.SNP[:30]))
    assert read_sumstats(A, panel).attrs["warnings"] == []
    assert not found(join_frames(A, B[:60]), "many_rows_dropped")
