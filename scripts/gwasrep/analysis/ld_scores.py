"""Read LD scores in LDSC's layout, and find them for the tested variants."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.errors import InputError
from gwasrep.stats.types import Floats, Ints
from gwasrep.text import archive, cells
from gwasrep.text.dialect import fold
from gwasrep.text.table import Table

# The names of each column, LDSC's first. `baseL2` is the plain LD score in a file of partitioned ones.
_COLUMNS = {
    "SNP": ("SNP", "rsid"),
    "CHR": ("CHR", "chrom", "chromosome"),
    "BP": ("BP", "pos", "position"),
    "L2": ("L2", "baseL2", "ldscore", "ld_score"),
}
_COLUMN_OF = {fold(name): column for column, names in _COLUMNS.items() for name in names}
# LDSC's folders and archives hold these beside the scores.
_OTHER_FILES = (".M", ".M_5_50", ".snplist", ".log", ".annot.gz", "README")
_REMEDY = "Give LDSC's *.l2.ldscore.gz files, or use `ld_scores: reference:ld-eur`."
# The MHC's LD is too long and too strong for the regression. This span holds it on GRCh37 and on GRCh38.
_MHC_CHROMOSOME, _MHC_START, _MHC_END = "6", 25_000_000, 34_000_000


class LdScores(NamedTuple):
    """The tested variants that have an LD score, in genome order and without the MHC."""

    rows: Ints  # their numbers among the tested variants
    scores: Floats


def read_ld_scores(paths: Sequence[Path]) -> pa.Table:
    """The columns rsid, chrom, pos and score of all the files."""
    tables = []
    for path in paths:
        with closing(archive.members(path)) as members:
            tables += [_read(member) for member in members if not member.name.name.endswith(_OTHER_FILES)]
    if not tables:
        raise InputError(f"{paths[0]}: `ld_scores` holds no table of LD scores. {_REMEDY}")
    return pa.concat_tables(tables)


def match_ld_scores(table: pa.Table, rsids: pa.ChunkedArray) -> LdScores:
    """Match by rsID, so the scores may be on any build. Their own positions give the order."""
    found = pc.index_in(rsids.cast(pa.string()), value_set=table["rsid"].combine_chunks(), skip_nulls=True)
    rows = pa.array(np.flatnonzero(found.is_valid().to_numpy(zero_copy_only=False)))
    matched = table.drop_columns("rsid").take(found.drop_null()).append_column("row", rows)
    chrom, pos = pc.field("chrom"), pc.field("pos")
    in_mhc = (chrom == _MHC_CHROMOSOME) & (pos >= _MHC_START) & (pos <= _MHC_END)
    kept = matched.filter(~in_mhc).sort_by([("chrom", "ascending"), ("pos", "ascending")])
    return LdScores(kept["row"].to_numpy(), kept["score"].to_numpy())


def _read(member: archive.Member) -> pa.Table:
    path = member.name
    with Table(member, lambda names: sum(fold(name) in _COLUMN_OF for name in names)) as table:
        numbers = {_COLUMN_OF.get(fold(name)): i for i, name in reversed(list(enumerate(table.names)))}
        if missing := [column for column in _COLUMNS if column not in numbers]:
            raise InputError(
                f"{path}: `ld_scores` needs the columns CHR, SNP, BP and L2, and this file lacks {', '.join(missing)} "
                f"(it begins with {', '.join(table.names[:8])}). {_REMEDY}"
            )
        read = table.read([numbers[column] for column in _COLUMNS])
    rsid, chrom, pos, text = (read[numbers[column]] for column in _COLUMNS)
    score = cells.numbers(text)
    if (unreadable := ~np.isfinite(score) & ~cells.is_missing(text)).any():
        first = int(unreadable.argmax())
        raise InputError(
            f"{path}: the LD score of {rsid[first].as_py()} is {text[first].as_py()!r}, which is no number "
            f"({unreadable.sum():,} such rows). Mend or remove those rows."
        )
    columns = {
        "rsid": pc.ascii_lower(cells.present(rsid)),
        "chrom": cells.chromosomes(chrom),
        "pos": cells.positions(pos),
        "score": score,
    }
    return pa.table(columns).filter(np.isfinite(score))
