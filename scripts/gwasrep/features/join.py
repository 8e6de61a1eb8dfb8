"""Join studies of features by id, into the table that the joined variants would have."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import pandas as pd
import pyarrow as pa

from gwasrep.annotate.gene_table import Genes, gene_table
from gwasrep.annotate.symbols import with_current_symbols
from gwasrep.errors import InputError
from gwasrep.features.reader import FeatureStudy
from gwasrep.findings import Finding, Kind
from gwasrep.records.studies import JoinRecord, StudyRecord
from gwasrep.sumstats.completeness import POOR_COVERAGE
from gwasrep.sumstats.copies import refuse_copies
from gwasrep.sumstats.mislabelled import opposed_effects
from gwasrep.sumstats.qc import qc_row

IDS_NEARLY_MATCH = Kind("ids_nearly_match", "note")
REVERSED_COMPARISON = Kind(
    "reversed_comparison", "problem", "direction", "the groups are probably compared the other way round in {studies}"
)
SAME_P_VALUES = Kind("same_p_values", "problem", "p_values", "{studies} have the same p-values")

_VALUES = ("neglog10p", "z", "beta", "se")
_NO_GENOME = {"chrom": "str", "pos": "Int64", "effect_allele": "str", "other_allele": "str"}
_STRONG = 3.0  # |z|
_FEWEST_SAME = 10  # p-values that two studies have in common, before that is more than chance
# Two tests of one experiment rank its features nearly alike. Studies whose z correlate at 0.9 stay below this.
_SAME_RANKS, _FEWEST_RANKED = 0.8, 50


@dataclass(frozen=True)
class JoinedFeatures:
    table: pa.Table  # as the joined variants, in order of id, which is in the column rsid
    genes: Genes  # pairs each tested id with the symbol that a study gives it, or else with itself
    record: JoinRecord
    findings: list[Finding]

    @property
    def qc(self) -> pd.DataFrame:
        return pd.DataFrame(self.record.qc)


def join_features(read: Sequence[FeatureStudy], fewest: int, symbols: Path | None = None) -> JoinedFeatures:
    """An id is tested if at least `fewest` studies have it. `symbols` is HGNC's table."""
    records = [study.record for study in read]
    refuse_copies(records)
    studies = {study.record.name: study.features for study in read}
    by_id = {name: study.set_index("id") for name, study in studies.items()}
    everything = pd.concat(study[["id", "symbol"]] for study in studies.values())
    in_studies = everything["id"].value_counts()
    tested = in_studies.index[in_studies >= fewest].sort_values()
    spellings = list(_other_spellings(studies))
    if tested.empty:
        raise InputError(_nothing_shared(studies, fewest, spellings))

    columns = {f"{kind}.{name}": study[kind].reindex(tested) for name, study in by_id.items() for kind in _VALUES}
    no_genome = pd.DataFrame(index=tested, columns=list(_NO_GENOME)).astype(_NO_GENOME)
    table = pd.concat([no_genome, pd.DataFrame(columns)], axis=1).rename_axis("rsid").reset_index()
    qc = []
    for record, study in zip(records, by_id.values(), strict=True):
        kept = int(study.index.isin(tested).sum())
        qc.append(qc_row(record.name, kept, Counter(record.dropped) + Counter(not_shared=len(study) - kept)))
    set_aside = {record.name: record.effects_set_aside for record in records if record.effects_set_aside}
    same_p = _same_p(by_id, {record.name: record for record in records})
    return JoinedFeatures(
        pa.Table.from_pandas(table, preserve_index=False),
        with_current_symbols(_genes(table["rsid"], everything), symbols),
        JoinRecord(len(table), qc, effects_set_aside=set_aside),
        [*spellings, *_poor_coverage(by_id, in_studies), *_reversed(table, list(studies)), *same_p],
    )


def _genes(ids: pd.Series, named: pd.DataFrame) -> Genes:
    """Where the studies give an id different symbols, the choice must not depend on their order."""
    symbols = named.dropna().sort_values("symbol").drop_duplicates("id").set_index("id")["symbol"]
    pairs = {"name": ids, "gene_id": ids, "gene": ids.map(symbols).astype("str").fillna(ids)}
    return Genes(gene_table({name: pa.array(column) for name, column in pairs.items()}), None, "the studies")


def _other_spellings(studies: Mapping[str, pd.DataFrame]) -> Iterator[Finding]:
    """Ids match exactly. Say so where many fail to match only by their letter case or their Ensembl version."""
    ids = pd.concat(study["id"] for study in studies.values()).drop_duplicates().sort_values()
    plain_forms = {
        "letter case": ids.str.upper(),
        "the version after the dot": ids.str.replace(r"^(ENS[A-Z]*\d+)\.\d+$", r"\1", regex=True),
    }
    for difference, plain in plain_forms.items():
        spellings = pd.DataFrame({"id": ids.to_numpy(), "plain": plain.to_numpy()})
        spellings = spellings[spellings["plain"].duplicated(keep=False)]
        for study in studies.values():  # two spellings within one study are two features
            own = spellings.loc[spellings["id"].isin(study["id"]), "plain"]
            spellings = spellings[~spellings["plain"].isin(own[own.duplicated()])]
        if len(spellings):
            one, other, *_ = spellings.loc[spellings["plain"] == spellings["plain"].iloc[0], "id"]
            yield IDS_NEARLY_MATCH(
                f"{spellings['plain'].nunique():,} ids differ between the studies only in {difference}, such as {one} "
                f"and {other}, and so do not match.",
                "If they are the same, write them alike in every file.",
            )


def _poor_coverage(by_id: Mapping[str, pd.DataFrame], in_studies: pd.Series) -> Iterator[Finding]:
    in_all = int((in_studies == len(by_id)).sum())
    in_all_but_one = in_studies.index[in_studies == len(by_id) - 1]
    for name, study in by_id.items():
        lacking = int((~in_all_but_one.isin(study.index)).sum())
        if lacking > in_all:
            yield POOR_COVERAGE(
                f"it covers under half ({in_all / (in_all + lacking):.0%}) of the ids that the other studies share.",
                "Check that its file is complete, and that it uses the same kind of id.",
            ).about(name)


def _reversed(table: pd.DataFrame, names: Sequence[str]) -> Iterator[Finding]:
    for name, others in opposed_effects({name: table[f"z.{name}"].to_numpy() for name in names}, _STRONG).items():
        yield REVERSED_COMPARISON(
            f"at strong signals its effects mostly oppose those of {others}.",
            "Check that every study compares its two groups the same way round.",
        ).about(name)


def _same_p(by_id: Mapping[str, pd.DataFrame], records: Mapping[str, StudyRecord]) -> Iterator[Finding]:
    """As when one "study" is the greatest p of the others. A value that recurs, such as 1, shows nothing."""
    singular = {name: study["neglog10p"].drop_duplicates(keep=False) for name, study in by_id.items()}
    for one, other in combinations(singular, 2):
        ours, theirs = singular[one].align(singular[other], join="inner")
        if (same := int((ours == theirs).sum())) >= max(_FEWEST_SAME, 0.1 * len(ours)):
            yield SAME_P_VALUES(
                f"{one} and {other} have exactly the same p for {same:,} ids, so one is probably made from the other.",
                "List only the studies themselves, and no copy or summary of them.",
                (one, other),
            )
        elif _in_same_rows(records[one], records[other]):
            both = pd.concat([by_id[name]["neglog10p"] for name in (one, other)], axis=1, keys=[one, other])
            both = both[(both > 0).all(axis=1)]  # a p of 1 often marks a feature that was not tested
            alike = both.corr("spearman", min_periods=_FEWEST_RANKED).to_numpy()[0, 1]
            if alike > _SAME_RANKS:
                yield SAME_P_VALUES(
                    f"{one} and {other} are columns of one file, and their p-values have a rank correlation of "
                    f"{alike:.2f}, so they are probably two tests of one experiment.",
                    "List each experiment once, with one of its tests.",
                    (one, other),
                )


def _in_same_rows(one: StudyRecord, other: StudyRecord) -> bool:
    return bool(one.sha256) and (sorted(one.sha256), one.where) == (sorted(other.sha256), other.where)


def _nothing_shared(studies: Mapping[str, pd.DataFrame], fewest: int, spellings: list[Finding]) -> str:
    return "\n".join(
        [
            f"No id is shared by {'all the' if fewest == len(studies) else fewest} studies.",
            *(f"  {name}: {len(study):,} ids, such as {', '.join(study['id'][:3])}" for name, study in studies.items()),
            *map(str, spellings),
            "Rows are matched by their id alone. `columns: {id: NAME}` chooses another column of a study, and "
            "`missing: keep` tests the ids that some studies lack.",
        ]
    )
