"""Read a study through StudyFile alone, and simulate the tables that tools write."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import yaml
from scipy import stats

from gwasrep.sumstats.study_file import StudyFile


@dataclass
class Read:
    values: pd.DataFrame  # one row for each of the file's
    columns: dict
    warnings: list
    set_aside: str | None


def read(paths, columns=None):
    with StudyFile(paths if isinstance(paths, list) else [paths], columns or {}) as file:
        values = pd.concat([pd.DataFrame(file.values(cells)._asdict()) for cells in file.batches()], ignore_index=True)
        file.finish()
    return Read(values, file.columns, list(map(str, file.findings)), file.effects_set_aside)


def advice(message, key="columns"):
    """The first `columns:` line in a message, or that of another key, as a user's config would give it."""
    return yaml.safe_load(re.search(rf"`({key}: \{{.*?\}})`", str(message))[1])[key]


def two_sided(z):
    return 2 * stats.norm.sf(np.abs(z))


def simulated(rows, seed=0, se=0.02):
    """A mostly null study, and its true z. Every twentieth variant has an effect, starting with the first."""
    rng = np.random.default_rng(seed)
    z = rng.standard_normal(rows) + (np.arange(rows) % 20 == 0) * rng.choice([-5, 5], rows)
    errors = se * rng.lognormal(0, 0.5, rows)
    names = [f"rs{i + 1}" for i in range(rows)]
    return pd.DataFrame({"SNP": names, "A1": "G", "A2": "A", "BETA": z * errors, "SE": errors, "P": two_sided(z)}), z


def save(path, table, digits="%.6g"):
    table.to_csv(path, sep="\t", index=False, float_format=digits, na_rep="NA")
    return path
