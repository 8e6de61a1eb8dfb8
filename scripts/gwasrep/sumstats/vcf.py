"""Unpack a GWAS-VCF's trait column, whose FORMAT can change from row to row."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.sumstats.identifiers import extract, is_plain_rsid
from gwasrep.text import cells

FIELDS = {"neglog10p": "LP", "beta": "ES", "se": "SE", "z": "EZ"}


def unpack(text: Mapping[str, pa.Array]) -> dict[str, pa.Array]:
    """The same cells under the roles of a plain table."""
    parts = pc.split_pattern(text["sample"], ":")
    offsets = cells.as_numpy(parts.offsets)
    formats = pc.dictionary_encode(text["format"])
    keys = [keys.split(":") for keys in formats.dictionary.to_pylist()]
    which = cells.as_numpy(formats.indices)
    # A row with several ALT alleles has a list in each field, and no one p-value.
    several = cells.as_numpy(pc.match_substring(text["effect_allele"], ","))

    def field(key: str) -> pa.Array:
        place = np.array([own.index(key) if key in own else -1 for own in keys], dtype=np.int64)[which]
        index = offsets[:-1] + place
        return parts.values.take(pa.array(index, mask=(place < 0) | (index >= offsets[1:]) | several))

    rsid = cells.present(text["rsid"])
    plain = is_plain_rsid(rsid)
    if not pc.all(plain).as_py():
        info = extract(pc.if_else(plain, cells.NO_TEXT, text["info"]), r"(?:^|;)RSID=(?P<id>[^;]+)", "id")
        elsewhere = pc.coalesce(cells.present(field("ID")), info)
        rsid = pc.if_else(pc.or_(plain, pc.invert(is_plain_rsid(elsewhere))), rsid, elsewhere)
    kept = {role: text[role] for role in ("chrom", "pos", "effect_allele", "other_allele")}
    return kept | {"rsid": rsid} | {role: field(key) for role, key in FIELDS.items()}
