"""`gwasrep run`, interrupted while a download hangs. Signals go only to the processes that a test has started."""

import logging
import os
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from gwasrep.pipeline.rewording import Rewording
from tests.support.overwriting import overwrite
from tests.support.workflow import BIN, save, snakemake, studies

TABLE = b"SNP\tP\n" + b"".join(b"rs%d\t0.%d\n" % (i, i) for i in range(1, 300))


@pytest.fixture
def folder(providers, tmp_path):
    providers.files |= {"/a": TABLE, "/b": TABLE + b"rs300\t0.3\n"}
    save(tmp_path, {"name": "x", "studies": studies(a=f"{providers.url}/a", b=f"{providers.url}/b")})
    return tmp_path


def as_in_a_terminal():
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


@contextmanager
def hanging(folder, providers):
    """A run in a session of its own. Its output ends only when its jobs, which share the pipe, have ended too."""
    for path in providers.files:
        providers.faults[path].append({"stall": 100})
    with subprocess.Popen(
        [BIN / "gwasrep", "run", "config.yaml", "--cores", "1"],
        cwd=folder, env=os.environ | {"no_proxy": "127.0.0.1"}, text=True, stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT, start_new_session=True, preexec_fn=as_in_a_terminal,
    ) as process:  # fmt: skip
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def jobs_of(process):
    found = []
    for child in psutil.Process(process.pid).children(recursive=True):
        with suppress(psutil.Error):
            found += [child] * child.cmdline()[-1].endswith(".fetch.py") * ("bash" not in child.name())
    return found


def last_words(process):
    return process.communicate(timeout=50)[0].partition("Downloading …\n")[2].strip()


@pytest.mark.parametrize(
    ("send", "number", "cause"),
    [
        (os.kill, signal.SIGTERM, "kill"),
        pytest.param(os.killpg, signal.SIGHUP, "a closed terminal", marks=pytest.mark.slow),
        pytest.param(os.killpg, signal.SIGINT, "Ctrl-C", marks=pytest.mark.slow),
    ],
)
def test_a_signal_ends_the_run_and_its_jobs_in_one_line_and_leaves_no_lock(folder, providers, send, number, cause):
    with hanging(folder, providers) as process:
        assert providers.stalled.wait(120)
        send(process.pid, number)
        assert last_words(process) == f"Stopped by {cause}. Run the same command again to finish."
    assert process.returncode == 128 + number and not list(folder.glob(".snakemake/locks/*"))
    assert (folder / "results/x/UNFINISHED.txt").exists()


@pytest.mark.slow
def test_a_job_that_is_killed_is_put_down_to_memory(folder, providers):
    with hanging(folder, providers) as process:
        wait_until(lambda: providers.asked("/a") and providers.asked("/b"))
        for job in jobs_of(process):
            job.kill()
        said = last_words(process)
    assert process.returncode == 1 and "too much memory" in said and "--cores 1" in said
    assert "Traceback" not in said and "RuleException" not in said


@pytest.mark.slow
def test_a_study_that_is_replaced_during_a_run_with_a_narrower_target_is_reported(providers, tmp_path):
    def replace_the_other_once_it_is_read(handler):
        wait_until((tmp_path / "results/x/work/receipts/read_study.a.json").exists)
        overwrite(tmp_path / "a", TABLE.replace(b"0.2", b"0.4"))
        handler.reply(200, TABLE + b"rs300\t0.3\n")

    (tmp_path / "a").write_bytes(TABLE)
    providers.faults["/b"].append(replace_the_other_once_it_is_read)
    config = {"name": "x", "studies": studies(a="a", b=f"{providers.url}/b")}
    assert "\na changed during this run" in snakemake(tmp_path, config, "results/x/qc.tsv", ok=False)


def test_snakemakes_own_traceback_on_a_full_disk_becomes_one_line():
    text = "Traceback (most recent call last):\n  …\nOSError: [Errno 28] No space left on device: '.snakemake/locks'"
    record = logging.makeLogRecord({"msg": text, "levelno": logging.ERROR})
    assert Rewording(Path()).filter(record) and record.getMessage().startswith("The disk is full")
