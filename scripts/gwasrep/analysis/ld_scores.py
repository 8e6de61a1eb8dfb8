"""Read LD scores in LDSC's layout, and find them for the tested variants."""

import re
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.ldsc import FEWEST_VARIANTS
from gwasrep.stats.types import Floats, Ints
from gwasrep.text import archive, cells
from gwasrep.text.dialect import fold
from gwasrep.text.table import Table
from gwasrep.words import counted, listed_briefly

LD_SCORES_REPEATED = Kind("ld_scores_repeated", "note")
LD_SCORES_UNMATCHED = Kind("ld_scores_unmatched", "note")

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
_OLD_COPY = re.compile(r"[._-](old|bak|backup|orig)(?=\.|$)")  # as in 6_old.l2.ldscore.gz
_STRAY_REPEATS = 0.01  # of a file's rows; a site with three alleles can have two scores under one rsID
_SAME_SCORE = 0.01  # a relative difference that rounding can explain
_ALLELES_IN_NAME = r"\d[:_\-](?P<first>[acgt]+)[:_/>\-](?P<second>[acgt]+)(?:$|[^a-z])"
_COMPLEMENT = {"a": "t", "c": "g", "g": "c", "t": "a"}
_SAME_BUILD = 0.8  # the least share of the common positions at which the alleles agree; by chance it is about half


class LdScores(NamedTuple):
    """The tested variants that have an LD score, in genome order and without the MHC."""

    rows: Ints  # their numbers among the tested variants
    scores: Floats


def ld_scores_for(paths: Sequence[Path], table: JoinedTable, species: str = "human") -> tuple[LdScores, list[Finding]]:
    """Match by name, so the scores may be on any build. Their own positions give the order.

    Scores named like 1:12345:A:G are also matched by position and alleles, if those show them to be on one build.
    """
    scores, findings = _one_for_each_name(_read_files(paths, species))
    names = pc.ascii_lower(table.column("rsid").cast(pa.string()))
    found = pc.index_in(names, value_set=scores["name"].combine_chunks(), skip_nulls=True).fill_null(-1)
    found = found.to_numpy().copy()
    by_site = _by_site(scores, table)
    unnamed = by_site[found[by_site.index] < 0]
    found[unnamed.index] = unnamed
    rows = np.flatnonzero(found >= 0)
    matched = scores.drop_columns("name").take(found[rows]).append_column("row", pa.array(rows))
    if species == "human":
        chrom, pos = pc.field("chrom"), pc.field("pos")
        matched = matched.filter(~((chrom == _MHC_CHROMOSOME) & (pos >= _MHC_START) & (pos <= _MHC_END)))
    matched = matched.sort_by([("chrom", "ascending"), ("pos", "ascending")])
    if len(matched) < FEWEST_VARIANTS:
        findings.append(_too_few(len(matched), scores["name"], names, species))
    return LdScores(matched["row"].to_numpy(), matched["score"].to_numpy()), findings


def _read_files(paths: Sequence[Path], species: str) -> dict[Path, pa.Table]:
    """The columns name, chrom, pos and score of each file, but for an old copy that lies beside its successor."""
    files: dict[Path, pa.Table] = {}
    for path in paths:
        with closing(archive.members(path)) as members:
            files |= {one.name: _read(one, species) for one in members if not one.name.name.endswith(_OTHER_FILES)}
    successors = {path: path.parent / _OLD_COPY.sub("", path.name) for path in files}
    files = {path: table for path, table in files.items() if successors[path] == path or successors[path] not in files}
    if not any(map(len, files.values())):
        raise InputError(f"{paths[0]}: `ld_scores` holds no table of LD scores. {_REMEDY}")
    return files


def _one_for_each_name(files: Mapping[Path, pa.Table]) -> tuple[pa.Table, list[Finding]]:
    """Copies may stay. A few names with different scores are left out, and many are refused."""
    scores = pa.concat_tables(files.values())
    names = pc.dictionary_encode(scores["name"].combine_chunks())
    if len(names.dictionary) == len(scores):
        return scores, []
    codes, values = names.indices.to_numpy(), pd.Series(scores["score"].to_numpy())
    low, high = (values.groupby(codes).transform(end) for end in ("min", "max"))
    differs = (high - low > _SAME_SCORE * np.maximum(high, 1)).to_numpy()
    if not differs.any():
        return scores, []
    paths, sizes = list(files), [len(table) for table in files.values()]
    file_of = np.repeat(np.arange(len(paths)), sizes)
    repeated = pd.unique(codes[differs])
    first = np.flatnonzero(codes == repeated[0])
    examples = ", ".join(names.dictionary.take(repeated[:3]).to_pylist())
    cause = (
        f"`ld_scores` gives different scores to {counted(len(repeated), 'repeated variant')}, such as {examples}. "
        f"The first has {listed_briefly(f'{values[row]:g} in {paths[file_of[row]]}' for row in first)}."
    )
    if (np.bincount(file_of[differs], minlength=len(paths)) > _STRAY_REPEATS * np.array(sizes)).any():
        raise InputError(
            f"{cause} It may mix several ancestries or versions. List only the files of the studies' ancestry, "
            "unpacking them first if they share an archive."
        )
    return scores.filter(~differs), [LD_SCORES_REPEATED(f"{cause} These were left out of the regression.")]


def _by_site(scores: pa.Table, table: JoinedTable) -> pd.Series:
    """Of the scores whose names hold alleles: the number of each one's row, indexed by that of its tested variant."""
    compound = np.flatnonzero(~pc.ascii_is_alnum(scores["name"]).to_numpy())
    alleles = pc.extract_regex(scores["name"].take(compound), _ALLELES_IN_NAME)
    if alleles.null_count == len(alleles):
        return pd.Series([], index=pd.Index([], dtype=int), dtype=np.int32)
    theirs = scores.select(["chrom", "pos"]).take(compound).to_pandas().assign(score=compound.astype(np.int32))
    theirs["alleles"] = _pair(*(pc.struct_field(alleles, side).to_pandas() for side in ("first", "second")))
    theirs = theirs.dropna()

    positions = table.column("pos").cast(pa.int64())
    rows = np.flatnonzero(pc.is_in(positions, pa.array(theirs["pos"], pa.int64())).to_numpy())
    chrom, effect, other = (
        table.column(name).take(rows).cast(pa.string()).to_pandas()
        for name in ("chrom", "effect_allele", "other_allele")
    )
    ours = pd.DataFrame({"row": rows, "chrom": chrom, "pos": positions.take(rows).to_numpy()})
    ours["alleles"] = _pair(effect.str.lower(), other.str.lower())
    common = ours.dropna().merge(theirs, on=["chrom", "pos"])
    same = common[common["alleles_x"] == common["alleles_y"]]
    if same["pos"].nunique() < _SAME_BUILD * common["pos"].nunique():
        same = same[:0]
    return same.drop_duplicates("row", keep=False).set_index("row")["score"]


def _pair(first: pd.Series, second: pd.Series) -> pd.Series:
    """One spelling of two alleles, whatever their order and, for a SNP, their strand. NA unless both are known."""
    spellings = [first + "/" + second, second + "/" + first]
    first, second = (allele.map(_COMPLEMENT).astype("str") for allele in (first, second))
    least = spellings[0]
    for spelling in (spellings[1], first + "/" + second, second + "/" + first):
        least = least.mask(spelling < least, spelling)
    return least


def _too_few(matched: int, scored: pa.ChunkedArray, tested: pa.ChunkedArray, species: str) -> Finding:
    """Says whether the cause lies in the scores or in the studies."""
    count = (
        f"`ld_scores` was not used: {matched:,} of the {len(tested):,} tested variants have an LD score"
        f"{' outside the MHC' * (species == 'human')}, and the regression needs {FEWEST_VARIANTS:,}."
    )
    cause, remedy = "", "Use genome-wide studies and scores."
    if 2 * matched < min(len(scored), len(tested)):
        if not _are_rsids(scored):
            cause = (
                f" The scores have names such as {scored[0].as_py().upper()}, which match neither the variants' names "
                "nor their positions and alleles."
            )
            remedy = "Give scores that are named as the variants are, or as chr:pos:ref:alt on the studies' build."
        elif not _are_rsids(tested):
            cause, remedy = " The scores are named by rsID, and the studies have none.", "A `panel` gives them rsIDs."
    return LD_SCORES_UNMATCHED(count + cause, remedy)


def _are_rsids(names: pa.ChunkedArray) -> bool:
    return 2 * (pc.sum(pc.starts_with(names, "rs")).as_py() or 0) > len(names)


def _read(member: archive.Member, species: str) -> pa.Table:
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
        "name": pc.ascii_lower(cells.present(rsid)),
        "chrom": cells.chromosomes(chrom, species),
        "pos": cells.positions(pos),
        "score": score,
    }
    return pa.table(columns).filter(np.isfinite(score) & ~cells.is_missing(rsid))
