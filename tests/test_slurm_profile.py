"""How the Slurm profile follows jobs. A script stands in for scontrol, as the test Slurm has no database."""

import os

import pytest
from snakemake.profiles import ProfileConfigFileParser

from tests.support.files import REPO


@pytest.mark.parametrize(
    ("storage", "expected"),
    [("accounting_storage/slurmdbd", "sacct"), ("accounting_storage/none", "squeue"), ("(null)", "squeue")],
)
def test_sacct_is_asked_only_where_it_has_a_database(storage, expected, tmp_path, monkeypatch):
    (tmp_path / "scontrol").write_text(f"#!/bin/sh\necho 'AccountingStorageType   = {storage}'\n")
    (tmp_path / "scontrol").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    with (REPO / "config/profiles/slurm/config.yaml").open() as file:
        assert ProfileConfigFileParser().parse(file)["slurm-status-command"] == expected
