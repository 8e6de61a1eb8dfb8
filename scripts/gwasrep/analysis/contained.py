"""`contains:`: replace a meta-analysis by what is left of it without its parts, or suggest doing so."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import pyarrow as pa

from gwasrep.analysis.assumptions import NEARLY_ONE
from gwasrep.analysis.study_values import StudyValues
from gwasrep.config.settings import GivenOverlap, Study
from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.records.replication import LARGE_SE, OverlapRecord, Pair, Subtraction, listed_pairs
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.normal import neglog10p_from_z
from gwasrep.stats.overlap import RANGE_IN_SE
from gwasrep.stats.remainder import MARGIN, MOST_REMOVED, Part, relative, subtract
from gwasrep.stats.types import Bools, Floats
from gwasrep.sumstats.columns.p_values import UNDERFLOW
from gwasrep.words import listed, listed_briefly, yaml_list

SUBTRACTED = Kind("subtracted", "note")
SUBTRACTION_UNCHECKED = Kind(
    "subtraction_unchecked", "unchecked", "p_values", "what was taken out of {studies} could not be checked"
)
PARTS_OVERLAP = Kind("parts_overlap", "unchecked", "p_values", "the parts of {studies} overlap each other")
NOT_FIXED_EFFECT = Kind("whole_not_fixed_effect", "problem", "p_values", "the p of {studies} cannot be subtracted from")
UNDECLARED_PART = Kind("undeclared_part", "unchecked", "p_values", "{studies} may contain another of the studies")

_LEAST_CAP = 15  # −log10 p. No tool stops reporting p sooner than at a double's precision, 2.2e-16
_STRONG_Z, _FAR_STRONGER, _FEWEST_STRONGER, _OFTEN = 5, 1.2, 5, 0.05
_LEAST_PART = 0.1  # a smaller correlation is no sign of a contained study
_MOST_PART = NEARLY_ONE  # such a pair gets a finding of its own
_ABOUT = 0.1  # relative


def subtract_parts(
    table: JoinedTable, studies: Sequence[Study], overlap: OverlapRecord
) -> tuple[pa.Table, list[Subtraction]]:
    """The columns that replace those of each study with `contains`, and a record of each subtraction."""
    by_name = {study.name: study for study in studies}
    columns: dict[str, Floats] = {}
    records = []
    not_taken_out = {part: np.zeros(len(table), dtype=bool) for study in studies for part in study.contains}
    for study in (study for study in studies if study.contains):
        name, whole, se = study.name, StudyValues.of(table, study), _se(table, study.name)
        pairs = [_usable(overlap, name, part) for part in study.contains]
        parts = (_part(table, whole, by_name[part], overlap) for part in study.contains)
        present, z = ~np.isnan(whole.neglog10p), whole.z
        for part in study.contains:
            # Where a part's file lacks the variant, its people stay in each whole. So only the first whole may count.
            lacking = present & np.isnan(table.column(f"neglog10p.{part}").to_numpy())
            z[lacking & not_taken_out[part]] = np.nan
            not_taken_out[part] |= lacking
        left = subtract(z, parts)
        evidence = ~np.isnan(left.z)
        left_se = se / np.sqrt(left.share)
        columns |= {
            f"neglog10p.{name}": np.where(present & ~(np.abs(left.z) > 0), 0.0, neglog10p_from_z(left.z)),
            f"z.{name}": left.z,
            f"beta.{name}": left.plain_z
            * left_se
            * np.sqrt(study.inflation or 1),  # in its file's units, as any beta is
            f"se.{name}": left_se,
            f"plain_z.{name}": left.plain_z,
        }
        if whole.n is not None:
            columns[f"n.{name}"] = whole.n * left.share
        share = float(np.median(left.share[evidence])) if evidence.any() else 0.0
        without_se = [other for other in (name, *study.contains) if np.isnan(_se(table, other)).all()]
        other_test = _p_of_other_test(whole, table.values("beta", name), se)
        counts = int(present.sum()), int((present & ~evidence).sum())
        records.append(Subtraction(name, list(study.contains), pairs, share, *counts, without_se, other_test))
    return pa.table(columns), records


def _usable(overlap: OverlapRecord, whole: str, part: str) -> Pair:
    pair, said = overlap.pair(whole, part), f"{whole} is said to contain {part}"
    if unsigned := [name for name in (whole, part) if name in overlap.unsigned]:
        raise InputError(
            f"{said}, but {listed(unsigned)} has no signed effects, which taking one study out of another needs. "
            "Name its beta (or z) and effect allele under `columns:`, or leave one of the two studies out."
        )
    if not pair.known:
        raise InputError(
            f"{said}, but too few variants are tested to measure their overlap. Give it under `overlap:`. For one "
            f"quantitative trait it is the root of N({part}) / N({whole})."
        )
    if pair.range[1] <= 0:
        raise InputError(
            f"{said}, but their null z-scores have a correlation of {pair.correlation:z.2f}, and that of a part is "
            f"positive. The effect allele of one of them may be reversed. Check it, or remove {part} from `contains`."
        )
    return pair


def _part(table: JoinedTable, whole: StudyValues, study: Study, overlap: OverlapRecord) -> Part:
    part, pair, se = StudyValues.of(table, study), overlap.pair(whole.name, study.name), _se(table, study.name)
    with np.errstate(divide="ignore", invalid="ignore"):
        shape = relative(_se(table, whole.name) / se)
        if part.n is not None and whole.n is not None:
            shape = np.where(np.isnan(shape), relative(np.sqrt(part.n / whole.n)), shape)
    ours, theirs = (overlap.inflation_of(name) for name in (whole.name, part.name))
    scale = float(np.sqrt(ours.intercept / theirs.intercept)) if ours.is_precise and theirs.is_precise else 1.0
    z = np.where(_only_bounded(part, se), np.nan, part.z)
    return Part(z, ~np.isnan(part.neglog10p), pair.correlation, *pair.range, np.nan_to_num(shape, nan=1), scale)


def _se(table: JoinedTable, study: str) -> Floats:
    se = table.values("se", study)
    return np.full(len(table), np.nan) if se is None else se


def _only_bounded(study: StudyValues, se: Floats) -> Bools:
    """Where p was written as 0, or as the least value that the file can hold, such as <1e-300."""
    written = neglog10p_from_z(study.size * np.sqrt(study.corrected_by)) if study.corrected_by else study.neglog10p
    cap = np.nanmax(written, initial=_LEAST_CAP)
    at_cap = written >= cap * (1 - 1e-9)
    looks_capped = at_cap.sum() > 1 or abs(cap - round(cap)) < 1e-6
    effect_is_stronger = np.abs(study.own_z) > study.size * (1 + MARGIN)
    capped = at_cap & np.where(np.isnan(se), looks_capped, effect_is_stronger)
    return capped | (np.abs(written - UNDERFLOW) < 1e-6)


def _p_of_other_test(whole: StudyValues, beta: Floats | None, se: Floats) -> bool:
    """A test that allows for heterogeneity, such as MR-MEGA, far outdoes beta/se where one part has a signal."""
    strong = (whole.size > _STRONG_Z) & (se > 0)
    if beta is None or not strong.any():
        return False
    wald = np.abs(beta[strong]) / se[strong] / np.sqrt(whole.corrected_by or 1)
    stronger = whole.size[strong] > _FAR_STRONGER * wald
    return bool(stronger.sum() >= _FEWEST_STRONGER and stronger.mean() > _OFTEN)


def given_for_remainders(
    given: Sequence[GivenOverlap], subtractions: Sequence[Subtraction], before: OverlapRecord
) -> Iterator[GivenOverlap]:
    """A value that is given for a whole implies one for its remainder, which allows for the rule's margin too.

    Where it does not, as between two remainders, the pair is estimated.
    """
    by_whole = {item.whole: item for item in subtractions}
    for value in given:
        wholes = [name for name in value.studies if name in by_whole]
        if not wholes:
            yield value
        elif len(wholes) == 1:
            item, (other,) = by_whole[wholes[0]], set(value.studies) - {*wholes}
            weights = np.array([max(pair.correlation, 0) for pair in item.pairs])
            pairs = [None if part == other else before.pair(part, other) for part in item.parts]
            shared = weights @ [pair.correlation if pair else 1 for pair in pairs]
            errors = [value.se, MARGIN * shared / RANGE_IN_SE, *(weights * [pair.se if pair else 0 for pair in pairs])]
            root = np.sqrt(max(1 - weights @ weights, 1 - MOST_REMOVED))
            if not np.isnan(shared):
                correlation = np.clip((value.correlation - shared) / root, -1, 1)
                yield GivenOverlap(value.studies, round(correlation, 4), round(np.linalg.norm(errors) / root, 4))


def check_subtractions(subtractions: Sequence[Subtraction], before: OverlapRecord, features: str) -> Iterator[Finding]:
    noun = "variants" if features == "variants" else "rows"
    for item in subtractions:
        parts = listed(item.parts)
        message = f"it was tested without {parts}, which leaves {item.share_left:.0%} of its weight."
        if item.no_evidence:
            message += (
                f" It is no evidence at {item.no_evidence:,} of its {item.variants:,} {noun}, where under "
                f"{1 - MOST_REMOVED:.0%} is left, a sign is unknown, or a part cannot be taken out."
            )
        hopeless = 2 * item.no_evidence > item.variants
        yield SUBTRACTED(message, "So little is left that you could leave it out." * hopeless).about(item.whole)

        rough = [name for name in (item.whole, *item.parts) if not before.inflation_of(name).is_precise]
        lacks = [f"a precise LD score intercept for {listed_briefly(rough)}"] if rough else []
        lacks += [f"standard errors for {listed_briefly(item.without_se)}"] if item.without_se else []
        if lacks and item.share_left:
            needs = ["genome-wide `ld_scores`"] * (bool(rough) and features == "variants")
            needs += ["files with standard errors"] * bool(item.without_se)
            yield SUBTRACTION_UNCHECKED(
                f"without {listed(lacks, 'or')}, too little of {parts} may have been taken out, as after genomic "
                f"control. A strong signal of one part alone could then replicate.",
                f"Use {listed(needs)}." if needs else "",
            ).about(item.whole)

        if item.p_of_other_test:
            yield NOT_FIXED_EFFECT(
                "its p is often far smaller than its effect and standard error give, as that of MR-MEGA is. A signal "
                "of one part alone then survives the subtraction.",
                "Name its fixed-effect p under `columns`. In GLGC's files that is METAL_Pvalue.",
            ).about(item.whole)

        between = (before.pair(a, b) for a, b in combinations(item.parts, 2))
        if overlapping := [pair for pair in between if pair.estimator != "small_z" and pair.is_clear]:
            yield PARTS_OVERLAP(
                f"its parts {listed_pairs(overlapping)} overlap each other, so the people in both are taken out twice.",
                "Leave one of the two out of the run.",
            ).about(item.whole)


def suggest_contains(table: JoinedTable, studies: Sequence[Study], overlap: OverlapRecord) -> Iterator[Finding]:
    """A study that lies wholly in another has a correlation with it of the root of its share of that one's N."""
    close = [pair for pair in overlap.pairs if pair.is_clear and pair.correlation > _LEAST_PART and pair.se <= LARGE_SE]
    names = {name for pair in close for name in pair.studies}
    sizes, errors = ({name: _median(table.values(kind, name)) for name in names} for kind in ("n", "se"))
    declared = {study.name: study.contains for study in studies}
    found: dict[str, list[str]] = {}
    for pair in close:
        for whole, part in (pair.studies, pair.studies[::-1]):
            # Without N, standard errors tell the same, if the studies happen to share a unit.
            expected = np.sqrt(sizes[part] / sizes[whole])
            expected = errors[whole] / errors[part] if np.isnan(expected) else expected
            fits = abs(pair.correlation - expected) <= max(RANGE_IN_SE * pair.se, _ABOUT * expected)
            if fits and expected < _MOST_PART and part not in declared[whole]:
                found.setdefault(whole, []).append(part)
    all_parts = {part for parts in (*found.values(), *declared.values()) for part in parts}
    for whole, parts in found.items():
        remedy = f"If it does, give it `contains: {yaml_list([*declared[whole], *parts])}`."
        if whole in all_parts or any(declared[part] for part in parts):  # a whole cannot be a part too
            remedy = "If it does, leave one of them out of the run."
        yield UNDECLARED_PART(
            f"its overlap with {listed(parts)} is what it would be if it contained "
            f"{'that study' if len(parts) == 1 else 'those studies'}. A signal of one part alone would then replicate.",
            remedy,
        ).about(whole)


def _median(values: Floats | None) -> float:
    return float(np.median(known)) if values is not None and len(known := values[values > 0]) else np.nan
