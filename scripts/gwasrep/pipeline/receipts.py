"""What each job was run on and what it made, kept with its results.

Snakemake goes by dates, and by records in `.snakemake/` that do not travel with a results folder. A receipt holds
the job's settings and the sha256 of each input and output, so it still speaks for a folder that was copied.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind, merged
from gwasrep.pipeline.outputs import write_text
from gwasrep.pipeline.stamps import Stamp

EARLIER_WARNING = Kind("earlier_warning", "note")  # version 0.2 stored warnings as plain text

Files = Mapping[str, Sequence[str]]  # a rule's inputs, by name


@dataclass(frozen=True)
class Receipt:
    settings: str  # a hash of the params
    inputs: dict[str, list[Stamp]]
    findings: list[Finding]
    code: str = ""  # the script's fingerprint
    outputs: dict[str, Stamp] = field(default_factory=dict)  # by their paths within the results folder

    def save(self, path: str | Path) -> None:
        write_text(Path(path), json.dumps(asdict(self), indent=2))

    @classmethod
    def load(cls, path: str | Path) -> "Receipt":
        stored = json.loads(Path(path).read_text(encoding="utf-8"))
        inputs = {name: [Stamp(**stamp) for stamp in stamps] for name, stamps in stored["inputs"].items()}
        outputs = {name: Stamp(**stamp) for name, stamp in stored.get("outputs", {}).items()}
        findings = [
            Finding(Kind(**item["kind"]), item["message"], item["remedy"], tuple(item["studies"]), tuple(item["r"]))
            for item in stored.get("findings", ())
        ]
        findings += map(EARLIER_WARNING, stored.get("warnings", ()))
        return cls(stored["settings"], inputs, findings, stored.get("code", ""), outputs)

    def is_for(self, params: Mapping[str, object], inputs: Files) -> bool:
        if self.settings != settings_hash(params):
            return False
        if {name: len(paths) for name, paths in inputs.items()} != {name: len(s) for name, s in self.inputs.items()}:
            return False
        return all(
            stamp.matches(path)
            for name, paths in inputs.items()
            for stamp, path in zip(self.inputs[name], paths, strict=True)
        )


def settings_hash(params: Mapping[str, object]) -> str:
    """Params are told apart by their `repr`, so they must not hold sets, whose order varies."""
    return hashlib.sha256(repr(sorted(params.items())).encode()).hexdigest()[:16]


def as_list(files: str | Iterable[str]) -> list[str]:
    """Snakemake gives one named file as a string, and several as a list."""
    return [str(files)] if isinstance(files, str) else [str(file) for file in files]


def require_same_inputs(receipts: Iterable[str | Path]) -> None:
    """Stop if a file that one of these jobs read has other content by now. One that was only removed is no fault."""
    stamps = [stamp for path in receipts for named in Receipt.load(path).inputs.values() for stamp in named]
    if replaced := [stamp.path for stamp in stamps if Path(stamp.path).exists() and not stamp.matches(stamp.path)]:
        raise InputError(
            f"{', '.join(dict.fromkeys(replaced))} changed during this run, after it was read, so the results are of "
            "what it held before. Run again."
        )


def findings_in(receipts: Iterable[str | Path]) -> list[Finding]:
    return merged(finding for path in receipts for finding in Receipt.load(path).findings)
