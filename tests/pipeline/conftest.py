import logging
from pathlib import Path

import pytest


@pytest.fixture
def workflow_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(".snakemake").mkdir()
    log = logging.getLogger("gwasrep")
    for attribute in ("handlers", "propagate", "level"):  # a job sets them for the rest of its process
        monkeypatch.setattr(log, attribute, getattr(log, attribute))
    monkeypatch.setattr(logging, "raiseExceptions", True)
