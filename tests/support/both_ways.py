"""Compare what `replicate_studies` returns with what the workflow wrote."""

import pandas as pd

import gwasrep
from gwasrep.text.output import write_table
from tests.support.files import tsv


def assert_same_tables(results, config, headline, scratch, as_frames=True):
    """`config` made `results`. It must name its `r` and `methods`, whose defaults differ between the two ways."""
    studies = {}
    for study in config["studies"]:
        source = tsv(study["source"]) if as_frames else study["source"]
        studies[study["name"]] = study | {"source": source}
    result = gwasrep.replicate_studies(studies, **{key: value for key, value in config.items() if key != "studies"})
    files = {
        "discoveries": f"discoveries/{headline}", "loci": f"loci/{headline}", "pathways": "enrichment_by_locus",
        "overlap": "overlap", "qc": "qc", "findings": "findings", "verdict": "verdict",
    }  # fmt: skip
    assert len(result.discoveries)
    for field, name in files.items():
        table, path = getattr(result, field), results / f"{name}.tsv"
        assert (table is not None) == path.exists(), field
        if table is not None:
            write_table(table, scratch / "table.tsv")
            assert (scratch / "table.tsv").read_text() == path.read_text(), field
    pd.testing.assert_frame_equal(
        result.tested, pd.read_parquet(results / "tested.parquet").astype(result.tested.dtypes)
    )
