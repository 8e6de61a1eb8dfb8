"""Columns that hold several values: a GWAS-VCF's trait column, and REF and ALT in one cell.

Each value becomes a column of its own, numbered after the table's last, so the rest of the reader sees a plain table.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.sumstats.columns.header import NAMES, SYNONYMS, Header, KnownLayout, config_line
from gwasrep.sumstats.columns.statistic_columns import SIGNED_ROLES
from gwasrep.text import cells
from gwasrep.text.table import Cells

SEVERAL_VCF_TRAITS = Kind("several_vcf_traits", "note")

# The keys of FORMAT in the GWAS-VCF specification. Its two versions name the sample size differently.
_VCF_KEYS = {
    "neglog10p": ["LP"], "beta": ["ES"], "se": ["SE"], "z": ["EZ"], "eaf": ["AF"], "n": ["SS", "NS"], "info": ["SI"],
}  # fmt: skip
_REF_ALT = r"(?:^|[^A-Za-z])(?P<REF>[ACGTNacgtn]+)[^A-Za-z0-9]+(?P<ALT>[ACGTNacgtn]+|\*)(?:_b3[678])?[\]'\x22 ]*$"


class Unpacker:
    """For a table with nothing to unpack. `known` and `chosen` are restated for the columns that were added."""

    def __init__(self, header: Header, known: KnownLayout, chosen: Mapping[str, str]) -> None:
        self.known, self.chosen = known, dict(chosen)
        self.findings: list[Finding] = []
        self.labels: dict[int, str] = {}  # of the added columns, as users are told of them
        self._sources: list[int] = []

    def sources(self, wanted: Collection[int]) -> list[int]:
        """The table's own columns that must be parsed to give the `wanted` ones."""
        return [i for i in wanted if i not in self.labels] + self._sources

    def unpack(self, batch: Cells, wanted: Collection[int]) -> Cells:
        return batch


def unpacker(header: Header, chosen: Mapping[str, str]) -> Unpacker:
    known = header.known_layout()
    if known.vcf:
        return _Vcf(header, known, chosen)
    has_own_pair = all(header.matching([entry]) for entry in NAMES["reference_pair"])
    packed = header.matching(known.entries["ref_alt"])
    if packed and not has_own_pair and header.share(packed[0], _REF_ALT):
        return _RefAlt(header, known, chosen)
    return Unpacker(header, known, chosen)


class _RefAlt(Unpacker):
    """Hail's ["A","G"], the Neale lab's 1:12345:A:G, and GTEx's chr1_12345_A_G_b38."""

    def __init__(self, header: Header, known: KnownLayout, chosen: Mapping[str, str]) -> None:
        super().__init__(header, known, chosen)
        self._sources = header.matching(known.entries["ref_alt"])[:1]
        for name, text in zip(("REF", "ALT"), self._split(header.text(self._sources[0])), strict=True):
            self.labels[header.add(name, text)] = f"{name} of {header.names[self._sources[0]]}"

    def _split(self, text: pa.Array) -> list[pa.Array]:
        several = pc.greater(pc.count_substring(text, ","), 1)  # with two ALT alleles, the effect is of neither alone
        return pc.extract_regex(pc.if_else(several, cells.NO_TEXT, text), _REF_ALT).flatten()

    def unpack(self, batch: Cells, wanted: Collection[int]) -> Cells:
        return batch | dict(zip(self.labels, self._split(batch[self._sources[0]]), strict=True))


class _Vcf(Unpacker):
    """FORMAT says which value is which in the trait's column, and can change from row to row."""

    def __init__(self, header: Header, known: KnownLayout, chosen: Mapping[str, str]) -> None:
        super().__init__(header, known, chosen)
        self._id, self._alt, self._info, self._format = (
            header.matching([name])[0] for name in ("id", "alt", "info", "format")
        )
        self._trait = self._choose_trait(header)
        self._sources = [self._id, self._alt, self._info, self._format, self._trait]
        sample = {i: header.text(i) for i in self._sources}
        fields = _Fields(sample[self._format], sample[self._trait], sample[self._alt])
        trait = header.names[self._trait]
        header.names[self._info :] = [""] * (len(header.names) - self._info)  # so that no trait is taken for a role
        usual = [key for keys in _VCF_KEYS.values() for key in keys]
        self._keys: dict[int, str] = {}
        for key in dict.fromkeys([*usual, *sorted(fields.keys - {"ID", ""})]):
            column = header.add(key, fields.get(key))
            self._keys[column], self.labels[column] = key, f"{key} of {trait}"
        columns: dict[str, list[str]] = {role: [] for role in (*SIGNED_ROLES, "p", "lnp", "ci_lower", "ci_upper")}
        for role, keys in _VCF_KEYS.items():
            columns[role] = [key.lower() for key in sorted(keys, key=lambda key: key not in fields.keys)]
        if "LP" not in fields.keys and (fields.keys >= {"ES", "SE"} or "EZ" in fields.keys):
            columns["neglog10p"] = []  # p then comes from the effects
        self.known = replace(known, columns=columns | {"rsid": ["id"], "pos": SYNONYMS["pos"][:1]})

    def _choose_trait(self, header: Header) -> int:
        """`columns: {neglog10p: NAME}` picks one trait of several."""
        traits = header.names[self._format + 1 :]
        if not traits:
            raise InputError(f"{header.path}: this VCF has no trait column after FORMAT, so it holds no p-values.")
        if self.chosen.get("neglog10p", "LP") != "LP":
            return header.named("neglog10p", self.chosen.pop("neglog10p"))
        if len(traits) > 1:
            message = f"the VCF has several traits, and {traits[0]} was read."
            self.findings.append(SEVERAL_VCF_TRAITS(message, f"For another: {config_line({'neglog10p': traits[1]})}."))
        return self._format + 1

    def unpack(self, batch: Cells, wanted: Collection[int]) -> Cells:
        fields = _Fields(batch[self._format], batch[self._trait], batch[self._alt])
        added = {i: fields.get(key) for i, key in self._keys.items() if i in wanted}
        return batch | added | {self._id: self._identifiers(batch, fields)}

    def _identifiers(self, batch: Cells, fields: "_Fields") -> pa.Array:
        """Where the ID column has no rsID, one may be in FORMAT or in INFO."""
        own = cells.present(batch[self._id])
        has_rsid = _is_rsid(own)
        if pc.all(has_rsid).as_py():
            return own
        in_info = pc.extract_regex(pc.if_else(has_rsid, cells.NO_TEXT, batch[self._info]), r"(?:^|;)RSID=(?P<id>[^;]+)")
        elsewhere = pc.coalesce(cells.present(pc.ascii_trim_whitespace(fields.get("ID"))), in_info.flatten()[0])
        return pc.if_else(pc.or_(has_rsid, pc.invert(_is_rsid(elsewhere))), own, elsewhere)


def _is_rsid(name: pa.Array) -> pa.Array:
    digits = pc.binary_slice(name.view(pa.binary()), 2, 2**30).view(pa.string())
    return pc.and_(pc.starts_with(name, "rs"), pc.ascii_is_decimal(digits)).fill_null(False)


class _Fields:
    """The values in a VCF's trait column, by their key in FORMAT."""

    def __init__(self, formats: pa.Array, trait: pa.Array, alt: pa.Array) -> None:
        self._values = pc.split_pattern(trait, ":")
        self._offsets = cells.as_numpy(self._values.offsets)
        encoded = pc.dictionary_encode(formats)
        self._formats = [[key.strip() for key in keys.split(":")] for keys in encoded.dictionary.to_pylist()]
        self._format_of_row = cells.as_numpy(encoded.indices)
        self.keys = {key for keys in self._formats for key in keys}
        # A row with several ALT alleles has a list in each field, and no one p-value.
        self._several = cells.as_numpy(pc.match_substring(alt, ","))

    def get(self, key: str) -> pa.Array:
        if key not in self.keys:
            return pa.nulls(len(self._values), pa.string())
        has_key = np.array([key in keys for keys in self._formats])
        place = np.array([keys.index(key) if key in keys else 0 for keys in self._formats], dtype=np.int32)
        index = self._offsets[:-1] + place[self._format_of_row]
        absent = ~has_key[self._format_of_row] | (index >= self._offsets[1:]) | self._several
        return self._values.values.take(pa.array(index, mask=absent if absent.any() else None))
