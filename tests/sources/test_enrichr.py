"""Enrichr: its libraries, and enrichment by the live service."""

import math

import pytest

from gwasrep import InputError
from gwasrep.annotate.enrichment import COLUMNS
from gwasrep.sources.enrichr import live_enrichment, live_service
from gwasrep.sources.fetch import fetch
from gwasrep.sources.source import Source
from tests.support.providers import EXPORT_HEADER, answer

GMT = "PKCε\t\tA\tC\tD\t\nOther\t\tB,1.0\tNA,0.5\tE,1.0\t\n".encode()
EXPORT = EXPORT_HEADER + "PKCε\t1/3\t0.01\t0.02\t0\t5.5\t25.3\tA\n".encode()
LIBRARY, NAMES = "/Enrichr/geneSetLibrary", "/Enrichr/datasetStatistics"
PAGE = answer(200, b"<html>\tdown\tfor\tnow</html>")


@pytest.fixture(autouse=True)
def service(providers):
    providers.libraries["Reactome_2022"] = GMT
    providers.export = EXPORT


@pytest.mark.parametrize("fault", [answer(200), PAGE, answer(500)], ids=["empty", "page", "500"])
def test_a_library_is_fetched_after_an_outage(providers, tmp_path, fault):
    providers.faults[LIBRARY] += [fault] * 8
    providers.faults[NAMES] += [fault] * 4
    fetch(Source("enrichr", "Reactome_2022", providers.url), tmp_path / "f")
    assert (tmp_path / "f").read_bytes() == GMT


@pytest.mark.parametrize("route", ["download", "export", "background"])
def test_a_wrong_library_name_is_refused_at_once(providers, tmp_path, clock, route):
    with pytest.raises(InputError, match=r"no library named 'Reactome2022'.*Did you mean 'Reactome_2022'"):
        if route == "download":
            fetch(Source("enrichr", "Reactome2022", providers.url), tmp_path / "f")
        else:
            live_enrichment(["A"], "Reactome2022", providers.url, ["A", "B"] if route == "background" else None)
    assert clock.slept <= 1 and not list(tmp_path.iterdir())


def test_a_wrong_name_is_no_result_even_when_the_list_of_names_is_down(providers):
    providers.faults[NAMES] += [answer(404)] * 100
    with pytest.raises(InputError, match=r"gave up .*library came back empty.*library's name"):
        live_enrichment(["A"], "Reactome2022", providers.url)


@pytest.mark.parametrize(
    ("path", "fault"),
    [
        ("addList", answer(503)),
        ("addList", PAGE),
        ("addList", answer(200)),
        ("export", PAGE),
        ("export", answer(200)),
        ("export", answer(200, EXPORT_HEADER)),
        ("export", answer(200, EXPORT[:-9])),
    ],
)
def test_the_live_service_survives_an_outage(providers, path, fault):
    providers.faults[f"/Enrichr/{path}"] += [fault] * 2
    table = live_enrichment(["A", "B"], "Reactome_2022", providers.url)
    assert list(table) == COLUMNS and table.values.tolist() == [["PKCε", "1/3", 0.01, 0.02, 5.5, 25.3, "A"]]
    assert providers.lists[-1] == ["A", "B"]


@pytest.mark.parametrize("background", [None, ["a", "B", "Z"]])
def test_an_empty_table_is_a_result_only_if_the_library_holds_none_of_the_genes(providers, background):
    providers.export = EXPORT_HEADER
    table = live_enrichment(["Z"], "Reactome_2022", providers.url, background)
    assert table.empty and list(table) == COLUMNS
    with pytest.raises(InputError, match=r"gave up after 10 minutes .*library holds some of the genes"):
        live_enrichment(["a", "Z"], "Reactome_2022", providers.url, background)


def test_a_background_goes_to_speedrichr(providers):
    providers.background_rows = [
        [1, "Other", 0.001, math.inf, math.inf, ["B", "NA"], 0.002, 0, 0],
        [2, "PKCε", 0.25, 3.0, 4.2, ["A"], 0.25, 0, 0],
    ]
    genes, background = ["A", "B", "NA"], ["A", "B", "C", "NA", "Y", "Z"]
    assert live_enrichment(genes, "Reactome_2022", providers.url, background).values.tolist() == [
        ["Other", "2/2", 0.001, 0.002, math.inf, math.inf, "B;NA"],
        ["PKCε", "1/2", 0.25, 0.25, 3.0, 4.2, "A"],
    ]
    assert (providers.lists, providers.backgrounds) == ([genes], [background])


def test_a_real_export_is_read_whole(providers, data):
    providers.export = (data / "annotation/enrichr/netmed_inferred.Reactome_Pathways_2024.tsv").read_bytes()
    table = live_enrichment(["A"], "Reactome_2022", providers.url)
    assert len(table) == 833 and table["P-value"].is_monotonic_increasing


def test_a_malformed_host_is_not_taken_for_an_outage(clock):
    with pytest.raises(InputError, match="is not valid"):
        live_enrichment(["A"], "Reactome_2022", "http://127.0.0.1:port")
    assert clock.slept == 0


@pytest.mark.parametrize("background", [None, ["A", "B", "C", "D"]])
def test_a_term_gets_back_the_letter_that_the_service_lost(providers, clock, background):
    providers.libraries["Kinases"] = "IKKβ\t\tB\nIKKε\t\tA\tC\tD\n".encode()
    providers.export = EXPORT_HEADER + b"IKK?\t1/3\t0.1\t0.2\t0\t1\t2\tA\nIKK?\t1/1\t0.2\t0.2\t0\t1\t2\tB\n"
    providers.background_rows = [[1, "IKK?", 0.1, 1, 2, ["A"], 0.2, 0, 0], [2, "IKK?", 0.2, 1, 2, ["B"], 0.2, 0, 0]]
    sets, service = live_service("Kinases", providers.url)
    assert service(["A", "B"], background)[["Term", "Overlap"]].values.tolist() == [["IKKε", "1/3"], ["IKKβ", "1/1"]]
    assert sets == {"IKKβ": {"B"}, "IKKε": {"A", "C", "D"}} and len(providers.asked(LIBRARY)) == 1 and clock.slept <= 1


def test_lists_are_enriched_although_the_library_is_not_given(providers, clock):
    providers.faults[LIBRARY] += [answer(500)] * 100
    sets, service = live_service("Reactome_2022", providers.url)
    assert not sets and len(service(["A"], None)) == 1 and clock.slept < 65
