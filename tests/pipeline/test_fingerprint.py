"""A rule's fingerprint follows what its code does, and nothing else."""

from pathlib import Path

import pytest

from gwasrep.pipeline import fingerprint as module

FILES = {
    "job.py": '"""from gwasrep.unused import x"""\nfrom gwasrep.part import (\n    one,  # (sic)\n    two,\n)\n',
    "gwasrep/part/one.py": 'def f():\n    """Doc."""\n    import gwasrep.deep\n    return "# text"  # comment\n',
    "gwasrep/part/two.py": "TWO = 2\n",
    "gwasrep/part/table.tsv": "data",
    "gwasrep/deep.py": "DEEP = 1\n",
    "gwasrep/unused.py": "x = 1\n",
}


@pytest.mark.usefixtures("workflow_folder")
@pytest.mark.parametrize(
    ("old", "new", "reruns"),
    [
        ("# comment", "# another\n\n", False),
        ("Doc.", "Other.\n\nLonger.", False),
        ("TWO = 2", "TWO = (\n    2\n)", False),
        ("x = 1", "x = 2", False),
        ("# text", "# other text", True),
        ("TWO = 2", "TWO = 3", True),
        ("DEEP = 1", "DEEP = 2", True),
        ("data", "other data", True),
    ],
)
def test_which_edits_count(monkeypatch, old, new, reruns):
    monkeypatch.setattr(module, "SCRIPTS", Path.cwd())
    monkeypatch.setattr(module, "PACKAGE", Path.cwd() / "gwasrep")
    Path("gwasrep/part").mkdir(parents=True)
    found = []
    for replacement in (old, new, old):
        for name, text in FILES.items():
            Path(name).write_text(text.replace(old, replacement))
        module._digest_and_needs.cache_clear()  # as in a new process
        found.append(module.fingerprint.__wrapped__("job"))
    assert (found[0] != found[1]) == reruns and found[0] == found[2]
