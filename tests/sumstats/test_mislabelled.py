"""A mislabelled effect allele is warned of, and following the advice ends the warning."""

import re

import numpy as np
import pytest
import yaml
from scipy import stats

from tests.support.joins import join, said, stored

FREQUENCIES = np.linspace(0.03, 0.97, 40).round(3)
VCF = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT trait"
# The allele that each header gives as the effect allele is {taken}.
LAYOUTS = {
    "SNP A1 A2 EAF BETA SE": "rs{i} {taken} {other} {f} {beta} 0.1",
    "ID CHR POS REF ALT AF BETA SE": "rs{i} 1 {i} {other} {taken} {f} {beta} 0.1",
    VCF: "1 {i} rs{i} {other} {taken} . PASS . ES:SE:LP:AF {beta}:0.1:{lp}:{f}",
}
PLAIN = next(iter(LAYOUTS))


def study(header=PLAIN, beta=0.6, taken="A", frequencies=FREQUENCIES):
    """Simulated: the effects and frequencies are those of A, whatever the header says."""
    other = "G" if taken == "A" else "A"
    cells = {"taken": taken, "other": other, "beta": beta, "lp": -np.log10(2 * stats.norm.sf(abs(beta) / 0.1))}
    rows = (LAYOUTS[header].format(i=i, f=f, **cells) for i, f in enumerate(frequencies, 1))
    return "\n".join([header, *rows])


@pytest.mark.parametrize("header", LAYOUTS)
@pytest.mark.parametrize(("beta", "sign"), [(0.6, "effects mostly oppose"), (0.1, "frequencies mirror those of a, c")])
def test_the_advice_works(tmp_path, header, beta, sign):
    right, wrong = study(beta=beta), study(header, beta, taken="G")
    joined = join(tmp_path, right, wrong, right)
    (warning,) = said(joined)
    assert warning.startswith("b: ") and sign in warning and joined.findings[0].kind.undermines == "direction"

    columns = yaml.safe_load(re.search(r"`(columns: .*?)`", warning)[1])["columns"]
    mended = join(tmp_path, right, stored(tmp_path, "b", wrong, columns=columns), right)
    assert said(mended) == [] and mended.variants["z.b"].equals(mended.variants["z.a"])


def test_of_two_studies_either_may_be_the_wrong_one(tmp_path):
    warnings = said(join(tmp_path, study(), study(taken="G")))
    assert ["one of the two" in warning for warning in warnings] == [True, True]


def test_where_the_effects_agree_it_is_the_frequency_that_is_mislabelled(tmp_path):
    (warning,) = said(join(tmp_path, study(), study(frequencies=1 - FREQUENCIES), study()))
    assert "EAF is probably the frequency of the other allele" in warning and "effect_allele" not in warning


def test_minor_allele_frequencies_and_swapped_alleles_are_no_cause_for_alarm(tmp_path):
    minor = study(beta=0.1, frequencies=np.minimum(FREQUENCIES, 1 - FREQUENCIES))
    swapped = study(beta=-0.1, taken="G", frequencies=1 - FREQUENCIES)
    assert said(join(tmp_path, study(beta=0.1), minor, swapped)) == []
