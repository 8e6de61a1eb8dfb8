"""A hash of the code that a rule runs, so that editing the library reruns what it affects.

Comments, docstrings and layout are no part of it.
"""

import ast
import hashlib
import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from gwasrep.paths import PACKAGE, PUBLISHED, SCRIPTS
from gwasrep.pipeline.notes import Note


@cache
def fingerprint(script: str) -> str:
    """Covers `scripts/<script>.py`, all that it imports from the library, and the data files beside those modules."""
    digests, waiting = {}, [SCRIPTS / f"{script}.py"]
    while waiting:
        if (path := waiting.pop()) not in digests:
            digests[path], needs = _digest_and_needs(path)
            waiting += needs
    return _sha256("".join(sorted(digests.values())).encode())[:12]


@cache
def _digest_and_needs(path: Path) -> tuple[str, list[Path]]:
    if path.suffix != ".py":
        return _sha256(path.read_bytes()), []
    digest, imported = _parsed(path)
    if path.parent == PACKAGE / "pipeline":  # how a job is run has no bearing on its results
        return digest, []
    folders = [path.parent] * (PACKAGE in path.parent.parents) + [PUBLISHED] * ("gwasrep.paths.PUBLISHED" in imported)
    modules = [file for name in imported for file in _files_of(name)]
    return digest, [*modules, *(file for folder in folders for file in _data_files(folder))]


def _parsed(path: Path) -> tuple[str, list[str]]:
    """A hash of the module's syntax tree, and the names that it imports. Parsing every module takes about a second."""
    source = path.read_bytes()
    note = Note("code", path, _sha256(source))
    if known := note.read():
        digest, imported = json.loads(known)
        return digest, imported
    tree, imported = ast.parse(source, path), []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imported += [str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node) is not None:
            del node.body[0]
    digest = _sha256(ast.unparse(tree).encode())
    note.write(json.dumps([digest, imported]))
    return digest, imported


def _files_of(name: str) -> Iterator[Path]:
    package, *parts = name.split(".")
    if package == "gwasrep" and parts:
        base = PACKAGE.joinpath(*parts)
        yield from filter(Path.is_file, [base.with_suffix(".py"), base / "__init__.py"])


@cache
def _data_files(folder: Path) -> list[Path]:
    return [file for file in folder.rglob("[!.]*.*") if file.suffix not in (".py", ".pyc", ".md") and file.is_file()]


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
