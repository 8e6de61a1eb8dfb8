"""Downloads and the live service, as jobs."""

import gzip
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from gwasrep.sources.source import Source
from tests.support.files import tsv, write
from tests.support.providers import API, EXPORT_HEADER, answer
from tests.support.studies import frames, saved
from tests.support.workflow import PRELOADED, command, gwasrep, run, save, snakemake, studies

TABLE = b"SNP\tP\n" + b"".join(b"rs%d\t0.%d\n" % (i, i) for i in range(1, 300))


@pytest.mark.slow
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
    *_, said, unlock = gwasrep(tmp_path, "run", "config.yaml", "-d", "work", "download", ok=False).strip().splitlines()
    assert "is locked" in said and unlock.endswith("gwasrep run config.yaml -d work download --unlock")
    run(["sh", "-c", unlock], cwd="/")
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


@pytest.mark.slow
def test_other_downloads_go_on_during_an_outage_and_after_a_failure_with_one_core(providers, tmp_path):
    """The server of seven files is down until the last other file is asked for, so waiting on them would never end."""
    parts = [f"/chr{i}" for i in range(7)]
    providers.files |= dict.fromkeys([*parts, "/b", "/c", "/wrong"], TABLE)

    def down(handler):
        if not (providers.asked("/b") and providers.asked("/c")):
            providers.faults[handler.path].append(down)
        handler.reply(503)

    for part in parts:
        providers.faults[part].append(down)
    given = studies(b=f"{providers.url}/b", c=f"{providers.url}/c", wrong=f"{providers.url}/wrong")
    given[-1]["checksum"] = "md5:" + "0" * 32
    config = save(
        tmp_path, {"name": "x", "studies": [{"name": "a", "source": [providers.url + part for part in parts]}, *given]}
    )
    arguments = command(tmp_path, "download", "--configfile", config, "--retries", "2")[1:]
    shown = run([sys.executable, "-P", PRELOADED, *arguments, "--cores", "1"], ok=False)

    assert "HTTP 503. Trying again" in shown and "the config expects md5:000" in shown
    names = sorted(path.name.partition("-")[2] for path in (tmp_path / "resources/downloads").glob("*-*"))
    assert names == ["b", "c", *(part[1:] for part in parts), "wrong.unverified"]
    assert len(providers.asked("/wrong")) == 1 and "Trying to restart" not in shown


@pytest.mark.slow
def test_the_command_says_at_once_that_opengwas_is_down_and_goes_on(providers, tmp_path):
    providers.studies["ieu-a-2"] = providers.files["/b"] = TABLE
    providers.faults[API] += [answer(200, b"<html>Down</html>")] * 2
    given = studies(a="opengwas:ieu-a-2", b=f"{providers.url}/b")
    config = save(tmp_path, {"name": "x", "studies": given, "hosts": {"opengwas": providers.url}})
    shown = gwasrep(tmp_path, "run", config, "download", env={"OPENGWAS_JWT": providers.token})
    assert "the token could not be checked" in shown and "for up to 10 minutes" in shown
    assert [path.read_bytes() for path in tmp_path.glob("resources/downloads/*.vcf.gz")] == [TABLE]


@pytest.mark.slow
@pytest.mark.parametrize("retries", ["0", "1"])
def test_a_file_that_was_cut_short_on_the_server_is_fetched_anew(providers, tmp_path, retries):
    whole = gzip.compress(TABLE, mtime=0)
    providers.files |= {"/a.gz": whole[:-200], "/b": TABLE.replace(b"0.", b"0.0")}
    config = {"name": "x", "studies": studies(a=f"{providers.url}/a.gz", b=f"{providers.url}/b")}
    shown = snakemake(tmp_path, config, "join_studies", "--retries", retries, ok=False)
    assert "the next run downloads it again" in shown.partition("gwasrep stopped.")[2]
    providers.files["/a.gz"] = whole
    snakemake(tmp_path, config, "join_studies")
    assert (len(providers.asked("/a.gz")), len(providers.asked("/b"))) == (2, 1)
    assert [path.read_bytes() for path in tmp_path.glob("resources/downloads/*a.gz*")] == [whole]


@pytest.mark.slow
def test_the_live_enrichr_service_and_current_symbols(providers, tmp_path):
    z = np.random.default_rng(0).normal(size=(300, 2))
    z[0] = 9
    providers.libraries["Mine"] = b""
    providers.export = EXPORT_HEADER + b"From the service\t1/7\t0.001\t0.002\t0\t12.5\t86.3\tNEW\n"
    config = {
        "name": "x",
        "studies": saved(tmp_path, frames(z)),
        "genes": write(tmp_path / "genes", "symbol chrom start end\nOLD 1 1 100").name,
        "symbols": write(tmp_path / "hgnc", "symbol prev_symbol\nNEW OLD").name,
        "pathways": "enrichr:Mine",
        "enrichment": "enrichr",
        "methods": ["efilter_b"],
        "hosts": {"enrichr": providers.url},
    }
    snakemake(tmp_path, config, "enrich")
    assert providers.lists == [["NEW"]]
    (row,) = tsv(tmp_path / "results/x/enrichment/efilter_b.r2.tsv").values.tolist()
    assert row == ["From the service", "1/7", 0.001, 0.002, 12.5, 86.3, "NEW", "the 1 term with a listed gene"]


@pytest.mark.slow
def test_thirty_studies_of_22_signed_urls_can_start_a_job(providers, tmp_path):
    signature = np.random.default_rng(0).bytes
    urls = [[f"{providers.url}/{i}/{j}?sig=SECRET{signature(150).hex()}" for j in range(1, 23)] for i in range(30)]
    config = save(tmp_path, {"name": "x", "studies": [{"name": f"s{i}", "source": own} for i, own in enumerate(urls)]})
    first = min(Source("url", url).path for url in urls[0])  # it waits for no other
    providers.files |= {f"/0/{j}": TABLE for j in range(1, 23)}
    output = run(
        command(tmp_path / "work", first, "--configfile", config)
    )  # not preloaded, as a fork has no such limit
    assert (tmp_path / "work" / first).read_bytes() == TABLE and "SECRET" not in output
    assert not any(b"SECRET" in path.read_bytes() for path in tmp_path.glob("work/**/*") if path.is_file())
