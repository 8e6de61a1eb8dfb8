"""Filters and inflation."""

import numpy as np
import pytest
from scipy import stats

from gwasrep import InputError
from gwasrep.config.settings import Filters, Region
from tests.support.joins import dropped, join, said, stored

RICH = """SNP CHR BP A1 A2 P EAF INFO N
rs1 1 10 A G 0.5 0.009 0.5 1000
rs2 1 20 A G 0.5 0.995 0.9 1000
rs3 1 30 A G 0.5 0.9 0.8 500
rs4 1 40 A G 0.5 0.3 0.79 1000
rs5 1 50 A G 0.5 0.3 0.9 499
rs6 6 100 A G 0.5 0.3 0.9 1000
rs7 6 200 A G 0.5 0.3 0.9 1000
rs8 6 201 A G 0.5 NA NA NA
rs9 7 150 A G 0.5 0.3 0.9 1000"""
BARE = "SNP P\n" + "\n".join(f"rs{i} 0.5" for i in range(1, 10))


def test_each_filter_is_counted_once_and_a_value_at_the_limit_passes(tmp_path):
    joined = join(tmp_path, RICH, BARE, filters=Filters(0.1, 0.8, 0.5, (Region.parse("chr6:100-200"),)))
    assert joined.variants.rsid.tolist() == ["rs3", "rs8", "rs9"]
    assert dropped(joined) == [
        {"low_maf": 2, "low_info": 1, "low_n": 1, "excluded": 2},
        {"not_shared": 4, "excluded": 2},
    ]
    assert joined.record.filtered == {"maf": ["a"], "info": ["a"], "n": ["a"], "exclude": ["a", "b"]}
    assert joined.qc.columns[-5:].tolist() == ["not_lifted", "low_maf", "low_info", "low_n", "excluded"]
    assert [warning.split(" was")[0] for warning in said(joined)] == [
        f"b: `filters.{key}`" for key in ("maf", "info", "n")
    ]


def test_regions_need_positions(tmp_path):
    joined = join(tmp_path, BARE, BARE, filters=Filters(exclude=(Region("6", 1, 500),)))
    assert len(joined.variants) == 9 and "`filters.exclude` was not applied" in said(joined)[0]
    assert joined.record.filtered == {}


def test_a_filter_that_leaves_nothing_is_named(tmp_path):
    with pytest.raises(InputError, match="8 low_info"):
        join(tmp_path, RICH, "SNP P\nrs1 0.5", filters=Filters(info=0.95))


def test_inflation_divides_z_squared(tmp_path):
    with_z, with_p = "SNP A1 A2 BETA SE\nrs1 A G -0.6 0.1\nrs2 A G 10 0.1", "SNP P\nrs1 0.001\nrs2 1"
    table = join(
        tmp_path, stored(tmp_path, "a", with_z, inflation=4), stored(tmp_path, "b", with_p, inflation=1.5), with_p
    ).variants
    np.testing.assert_allclose(table[["z.a", "beta.a", "se.a"]], [[-3, -0.6, 0.1], [50, 10, 0.1]])
    np.testing.assert_allclose(table["neglog10p.a"], -(stats.norm.logsf([3, 50]) + np.log(2)) / np.log(10))
    np.testing.assert_allclose(10 ** -table["neglog10p.b"], stats.chi2.sf(stats.chi2.isf([0.001, 1], 1) / 1.5, 1))
    np.testing.assert_allclose(table["neglog10p.c"], [3, 0])
