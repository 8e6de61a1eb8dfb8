"""Record what a run was made from."""

import platform
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from gwasrep import __version__
from gwasrep.sources.checksum import digest
from gwasrep.steps.job import read_notes
from gwasrep.text.output import write_json

_PACKAGES = ("snakemake", "numpy", "scipy", "pandas", "pyarrow", "isal", "requests", "matplotlib", "gseapy")


def provenance(
    config: dict[str, Any], references: Mapping[str, str], studies: Sequence[str], join: str, tests: str, output: str
) -> None:
    inputs = []
    for given, notes in zip(config["studies"], map(read_notes, studies), strict=True):
        reading = {key: notes["study"][key] for key in ("layout", "columns")}
        inputs.append(
            {"role": "study", "name": given["name"], "source": given["source"], "sha256": notes["sha256"]} | reading
        )
    for role, path in references.items():
        inputs.append({"role": role, "name": role, "source": config[role], "sha256": digest(Path(path))})
    tested = read_notes(tests)
    record = {
        "simulated": config["simulated"],
        "m": read_notes(join)["m"],
        **{key: tested[key] for key in ("m_by_r", "kappa", "tau")},
        "inputs": inputs,
        "config": config,
        "versions": {"gwasrep": __version__, "python": platform.python_version()}
        | {name: metadata.version(name) for name in _PACKAGES},
    }
    write_json(record, output)
