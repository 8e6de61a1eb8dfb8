import logging
import os
import pty
import subprocess
import sys
import termios

import pandas as pd

from gwasrep import progress
from gwasrep.text.output import write_lines, write_table


def test_text_cannot_become_a_formula_and_numbers_stay_numbers(tmp_path):
    write_table(pd.DataFrame({"name": ["=1+1", "@x", "-x", "+x", "a=b", None], "z": -1.5}), tmp_path / "t")
    assert (tmp_path / "t").read_text().split("\t-1.5\n") == ["name\tz\n'=1+1", "'@x", "'-x", "'+x", "a=b", "NA", ""]
    write_lines(["=A1", "LDLR"], tmp_path / "t")
    assert (tmp_path / "t").read_text() == "'=A1\nLDLR\n"


def test_a_log_gets_a_few_plain_lines_of_progress(monkeypatch, caplog, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    with caplog.at_level(logging.INFO, "gwasrep"), progress.Progress("big", 10**9) as meter:
        for done in range(0, 10**9 + 1, 10**6):
            meter.reach(done)
    assert caplog.messages == [f"big: {share}% of 1000 MB" for share in (20, 40, 60, 80, 100)]
    assert capsys.readouterr().err == ""


def test_a_terminal_gets_a_bar(tmp_path):
    (tmp_path / "s").write_text("SNP\tP\n" + "rs1\t0.5\n" * 1000)
    ours, theirs = pty.openpty()
    code = "import sys, gwasrep.progress; gwasrep.progress.QUIET_SECONDS = 0; gwasrep.read_sumstats(sys.argv[1])"
    termios.tcsetwinsize(theirs, (24, 80))
    subprocess.run([sys.executable, "-c", code, tmp_path / "s"], stderr=theirs, check=True)
    os.close(theirs)
    assert b"reading s:   0%|" in os.read(ours, 10_000)
    os.close(ours)
