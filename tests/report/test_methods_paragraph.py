"""The draft of a paper's methods."""

import re
from dataclasses import replace

import numpy as np

from gwasrep.config import settings as config
from gwasrep.records.replication import CfdrRecord, Pair
from gwasrep.report.methods_paragraph import methods_paragraph
from tests.report.reading import STUDIES, SUBTRACTION, with_pairs
from tests.report.runs import judged, simulated_run


def test_the_methods_paragraph_says_what_was_done_and_no_more(run):
    claims = [
        "after lifting those of b from GRCh38",
        "From every study, we removed variants with a minor allele frequency under 0.01.",
        "From a and c, we removed variants with a sample size under 0.67 times",
        "Variants in 6:25000000-34000000 were excluded",
        "divided by 1.08 in a.",
        "As e contains a, we tested its remainder, which has 64% of its weight",
        "was given in advance for 1 pair",
        "LD score regression (Bulik-Sullivan et al. 2015) for 1 pair",
        "truncation for 7 pairs and was unknown for 1 pair",
        "any correlation at all where it was unknown",
        "divided by 1.200 in b (the LD score intercept where it was precise, and otherwise λ); 7 of the",
        "(Lin and Sullivan 2009)",
        "the 2,000 pathways of sets.gmt with one gene for each locus",
        "the z-scores of c were first replaced by their standardised residuals on those of a",
    ]
    # The config asks for all of this. At first no record says that any of it was done.
    wanted = replace(
        run.settings,
        studies=(config.Study("a", inflation=1.08), *run.settings.studies[1:4], config.Study("e", contains=("a",))),
        filters=config.Filters(maf=0.01, info=0.8, n=0.67, exclude=(config.Region("6", 25_000_000, 34_000_000),)),
        cfdr=config.Cfdr("a", ("b", "c"), 0.05),
    )
    asked = methods_paragraph(replace(run, settings=wanted, enriched=replace(run.enriched, pathways=0)))
    assert not re.search(
        "lifting|removed|excluded|inflation|given|LD score|unknown|resid|remainder|pooled|binom", asked
    )
    assert "not peer reviewed" in asked and "within two standard errors" in asked and "include 0" in asked

    pairs = (
        Pair("a", "b", 0, 0, "given"),
        Pair("a", "c", 0.4, 0.01, "ld_scores"),
        Pair("a", "d", np.nan, np.nan, "small_z"),
    )
    filtered = {"maf": STUDIES, "n": ["a", "c"], "exclude": STUDIES}
    done = replace(
        judged(run, robust=7),
        settings=wanted,
        joined=replace(run.joined, lifted={"b": "GRCh38"}, filtered=filtered),
        overlap=replace(with_pairs(run, *pairs).overlap, corrected={"a": 1.08}, subtractions=[SUBTRACTION]),
        tests=replace(run.tests, deflated_by={"b": 1.2}),
        loci=run.loci.assign(pooled_beta=0.1),
        cfdr=CfdrRecord(9, 5, 4, ["c"]),
    )
    assert [claim for claim in claims if claim not in methods_paragraph(done)] == []
    assert "INFO" not in methods_paragraph(done)


def test_the_methods_paragraph_says_what_each_error_rate_counts(variants):
    run = simulated_run(variants, methods=("bonferroni", "crossweight"))
    text = methods_paragraph(
        replace(run, settings=replace(run.settings, testing=replace(run.settings.testing, direction="same")))
    )
    assert "Crossweight (gwasrep's own test; not peer reviewed) at a false discovery rate of 0.01 among loci" in text
    assert "2008) at that level among variants" in text and "So Bonferroni–BH ran on one-sided" in text
    assert not re.search("peer|standard errors", methods_paragraph(simulated_run(variants, methods=("bonferroni",))))
