"""Damaged gene tables and LD scores are read or refused, and raise nothing but `InputError`."""

import random
import re
from contextlib import suppress

import pyarrow as pa
import pytest

from gwasrep import InputError
from gwasrep.analysis.ld_scores import ld_scores_for
from gwasrep.config.settings import Study
from gwasrep.features.join import join_features
from gwasrep.features.reader import read_feature_study
from gwasrep.features.recognise import recognise_features
from gwasrep.records.variants import JoinedTable
from tests.support.files import REPO

FAULTS = REPO / "tests/data/more-faults"
TABLES = [
    *(
        next(FAULTS.glob(name)).read_bytes()
        for name in ("*unique.a*", "fusion*a.dat", "cuff*.a.*", "scanpy*.a.*", "reg*.a.*")
    ),
    b"gene,tissue,estimate,se,statistic,p\n"
    b"A,x,1.2,0.1,1.8,0.07\nB,x,0.7,0.1,-3.6,0.0004\nC,x,1,0.1,0,1\nA,y,1.1,0.1,1,0.3\n",
    b"probe FC z\na 2 1.5\nb 0.5 -2\nc 1 0\n",
]
SCORES = b"CHR\tSNP\tBP\tL2\n1\trs1\t10\t1.5\n1\t1:20:A:G\t20\t2.5\n6\trs3\t30000000\t3\n1\trs1\t10\t1.5\n"
PIECES = [
    b"", b"NA", b"inf", b"-inf", b"0", b"-1", b"1e999", b"1e-999", b"1e308", b'"', b"\t", b",", b"\n", b"#", b"\0",
    b"\xff", b"p", b"gene", b"OR", b"b", b"1-Mar", b"(", b"9" * 30, "٣".encode(),
]  # fmt: skip


def mutated(text, rng):
    """Replaces cells, separators or whole columns of numbers, or cuts the text short."""
    for _ in range(rng.randint(1, 3)):
        tokens = re.split(rb"([\s,])", text)
        how = rng.random()
        if how < 0.1:
            text = text[: rng.randrange(len(text) + 1)]
        elif how < 0.25:
            text = re.sub(rng.choice([rb"-?\d+\.\d+", rb"\S+\n", rb"\n[^\s,]+"]), rng.choice(PIECES), text)
        else:
            tokens[rng.randrange(len(tokens))] = rng.choice([*PIECES, *tokens])
            text = b"".join(tokens)
    return text


@pytest.mark.parametrize("number", range(len(TABLES)))
def test_gene_tables(tmp_path, number, rounds=12):
    rng, path = random.Random(number), tmp_path / "table"
    path.write_bytes(TABLES[number])
    whole, joined = read_feature_study(Study("whole"), [path], "genes"), 0
    for _ in range(rounds):
        path.write_bytes(mutated(TABLES[number], rng))
        with suppress(InputError):
            recognise_features([path])
        with suppress(InputError):
            qc = join_features([whole, read_feature_study(Study("damaged"), [path], "genes")], 2).qc
            assert qc.rows.tolist() == qc.drop(columns=["study", "rows"]).sum(axis=1).tolist()
            joined += 1
    assert joined


def test_ld_scores(tmp_path, rounds=100):
    columns = {"rsid": ["rs1", "rs2"], "chrom": ["1", "1"], "pos": [10, 20]}
    table = JoinedTable.of(pa.table(columns | {"effect_allele": ["A", "A"], "other_allele": ["G", "G"]}))
    rng, path, matched = random.Random(0), tmp_path / "scores", set()
    for _ in range(rounds):
        path.write_bytes(mutated(SCORES, rng))
        with suppress(InputError):
            matched.add(len(ld_scores_for([path], table)[0].rows))
    assert matched >= {1, 2}
