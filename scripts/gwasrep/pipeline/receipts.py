"""What each job was run on, kept with its results.

Snakemake goes by dates, and by records in `.snakemake/` that do not travel with a results folder. A receipt
holds the job's settings and the sha256 of each input, so it still speaks for a folder that was copied.
"""

import hashlib
import json
import os
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from gwasrep.findings import Finding, Kind, merged
from gwasrep.pipeline.fingerprint import fingerprint
from gwasrep.pipeline.stamps import Stamp

TRIGGERS = Path(".snakemake/gwasrep/inputs-or-settings-of")
_LONG_AGO = 946_684_800  # the year 2000

Files = Mapping[str, Sequence[str]]  # a rule's inputs, by name


@dataclass(frozen=True)
class Receipt:
    settings: str  # a hash of the code and the params
    inputs: dict[str, list[Stamp]]
    findings: list[Finding]

    def save(self, path: str | Path) -> None:
        Path(path).write_text(json.dumps(asdict(self), indent=2), encoding="utf-8")

    @classmethod
    def load(cls, path: str | Path) -> "Receipt":
        stored = json.loads(Path(path).read_text(encoding="utf-8"))
        inputs = {name: [Stamp(**stamp) for stamp in stamps] for name, stamps in stored["inputs"].items()}
        findings = [
            Finding(Kind(**item["kind"]), item["message"], item["remedy"], tuple(item["studies"]), tuple(item["r"]))
            for item in stored["findings"]
        ]
        return cls(stored["settings"], inputs, findings)

    def is_for(self, inputs: Files) -> bool:
        if {name: len(paths) for name, paths in inputs.items()} != {name: len(s) for name, s in self.inputs.items()}:
            return False
        return all(
            stamp.matches(path)
            for name, paths in inputs.items()
            for stamp, path in zip(self.inputs[name], paths, strict=True)
        )


def settings_hash(script: str, params: Mapping[str, object]) -> str:
    """Params are told apart by their `repr`, so they must not hold sets, whose order varies."""
    return hashlib.sha256(f"{fingerprint(script)} {sorted(params.items())!r}".encode()).hexdigest()[:16]


def as_list(files: str | Iterable[str]) -> list[str]:
    """Snakemake gives one named file as a string, and several as a list."""
    return [str(files)] if isinstance(files, str) else [str(file) for file in files]


def is_current(receipt: str, script: str, params: Mapping[str, object], inputs: Files) -> bool:
    try:
        stored = Receipt.load(receipt)
    except (OSError, ValueError, KeyError, TypeError):
        return False
    return stored.settings == settings_hash(script, params) and stored.is_for(inputs)


def trigger(receipt: str, current: bool) -> str:
    """An input file for the job: older than its outputs if they are `current`, and otherwise newer.

    That makes Snakemake run the job again, or list it in a dry run, without our touching any result.
    """
    path = TRIGGERS / receipt.removesuffix(".json").replace("/work/receipts", "").lstrip("/")
    path.parent.mkdir(parents=True, exist_ok=True)
    if current:
        path.touch()
        os.utime(path, (_LONG_AGO, _LONG_AGO))
        return str(path)
    path.write_text(str(time.time_ns()))  # Snakemake overlooks a newer file whose content is the same
    if Path(receipt).exists() and (written := Path(receipt).stat().st_mtime) >= path.stat().st_mtime:
        os.utime(path, (written + 0.01, written + 0.01))  # made on a machine whose clock is ahead
    return str(path)


def findings_in(receipts: Iterable[str | Path]) -> list[Finding]:
    return merged(finding for path in receipts for finding in Receipt.load(path).findings)


def warnings_in(receipts: Iterable[str | Path]) -> list[str]:
    return [str(finding) for finding in findings_in(receipts)]
