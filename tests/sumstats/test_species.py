"""With `species: other`, chromosomes keep their names and nothing human is looked for. The studies are made up."""

from pathlib import Path

import pytest

from gwasrep import InputError, read_sumstats
from gwasrep.config.settings import Filters, Region
from gwasrep.sumstats.builds import telling
from tests.support.files import tsv, write
from tests.support.joins import join


def study(chromosomes):
    return "CHR BP_hg38 A1 A2 Z\n" + "\n".join(f"{name} 100 A G 1" for name in chromosomes)


@pytest.mark.parametrize("with_panel", [False, True])
@pytest.mark.parametrize(
    "names",
    [
        "1 2 10 23 24 25 26 29 100 X Y MT SCAFFOLD_9 SCAFFOLD_10",
        "1A 1B 2A 10A UN",
        "I II IV V IX X XI XVI MT",
        "I II V X",
        "BUCKEROO PLUMLESS",  # these two have the same CRC-32
    ],
)
def test_chromosomes_keep_their_names_and_come_in_natural_order(tmp_path, names, with_panel):
    text = study(sorted(names.split(), reverse=True))
    joined = join(tmp_path, text, text, panel=text if with_panel else None, species="other")
    assert joined.variants.chrom.tolist() == names.split()
    assert (joined.findings, joined.record.build, joined.record.notes) == ([], None, [])


def test_a_region_on_23_is_not_on_x(tmp_path):
    text = study(["23", "25", "X"])
    joined = join(tmp_path, text, text, filters=Filters(exclude=(Region("chr23", 1, 500),)), species="other")
    assert joined.variants.chrom.tolist() == ["25", "X"]


def test_no_landmark_is_looked_for_and_no_human_remedy_is_given(tmp_path):
    marks = tsv(Path(telling.__file__).with_name("landmarks.tsv"), comment="#")
    for build in telling.BUILDS:
        table = marks.assign(pos=marks[build], P=0.5)[["chrom", "pos", "P"]]
        table.to_csv(tmp_path / build, sep="\t", index=False)
    old, new = (tmp_path / build for build in telling.BUILDS)
    assert join(tmp_path, old, old, panel=old, species="other").record.build is None
    with pytest.raises(InputError) as refusal:
        join(tmp_path, old, new, species="other")
    assert "GRCh3" not in str(refusal.value)


def test_only_a_panel_says_which_chromosomes_to_expect(tmp_path):
    parts = [write(tmp_path / name, study([name])) for name in ("1", "2")]
    assert read_sumstats(parts, species="other").attrs["warnings"] == []
    (warning,) = read_sumstats(parts, write(tmp_path / "panel", study([1, 2, 29])), species="other").attrs["warnings"]
    assert "chromosome 29." in warning
