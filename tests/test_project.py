"""The shape of the project: which way imports run, and that its environments agree."""

import ast
import re
import sys

import pytest
import yaml

import gwasrep
from tests.support.files import REPO
from tests.support.workflow import run

LIBRARY = REPO / "scripts/gwasrep"
BASE = {"errors", "findings", "paths", "progress", "words"}
MAY_IMPORT = {
    "stats": set(),
    "text": BASE,
    "plotting": BASE | {"stats"},
    "sources": BASE | {"text"},
    "config": BASE | {"stats", "sources"},
    "pipeline": BASE | {"stats", "sources"},
    "records": BASE | {"stats", "config"},
    "sumstats": BASE | {"stats", "text", "sources", "config", "records"},
    "annotate": BASE | {"stats", "text", "config", "records", "sumstats"},
    "features": BASE | {"stats", "text", "config", "records", "sumstats", "annotate"},
    "simulate": BASE | {"stats", "text", "sources", "plotting"},
    "analysis": BASE | {"stats", "text", "config", "records", "sumstats", "annotate", "features", "simulate"},
    "report": BASE | {"stats", "text", "config", "records", "annotate", "analysis", "plotting"},
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path}: the code fingerprints follow absolute imports only"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_run_one_way(part):
    paths = [*LIBRARY.glob(f"{part}/**/*.py"), *LIBRARY.glob(f"{part}.py")]
    ours = {name.split(".")[1] for path in paths for name in imports(path) if name.startswith("gwasrep.")}
    assert paths and ours - {part} <= MAY_IMPORT[part]


def test_the_library_never_imports_snakemake_and_only_sources_reach_the_network():
    for path in LIBRARY.rglob("*.py"):
        packages = {name.split(".")[0] for name in imports(path)}
        assert "snakemake" not in packages or path == LIBRARY / "cli/run.py", path
        assert path.parent.name == "sources" or not packages & {"requests", "urllib3", "socket", "http"}, path


def test_the_public_api():
    assert gwasrep.__all__ == [
        "InputError",
        "cfdr",
        "enrich",
        "map_genes",
        "read_sumstats",
        "replicate",
        "replicate_studies",
    ]
    assert all(getattr(gwasrep, name).__doc__ for name in gwasrep.__all__)


def test_the_citation_has_the_packages_version():
    assert yaml.safe_load((REPO / "CITATION.cff").read_text())["version"] == gwasrep.__version__


def test_links_in_the_manual_lead_somewhere():
    for page in [REPO / "README.md", REPO / "config/README.md", REPO / "results/README.md", *REPO.glob("docs/*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]
                assert anchor in anchors, f"{page.name}: {file}#{anchor}"


def test_starting_snakemake_loads_no_copy_of_the_library():
    """Or an installed copy would win over the one in the clone that is being run."""
    check = "import snakemake_logger_plugin_gwasrep, sys; print('gwasrep' in sys.modules)"
    assert run([sys.executable, "-c", check]) == "False\n"


def test_a_command_that_asks_for_a_real_host_fails_its_test():
    ask = "import urllib.request; urllib.request.urlopen('http://host.invalid')"
    with pytest.raises(AssertionError, match="A real host was asked for"):
        run([sys.executable, "-c", ask])
