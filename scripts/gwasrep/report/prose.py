"""The answer in a few sentences, and a methods paragraph for a paper."""

from collections.abc import Iterable

import pandas as pd

from gwasrep.report.run import Run
from gwasrep.stats.methods import METHODS


def _count(number: int, one: str, many: str) -> str:
    return f"{number:,} {one if number == 1 else many}"


def _listed(items: Iterable[object]) -> str:
    *rest, last = map(str, items)
    return f"{', '.join(rest)} and {last}" if rest else last


def _level(run: Run) -> str:
    return f"{run.config['error'].upper()} {run.config['alpha']:g}"


def answer(run: Run) -> list[str]:
    found, loci = len(run.of(run.found)), len(run.of(run.loci))
    how = " with effects in the same direction" if run.config["direction"] == "same" else ""
    where = f", in {_count(loci, 'locus', 'loci')}" if loci else ""
    sentences = [
        f"Of {run.provenance['m_by_r'][str(run.r)]:,} variants tested, "
        f"{_count(found, 'replicates', 'replicate') if found else 'none replicates'} in at least {run.r} of "
        f"{len(run.studies)} studies{how} by {METHODS[run.method].label} at {_level(run)}{where}."
    ]
    if others := [method for method in run.methods if method != run.method]:
        sentences.append(f"{_listed(f'{METHODS[m].label} finds {len(run.of(run.found, m)):,}' for m in others)}.")
    if opposed := int((~run.of(run.found)["signs_agree"]).sum()):
        sentences.append(f"For {opposed:,} of the {found:,}, the studies disagree on the direction of the effect.")
    pairs = run.overlap.dropna()
    if pairs.empty:
        return [*sentences, "The overlap between the studies could not be estimated."]
    closest = pairs.loc[pairs["correlation"].abs().idxmax()]
    sentences.append(
        f"The largest correlation of null z-scores, a sign of shared participants, is {closest['correlation']:z.2f} "
        f"({closest['study_a']} and {closest['study_b']})."
    )
    failing = run.calibration.loc[run.calibration["exceeds_alpha"], "method"].unique()
    who = _listed(METHODS[method].label for method in failing) if len(failing) else "no chosen method"
    return [*sentences, f"In a simulation at the estimated overlap, {who} clearly exceeded {_level(run)}."]


def term_flags(run: Run) -> dict[str, list[str]]:
    """Why a row of Table 6 should be read with care, by pathway."""
    flags: dict[str, list[str]] = {}
    for column, text in (
        ("one_locus", "rests on one locus"),
        ("odds_ratio_floor", "ratio from the odds ratio's floor"),
    ):
        flagged: pd.DataFrame = run.terms[run.terms[column].eq(True)]
        for pathway, rows in flagged.groupby("pathway"):
            every = len(rows) == (run.terms["pathway"] == pathway).sum()
            which = "" if every else f" ({', '.join(METHODS[method].label for method in rows['method'])})"
            flags.setdefault(pathway, []).append(text + which)
    return flags


def methods_paragraph(run: Run) -> str:
    config = run.config
    present = "all studies" if config["missing"] == "drop" else "at least r studies"
    methods = _listed(f"{METHODS[method].label} ({METHODS[method].citation})" for method in run.methods)
    parts = [
        f"We tested {run.provenance['m']:,} variants{' of a reference panel' * ('panel' in config)} with p-values in "
        f"{present} for replication in at least r of {len(run.studies)} {'simulated ' * config['simulated']}studies "
        f"({_listed(run.studies)}), for r = {_listed(config['r'])}, "
        f"with gwasrep {run.provenance['versions']['gwasrep']}.",
        f"We used {methods}, each at {_level(run)} for each r separately.",
    ]
    if config["direction"] == "same":
        parts.append("Effects were aligned to one allele, and each procedure ran at half that level for either sign.")
    if run.provenance["kappa"]:
        grid = config.get("kappa")
        values = _listed(f"{kappa:g}" for kappa in grid) if grid else "0.01, 0.02 … 0.09, 0.1, 0.2 … 0.9"
        chosen = f"κ = {values}" if grid and len(grid) == 1 else f"the smallest κ of {values} that rejected most"
        parts.append(f"p-values were calibrated to e-values by κ·p^(κ−1), with {chosen}.")
    if run.overlap["correlation"].notna().any():
        parts.append(
            "Overlap was estimated as the correlation of z-scores with |z| < 2, corrected for that truncation."
        )
    if len(run.loci):
        parts.append(f"Discoveries within {config['locus_distance'] / 1000:g} kb of a neighbour were merged into loci.")
    if "genes" in config:
        renamed = ", under their current HGNC symbols" * ("symbols" in config)
        parts.append(f"Variants were assigned to genes as Ensembl VEP does, by default within 5 kb{renamed}.")
    if "pathways" in config:
        tool = "the Enrichr service" if config["enrichment"] == "enrichr" else "Enrichr's formulas"
        library = config["pathways"].removeprefix("enrichr:").rpartition("/")[2]
        parts.append(f"Gene lists were tested against {library} with {tool} (Kuleshov et al. 2016).")
    if cfdr := config.get("cfdr"):
        parts.append(
            f"Variants of {cfdr['principal']} were also ranked by the conditional FDR (Liley and Wallace) given "
            f"{_listed(cfdr['conditional'])}, leaving out one chromosome at a time, at FDR {cfdr['alpha']:g}."
        )
    return " ".join(parts)
