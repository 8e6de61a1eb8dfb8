"""OpenGWAS: its token, its links and its allowance."""

import errno
import fcntl
import gzip
import json
import logging
import subprocess
import sys

import pytest

from gwasrep import InputError
from gwasrep.sources.fetch import check_access, fetch
from gwasrep.sources.retry import RetryPolicy
from gwasrep.sources.source import Source
from tests.support.providers import API, SIGNATURE, Providers, answer, jwt

VCF = gzip.compress(bytes(range(256)) * 40, 0, mtime=0)
LINK = "/p/ieu-a-2.vcf.gz"
PAGE = answer(200, b"<html>Down for maintenance</html>", Content_Type="text/html")


@pytest.fixture
def get(providers, tmp_path, monkeypatch):
    providers.studies["ieu-a-2"] = VCF
    monkeypatch.setenv("OPENGWAS_JWT", providers.token)

    def get(study="ieu-a-2"):
        fetch(Source("opengwas", study, providers.url), tmp_path / "f")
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
    with pytest.raises(InputError, match=r"opengwas:ieu-a-9: .*no such id.*commercial"):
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


def test_a_429_is_waited_out_in_full(get, providers, clock):
    providers.faults[API].append(answer(429, b'{"message": "slow down"}', Retry_After=590))
    assert get() == VCF
    assert len(providers.asked(API)) == 2 and clock.slept + clock.really_passed() >= 590 and clock.slept <= 591


def test_a_long_429_is_never_repeated_even_by_a_later_run(get, providers):
    providers.faults[API].append(answer(429, Retry_After=3600))
    for _ in range(2):
        with pytest.raises(InputError, match="no request until"):
            get()
    assert len(providers.requests) == 1


@pytest.mark.parametrize("path", [API, LINK])
@pytest.mark.parametrize("fault", [PAGE, answer(200), answer(502)], ids=["page", "empty", "502"])
def test_an_error_page_is_an_outage(get, providers, clock, path, fault):
    providers.faults[path] += [fault] * 8
    assert get() == VCF and clock.slept > 60


@pytest.mark.parametrize(
    ("said", "explanation"),
    [
        ("Unknown error.", "fails to look up an account"),
        ("ERROR - Please try again.", "blocked an account"),
        ("Please generate a new token.", "Get a token at"),
    ],
)
def test_a_401_shows_the_servers_own_message(get, providers, said, explanation):
    providers.faults[API].append(answer(401, json.dumps({"message": said}).encode()))
    with pytest.raises(InputError, match=f'HTTP 401 and said: "{said}".*{explanation}') as caught:
        get()
    assert ("OPENGWAS_JWT" in str(caught.value)) == ("token" in said) and len(providers.requests) == 1


def test_a_token_that_the_server_repeats_is_not_shown(get, providers):
    providers.faults[API].append(answer(401, json.dumps({"message": f"Bad\x1b\n{providers.token}"}).encode()))
    with pytest.raises(InputError, match='said: "Bad <token>"'):
        get()


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_still_remembers_a_429(get, providers, monkeypatch, code):
    def no_locks(*_):
        raise OSError(code, "No locks here")

    monkeypatch.setattr(fcntl, "lockf", no_locks)
    assert get() == VCF
    providers.faults[API].append(answer(429, Retry_After=3600))
    for _ in range(2):
        with pytest.raises(InputError, match="no request until"):
            get()
    assert len(providers.asked(API)) == 2


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (PAGE, "error page"),
        (answer(503), "HTTP 503"),
        (answer(429, Retry_After=300), "allowance is used up"),
        (lambda handler: handler.server.closing.wait(60), "timed out"),
    ],
    ids=["page", "503", "429", "silence"],
)
@pytest.mark.usefixtures("get")
def test_the_start_up_check_reports_an_outage_and_does_not_wait(
    providers, clock, caplog, monkeypatch, tmp_path, fault, cause
):
    monkeypatch.chdir(tmp_path)
    providers.faults[API].append(fault)
    policy = RetryPolicy(read_timeout=0.2 if cause == "timed out" else 60)
    check_access([Source("opengwas", "ieu-a-2", providers.url)], policy)
    assert clock.slept == 0 and "could not be checked" in caplog.text and cause in caplog.text


def test_the_start_up_check_needs_only_what_snakemake_brings():
    code = "import sys, gwasrep.sources.fetch, gwasrep.sources.damaged; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "requests" in loaded and not loaded & {"numpy", "pandas", "pyarrow", "tqdm", "isal"}
