"""Downloads and the live service, as jobs."""

import os
import signal
import subprocess
import time

import numpy as np

from tests.support.files import tsv, write
from tests.support.studies import frames, saved
from tests.support.workflow import command, save, snakemake, studies


def test_a_killed_job_resumes_and_a_signed_url_is_kept_nowhere(providers, tmp_path):
    data = providers.files["/big.tsv"] = b"SNP\tP\n" + b"rs1\t0.5\n" * 50_000
    providers.faults["/big.tsv"].append({"stall": 100_000})
    other = write(tmp_path / "other.tsv", "SNP P\nrs1 0.5")
    config = save(tmp_path, {"name": "x", "studies": studies(a=f"{providers.url}/big.tsv?sig=SECRET", b=other)})
    folder = tmp_path / "work"
    with subprocess.Popen(command(folder, "download", "--configfile", config), start_new_session=True) as process:
        try:
            assert providers.stalled.wait(120)
            for _ in range(200):
                if [part.stat().st_size for part in folder.glob("resources/downloads/*.part")] == [100_000]:
                    break
                time.sleep(0.05)
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    assert not list(folder.glob("resources/downloads/*big.tsv"))
    snakemake(folder, None, "download", "--unlock", "--configfile", config)
    snakemake(folder, None, "download", "--configfile", config)
    assert [path.read_bytes() for path in folder.glob("resources/downloads/*big.tsv")] == [data]
    assert providers.sent == len(data) and not (folder / "results").exists()
    assert not any(b"SECRET" in path.read_bytes() for path in folder.rglob("*") if path.is_file())


def test_an_unknown_id_stops_the_run_before_any_download(providers, tmp_path):
    config = {
        "name": "x",
        "studies": studies(a="opengwas:typo", b=f"{providers.url}/big"),
        "hosts": {"opengwas": providers.url},
    }
    assert "no such id" in snakemake(tmp_path, config, ok=False, env={"OPENGWAS_JWT": providers.token})
    assert not providers.asked("/big")


def test_a_wrong_checksum_reaches_the_terminal(providers, tmp_path):
    providers.files["/a"] = b"SNP\tP\nrs1\t0.5\n"
    given = studies(a=f"{providers.url}/a", b=write(tmp_path / "b", "SNP P\nrs1 1"))
    given[0]["checksum"] = "md5:" + "0" * 32
    assert "the config expects md5:000" in snakemake(tmp_path, {"name": "x", "studies": given}, "download", ok=False)
    assert [path.name for path in (tmp_path / "resources/downloads").iterdir()] == ["logs"]


def test_the_live_enrichr_service_and_current_symbols(providers, tmp_path):
    z = np.random.default_rng(0).normal(size=(300, 2))
    z[0] = 9
    providers.libraries["Mine"] = b""
    header = "Term\tOverlap\tP-value\tAdjusted P-value\tOld P-value\tOdds Ratio\tCombined Score\tGenes"
    providers.export = f"{header}\nFrom the service\t1/7\t0.001\t0.002\t0\t12.5\t86.3\tNEW\n".encode()
    config = {
        "name": "x",
        "studies": saved(tmp_path, frames(z)),
        "genes": write(tmp_path / "genes", "symbol chrom start end\nOLD 1 1 100").name,
        "symbols": write(tmp_path / "hgnc", "symbol prev_symbol\nNEW OLD").name,
        "pathways": "enrichr:Mine",
        "enrichment": "enrichr",
        "hosts": {"enrichr": providers.url},
    }
    snakemake(tmp_path, config, "enrich")
    assert providers.lists == [["NEW"]] * 3
    (row,) = tsv(tmp_path / "results/x/enrichment/efilter_b.r2.tsv").values.tolist()
    assert row == ["From the service", "1/7", 0.001, 0.002, 12.5, 86.3, "NEW"]
