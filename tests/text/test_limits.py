"""A small file that unpacks to endless filler costs neither memory nor a long wait."""

import gzip
import sys

import pytest

from gwasrep import InputError, read_sumstats
from tests.support.workflow import run

TABLE = b"#CHROM\tPOS\tP\n1\t5\t0.01\n"
_UNDER_A_CAP = """
import resource, sys
import psutil
from gwasrep import InputError, read_sumstats
cap = psutil.Process().memory_info().vms + 300_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        read_sumstats(path)
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory holds on Linux only")
def test_endless_lines_above_the_header_are_refused_under_a_cap_on_memory(tmp_path):
    fillers = {"meta": b"##a=1\n", "blank": b"\n", "comments": b"# a comment\r\n", "separators": b",,,,,,,\n"}
    for name, line in fillers.items():
        megabyte = gzip.compress(line * (10**6 // len(line)), 1)
        (tmp_path / name).write_bytes(gzip.compress(b"A title\n") + megabyte * 1000 + gzip.compress(TABLE))
    said = run([sys.executable, "-c", _UNDER_A_CAP, *(str(tmp_path / name) for name in fillers)]).splitlines()
    assert len(said) == len(fillers) and all("over the limit of 16 MB" in line for line in said)


@pytest.mark.parametrize("line", [b"##contig=<ID=scaffold,length=12345678>".ljust(99, b"x") + b"\n", b"\n"])
def test_the_limit_is_where_the_manual_puts_it(tmp_path, line):
    path = tmp_path / "s"
    path.write_bytes(line * (15_900_000 // len(line)) + TABLE)
    assert read_sumstats(path).neglog10p.tolist() == [2]
    path.write_bytes(line * (16_100_000 // len(line)) + TABLE)
    with pytest.raises(InputError, match="limit of 16 MB"):
        read_sumstats(path)


def test_blank_lines_below_the_first_row_are_no_fault(tmp_path):
    (tmp_path / "s").write_bytes(TABLE + b"\n" * 17_000_000 + b"1\t6\t0.1\n")
    assert read_sumstats(tmp_path / "s").neglog10p.tolist() == [2, 1]
