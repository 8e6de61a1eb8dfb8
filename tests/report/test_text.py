"""What the page and the summary say."""

import re
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gwasrep import words
from gwasrep.findings import Kind
from gwasrep.records.lazy_table import LazyTable
from gwasrep.records.replication import FalseDiscoveries, Inflation, Pair
from gwasrep.report import summary
from gwasrep.report.methods_paragraph import methods_paragraph
from gwasrep.report.page.render import render
from gwasrep.report.top_hits import with_error
from gwasrep.stats.methods import METHODS
from tests.report.reading import REPORT, SUBTRACTION, TERMS, everywhere, plain, table, terminal, with_pairs
from tests.report.runs import gene_table, joined_table, judged, simulated_run, write_page
from tests.support.browser import opened
from tests.support.files import REPO


@given(st.floats(0, 5000))
def test_a_p_value_is_printed_to_two_digits_however_small(neglog10p):
    printed, exact = Decimal(words.p_value(neglog10p).replace("−", "-")), 10 ** -Decimal(neglog10p)
    assert len(printed.as_tuple().digits) == 2
    assert abs(printed - exact) <= Decimal("0.0500001").scaleb(exact.adjusted())


def test_ordinals():
    assert (
        " ".join(map(words.ordinal, (2, 3, 4, 11, 12, 13, 21, 22, 23))) == "2nd 3rd 4th 11th 12th 13th 21st 22nd 23rd"
    )


@given(st.floats(-1e4, 1e4), st.floats(1e-12, 1e4))
def test_an_effect_is_printed_to_within_a_tenth_of_its_error_or_to_three_digits(beta, se):
    printed = with_error(beta, se).replace("−", "-").replace(",", "")
    shown_beta, shown_se = map(float, printed.strip(")").split(" ("))
    assert shown_se == pytest.approx(se, rel=0.053) and shown_beta == pytest.approx(beta, abs=se / 10, rel=0.006)


def test_a_list_of_variants_says_that_its_error_rate_is_not_of_loci(run, variants):
    second = np.sort(variants.filter(like="neglog10p"), axis=1)[:, -2]
    answer = (
        f"{(second > 5.5).sum()} variants in 4 loci replicate in at least 2 of 5 studies. The test is "
        "AdaFilter-overlap (gwasrep's own; not peer reviewed), at FDR 0.01, on 1,200 variants. "
        "That error rate counts variants, not loci"
    )
    for text in everywhere(run):
        assert 0 < text.index(answer) < 120 and "Verdict: holds, as the checks found nothing" in text
        assert "Simulated data" in text[: text.index(answer)]
    lines = [line.split() for line in summary.render(run, REPORT).splitlines()]
    peaks = np.sort(variants.filter(like="neglog10p"), axis=1).reshape(4, 300, 5).max(axis=1)
    other_rs = [word for r in (3, 4, 5) for word in (str((peaks[:, -r] > 7).sum()), "holds")]
    assert ["Bonferroni–BH", "4", str((second > 7).sum()), "holds", *other_rs] in lines
    assert table(render(run, {}), "counts")[0][2] == f"4 loci {(second > 5).sum()} variants holds"


def test_crossweight_counts_loci_and_gives_its_grade_with_the_reasons(variants):
    run = simulated_run(variants, methods=("adafilter", "crossweight"))
    run = judged(run, grade="conditional", reasons=["this", "that"], sensitivity="3 of the 4 remain.")
    for text in everywhere(run):
        assert " 4 loci replicate in at least 2 of 5 studies. The test is Crossweight" in text
        assert "Verdict: conditional, as this; that. 3 of the 4 remain." in text and "not loci" not in text


@settings(max_examples=25)
@given(st.lists(st.integers(1, 16), min_size=1, max_size=8), st.integers(1, 60))
def test_the_terminals_verdict_takes_three_lines_at_most_and_its_remedy_is_said_once(run, reasons, words_of_remedy):
    remedy = "Mend " + "this " * words_of_remedy + "now."
    reasons = [f"reason{i}" + " word" * length for i, length in enumerate(reasons)]
    finding = Kind("k", "problem", "p_values")("It is broken.", remedy)
    text = summary.render(judged(run, [finding], grade="unsafe", reasons=reasons, remedy=remedy), REPORT)
    verdict = text[text.index("Verdict: unsafe, as reason0") : text.index("\n\n")]
    assert len(verdict.splitlines()) <= 3 and " ".join(text.split()).count(remedy) == 1
    more = re.search(r"(\d)\s+more\s+reason", verdict)
    assert len(re.findall(r"reason\d", verdict)) + (int(more[1]) if more else 0) == len(reasons)


def test_each_finding_is_shown_once_and_only_a_note_is_cut(run):
    long = "It says a good deal about the matter. " * 8
    findings = [
        Kind("a", "problem", "p_values")(f"First. {long}", "Add `p: <b>` to <i>."),
        Kind("b", "problem", "own_level")("Second."),
        Kind("c", "note")(f"Third. {long}The end."),
    ]
    run = judged(run, findings)
    page, text = render(run, {}), terminal(run)
    for shown in (plain(page), text):
        assert [shown.count(start) for start in (f"Problem: First. {long}Add", "Problem: Second.", "Note: Third.")] == [
            1
        ] * 3
        assert shown.index("Top loci") < shown.index("First.") < shown.index("Third.") < shown.index("Second.")
    assert "The end." in page and "The end." not in text and "have each note in full" in text
    assert "Add <code>p: &lt;b&gt;</code> to &lt;i&gt;." in page and "`p: <b>`" in summary.render(run, REPORT)


def test_a_name_cannot_command_the_terminal(variants):
    run = simulated_run(variants.assign(rsid="rs\x1b[2J"))
    assert "\x1b" not in summary.render(judged(run, [Kind("k", "note")("a\x1b[2J")]), REPORT)


def test_a_locus_is_named_after_its_coding_gene_and_has_its_pooled_effect(run):
    loci = run.loci.assign(nearest_gene="RP4-640E24.1", pooled_beta=0.123456, pooled_se=0.0123, heterogeneity_p=0.0)
    loci = loci.assign(i2=0.5, robust=loci.chrom != "2", coding_gene=loci.coding_gene.where(loci.chrom != "2"))
    run = judged(replace(run, loci=loci), sensitivity="Some remain.")
    strongest, *others = table(render(run, {}), "top-table")
    assert (strongest[1], strongest[3]) == ("2", "RP4-640E24.1") and all(row[3].startswith("SIM") for row in others)
    assert strongest[7:12] == ["A/G", "+++++", "0.123 (0.012)", "<1e−300 (50%)", "no"] and others[0][11] == "yes"
    assert "A +++++ 0.123 (0.012) no SIM" in terminal(run)


def test_an_unchecked_build_is_said_beside_the_gene_names(run):
    unchecked = judged(run, [Kind("build_not_checked", "unchecked")("It could not be told.")])
    assert all("build was not checked" in text for text in everywhere(unchecked))
    assert not any("build was not checked" in text for text in everywhere(run))


def test_every_kind_of_finding_that_the_report_looks_for_is_declared():
    source = "".join(path.read_text(encoding="utf-8") for path in (REPO / "scripts/gwasrep").rglob("*.py"))
    wanted = set(re.findall(r'"(\w+)"', "".join(re.findall(r"\.has_finding\([^)]*", source))))
    assert len(wanted) > 3 and wanted - set(re.findall(r'Kind\(\s*"(\w+)"', source)) == set()


def test_pathways_lead_with_the_test_by_locus_and_say_when_there_is_none(run):
    for text in everywhere(run):
        assert "3 pathways are enriched, of 2,000 tested by locus, at an adjusted p of 0.05. They form 2 groups" in text
    page = render(run, {})
    first, second = table(page, "by-locus")
    assert (
        first[0].startswith(TERMS[0])
        and first[0].endswith(TERMS[1])
        and second[:4] == [TERMS[2], "4", "0.25", "0.0030"]
    )
    assert (
        page.index('id="by-locus"') < page.index("adjusts only over the pathways") < page.index('id="pathway-ratios"')
    )
    none = replace(run.enriched, by_locus=run.enriched.by_locus | {"adjusted": [0.06] * 10, "group": [None] * 10})
    assert all("No pathway is enriched, of 2,000" in text for text in everywhere(replace(run, enriched=none)))
    for text in everywhere(replace(run, enriched=replace(none, pathways=0))):
        assert "could not be tested by locus" in text and "No pathway is" not in text


def test_the_nearest_misses_lie_apart_from_the_loci_and_from_each_other():
    variants = joined_table(["a", "b"], m=3000, peaks=1)
    # Beside the locus; the nearest miss; beside that one; and one with a smaller p but a larger adjusted value.
    rows, adjusted = [1600, 400, 450, 2500], np.ones(3000)
    variants.loc[rows, "neglog10p.a"] = variants.loc[rows, "neglog10p.b"] = [5.0, 4.0, 4.5, 4.9]
    adjusted[rows] = 0.011, 0.02, 0.03, 0.04
    run = simulated_run(variants, genes=gene_table(variants))
    run = replace(run, tested=LazyTable(pa.table({"adjusted": adjusted})))
    first, second, *rest = table(render(run, {}), "miss-table")
    assert first == [variants.rsid[400], "1", "2,200,000", "SIM20", "1.0e−4", "0.020"]
    assert second[0] == variants.rsid[2500] and [row[-1] for row in rest] == ["1"] * 3
    assert f"SIM20 {variants.rsid[400]} 1:2,200,000 1.0e−4 0.020" in terminal(run).partition("Nearest misses")[2]
    assert "Nearest misses" not in terminal(simulated_run(joined_table(["a", "b"], m=1500, peaks=5)))


def test_the_papers_tables_lead_only_for_its_config_and_keep_its_names(run):
    rows = [("m", "variants tested", 459_092), ("r=2", "adafilter", 4381), (TERMS[0], "odds_ratio.efilter_b", 1.662)]
    paper = replace(run, versus_paper=pd.DataFrame(rows, columns=["row", "column", "published"]))
    assert not any(re.search(r"Table \d|Bonferroni(?!–BH)", text) for text in everywhere(run))
    assert "1.250" not in terminal(run)
    page = render(paper, {})
    for text in (plain(page).partition("Methods")[2], terminal(paper)):
        tables, _, rest = text.partition("Top loci")
        assert tables.index("Table 5:") < tables.index("Table 6:") < tables.index("1.250")
        assert "Bonferroni" in tables and "–BH" not in tables and "Bonferroni–BH" in rest
    assert table(page, "table5")[0][1].endswith(" (4,381)") and table(page, "pathway-ratios")[0][1] == "1.250 (1.662)"


def test_the_checks_are_shown_with_their_numbers(run):
    run = with_pairs(run, Pair("a", "b", 0.4, 0.05, "ld_scores"), Pair("a", "c", np.nan, np.nan, "small_z"))
    estimates = [FalseDiscoveries("adafilter", 2, 40, 2.54, 0.0635), FalseDiscoveries("bonferroni", 2, 30, 0.03, 0.001)]
    inflation = [Inflation("a", 1.2, 1.051, 0.012, 1.51, 0.1), *run.overlap.inflation[1:]]
    qc = pd.DataFrame(run.joined.qc).assign(low_info=7, not_lifted=[0, 1200, 0, 0, 0])
    run = replace(
        run,
        overlap=replace(run.overlap, inflation=inflation, corrected={"a": 1.08}, subtractions=[SUBTRACTION]),
        tests=replace(run.tests, false_discoveries=estimates),
        joined=replace(run.joined, qc=qc.to_dict("records"), lifted={"b": "GRCh38"}),
    )
    page = render(run, {})
    assert table(page, "overlap")[:3] == [
        ["a", "b", "0.400", "0.050", "0.30 to 0.50", "LD scores"],
        ["a", "c", "unknown", "", "any", ""],
        ["a", "d", "0.250", "0.010", "0.00 to 0.27", "small z"],
    ]
    assert table(page, "false-discoveries")[0] == ["2", "2.5 of 40", "0.03 of 30"]
    assert table(page, "inflation")[:2] == [
        ["a", "1.200", "1.051", "0.012", "1.51", "0.10", "1.08"],
        ["b", "1.010", *["NA"] * 4, ""],
    ]
    assert table(page, "subtractions") == [["e", "a (0.60)", "64%", "3 of 1,200"]]
    assert table(page, "calibration")[0] == ["2", "AdaFilter", "0.0060", "0.0040", "0.50", "no"]
    assert table(page, "qc")[1] == ["b", "1,203", "1,200", "3", "1,200", "7"]
    text = plain(page)
    for part in (
        "e counts without the studies that it contains", "which costs discoveries",
        "Not shared Not lifted Low INFO",
        "The positions of b were converted (lifted) from GRCh38.", "cannot judge AdaFilter-overlap and e-Filter B",
    ):  # fmt: skip
        assert part.replace(" ", "") in text.replace(" ", "")
    assert "at most" not in text


def test_the_cost_of_the_fallback_is_named_only_where_it_was_used(run):
    given = with_pairs(run, *(replace(pair, estimator="given") for pair in run.overlap.pairs))
    assert 'id="fallback"' in render(run, {}) and 'id="fallback"' not in render(given, {})


@pytest.mark.parametrize(
    ("error", "name"), [("fdr", "false discovery"), ("fwer", "family-wise error"), ("pfer", "per-family error")]
)
def test_the_error_rate_in_use_is_defined(run, error, name):
    run = replace(run, settings=replace(run.settings, testing=replace(run.settings.testing, error=error)))
    assert f"{error.upper()} is the {name} rate" in plain(render(run, {}))
    assert f"{name} rate of 0.01" in methods_paragraph(run)


def test_the_summary_is_short_and_keeps_its_width_with_every_method_and_many_studies(run):
    lines = summary.render(run, REPORT).splitlines()
    assert len(lines) <= 35 and lines[-1] == f"Report: {REPORT}"
    variants = joined_table([f"s{i}" for i in range(12)], m=300, peaks=2)
    text = summary.render(simulated_run(variants, rs=range(2, 13), methods=tuple(METHODS)), REPORT)
    assert max(map(len, text.splitlines())) <= 110 and "(7 more in the report)" in text
    assert all(f"\n  {method.label}" in text for method in METHODS.values())


@pytest.mark.parametrize(("features", "unit"), [("genes", "gene"), ("other", "feature")])
def test_a_run_on_other_features_says_nothing_of_a_genome(features, unit, tmp_path, browser):
    rows = joined_table(["a", "b", "c"], m=600, peaks=2).assign(chrom=None, pos=np.nan)
    rows = rows.assign(rsid=[f"ID{i}" for i in rows.index], effect_allele=None, other_allele=None)
    run = simulated_run(rows, features=features, pathways=TERMS if features == "genes" else ())
    with opened(write_page(run, tmp_path, ["agreement"]), browser) as page:
        page.locator("#top-table tbody button").nth(1).click()
        row = rows.set_index("rsid").loc[page.inner_text("#chosen-name")]
        assert f"{row['beta.b']:.3f} ({row['se.b']:.3f})" in page.text_content("#forest svg")
        assert page.locator("#regional").count() == 0
        texts = [page.inner_text("body"), summary.render(run, REPORT)]
    for text in texts:
        assert f"on 600 {unit}s" in text and ("enriched" in text) == (features == "genes")
        assert not re.findall(
            r"(?i)variant|\bloc(?:us|i)\b|allele|position|genome|chromosome|manhattan|ld_scores", text
        )


def test_variants_without_a_position_and_methods_without_adjusted_values(tmp_path, browser):
    variants = joined_table(["a", "b"], m=600, peaks=3).astype({"pos": "Int64"})
    variants.loc[400:, ["chrom", "pos"]] = None
    vep = gene_table(variants).assign(start=np.nan, end=np.nan, strand=None, biotype=None)
    run = simulated_run(variants, methods=("parfilter",), genes=vep)
    run = replace(
        run,
        found=run.found.assign(adjusted=np.nan),
        loci=run.loci.assign(
            adjusted=np.nan, signs_agree=pd.array([None, False]), genes=None, nearest_gene=None, coding_gene=None
        ),
        tests=replace(run.tests, false_discoveries=[]),
    )
    unplaced = (variants.loc[400:, ["neglog10p.a", "neglog10p.b"]].min(axis=1) > 6).sum()
    with opened(write_page(run, tmp_path, ["manhattan"]), browser) as page:
        assert page.locator("#top-table td:nth-child(6)").all_inner_texts() == ["NA", "NA"]
        assert page.locator("#top-table td:nth-child(8)").all_inner_texts() == ["++ opposed", "++"]
        assert page.locator("#regional .lead").count() == 2 and page.locator(".gene, #false-discoveries").count() == 0
        text = page.inner_text("body")
        assert f"no position ({unplaced} of them)" in text and "to genes by Ensembl VEP" in text
