from unittest.mock import patch

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from gwasrep import read_sumstats
from gwasrep.sumstats import reader
from gwasrep.sumstats.prefilter import Prefilter
from gwasrep.text import archive
from tests.support.files import write

NUMBERS = [7, 42, 99_999_999, 100_000_000, 123_456_789, 1_987_654_321]
NAMES = ["rs{}", "RS{}", "rs{}:A:G", "rs5;rs{}", "1:5:rs{}", " rs{}", "NA", "", "1:{}:A:G", "snp{}", "x" * 70 + "_rs{}"]
POSITIONS = ["{}", "{}.0", "{:,}", "  {}", "0{}", "NA"]
PANELS = [["rsid", "chrom", "pos"], ["rsid"], ["chrom", "pos"]]


@given(
    st.lists(
        st.tuples(st.sampled_from(NAMES), st.sampled_from(POSITIONS), st.sampled_from(NUMBERS), st.integers(0, 1))
    ),
    st.permutations(["rsid", "chrom", "pos", "LP", "note", "more"]),
    st.sampled_from(PANELS),
    st.integers(100, 3000),
)
def test_the_prefilter_changes_no_result(tmp_path_factory, rows, columns, panel_columns, chunk):
    folder = tmp_path_factory.mktemp("prefilter")
    anchors = [("rs{}", "{}", number, 0) for number in range(1000, 1060)]
    table = pd.DataFrame(
        {
            "rsid": name.format(n + off),
            "chrom": 1,
            "pos": pos.format(n + off),
            "LP": i,
            "note": "x" * (i % 9 * 9),
            "more": "r",
        }
        for i, (name, pos, n, off) in enumerate(anchors[:30] + rows + anchors[30:])
    )
    table[columns].to_csv(folder / "s", sep="\t", index=False)
    panel = pd.DataFrame({"rsid": f"rs{n}", "chrom": 1, "pos": n} for n in [*NUMBERS, *range(1000, 1060, 2)])
    panel[panel_columns].to_csv(folder / "panel", sep="\t", index=False)
    with patch.object(archive, "CHUNK", chunk):
        filtered = read_sumstats(folder / "s", folder / "panel")
    with patch.object(reader, "Prefilter", lambda *_: None):
        plain = read_sumstats(folder / "s", folder / "panel")
    pd.testing.assert_frame_equal(filtered, plain)
    assert filtered.attrs["dropped"] == plain.attrs["dropped"]


def test_nearly_all_lines_off_the_panel_go_unparsed(tmp_path):
    made = []
    study = write(tmp_path / "s", "SNP P\n" + "\n".join(f"rs{i} 0.5" for i in range(1, 2001)))
    with patch.object(reader, "Prefilter", lambda *given: made.append(Prefilter(*given)) or made[0]):
        assert read_sumstats(study, write(tmp_path / "panel", "rs500\nrs1500")).rsid.tolist() == ["rs500", "rs1500"]
    assert made[0].discarded > 1980
