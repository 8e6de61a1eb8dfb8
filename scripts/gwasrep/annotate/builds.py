"""Tell a gene file's genome build, and refuse one that is not that of the variants' positions."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from gwasrep.annotate.gene_table import Genes
from gwasrep.annotate.symbols import without_version
from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.sumstats.builds.telling import BUILDS

OTHER_BUILD = "a build that is neither GRCh37 nor GRCh38"

GENES_BUILD_UNKNOWN = Kind("gene_file_build_unknown", "unchecked")
GENES_ON_OTHER_BUILD = Kind("gene_file_on_other_build", "unchecked")
VEP_BY_RSID = Kind("vep_output_on_other_build", "note")

_LANDMARKS = Path(__file__).with_name("landmark_genes.tsv")
_MARGIN = 10_000  # bases by which a row may miss its landmark: VEP pairs a gene with variants up to 5 kb away
_ENOUGH_TO_RULE_OUT = 5  # landmarks that fit neither build, before the file is taken to be on a third

_NAMES = {
    "GRCh37": r"GRCh37|hg19|b37|hs37d5",
    "GRCh38": r"GRCh38|hg38|b38",
    "NCBI36": r"NCBI36|hg18|b36",
    OTHER_BUILD: r"NCBI3[45]|hg1[67]|CHM13(v[\d.]+)?|GRCm\d+|mm(9|10|39)",
}
# The version of each chromosome's RefSeq accession on GRCh37, from 1 to 22, then X and Y: chromosome 1 is
# NC_000001.10. On GRCh38 each version is one higher.
_GRCH37_VERSIONS = (10, 11, 11, 11, 9, 11, 13, 10, 11, 10, 9, 11, 10, 8, 9, 9, 10, 9, 9, 10, 8, 10, 10, 9)
_ACCESSIONS = {
    f"NC_{number:06}.{version + step}": build
    for number, version in enumerate(_GRCH37_VERSIONS, 1)
    for step, build in enumerate(BUILDS)
}


def stated_build(statements: Iterable[str]) -> str | None:
    """The one build that a file's header lines, or its RefSeq chromosome names, speak of."""
    text = "\n".join(statements)
    if "mapped to GRCh37" in text:  # GENCODE's files for GRCh37 also name GRCh38, which they were lifted from
        return "GRCh37"
    named = {build for build, names in _NAMES.items() if re.search(rf"(?i)(?<![a-z\d])({names})(?![a-z\d])", text)}
    named |= {_ACCESSIONS[name] for name in re.findall(r"NC_\d{6}\.\d+", text) if name in _ACCESSIONS}
    return named.pop() if len(named) == 1 else None


def landmark_build(table: pd.DataFrame) -> str | None:
    """The build on which most of the landmark genes lie where `table` has them."""
    landmarks = pd.read_csv(_LANDMARKS, sep="\t", comment="#", dtype={"chrom": "str"})
    placed = table.assign(start=table["start"].fillna(table["pos"]), end=table["end"].fillna(table["pos"]))
    placed = placed[["gene", "chrom", "start", "end"]].dropna()
    placed["name"] = without_version(placed.pop("gene"))
    named = pd.concat([placed.merge(landmarks, left_on="name", right_on=column) for column in ("gene", "gene_id")])
    found = named[named["chrom_x"] == named["chrom_y"]]
    fitting = {}
    for build in BUILDS:
        fits = (found["start"] <= found[f"end.{build}"] + _MARGIN) & (found["end"] >= found[f"start.{build}"] - _MARGIN)
        fitting[build] = found.loc[fits, "gene"].nunique()
    fewer, more = sorted(BUILDS, key=fitting.__getitem__)
    count = found["gene"].nunique()
    if fitting[more] - fitting[fewer] > count / 2:
        return more
    on_their_chromosomes = count >= _ENOUGH_TO_RULE_OUT and count > named["gene"].nunique() / 2
    return OTHER_BUILD if on_their_chromosomes and sum(fitting.values()) < count / 2 else None


def for_build(genes: Genes, build: str | None) -> tuple[Genes, list[Finding]]:
    """The genes, as they can be used with positions on `build`. None stands for a build that cannot be told.

    Agreeing with the genes is no check of `build`. If the positions did not show it, the join has said so.
    """
    if (genes.build, build) == (OTHER_BUILD, "NCBI36"):  # the landmarks cannot tell one older build from another
        genes = replace(genes, build=None)
    if genes.build is None:
        message = f"{genes.source}: the genome build of this file cannot be told from its header or its genes."
        wanted = f"{build}, like the variants' positions" if build else "that of the variants' positions"
        return genes, [GENES_BUILD_UNKNOWN(message, f"Check that it is {wanted}.")]
    if build is None and genes.build == OTHER_BUILD:
        message = f"{genes.source}: these genes are on {OTHER_BUILD}, and the variants' build cannot be told."
        return genes, [GENES_ON_OTHER_BUILD(message, "If the studies are not of humans, add `species: other`.")]
    if build is None or build == genes.build:
        return genes, []
    has_rsid = genes.table["name"].str.match(r"rs\d+$") | genes.table["known"].str.contains(r"\brs\d")
    if has_rsid.mean() <= 0.5:
        raise InputError(_mixed_builds(genes, build))
    message = (
        f"{genes.source}: this VEP output is on {genes.build} and the variants' positions are on {build}, so variants "
        "are found in it by rsID only."
    )
    return replace(genes, table=genes.table.assign(pos=pd.Series(dtype="Int64"))[has_rsid]), [VEP_BY_RSID(message)]


def _mixed_builds(genes: Genes, build: str) -> str:
    message = (
        f"{genes.source}: these genes are on {genes.build}, but the variants' positions are on {build}, so variants "
        f"would be given the wrong genes. Set `genes:` to a file on {build}."
    )
    if build in BUILDS:
        message += " `genes: reference:ensembl` fetches one."
    if build in BUILDS and genes.build in BUILDS:
        message += (
            f" Or move the run to the genes' build: add `build: {genes.build}` at the top of the config and "
            f"`build: {build}` to each study that is on {build}, and use a panel on {genes.build} if you have a panel."
        )
    return message
