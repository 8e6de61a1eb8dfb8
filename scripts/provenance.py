"""Record what a run was made from."""

from pathlib import Path

from gwasrep.analysis.provenance import describe_run
from gwasrep.config.document import Document
from gwasrep.pipeline.earlier import move_to_earlier
from gwasrep.pipeline.job import run
from gwasrep.pipeline.receipts import Receipt
from gwasrep.records import load
from gwasrep.records.replication import OverlapRecord, ReplicateRecord
from gwasrep.records.studies import JoinRecord, StudyRecord
from gwasrep.text.output import write_json


def main(
    *,
    config: Document,
    paths: dict[str, list[str]],
    version: str,
    current: list[str],
    receipts: list[Path],
    studies: list[Path],
    join: Path,
    overlap: Path,
    tests: Path,
    provenance: Path,
) -> None:
    """`paths` has the files of the other inputs, whose checksums are taken from the jobs that read them."""
    move_to_earlier(provenance.parent, current)  # done at the start of a run too, but a `module` has no such hook
    stamps = (stamp for path in receipts for named in Receipt.load(path).inputs.values() for stamp in named)
    sha256 = {stamp.path: stamp.sha256 for stamp in stamps}
    references = {role: [sha256[path] for path in files] for role, files in paths.items()}
    records = load(JoinRecord, join), load(OverlapRecord, overlap), load(ReplicateRecord, tests)
    read = [load(StudyRecord, path) for path in studies]
    write_json(describe_run(config, version, read, references, *records), provenance)


if __name__ == "__main__":
    run(main)
