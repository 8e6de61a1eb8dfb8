"""A paragraph for a paper's methods section. What was done comes from the records of the stages that did it."""

from collections.abc import Iterator

from gwasrep.report.run import Run
from gwasrep.stats.methods import LOCUS_TEST, METHODS, OVERLAP_TEST
from gwasrep.stats.overlap import Estimator
from gwasrep.words import counted, listed

_ERROR_RATES = {"fdr": "false discovery rate", "fwer": "family-wise error rate", "pfer": "per-family error rate"}
_ESTIMATORS: dict[Estimator, str] = {
    "given": "was given in advance",
    "ld_scores": "was estimated by cross-trait LD score regression (Bulik-Sullivan et al. 2015)",
    "small_z": "was estimated from the z-scores with |z| < 2, corrected for that truncation",
}
_FILTERS = {
    "maf": "a minor allele frequency under {:g}",
    "info": "an imputation INFO score under {:g}",
    "n": "a sample size under {:g} times the study's 90th percentile",
}


def methods_paragraph(run: Run) -> str:
    parts = (_design, _preparation, _subtraction, _overlap, _tests, _own_tests, _sensitivity, _loci, _pathways, _cfdr)
    return " ".join(sentence for part in parts for sentence in part(run))


def _design(run: Run) -> Iterator[str]:
    settings, rs = run.settings, run.settings.testing.r
    panel = " of a reference panel" if settings.panel else ""
    present = "all studies" if settings.missing == "drop" else "at least r studies"
    simulated = "simulated " if settings.simulated else ""
    which_r = f"{rs[0]} to {rs[-1]}" if len(rs) == rs[-1] - rs[0] + 1 > 4 else listed(rs)
    yield (
        f"We tested {counted(run.joined.m, run.unit)}{panel} with p-values in {present} for replication in at "
        f"least r of {len(run.studies)} {simulated}studies ({listed(run.studies)}), for r = {which_r}, "
        f"with gwasrep {run.provenance['versions']['gwasrep']}."
    )


def _preparation(run: Run) -> Iterator[str]:
    joined = run.joined
    if joined.build:
        lifted = listed(f"{study} from {old}" for study, old in joined.lifted.items()) if joined.lifted else ""
        checked = "are" if joined.build_checked else "were taken to be"
        yield f"Positions {checked} on {joined.build}{f', after lifting those of {lifted}' if lifted else ''}."
    limits: dict[str, list[str]] = {}
    for key, text in _FILTERS.items():
        if studies := joined.filtered.get(key):
            where = "every study" if len(studies) == len(run.studies) else listed(studies)
            limits.setdefault(where, []).append(text.format(getattr(run.settings.filters, key)))
    for where, texts in limits.items():
        yield f"From {where}, we removed {run.unit}s with {listed(texts, 'or')}."
    if "exclude" in joined.filtered:
        yield f"Variants in {listed(run.settings.filters.exclude)} were excluded."
    if corrected := {study: factor for study, factor in run.overlap.corrected.items() if factor != 1}:
        yield f"To correct for inflation, squared z-scores were divided {_factors(corrected, 'g')}."


def _factors(by_study: dict[str, float], style: str) -> str:
    return listed(f"by {factor:{style}} in {study}" for study, factor in by_study.items())


def _subtraction(run: Run) -> Iterator[str]:
    for item in run.overlap.subtractions:
        yield (
            f"As {item.whole} contains {listed(item.parts)}, we tested its remainder, which has {item.share_left:.0%} "
            f"of its weight at the median {run.unit}."
        )
    if run.overlap.subtractions:
        yield (
            "A part's z-scores were subtracted in proportion to its overlap with the whole, with a margin that "
            "shrinks the remainder's toward 0."
        )


def _overlap(run: Run) -> Iterator[str]:
    pairs = run.overlap.pairs
    known = [pair.estimator for pair in pairs if pair.known]
    sizes = {text: known.count(name) for name, text in _ESTIMATORS.items()}
    sizes["was unknown"] = len(pairs) - len(known)
    ways = [
        text if size == len(pairs) else f"{text} for {counted(size, 'pair')}" for text, size in sizes.items() if size
    ]
    yield f"The correlation of null z-scores between studies, which measures their overlap, {listed(ways)}."


def _tests(run: Run) -> Iterator[str]:
    testing = run.settings.testing
    first, *others = (f"{run.label(method)} ({METHODS[method].citation})" for method in run.methods)
    yield (
        f"We used {first} at a {_ERROR_RATES[testing.error]} of {testing.alpha:g} among "
        f"{'loci' if run.verdict.unit == 'loci' else f'{run.unit}s'}, for each r separately."
    )
    if others:
        yield f"For comparison, we ran {listed(others)} at that level among {run.unit}s."
    if testing.direction == "same":
        yield "Effects had to agree in direction."
        if halved := [run.label(method) for method in run.methods if method != LOCUS_TEST]:
            yield f"So {listed(halved)} ran on one-sided p-values, at half that level for either sign."
    if run.tests.kappa:
        grid = testing.kappa
        values = listed(f"{kappa:g}" for kappa in grid) if grid else "0.01, 0.02 … 0.09, 0.1, 0.2 … 0.9"
        chosen = f"κ = {values}" if grid and len(grid) == 1 else f"the smallest κ of {values} that rejected most"
        users = listed(map(run.label, run.tests.kappa))
        yield f"For {users}, p-values were calibrated to e-values by κ·p^(κ−1), with {chosen}."


def _own_tests(run: Run) -> Iterator[str]:
    if LOCUS_TEST in run.methods:
        yield (
            f"{run.label(LOCUS_TEST)} tests each study with weights that come from the other studies, once their "
            "shared noise has been taken out."
        )
    if OVERLAP_TEST in run.methods:
        yield (
            f"{run.label(OVERLAP_TEST)} replaces AdaFilter's estimate of its false discoveries with one that "
            "conditions on the correlation between studies, after Fithian and Lei (2022)."
        )
    if own := [method for method in (LOCUS_TEST, OVERLAP_TEST) if method in run.methods]:
        known = [pair.estimator for pair in run.overlap.pairs if pair.known]
        allowed = ["any correlation within two standard errors of its value"] if known else []
        if "small_z" in known:
            allowed[0] += ", a range that was stretched to include 0 for estimates from |z| < 2"
        if len(known) < len(run.overlap.pairs):
            allowed.append("any correlation at all where it was unknown")
        they, their = ("Both", "Their") if len(own) > 1 else ("It", "Its")
        yield f"{they} allowed for {', and for '.join(allowed)}. {their} control of the error rate rests on simulation."


def _sensitivity(run: Run) -> Iterator[str]:
    verdict = run.verdict
    if run.tests.deflated_by and verdict.count:
        what = counted(verdict.count, *(("locus", "loci") if verdict.unit == "loci" else (run.unit,)))
        yield (
            "As a sensitivity analysis, we took inflation for confounding and tested again with squared z-scores "
            f"divided {_factors(run.tests.deflated_by, '.3f')} (the LD score intercept where it was precise, and "
            f"otherwise λ); {verdict.robust:,} of the {what} remained at r = {run.r}."
        )
        if given := run.overlap.corrected:
            yield f"That analysis left {listed(given)} unchanged, whose inflation we had stated."


def _loci(run: Run) -> Iterator[str]:
    settings, loci = run.settings, run.headline_loci
    if run.has_loci and settings.locus_distance:
        yield f"Discoveries within {settings.locus_distance / 1000:,g} kb of a neighbour were merged into loci."
    if len(loci) and loci["pooled_beta"].notna().any():
        yield (
            "Each lead variant's effects were pooled, and tested for heterogeneity, by generalised least squares with "
            "the correlation between studies (Lin and Sullivan 2009)."
        )
    if run.has_genome and run.genes is not None:
        how = "to the genes within 5 kb" if run.genes["start"].notna().any() else "to genes by Ensembl VEP"
        yield f"Variants were assigned {how}{', under their current HGNC symbols' if settings.symbols else ''}."
    if len(loci) and loci["coding_gene"].notna().any():
        yield "Loci were named after the protein-coding gene nearest their lead variant."


def _pathways(run: Run) -> Iterator[str]:
    if run.enriched is None or run.found.empty:
        return
    library = str(run.settings.pathways).removeprefix("enrichr:").rpartition("/")[2]
    if tested := run.enriched.pathways:
        how = (
            "with one gene for each locus, by a binomial test against the share of tested variants nearest to each "
            "pathway's genes (after McLean et al. 2010)"
            if run.has_genome
            else "by a hypergeometric test against the tested genes"
        )
        yield (
            f"We tested the {counted(tested, 'pathway')} of {library} {how}, and adjusted over all of them by "
            "Benjamini–Hochberg."
        )
    by_service = run.settings.enrichment == "enrichr" and not run.has_finding("background_too_large_for_enrichr")
    tool = "the Enrichr service" if by_service else "Enrichr's formulas"
    background = "" if run.has_genome else ", with the tested genes as the background"
    yield (
        f"Each method's gene list was tested against {library} with {tool} (Kuleshov et al. 2016){background}; "
        "those p-values are adjusted only over the pathways that hold a listed gene."
    )


def _cfdr(run: Run) -> Iterator[str]:
    if (cfdr := run.settings.cfdr) and run.cfdr:
        yield (
            f"The {run.unit}s of {cfdr.principal} were also ranked by the conditional FDR (Liley and Wallace) given "
            f"{listed(cfdr.conditional)}, leaving out one chromosome at a time, at FDR {cfdr.alpha:g}."
        )
        if run.cfdr.residual:
            yield (
                f"To remove the noise of shared participants, the z-scores of {listed(run.cfdr.residual)} were first "
                f"replaced by their standardised residuals on those of {cfdr.principal}."
            )
