"""Is a study's input the one that was meant, and is it another study's too? For variants and other features alike."""

import hashlib
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

import pandas as pd

from gwasrep.config.settings import Study
from gwasrep.errors import InputError
from gwasrep.records.studies import StudyRecord
from gwasrep.sources import checksum
from gwasrep.sumstats.columns.layouts import P_ROLES


def verify_checksum(study: Study, sources: Sequence[Path | pd.DataFrame]) -> None:
    if study.checksum:
        if len(sources) != 1 or not isinstance(sources[0], Path):
            raise InputError(f"{study.name}: `checksum` is for a study that is one file. Remove it.")
        fix = "Correct `checksum`, or delete the file and fetch it again."
        checksum.verify(sources[0], study.checksum, f"{study.name}: {sources[0]}", fix)


def sha256_of(source: Path | pd.DataFrame) -> str:
    """Of a file's bytes, or of a DataFrame's column names and cells. Row numbers are no part of its content."""
    if isinstance(source, Path):
        return checksum.digest(source)
    labelled = any(source.index.names) or not pd.api.types.is_numeric_dtype(source.index.dtype)
    rows = pd.util.hash_pandas_object(source, index=labelled, categorize=False)
    return hashlib.sha256(repr(list(source.columns)).encode() + rows.to_numpy().tobytes()).hexdigest()


def refuse_copies(studies: Sequence[StudyRecord]) -> None:
    """One table can serve as two studies only if they test different columns of it, or different rows."""
    for one, other in combinations(studies, 2):
        if one.sha256 and _what_is_tested(one) == _what_is_tested(other):
            raise InputError(
                f"{one.name} and {other.name} are copies of the same file, and use the same column of it. "
                "Remove one of them."
            )


def _what_is_tested(study: StudyRecord) -> tuple[object, ...]:
    column = next((name for role in (*P_ROLES, "z", "beta", "odds_ratio") if (name := study.columns.get(role))), None)
    return sorted(study.sha256), column, study.where
