"""The case study's two configs against stand-in providers, and what makes a rule run again."""

import re
import shutil
import sys
import zipfile
from types import SimpleNamespace

import pytest

from gwasrep.paths import PUBLISHED
from tests.support.browser import opened
from tests.support.case_study import ld_score_mirror, redirected, stand_in
from tests.support.files import REPO, tsv
from tests.support.providers import API, SIGNATURE, Providers, answer
from tests.support.workflow import PRELOADED, run, snakemake

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    """Run from a copy of the workflow, whose library the tests may edit."""
    copy, folder = tmp_path_factory.mktemp("checkout"), tmp_path_factory.mktemp("case")
    for part in ("workflow", "scripts", "config", "envs", "resources/published"):
        shutil.copytree(REPO / part, copy / part)
    with Providers() as providers:
        served = tmp_path_factory.mktemp("served")
        (copy / "config/config.yaml").write_text(stand_in(providers, served))

        def again(*arguments, **options):
            command = [sys.executable, "-P", PRELOADED, "--cores", "2", "--directory", folder, *arguments]
            return run(command, cwd=copy, **options)

        refused = again(ok=False)
        untouched = not providers.requests
        providers.faults["/p/bbj-a-31.vcf.gz"] += [{"cut": 50_000}, answer(403)]
        output = again(env={"OPENGWAS_JWT": providers.token})
        yield SimpleNamespace(**locals(), results=folder / "results/ldl")


def planned(output):
    return set(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))


def test_it_runs_to_versus_paper_and_no_published_number_is_a_result(case):
    versus = tsv(case.results / "versus_paper.tsv")
    assert len(versus) == 1 + 12 + 40 and versus.notna().all().all()
    for number, ours, published in ((5, "table5_replicated", "table5"), (6, "table6_pathways", "table6")):
        rows = versus[(versus.table == number) & (versus.row != "m")]
        assert rows.ours.tolist() == tsv(case.results / f"{ours}.tsv").iloc[:, 1:].melt().value.tolist()
        assert rows.published.tolist() == tsv(PUBLISHED / f"{published}.tsv").iloc[:, 1:].melt().value.tolist()
        assert (rows.ours != rows.published).all()
    assert tsv(case.results / "discoveries/efilter_b.r5.tsv")["neglog10p.GLGC"].max() > 400


def test_a_missing_token_stops_the_run_before_anything_is_fetched(case):
    assert "OPENGWAS_JWT is not set" in case.refused and case.untouched


def test_no_secret_is_written_anywhere(case):
    case.again("--report", case.folder / "report.zip")
    with zipfile.ZipFile(case.folder / "report.zip") as report:
        assert any(name.endswith("table5_replicated.tsv") for name in report.namelist())
        contents = [report.read(name) for name in report.namelist()]
    contents += [path.read_bytes() for path in case.folder.rglob("*") if path.is_file()] + [case.output.encode()]
    for secret in (case.providers.token, SIGNATURE):
        assert not any(secret.encode() in content for content in contents)
    assert {request.path for request in case.providers.requests if "Authorization" in request.headers} == {API}


def test_the_report_shows_the_published_values(case):
    with opened(case.results / "report.html") as page:
        assert "(4,381)" in page.inner_text("body") and "(1.662)" in page.inner_text("body")


def test_a_second_run_does_nothing(case):
    requests = len(case.providers.requests)
    assert "Nothing to be done" in case.again()
    assert len(case.providers.requests) == requests


def test_changing_alpha_reads_no_study_again(case):
    rules = planned(case.again("--dry-run", "--config", "alpha=0.05"))
    assert {"replicate", "calibrate", "report"} <= rules
    assert not rules & {"fetch", "read_panel", "read_study", "join_studies", "overlap", "versus_paper"}


def test_another_config_shares_the_downloads_and_a_changed_source_is_fetched(case):
    assert "fetch" not in planned(case.again("--dry-run", "--forceall", "--config", "name=other"))
    rules = planned(case.again("--dry-run", "--config", "pathways=enrichr:Reactome_2022"))
    assert rules == {"fetch", "enrich", "versus_paper", "verdict", "provenance", "report", "all"}


@pytest.mark.parametrize(
    ("edited", "reruns", "stays"),
    [
        ("stats/evalues.py", "replicate", "read_study"),
        ("annotate/enrichment.py", "enrich", "annotate"),
        ("sumstats/columns/layouts.yaml", "read_study", "fetch"),
        ("report/page/page.html", "report", "enrich"),
    ],
)
def test_changing_the_library_reruns_what_it_affects(case, edited, reruns, stays):
    path = case.copy / "scripts/gwasrep" / edited
    original = path.read_text()
    path.write_text(original + ("\nEDITED = True\n" if path.suffix == ".py" else "\n"))
    try:
        rules = planned(case.again("--dry-run"))
    finally:
        path.write_text(original)
    assert reruns in rules and stays not in rules


def test_the_revisited_config_finds_the_planted_loci_from_the_same_downloads(case):
    config, requests = case.copy / "config/revisited.yaml", len(case.providers.requests)
    config.write_text(redirected(config.name, case.providers, case.served))
    case.again("--configfile", config, env=ld_score_mirror(case.providers, case.served))
    assert {request.path for request in case.providers.requests[requests:]} == {"/all.l2.ldscore.gz"}
    results = case.folder / "results/ldl_revisited"
    cohorts = tsv(case.served / "truth.tsv").set_index("rsid").studies_with_effect
    leads = tsv(results / "loci/crossweight.r2.tsv").lead.map(cohorts).fillna(0)
    # 110 loci replicate. Of the 40 in one cohort, about 24 are in a part of GLGC, and so in two of the files.
    assert (leads >= 2).sum() > 55 and (leads < 2).sum() <= 3
    assert tsv(results / "verdict.tsv").query("r == 2")[["grade", "unit"]].values.tolist() == [["holds", "loci"]]
    assert tsv(results / "overlap.tsv").correlation.max() < 0.3  # UKB's 0.5 with GLGC has been taken out


def test_the_dry_run_needs_neither_network_nor_token(tmp_path):
    output = snakemake(tmp_path, None, "paper", "--dry-run")  # which fails on any request for a real host
    assert {"fetch", "versus_paper", "simulate"} <= planned(output)
