"""`gwasrep.replicate_studies`."""

import warnings
from collections.abc import Iterable, Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gwasrep.api.in_memory import run_in_memory
from gwasrep.api.result import StudiesResult
from gwasrep.config.document import Document
from gwasrep.config.plan import plan_in_memory
from gwasrep.errors import InputError
from gwasrep.stats.methods import LOCUS_TEST, OVERLAP_TEST

_ONLY_IN_FILES = ("studies", "relative_to", "versus_paper", "replicates", "seed")


def replicate_studies(studies: Mapping[str, Any], **config: Any) -> StudiesResult:
    """Find what replicates in a set of studies: the workflow's whole analysis, in memory.

    It reads the studies, aligns their alleles, measures their overlap, tests, builds loci and gives a verdict.
    It writes no file but downloads, which go to ``resources/downloads/``.

    Parameters
    ----------
    studies : mapping
        Each study by its name. A study is a DataFrame, a source (a path, a URL, ``opengwas:<id>`` or a list of
        them), or a mapping with the keys of a config's study, such as ``{"source": frame, "contains": ["UKB"]}``.
    **config
        The keys of a config, such as ``alpha``, ``direction``, ``panel``, ``genes`` or ``ld_scores``. Two defaults
        differ from a config's: ``r`` is 2, and ``methods`` is crossweight for variants and adafilter_overlap for
        other features. Both are this package's own tests, and have not been peer reviewed.

    Returns
    -------
    StudiesResult
        With the DataFrames ``loci``, ``discoveries``, ``tested``, ``overlap``, ``qc``, ``findings``, ``verdict`` and
        ``pathways``, and the method ``save_report``.

    Raises
    ------
    InputError
        If a study or a keyword cannot be used. The message gives the fix.

    Warns
    -----
    UserWarning
        If the headline's list is graded unsafe.

    Examples
    --------
    Two simulated studies share an effect at one variant, which they give for different alleles:

    >>> z = np.random.default_rng(0).normal(size=(2, 2000))
    >>> z[:, 7] = 9
    >>> variants = pd.DataFrame({"CHR": 1, "BP": 10_000 * np.arange(1, 2001)})
    >>> a, b = variants.assign(A1="A", A2="G", Z=z[0]), variants.assign(A1="G", A2="A", Z=-z[1])
    >>> result = replicate_studies({"a": a, "b": b}, direction="same")
    >>> result.loci[["lead_pos", "directions"]]
       lead_pos directions
    0     80000         ++
    """
    if not isinstance(studies, Mapping):
        raise InputError('studies must be a mapping from names to studies, such as {"UKB": frame, "BBJ": "bbj.gz"}.')
    for key in (key for key in _ONLY_IN_FILES if key in config):
        raise InputError(f"'{key}' has a meaning only in a config file. Remove it.")
    frames: dict[str, list[pd.DataFrame]] = {}
    described = [_study(str(name), study, frames) for name, study in studies.items()]
    given = {key: _plain(value, key) for key, value in config.items() if value is not None}
    method = LOCUS_TEST if str(given.get("features", "variants")).lower() == "variants" else OVERLAP_TEST
    document = {"name": "studies", "r": 2, "methods": method, "studies": described} | given
    result = run_in_memory(plan_in_memory(document, frames), frames)
    verdict = result._headline
    if verdict.grade == "unsafe":
        warnings.warn(f"This list is unsafe: {'; '.join(verdict.reasons)}. {verdict.remedy}", stacklevel=2)
    return result


def _study(name: str, study: Any, frames: dict[str, list[pd.DataFrame]]) -> Document:
    """The study as a config has it. Its DataFrames go to `frames`."""
    keys = dict(study) if isinstance(study, Mapping) else {"source": study}
    if str(keys.get("name", name)) != name:
        raise InputError(f"The study '{name}' has another 'name', {keys['name']!r}. Remove it: its key is its name.")
    source = keys.get("source")
    parts: list[Any] = list(source) if isinstance(source, list | tuple) else [source]
    if parts and all(isinstance(part, pd.DataFrame) for part in parts):
        if "checksum" in keys:
            raise InputError(f"{name}: 'checksum' is for a file, and this study is a DataFrame. Remove it.")
        frames[name], keys["source"] = parts, "a DataFrame"
    return {"name": name} | {key: _plain(value, f"{name}: {key}") for key, value in keys.items() if key != "name"}


def _plain(value: Any, key: str) -> Any:
    """As YAML would give it."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, PathLike):
        return fspath(Path(value))
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Mapping):
        return {str(name): _plain(item, key) for name, item in value.items()}
    if isinstance(value, Iterable) and not hasattr(value, "columns") and not hasattr(value, "read"):
        return [_plain(item, key) for item in value]
    raise InputError(
        f"{key} holds a {type(value).__name__}. A study is a source or a pandas DataFrame, and any other input is a "
        "source: a path or a URL."
    )
