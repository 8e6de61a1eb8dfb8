import gseapy
import numpy as np
import pandas as pd
import pytest
from scipy.stats import fisher_exact

from gwasrep import InputError, enrich
from gwasrep.annotate.enrichment import enrichment
from gwasrep.annotate.library import check_ids, read_library
from gwasrep.annotate.pathways import support, table6
from gwasrep.paths import PUBLISHED
from tests.support.files import tsv, write


@pytest.mark.parametrize(
    ("name", "library"),
    [
        ("netmed_inferred", "Reactome_Pathways_2024"),
        *((f"switchtfi_{n}", "Reactome_2022") for n in ("ybx1", "alpha", "beta", "ery")),
    ],
)
def test_real_enrichr_exports(data, name, library):
    folder = data / "annotation"
    wanted = tsv(folder / f"enrichr/{name}.{library}.tsv").set_index("Term")
    if (listed := folder / f"enrichr/{name}.genes.txt").exists():
        genes = listed.read_text().split()
    else:  # the list had ten genes: those in the export, and others that the library lacks
        known = set(";".join(wanted.Genes).split(";"))
        genes = [*known, *(f"UNKNOWN{i}" for i in range(10 - len(known)))]
    found = enrich(genes, folder / f"{library}.gmt.gz")
    assert found["P-value"].is_monotonic_increasing
    found = found.set_index(found.Term.str.replace("ε", "?"))  # as the export spells it
    assert set(found.index) == set(wanted.index)
    found = found.loc[wanted.index]
    assert found.Overlap.tolist() == wanted.Overlap.tolist()
    assert found.Genes.tolist() == [";".join(sorted(text.split(";"))) for text in wanted.Genes]
    np.testing.assert_allclose(found["Odds Ratio"], wanted["Odds Ratio"], rtol=1e-12)
    for column in ("P-value", "Adjusted P-value", "Combined Score"):
        np.testing.assert_allclose(found[column], wanted[column], rtol=1e-2)


def test_p_values_agree_with_gseapy():
    rng = np.random.default_rng(0)
    library = {f"term{i}": [f"G{g}" for g in rng.choice(900, rng.integers(5, 200), replace=False)] for i in range(40)}
    genes = [f"G{g}" for g in range(80)]
    theirs = gseapy.enrich(genes, library, background=20_000, outdir=None, no_plot=True).results.set_index("Term")
    ours = enrichment(genes, {term: frozenset(members) for term, members in library.items()}).set_index("Term")
    columns = ["P-value", "Adjusted P-value"]
    np.testing.assert_allclose(ours[columns], theirs.loc[ours.index, columns].astype(float), rtol=1e-9)
    assert len(ours) == len(theirs) > 30


def test_the_inferred_counts_give_all_40_entries_of_table_6(data):
    counts = tsv(data / "published/table6_inferred_counts.tsv")
    library = {row.pathway: [f"T{hash(row.pathway)}G{i}" for i in range(row.term_size)] for row in counts.itertuples()}
    results, floors = {}, []
    for method, rows in counts.groupby("method", sort=False):
        genes = [gene for row in rows.itertuples() for gene in library[row.pathway][: row.overlap]]
        genes += [f"OTHER{i}" for i in range(rows.list_size.iloc[0] - len(genes))]
        results[method] = enrichment(genes, {term: frozenset(members) for term, members in library.items()})
        flags = support(results[method], pd.DataFrame({"gene": genes, "locus": 1}))
        floors += [(method, term) for term in flags.pathway[flags.odds_ratio_floor]]
    published = tsv(data / "published/table6.tsv")
    pd.testing.assert_frame_equal(table6(results, published.pathway.tolist()), published, atol=0.0005, rtol=0)
    assert floors == [("adafilter", "Chylomicron Clearance"), ("efilter_b", "Chylomicron Clearance")]


def test_the_shipped_tables_are_the_published_ones(data):
    shipped = sorted(PUBLISHED.glob("*.tsv"))
    assert [path.read_bytes() for path in shipped] == [
        (data / "published" / path.name).read_bytes() for path in shipped
    ]
    assert len(shipped) == 4


def test_loci_behind_terms_and_undefined_ratios():
    library = {"cluster": frozenset("ABCX"), "spread": frozenset("ADY")}
    result = enrichment("abcde", library)
    genes = pd.DataFrame({"gene": list("abcde"), "locus": [1, 1, 1, 2, 3]})
    assert support(result, genes)[["pathway", "loci", "one_locus"]].values.tolist() == [
        ["cluster", 1, True],
        ["spread", 2, False],
    ]
    ratios = table6({"base": result, "other": enrichment("de", library)})
    assert ratios["odds_ratio.other"].isna().tolist() == [True, False]


@pytest.mark.parametrize(
    "content",
    [
        "Café, x\t\tA\tb\t\nTwo\tabout\tC\tD\tE\n".encode(),
        "Café, x\t\tA\tB\t\t\r\n\r\nTwo\t\tC\tD\tE\r\n".encode("utf-16"),
        '"Café, x"\t""\t"A"\t"B"\tNA\r"Two"\t""\t"C"\t"D"\t"E"'.encode("cp1252"),
        'My library\n"Café, x",,A,B,\nTwo,,C,D,E\n'.encode("utf-8-sig"),
        "Café, x;;A;B;\nTwo;;C;D;E\n".encode(),
        "# note\nCafé, x\t\tA,1.0\tB,0.5\nTwo\t\tC\tD\tE\n".encode(),
    ],
)
def test_gmt_files_as_people_save_them(tmp_path, content):
    (tmp_path / "gmt").write_bytes(content)
    assert read_library(tmp_path / "gmt")[0] == {"Café, x": {"A", "B"}, "Two": {"C", "D", "E"}}


def test_empty_huge_and_wrong_inputs(tmp_path, caplog):
    many = [f"G{i}" for i in range(25_000)]
    library = write(tmp_path / "gmt", f"T ~ 2-Sep {' '.join(many[:400])}")
    assert enrich([], library).shape == enrich(["Z"], library).shape == (0, 7)
    assert "spreadsheet made a date" in caplog.text
    assert 0 < enrich(many, library)["P-value"][0] <= 1
    assert np.isfinite(enrich(many[:400], library)["Combined Score"][0])  # though p underflows
    with pytest.raises(InputError, match="not one string"):
        enrich("LDLR", library)
    with pytest.raises(InputError, match="no gene sets"):
        enrich(["A"], write(tmp_path / "gmt", "A\nB"))


def test_with_tested_genes_each_term_is_cut_to_them():
    tested = [f"G{i}" for i in range(100)]
    term = frozenset([*tested[5:25], *(f"UNMEASURED{i}" for i in range(300))])
    (row,) = enrichment(tested[:10], {"term": term}, tested).to_dict("records")
    odds, p = fisher_exact([[5, 5], [15, 75]], alternative="greater")
    assert (row["Overlap"], row["Odds Ratio"], row["P-value"]) == ("5/20", odds, pytest.approx(p))


@pytest.mark.parametrize(("kind", "ids"), [("Ensembl", ["ENSG01.2", "ENSG02"]), ("Entrez", ["7157", "3949"])])
def test_ids_that_no_pathway_lists_are_explained(kind, ids):
    assert not check_ids([*ids, "A"], {"term": frozenset(ids)})
    assert not check_ids([*ids, "A", "B", "C"], {"term": frozenset("A")})
    (finding,) = check_ids([*ids, "A"], {"term": frozenset("A")})
    assert f"2 of the 3 genes are named by {kind} ids" in finding.message and "`symbols:`" in finding.remedy


def test_a_quote_that_is_never_closed_loses_no_gene_and_a_huge_cell_is_refused(tmp_path):
    library, _ = read_library(write(tmp_path / "gmt", 'One "about A B\nTwo ~ C'))
    assert library == {"One": {"A", "B"}, "Two": {"C"}}
    with pytest.raises(InputError, match="line 2: a cell is too long"):
        enrich(["A"], write(tmp_path / "gmt", f'One ~ A\nTwo "{"x" * 200_000}" B'))
