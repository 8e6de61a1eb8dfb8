"""OpenGWAS and Enrichr."""

import gzip
import logging

import pytest

from gwasrep import InputError
from gwasrep.sources.enrichr import live_enrichment
from gwasrep.sources.fetch import fetch
from gwasrep.sources.retry import Patience
from gwasrep.sources.source import Source
from tests.support.providers import API, SIGNATURE, Providers, answer, jwt

VCF = gzip.compress(bytes(range(256)) * 40, 0)
LINK = "/p/ieu-a-2.vcf.gz"
QUICK = Patience(timeout=2, tries=3, backoff=0.01, longest_wait=5)


@pytest.fixture
def get(providers, tmp_path, monkeypatch):
    providers.studies["ieu-a-2"] = VCF
    monkeypatch.setenv("OPENGWAS_JWT", providers.token)

    def get(study="ieu-a-2"):
        fetch(Source("opengwas", study, providers.url), tmp_path / "f", None, QUICK)
        return (tmp_path / "f").read_bytes()

    return get


def test_the_token_goes_to_the_api_alone_and_retry_after_on_success_is_ignored(get, providers):
    assert get() == get() == VCF
    assert {request.path for request in providers.requests if "Authorization" in request.headers} == {API}


def test_an_expired_link_is_renewed_and_the_download_resumes(get, providers, caplog):
    providers.faults[LINK].append({"cut": 3000, "then": lambda: setattr(providers, "link_version", 1)})
    with caplog.at_level(logging.INFO):
        assert get() == VCF
    assert (len(providers.asked(API)), providers.sent) == (2, len(VCF))
    assert "renewed" in caplog.text and SIGNATURE not in caplog.text


def test_a_fresh_link_that_is_refused_too_ends_it(get, providers):
    providers.faults[LINK] += [answer(403)] * 5
    with pytest.raises(InputError, match="HTTP 403") as caught:
        get()
    assert len(providers.asked(LINK)) == 2 and SIGNATURE not in str(caught.value)


@pytest.mark.parametrize(
    ("token", "message", "requests"),
    [
        ("", "not set", 0),
        ("two\nlines", "malformed", 0),
        ("a.b.c", "malformed", 0),
        (jwt(-5), "expired on", 0),
        (jwt(subject="x"), "refused", 1),
    ],
    ids=["missing", "no jwt", "undecodable", "expired", "wrong"],
)
def test_a_bad_token_says_how_to_get_one_or_do_without(get, providers, monkeypatch, token, message, requests):
    monkeypatch.setenv("OPENGWAS_JWT", token)
    with pytest.raises(InputError, match=f"{message}.*api.opengwas.io/profile.*local file") as caught:
        get()
    assert len(providers.requests) == requests and (not token or token not in str(caught.value))


def test_an_unknown_id_or_one_without_a_vcf(get, providers):
    with pytest.raises(InputError, match=r"opengwas:ieu-a-9: .*no such id"):
        get("ieu-a-9")
    providers.faults[API].append(answer(200, b'{"ieu-a-2": []}'))
    with pytest.raises(InputError, match="no VCF"):
        get()


def test_the_token_does_not_follow_a_redirect(get, providers):
    with Providers() as elsewhere:
        providers.faults[API].append(answer(307, Location=elsewhere.url + API))
        with pytest.raises(InputError, match="redirect"):
            get()
    assert not elsewhere.requests


def test_a_429_is_waited_out_in_full(get, providers):
    providers.faults[API].append(answer(429, b'{"message": "slow down"}', Retry_After=1))
    assert get() == VCF
    first, second = providers.asked(API)
    assert second.time - first.time >= 1


def test_a_long_429_is_never_repeated_even_by_a_later_run(get, providers):
    providers.faults[API].append(answer(429, Retry_After=3600))
    for _ in range(2):
        with pytest.raises(InputError, match="no request until"):
            get()
    assert len(providers.requests) == 1


def test_an_enrichr_library(providers, tmp_path):
    providers.libraries["Reactome_2022"] = b"Term\t\tA\tB\t\n"
    fetch(Source("enrichr", "Reactome_2022", providers.url), tmp_path / "f", None, QUICK)
    assert (tmp_path / "f").read_bytes() == b"Term\t\tA\tB\t\n"


def test_the_live_service_survives_an_outage_and_names_a_wrong_library(providers):
    providers.libraries["Mine"] = b""
    providers.export = "Term\tOverlap\tP-value\nPKCε\t1/9\t0.01\n".encode()
    providers.faults["/Enrichr/addList"] += [answer(503), answer(200, b"<html>down</html>")]
    assert live_enrichment(["A", "B"], "Mine", providers.url, QUICK).Term.tolist() == ["PKCε"]
    assert providers.lists == [["A", "B"]]
    with pytest.raises(InputError, match="library's name"):
        live_enrichment(["A"], "Yours", providers.url, QUICK)
