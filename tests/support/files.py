"""Small files for tests."""

from pathlib import Path

import pandas as pd

REPO = Path(__file__).resolve().parents[2]


def tsv(path, **options):
    return pd.read_csv(path, sep="\t", **options)


def write(path, text):
    """Write a table in which single spaces stand for tabs and ~ for an empty cell."""
    lines = [line.strip().replace(" ", "\t").replace("~", "") for line in text.strip().splitlines()]
    path.write_text("\n".join(lines) + "\n")
    return path
