"""The sentences that the page, the terminal and a notebook share."""

import math

from gwasrep.records.annotation import SIGNIFICANT
from gwasrep.report.run import Run
from gwasrep.stats.methods import LOCUS_TEST, OVERLAP_TEST
from gwasrep.stats.types import SMALLEST_P
from gwasrep.words import counted, listed_briefly, number, p_value

UNCHECKED_BUILD = "The build was not checked, so the gene names may be wrong."
_CAUTIONS = {"one_locus": "rests on one locus", "odds_ratio_floor": "ratio from the odds ratio's floor"}


def enough_studies(run: Run) -> str:
    n = len(run.studies)
    return f"at least {run.r} of {n} studies" if run.r < n else "both studies" if n == 2 else f"all {n} studies"


def headline(run: Run) -> str:
    """It counts what the error rate counts, and gives the number of loci wherever there are any."""
    count, loci = run.verdict.count, len(run.headline_loci)
    one, many = ("locus", "loci") if run.verdict.unit == "loci" else (run.unit, None)
    what = counted(count, one, many) if count else f"No {one}"
    if loci and run.verdict.unit != "loci":
        what += f" in {counted(loci, 'locus', 'loci')}"
    how = ", with effects in the same direction" if run.settings.testing.direction == "same" else ""
    return f"{what} {'replicate' if count > 1 else 'replicates'} in {enough_studies(run)}{how}."


def basis(run: Run) -> str:
    """What the headline rests on, and what it does not say."""
    found, loci, tested = run.discoveries(), run.headline_loci, run.tests.m_by_r[run.r]
    own = " (gwasrep's own; not peer reviewed)" if run.method in (LOCUS_TEST, OVERLAP_TEST) else ""
    test = f"The test is {run.label(run.method)}{own}, at {run.level}"
    if run.verdict.unit == "loci" and len(found):
        sentences = [f"{test} among loci. It reports {len(found):,} of the {tested:,} tested variants."]
    else:
        sentences = [f"{test}, on {counted(tested, run.unit)}."]
        if len(loci):
            sentences.append("That error rate counts variants, not loci: among loci it can be several times as high.")
        elif found.empty:
            sentences.append("Effects that replicate may still be there, but too weak for these studies to show.")
    if wholes := [item.whole for item in run.overlap.subtractions]:
        counts, contains = ("counts", "it contains") if len(wholes) == 1 else ("count", "they contain")
        sentences.append(f"{listed_briefly(wholes, most=2)} {counts} without the studies that {contains}.")
    results, one, many = (loci, "locus", "loci") if len(loci) else (found, run.unit, None)
    if opposed := int(results["signs_agree"].eq(False).sum()):
        sentences.append(f"The studies disagree on the direction of the effect at {counted(opposed, one, many)}.")
    return " ".join(sentences)


def grounds(run: Run, most: int | None = None) -> str:
    """What follows the grade and a colon: up to `most` of its reasons."""
    reasons = run.verdict.reasons
    more = len(reasons[most:]) if most else 0
    said = "; ".join(reasons[:most]) or "the checks found nothing against this result"
    return f"{said}; and {counted(more, 'more reason')} below." if more else f"{said}."


def remedy(run: Run) -> str:
    """What to change, for an unsafe list. Milder advice stands with its finding."""
    return run.verdict.remedy if run.verdict.grade == "unsafe" else ""


def on_pathways(run: Run) -> str:
    """The result of the test by locus. It is empty if pathways were not asked for."""
    if run.enriched is None or run.pathways is None:
        return ""
    how = " by locus" * run.has_genome
    if not run.verdict.count:
        return "No pathway can be enriched, as nothing replicates."
    if not run.enriched.pathways:
        return f"Pathways could not be tested{how}; the findings say why."
    found, groups = len(run.pathways.significant), len(run.pathways.heads)
    level = f"at an adjusted p of {SIGNIFICANT}"
    if not found:
        return f"No pathway is enriched, of {run.enriched.pathways:,} tested{how}, {level}."
    grouped = f" They form {counted(groups, 'group')} with shared genes." if groups < found else ""
    verb = "is" if found == 1 else "are"
    return f"{counted(found, 'pathway')} {verb} enriched, of {run.enriched.pathways:,} tested{how}, {level}.{grouped}"


def probability(value: float | None) -> str:
    """A p-value or an adjusted value, to two digits."""
    if value is None or not value < 1:
        return number(value, ",.3g")
    return p_value(-math.log10(value)) if value >= SMALLEST_P else "<1e−300"


def pathway_cautions(run: Run) -> dict[str, list[str]]:
    """Why Enrichr's figures should be read with care. A caution that is not true of every method names its own."""
    cautions: dict[str, list[str]] = {}
    if run.pathways is None:
        return cautions
    terms = run.pathways.terms
    for column, text in _CAUTIONS.items():
        for pathway, rows in terms[terms[column].eq(True)].groupby("pathway"):
            every = len(rows) == (terms["pathway"] == pathway).sum()
            which = "" if every else f" ({', '.join(map(run.label, rows['method']))})"
            cautions.setdefault(str(pathway), []).append(text + which)
    return cautions
