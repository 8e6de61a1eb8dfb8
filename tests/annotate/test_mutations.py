"""However a gene file, a table of symbols or a library is damaged, it is read or refused with a plain message."""

import json
import random
import re
from contextlib import suppress

import pandas as pd
import pytest

from gwasrep import InputError, enrich
from gwasrep.annotate.genes import nearest_genes
from gwasrep.annotate.reader import genes_for_run
from gwasrep.annotate.symbols import updated
from gwasrep.records.studies import JoinRecord

ROUNDS = 25
VEP_RECORD = {
    "id": "rs1", "seq_region_name": "1", "start": 15, "assembly_name": "GRCh37", "colocated_variants": [{"id": "rs2"}],
    "transcript_consequences": [{"gene_symbol": "A", "gene_id": "G"}],
}  # fmt: skip
FILES = {
    "genes.tsv": "symbol\tchrom\tstart\tend\tbiotype\tstrand\nA\t1\t10\t20\tprotein_coding\t+\nB\tX\t5\t9\tlncRNA\t-\n",
    "genes.bed": "chr1\t9\t20\tA\t0\t+\nchr2\t0\t9\tB\t0\t-\n",
    "gene.loc": "7\t1\t10\t20\t+\tA\n8\t2\t5\t9\t-\tB\n",
    "genes.gtf": '#!genome-build GRCh37\n1\tx\tgene\t10\t20\t.\t+\t.\tgene_id "G"; gene_name "A";\n'
    '1\tx\texon\t10\t12\t.\t+\t.\tgene_id "G";\n',
    "genes.gff3": "##gff-version 3\n1\tx\tgene\t10\t20\t.\t+\t.\tID=gene:G;Name=A\n"
    "2\tx\tgene\t5\t9\t.\t-\t.\tID=H;Name=B\n",
    "vep.txt": "#Uploaded_variation\tLocation\tGene\tExtra\nrs1\t1:15\tG\tSYMBOL=A\nrs2\t2:7-8\t-\t-\n",
    "vep.vcf": '##INFO=<ID=CSQ,Description="Format: Gene|SYMBOL">\n#CHROM\tPOS\tID\tINFO\n1\t15\trs1\tCSQ=G|A,H|\n',
    "vep.json": json.dumps([VEP_RECORD]),
    "hgnc": "symbol\tprev_symbol\tentrez_id\tensembl_gene_id\nA\tOLD|GONE\t7\tENSG01\nB\t\t8\tENSG02\n",
    "gmt": 'One\t"about"\tA\tB,1.0\nTwo\t\tC\tNA\n',
}
PIECES = [
    "", "\t", "\n", '"', " ", ",", "#", "NA", "-1", "0", "1e999", "9" * 30, "é", "²", "\0", "[", "{}", "null", "7",
    "true", "\\ud800", "[" * 3000, "x" * 140_000,
]  # fmt: skip
VARIANTS = pd.DataFrame({"rsid": ["rs1", "rs2"], "chrom": ["1", "2"], "pos": [15, 7]})


def mutated(text, rng):
    """With a few words or marks replaced, added, repeated or dropped, or the end cut off."""
    parts = re.findall(r'"\w+"|\w+|\W' if rng.random() < 0.5 else r"\w+|\W", text)
    for _ in range(rng.randint(1, 3)):
        at, piece = rng.randrange(len(parts)), rng.choice(PIECES if rng.random() < 0.7 else parts)
        parts[at] = rng.choice([piece, piece, parts[at] + piece])
    return "".join(parts[: rng.randrange(len(parts))] if rng.random() < 0.1 else parts)


def use(path):
    if path.name == "gmt":
        return enrich(["A", "C"], path).Genes
    if path.name == "hgnc":
        return updated(pd.DataFrame({"gene": ["OLD", "8"], "gene_id": None}, dtype="str"), path)
    return nearest_genes(VARIANTS, genes_for_run(path, None, JoinRecord(2, [], "GRCh37"))[0], coding=True)


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_raises_nothing_but_input_error(tmp_path, name):
    path, rng = tmp_path / name, random.Random(name)
    path.write_text(FILES[name])
    assert use(path).iloc[0] in ("A", "C")
    for _ in range(ROUNDS):
        path.write_text(mutated(FILES[name], rng), encoding="utf-8")
        with suppress(InputError):
            use(path)
