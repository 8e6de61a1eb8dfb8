"""Whatever is done to a file's bytes, reading it gives a table or an InputError.

`python -m tests.text.test_mutations FIRST LAST` tries those seeds, and prints each other exception once.
"""

import gzip
import io
import random
import re
import sys
import tempfile
import traceback
import warnings
from pathlib import Path

import pandas as pd
import pytest

from gwasrep import InputError, read_sumstats
from tests.support.dialects import COMPRESSIONS, tarred, zipped
from tests.support.reading import simulated

ROWS = simulated(35)[0].assign(CHR=1, BP=range(1000, 1035), EAF=0.3, N=900, TEST="ADD", gene=[*"ABAAB"] * 7)
WORDS = (
    *b"\t \n \r , ; : | \" ' # ## \\ % . - _ / * 0 1 -9 27 1e999 1e-999999999999999999999 inf -inf nan NA".split(b" "),
    *b"rs rs1 rs99999999999999999999 chr X 1:5 99999999999999999999 P Z OR SE N ID REF ALT LP ES A1 TEST ADD".split(),
    b" ", b"", b"\0", b"\xff", b"\x1a", b"\x1c", b"\x0b", *map(str.encode, "é²٣\u2028\u00a0\ufeff\u3000"),
)  # fmt: skip


def lines(header, template):
    rows = [template.format(**row) for row in ROWS.to_dict("records")]
    return "\n".join([header, *rows, ""]).replace(" ", "\t").encode()


def text_table(rng):
    columns = rng.sample(list(ROWS), rng.randint(8, len(ROWS.columns)))
    quoting = rng.choice([0, 0, 1])
    return ROWS[columns].to_csv(sep=rng.choice("\t\t,; "), index=False, float_format="%.3g", quoting=quoting).encode()


def vcf(_):
    header = "##fileformat=VCFv4.2\n##contig=<ID=1,length=249250621>\n#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b"
    return lines(header, "1 {BP} . A G . . RSID={SNP} ES:SE:LP:AF:SS:ID {BETA:.3g}:{SE:.3g}:1:0.3:900:{SNP} 1")


def packed_columns(rng):
    header, template = rng.choice([
        ("locus alleles beta standard_error p_value", '1:{BP} ["A","G"] {BETA:.3g} {SE:.3g} {P:.3g}'),
        ("variant minor_allele minor_AF ytx beta se pval", "1:{BP}:A:G G 0.3 9 {BETA:.3g} {SE:.3g} {P:.3g}"),
        ("gene variant_id af pval_nominal slope slope_se", "{gene} chr1_5_A_G_b38 0.3 {P:.3g} {BETA:.3g} {SE:.3g}"),
        ("CHROM POS REF ALT N_INFORMATIVE Test Beta SE Pvalue", "1 {BP} A G 900 1:{BP} {BETA:.3g} {SE:.3g} {P:.3g}"),
    ])  # fmt: skip
    return lines(header, template)


def archive(rng):
    table = text_table(rng)
    parts = {"README": b"Made up.", "chr1.txt": table, "chr2.gz": gzip.compress(table, mtime=0)}
    return rng.choice([zipped(parts), tarred(parts), *(pack(table) for pack in COMPRESSIONS.values())])


def parquet(rng):
    buffer = io.BytesIO()
    nested = pd.DataFrame({"locus": [{"contig": "1", "position": 5}], "alleles": [["A", "G"]]})
    ROWS.join(nested).to_parquet(buffer, compression=rng.choice([None, "snappy"]), store_schema=rng.random() < 0.5)
    return buffer.getvalue()


def mutated_text(data, rng):
    """Cells and separators are replaced, repeated or removed: in one place, which is often the top, or everywhere."""
    for _ in range(rng.randint(1, 4)):
        pieces = re.findall(rb"[\w.]+|[^\w.]", data) or [b""]
        at = rng.randrange(min(len(pieces), rng.choice([30, 80, 10**6])))
        new = rng.choice([rng.choice(WORDS), rng.choice(pieces), pieces[at] + rng.choice(WORDS), pieces[at] * 2])
        if rng.random() < 0.3:
            pieces = [new if piece == pieces[at] else piece for piece in pieces]
        else:
            pieces[at : at + rng.choice([1, 1, 1, 1, 1, 1, 20, 10**6])] = [new]
        data = b"".join(pieces)
    return data


def mutated_bytes(data, rng):
    """Mostly at either end, where a format keeps its headers and its index."""
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(min(len(data), rng.choice([100, 1000, 10**6])) or 1)
        at = rng.choice([at, max(len(data) - 1 - at, 0)])
        new = rng.choice([rng.randbytes(1), rng.randbytes(1), b"\0", b"\xff", b"\xff\xff\xff\x7f"])
        data = data[:at] + new + data[at + rng.choice([len(new)] * 8 + [0, 50]) :]
    return data


PARSERS = {
    text_table: mutated_text, vcf: mutated_text, packed_columns: mutated_text,
    archive: mutated_bytes, parquet: mutated_bytes,
}  # fmt: skip


def is_read(folder, make, seed):
    rng = random.Random(seed)
    (folder / "study").write_bytes(PARSERS[make](make(rng), rng))
    (folder / "panel").write_text("SNP CHR BP\nrs1 1 1000\nrs9 1 1008\n")
    options = rng.choice(
        [{}, {}, {}, {"panel": folder / "panel"}, {"where": {"gene": "A"}}, {"columns": {"z": "BETA"}}]
    )
    try:
        with warnings.catch_warnings(action="error"):
            found = read_sumstats(folder / "study", **options)
    except InputError as error:
        assert str(folder) in str(error)
        return False
    assert (found.neglog10p >= 0).all()
    return True


@pytest.mark.parametrize("make", PARSERS, ids=lambda make: make.__name__)
def test_a_mutated_file_is_read_or_refused(tmp_path, make):
    (tmp_path / "whole").write_bytes(make(random.Random(0)))
    assert len(read_sumstats(tmp_path / "whole"))
    outcomes = [is_read(tmp_path, make, seed) for seed in range(30)]
    assert not all(outcomes)


if __name__ == "__main__":
    seen = set()
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(*map(int, sys.argv[1:])):
            for make in PARSERS:
                try:
                    is_read(Path(scratch), make, seed)
                except Exception as error:
                    frames = traceback.extract_tb(error.__traceback__)
                    ours = [frame for frame in frames if "gwasrep" in frame.filename] or frames
                    if (place := f"{type(error).__name__} at {ours[-1].filename}:{ours[-1].lineno}") not in seen:
                        seen.add(place)
                        print(make.__name__, seed, place, str(error)[:200], flush=True)
