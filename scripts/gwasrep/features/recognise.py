"""Tell a table of genes or other features from a GWAS, for `gwasrep init`."""

import re
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import pyarrow.compute as pc

from gwasrep.errors import InputError
from gwasrep.features import tools
from gwasrep.features.columns import p_columns, without_summaries
from gwasrep.features.ids import id_column
from gwasrep.features.table import open_tables, read_table
from gwasrep.text import headers
from gwasrep.text.table import Table

_VARIANT_COLUMNS = (
    "rs(_(ids?|number))?|snps?(_(id|name))?|marker(_(name|id))?|variant(_id)?|(gen_)?pos(ition)?|bp|base_pair.*"
    "|a_[012]|ref|alt|ea|(.+ )?allele.*"
)
_VARIANT_NAME = re.compile(r"(?i)rs\d+|(chr)?(\d\d?|X|Y)[:_]\d+(?!\d*(-|–|\.\.)\d)")  # and not a range, such as 1:20-90
_LEAD_VARIANT = "(.+ )?(best|top|lead|index|sentinel|peak|min|eqtl).*"  # the name of a column with one for each gene
_ENSEMBL_GENE = r"^ENS[A-Z]*G\d"
_FEATURE_NAMES = [*tools.GENE_ID, *tools.SYMBOL, tools.OTHER_ID]


@dataclass(frozen=True)
class FeatureFile:
    """What a table of features holds."""

    features: str  # the config's value: genes or other
    studies: list[dict[str, str]]  # the `columns:` that each of its studies needs; one empty mapping if it holds one


def recognise_features(paths: Sequence[Path]) -> FeatureFile | None:
    """None if the files are not a table of features. A table of features that cannot be used raises `InputError`."""
    with closing(open_tables(paths[:1], {}, [])) as parts:
        try:
            if not _is_of_features(next(parts)):
                return None
        except InputError:
            return None  # the reader of GWAS explains what it cannot read
    table = read_table(paths, {})
    ids = id_column(table)
    is_of_genes = headers.matching(table.names, [*tools.GENE_ID, *tools.SYMBOL])
    is_of_genes = is_of_genes or pc.any(pc.match_substring_regex(table.cells[ids], _ENSEMBL_GENE)).as_py()
    features = "other" if not is_of_genes and headers.matching([table.names[ids]], [tools.OTHER_ID]) else "genes"
    several = p_columns(table, ids)
    if len(several) > 1 and len(own := without_summaries(table, several)) > 1:
        return FeatureFile(features, [{role: table.names[i]} for i, role in own.items()])
    return FeatureFile(features, [{}])


def _is_of_features(table: Table) -> bool:
    names = table.names
    if tools.tool_of(names) is not tools.ANY_TABLE:
        return True
    columns = list(zip(*table.sample[:100], strict=False))[: len(names)]
    if any(set(columns[i]) == {"ref"} for i in headers.matching(names, ["allele_0"])):
        return True  # REGENIE's tests of genes, whose other "allele" is a mask
    holding = [i for i, cells in enumerate(columns) if 2 * sum(map(bool, map(_VARIANT_NAME.match, cells))) > len(cells)]
    leads = [i for i in holding if headers.matching([names[i]], [_LEAD_VARIANT])]
    if leads and leads == holding:  # any alleles and positions are the lead variant's
        return bool(headers.matching(names, ["id", *_FEATURE_NAMES]))
    if holding or headers.matching(names, [_VARIANT_COLUMNS]):
        return False
    if any(re.match(_ENSEMBL_GENE, cells[0]) for cells in columns):
        return True
    telling = [*_FEATURE_NAMES, ".*(log_2?_fc|fold_change).*"]
    return bool(headers.matching(names, telling) or headers.matching(names[:1], [tools.ROW_NAMES]))
