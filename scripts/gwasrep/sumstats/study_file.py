"""One study, opened: which column is which, its rows as text, and their statistics as numbers."""

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain
from typing import Self

import pyarrow as pa

from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.stats.types import Bools
from gwasrep.sumstats import own_rows
from gwasrep.sumstats.columns import first_reading, layouts, packed, statistic_columns, unused, variant_columns
from gwasrep.sumstats.columns.candidates import Candidates
from gwasrep.sumstats.columns.converter import Converter, Values
from gwasrep.sumstats.columns.effects import EFFECT_ROLES
from gwasrep.sumstats.columns.header import NAMES, SYNONYMS, Header
from gwasrep.sumstats.columns.p_values import P_ROLES
from gwasrep.sumstats.columns.sample import ColumnSample
from gwasrep.sumstats.variants import identifiers
from gwasrep.sumstats.variants.table import Variants
from gwasrep.text import parts
from gwasrep.text.cells import as_numpy
from gwasrep.text.table import Table
from gwasrep.text.where import RowFilter, telling_apart, where_line
from gwasrep.words import listed

Cells = dict[str, pa.Array]  # text by role

SEVERAL_TESTS = Kind("several_tests_per_variant", "note")

_STATISTICS = (*P_ROLES, *EFFECT_ROLES)
_IDENTITY = ("rsid", "locus", "chrom", "pos", "effect_allele", "other_allele", "first", "second")
_MOST_LABELS = 200  # unused columns that are searched for one that tells a variant's rows apart


class StudyFile:
    """An open study: files, plain or packed, or DataFrames. Its rows can be read once: `batches`, then `finish`.

    Opening it settles the columns, by their names and by how the values in some rows fit each other.

    Attributes
    ----------
    label : the file or files, for messages
    layout : column numbers by role
    columns : column names by role, as users know them
    sample : the first rows' cells, as `batches` gives them
    preamble : the lines above the header
    parts : the files or archive members read so far
    opposite_allele : the `columns:` line that makes the other allele the effect allele, or None
    malformed, findings, effects_set_aside : complete after `finish`. The last says why the effects cannot be used
    """

    def __init__(
        self,
        paths: Sequence[parts.Source],
        columns: Mapping[str, str],
        where: Mapping[str, object] | None = None,
        species: str = "human",
    ) -> None:
        if not paths:
            raise InputError("a study needs at least one file.")
        if species not in ("human", "other"):
            raise InputError(f"species is {species!r}. It must be 'human' or 'other'.")
        self.label = parts.label(paths)
        self.species = species
        self.parts: list[str] = []
        self.malformed = 0
        self.findings: list[Finding] = []
        self.effects_set_aside: str | None = None
        self._paths = paths
        self._rows = 0
        self._thinned = False  # some lines went unparsed, so `_rows` is too low
        self._first_malformed: Table | None = None
        chosen = {("rsid" if role == "id" else role): str(name) for role, name in columns.items()}
        self._recognise = layouts.study_recogniser(chosen)
        self._tables = parts.tables(paths, self._recognise, self.findings)
        try:
            self._first = next(self._tables)
            self.preamble = self._first.preamble
            layouts.require_header(self._first)
            self._where = RowFilter(where, self._first.names, self.label)
            self._settle(Header(self._first), chosen)
        except BaseException:
            self._tables.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._tables.close()

    def _settle(self, header: Header, chosen: Mapping[str, str]) -> None:
        self._unpacker = unpacker = packed.unpacker(header, chosen)
        by_label = {label: header.names[i] for i, label in unpacker.labels.items()}
        known, chosen = unpacker.known, {role: by_label.get(name, name) for role, name in unpacker.chosen.items()}
        layout = layouts.study_layout(header, known, {role: header.named(role, chosen[role]) for role in chosen})
        by_name = {role: i for role, i in layout.roles.items() if role in _STATISTICS}
        rest = {role: i for role, i in layout.roles.items() if role not in _STATISTICS}
        taken = [*rest.values(), *(i for role, i in by_name.items() if role in P_ROLES)]
        offered = Candidates(
            by_name, chosen, header.names, known, statistic_columns.other_analyses(header, known, taken),
            header.matching([f"{SYNONYMS['p'][0]}|{NAMES['qualified']['p']}"], layout.roles.values()),
        )  # fmt: skip
        kept = self._where.keeps({i: header.text(i) for i in (0, *self._where.columns)})
        first_rows = ColumnSample({i: header.numbers(i)[kept] for i in offered.columns})
        is_whole = self._first.sample_is_whole and str(self._first.path) == self.label
        with closing(self._another_pass(offered.columns)) as batches:
            reading = first_reading.choose(offered, first_rows, () if is_whole else batches)
        self.layout = replace(layout, roles=reading.roles | rest)
        self._converter = Converter(self.label, reading, offered, header, self.layout.roles)
        self.effects_set_aside = self._converter.effects_set_aside
        self.findings += [*unpacker.findings, *self._converter.first_findings]
        self.findings += unused.findings(header, self.layout.roles, offered, reading)

        self.opposite_allele = variant_columns.opposite_allele(header, self.layout.roles)
        self._digit_coded = variant_columns.digit_coded(header, self.layout.roles)
        wanted = self.layout.roles.values()
        self.sample = self._by_role(unpacker.unpack({i: header.text(i) for i in unpacker.sources(wanted)}, wanted))
        self.columns = self._described(header)
        self._own_test, self._untested = None, own_rows.Untested()
        if self.layout.roles.get("test") not in (None, *self._where.columns):
            self._own_test = own_rows.OwnTest(known.test_names_variant)
            self._own_test.settle(self.sample, kept)

    def _described(self, header: Header) -> dict[str, str]:
        columns = {role: self._unpacker.labels.get(i, header.names[i]) for role, i in self.layout.roles.items()}
        if "first" in columns:
            pair = f"{columns.pop('first')}, {columns.pop('second')}"
            if not {"effect_allele", "other_allele"} <= columns.keys():
                columns["alleles"] = pair
        if self.layout.is_vcf:  # these fields are looked for in every row, but many files have none
            for role in columns.keys() & {"eaf", "n", "info"}:
                if self.sample[role].null_count == len(self.sample[role]):
                    del columns[role]
        return columns

    def _another_pass(self, wanted: set[int]) -> Generator[dict[int, pa.Array], None, None]:
        """The `wanted` columns of the rows that fit `where`, from the top of the study."""
        with closing(parts.tables(self._paths, self._recognise, [])) as tables:
            for batch in chain.from_iterable(table.batches(self._sources(wanted)) for table in tables):
                kept, batch = self._where.keeps(batch), self._unpacker.unpack(batch, wanted)
                yield {i: batch[i] if kept.all() else batch[i].filter(kept) for i in wanted}

    def _sources(self, wanted: set[int]) -> list[int]:
        return [*self._unpacker.sources(wanted), *self._where.columns]

    def _by_role(self, batch: Mapping[int, pa.Array]) -> Cells:
        batch = {**batch, **{i: variant_columns.as_bases(batch[i]) for i in self._digit_coded}}
        return {role: batch[i] for role, i in self.layout.roles.items()}

    def batches(self, choose: Callable[[bytes], bytes] | None = None) -> Iterator[Cells]:
        """Text cells by role. `choose` may thin each block of tab-separated lines before it is parsed."""
        wanted = set(self.layout.roles.values())

        def counted(block: bytes) -> bytes:
            kept = choose(block) if choose else block
            self._thinned |= len(kept) < len(block)
            return kept

        for table in chain([self._first], self._tables):
            self.parts.append(str(table.path))
            for batch in table.batches(self._sources(wanted), counted):
                self._rows += len(batch[0])
                yield self._by_role(self._unpacker.unpack(batch, wanted)) | {
                    "where": pa.array(self._where.keeps(batch))
                }
            self.malformed += table.malformed
            if table.malformed and not self._first_malformed:
                self._first_malformed = table

    def variants(self, cells: Cells) -> Variants:
        """What a batch, or `sample`, says of its variants."""
        variants = identifiers.parse(cells, self.layout.ref_alt, self.species)
        if self.species == "human":
            identifiers.require_human(variants, cells, self.label)
        return variants

    def other_test(self, cells: Cells) -> Bools:
        """A batch's rows that do not fit `where`, or are those of covariates."""
        kept = as_numpy(cells["where"])
        return ~(self._own_test.keeps(cells, kept) if self._own_test else kept)

    def note_untested(self, cells: Cells, variants: Variants, wanted: Bools, other_test: Bools) -> None:
        """Note which of a batch's `wanted` variants have only rows of other tests than the study's own."""
        if self._own_test:
            self._untested.see(variants, cells["test"], wanted & as_numpy(cells["where"]), other_test)

    def untested_findings(self, kept: Variants) -> Iterator[Finding]:
        return self._untested.findings(kept, self.columns.get("test", ""), self._where.values)

    def values(self, cells: Cells) -> Values:
        """The statistics of some of a batch's rows."""
        return self._converter.values(cells)

    def finish(self) -> None:
        """Refuse what only the whole study can show, and complete `findings` and `effects_set_aside`."""
        if self._thinned and not self._where.has_matched:  # the rows that fit may all have gone unparsed
            with closing(self._another_pass({0})) as batches:
                any(len(batch[0]) for batch in batches)
        self._where.require_match()
        if table := self._first_malformed:
            described = table.describe_malformed(self.malformed)
            if self.malformed > self._rows and not self._thinned:
                raise InputError(f"{table.path}: {described}. Check the separator and the header.")
            self.findings.append(table.malformed_finding(self.malformed))
        self.findings += self._converter.finish()
        self.effects_set_aside = self._converter.effects_set_aside

    @property
    def values_set_aside(self) -> list[str]:
        """After `finish`: the fields of `Values` that the caller must discard."""
        effects = ["z", "beta", "se"] if self.effects_set_aside else []
        return effects + (["eaf", "maf"] if self._converter.quality.frequencies_set_aside else [])

    def several_tests(self, ambiguous: int, usable: int) -> list[Finding]:
        """If over a fifth of the rows were `ambiguous`, look for the column that tells a variant's rows apart.

        That takes another pass. Where there is such a column and no row is `usable`, the study is refused.
        """
        if 5 * ambiguous <= ambiguous + usable:
            return []
        roles, names = self.layout.roles, self._first.names
        used = {i for role, i in roles.items() if role != "test"} | {*self._unpacker.sources([])}
        labels = [i for i in range(len(names)) if i not in used][:_MOST_LABELS]
        with closing(self._another_pass({*labels, *roles.values()})) as batches:
            own = (self._own_rows(batch) for batch in batches)
            rows = own_rows.repeated_rows(own, [roles[role] for role in _IDENTITY if role in roles])
        if not (where := telling_apart(rows[labels].set_axis([names[i] for i in labels], axis=1))):
            return []
        finding = SEVERAL_TESTS(
            f"it holds several tests of each variant, which differ in {listed(where)}, so {ambiguous:,} rows were "
            "dropped as ambiguous.",
            f"Choose one in the study's config, as in {where_line(self._where.values | where)}.",
        )
        if not usable:
            raise InputError(f"{self.label}: no row is usable: {finding}")
        return [finding]

    def _own_rows(self, batch: dict[int, pa.Array]) -> dict[int, pa.Array]:
        text = self._by_role(batch)
        kept = ~self.other_test(text | {"where": pa.repeat(True, len(next(iter(text.values()))))})
        return {i: column.filter(kept) for i, column in batch.items()}
