"""A config that would exhaust the machine, or trip Snakemake, is refused in one line."""

import resource
import subprocess
import sys

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from gwasrep.config.document import read_document
from gwasrep.config.plan import load_plan
from gwasrep.errors import InputError

REFUSED = {
    "lists": ("a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(15)), "expand to"),
    "merge": ("a0: &a0 {x: 1}\n" + "".join(f"a{i}: &a{i} {{<<: [{f'*a{i - 1},' * 9}]}}\n" for i in range(1, 9)), "MB"),
    "long text": (f"a: &a {'x' * 10_000}\nb: [{'*a, ' * 10_000}]", "expand to over 1 MB"),
    "itself": ("name: x\nstudies: &s [*s]", "line 2: the alias *s stands inside"),
    "brackets": ("name: " + "[" * 600, "nested over 20 deep"),
    "chain": ("a0: &a0 x\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(2000)), "nested over 20 deep"),
    "large": ("#" * 1_000_001, "over 1 MB"),
    "date": ("name: 2024-13-01", "line 1: YAML takes '2024-13-01' for the type 'date'"),
    "date as key": ("hosts:\n  2024-02-30: x", "line 2: YAML takes '2024-02-30'"),
    "number": ("name: 0x_", "Put quotes around"),
    "tag": ("name: !secret x", "Put quotes around"),
    "template": ("name: {{ name }}", "put quotes around text with brackets or braces"),
    "control": ("name: \x07", "not valid YAML"),
}  # fmt: skip
CAPPED = """
import sys
from gwasrep.cli import main
print([main(["run", path]) for path in sys.argv[1:]])
"""


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (500_000_000, 500_000_000))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


def test_each_is_refused_in_one_line_under_a_cap_on_memory_and_time(tmp_path):
    for name, (text, _) in REFUSED.items():
        (tmp_path / name).write_text(text)
    command = [sys.executable, "-c", CAPPED, *REFUSED]
    done = subprocess.run(command, cwd=tmp_path, preexec_fn=cap, capture_output=True, text=True)
    assert done.stdout.strip() == str([1] * len(REFUSED)), done.stderr
    for line, (name, (_, message)) in zip(done.stderr.splitlines(), REFUSED.items(), strict=True):
        assert line.startswith(name) and message in line


def test_a_config_within_the_limits_is_read(tmp_path):
    path = tmp_path / "config.yaml"
    path.write_text(f"name: 2024-12-01\nother: '2024-13-01'\na: &a {{p: P}}\nb: {{<<: *a}}\nc: {'[' * 19}{']' * 19}")
    document = read_document(path)
    assert (document["name"], document["other"], document["b"]) == ("2024-12-01", "2024-13-01", {"p": "P"})
    path.write_text(f"c: {'[' * 20}{']' * 20}")
    with pytest.raises(InputError, match="nested over 20"):
        read_document(path)


PIECES = [
    "a: ",
    "- ",
    "\n",
    "  ",
    "[",
    "]",
    "{",
    "}",
    ", ",
    "&x ",
    "*x ",
    "<<: ",
    "? ",
    "=",
    "1",
    "0b_",
    "!!int ",
    "!!set ",
]


@given(st.lists(st.sampled_from(PIECES), max_size=6))
def test_whatever_is_accepted_can_be_read_by_snakemake_too(tmp_path, pieces):
    path = tmp_path / "config.yaml"
    path.write_text("name: " + "".join(pieces))
    try:
        document = read_document(path)
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert "name" in document and "name" in yaml.safe_load(path.read_text())


def plan(folder, **sources):
    return load_plan({"name": "x", "studies": [{"name": n, "source": s} for n, s in sources.items()]}, [], [folder])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("~nouser/a.gz", "~nouser is no user's home"),
        ("a<old>.gz", "takes <old> for a path variable"),
        ("a*.gz", "takes <old> for a path variable"),
        ("a" * 300, "File name too long"),
        ("a\0b", "Correct the path"),
    ],
)
def test_a_path_that_cannot_be_used(tmp_path, source, message):
    (tmp_path / "a<old>.gz").touch()
    with pytest.raises(InputError, match=rf"'studies\[0\].source' .*{message}"):
        plan(tmp_path, a=source, b="opengwas:b")


def test_names_that_differ_only_in_case_get_files_that_differ_on_a_mac_too(tmp_path):
    studies = plan(tmp_path, UKB="opengwas:a", ukb="opengwas:b", BBJ="opengwas:c").settings.studies
    assert len({study.slug.lower() for study in studies}) == 3 and studies[2].slug == "BBJ"
