"""Test every r by every method: the discoveries, how many may be false, and how many remain without each study."""

from pathlib import Path

from gwasrep.analysis.discoveries import discover
from gwasrep.analysis.tested import tested_batches, write_tested
from gwasrep.annotate.discoveries import Discoveries
from gwasrep.annotate.gene_table import Genes
from gwasrep.config.settings import Testing
from gwasrep.findings import Finding
from gwasrep.pipeline.job import run
from gwasrep.records import load, save
from gwasrep.records.replication import OverlapRecord
from gwasrep.records.studies import JoinRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.text.output import write_table


def main(
    *,
    variants: Path,
    remainders: Path | None,
    join: Path,
    overlap: Path,
    genes: Path | None,
    testing: Testing,
    headline_r: int,
    distance: int,
    features: str,
    table5: Path,
    discoveries: list[Path],
    tested: Path,
    largest_r: Path,
    leave_one_out: Path,
    false_discoveries: Path,
    found: Path,
    record: Path,
) -> list[Finding]:
    table, set_aside = JoinedTable.of(variants, remainders), load(JoinRecord, join).effects_set_aside
    result = discover(table, load(OverlapRecord, overlap), testing, headline_r, distance, features, set_aside)
    write_table(result.counts, table5)
    write_table(result.false_discoveries, false_discoveries)
    write_table(result.leave_one_out, leave_one_out)
    write_table(result.largest_r(features), largest_r)
    lists = {path: result.of(*test) for test, path in zip(testing.tests, discoveries, strict=True)}
    described = Discoveries.of(result.variants, table.studies, Genes.load(genes) if genes else None, features)
    described.write(lists)
    write_tested(tested_batches(table, result.adjusted, headline_r, features), tested)
    result.found.to_parquet(found, index=False)
    save(result.record, record)
    return result.findings + described.findings


if __name__ == "__main__":
    run(main)
