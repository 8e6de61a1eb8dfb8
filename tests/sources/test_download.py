"""Downloads from a server that misbehaves."""

import gzip
import hashlib
import random

import pytest

from gwasrep import InputError
from gwasrep.sources.fetch import fetch
from gwasrep.sources.retry import Patience
from gwasrep.sources.source import Source
from tests.support.providers import answer

DATA = gzip.compress(random.Random(0).randbytes(300_000))
OTHER = gzip.compress(random.Random(1).randbytes(300_000))
QUICK = Patience(timeout=2, tries=3, backoff=0.01, longest_wait=5)
PAGE = b"<!DOCTYPE html><html>Maintenance</html>"


@pytest.fixture
def get(providers, tmp_path):
    providers.files["/f"] = DATA

    def get(*faults, checksum=None, url="/f"):
        providers.faults["/f"] += faults
        fetch(Source("url", providers.url + url), tmp_path / "f", checksum, QUICK)
        assert [path.name for path in tmp_path.iterdir()] == ["f"]
        return (tmp_path / "f").read_bytes()

    return get


@pytest.mark.parametrize("faults", [[{"cut": 40_000}] * 6, [{"stall": 70_000}], [{"cut": 99}, answer(503)]])
def test_cuts_and_stalls_resume_without_fetching_anything_twice(get, providers, faults):
    assert get(*faults, checksum=f"sha256:{hashlib.sha256(DATA).hexdigest()}") == DATA
    assert providers.sent == len(DATA)
    assert providers.requests[-1].headers["If-Range"]


def test_giving_up_keeps_the_part_for_the_next_run(get, providers, tmp_path):
    with pytest.raises(InputError, match=r"gave up after 3 tries \(HTTP 503\)"):
        get({"cut": 1000}, answer(503), answer(503))
    assert not (tmp_path / "f").exists()
    assert get() == DATA and providers.sent == len(DATA)


@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_is_honoured(get, providers, status):
    assert get(answer(status, Retry_After=1)) == DATA
    assert providers.requests[1].time - providers.requests[0].time >= 1


def test_a_long_retry_after_stops_and_says_when_it_ends(get, providers):
    with pytest.raises(InputError, match=r"no request until \d{4}-\d\d-\d\d \d\d:\d\d UTC"):
        get(answer(429, Retry_After=7200))
    assert len(providers.requests) == 1


def test_an_ignored_range_starts_again(get):
    assert get({"cut": 1000}, {"ignore_range": True}) == DATA


def test_a_server_that_always_cuts_and_never_resumes_is_given_up_on(get):
    with pytest.raises(InputError, match="gave up"):
        get(*[{"cut": 1000, "ignore_range": True}] * 10)


@pytest.mark.parametrize("second", [{}, {"ignore_if_range": True}, {"untagged": True}])
@pytest.mark.parametrize("new", [OTHER, gzip.compress(b"short")], ids=["same size", "shorter"])
def test_a_file_that_changed_midway_is_not_spliced(get, providers, second, new):
    first = {"cut": 1000, "then": lambda: providers.files.update({"/f": new}), "untagged": "untagged" in second}
    assert get(first, second) == new


@pytest.mark.parametrize(
    ("fault", "checksum", "message"),
    [
        ({}, "md5:" + "0" * 32, f"checksum is md5:{hashlib.md5(DATA).hexdigest()}"),
        (answer(200, PAGE, Content_Type="text/html"), None, "error page, not data"),
        (answer(200, PAGE), None, "error page, not data"),
        (answer(200, b'{"error": "no"}'), None, "error reply"),
        (answer(200, b"Service unavailable\n"), None, "one-line message"),
        (answer(200), None, "empty file"),
        ({"cut": 5000, "unsized": True}, None, "truncated"),
    ],
)
def test_a_wrong_file_never_takes_the_final_name(get, tmp_path, fault, checksum, message):
    with pytest.raises(InputError, match=message):
        get(fault, checksum=checksum)
    assert not list(tmp_path.iterdir())


def test_an_error_page_does_not_cost_the_part_already_fetched(get, providers):
    with pytest.raises(InputError, match="error page"):
        get({"cut": 1000}, answer(200, PAGE, Content_Type="text/html"))
    assert get() == DATA and providers.sent == len(DATA)


@pytest.mark.parametrize("status", [401, 403, 404])
def test_a_refusal_is_not_retried_and_shows_no_signature(get, providers, status):
    with pytest.raises(InputError, match=f"HTTP {status}") as caught:
        get(answer(status), url="/f?signature=SECRET")
    assert len(providers.requests) == 1 and "SECRET" not in str(caught.value)


def test_redirects_are_followed(get, providers):
    providers.faults["/moved"].append(answer(302, Location="/f"))
    assert get(url="/moved") == DATA


def test_a_downloads_name_follows_its_source_alone():
    paths = [
        Source.parse(text, {}).path
        for text in ("https://a.org/x y.gz?k=1", "https://a.org/x y.gz?k=1", "https://b.org/x y.gz")
    ]
    assert paths[0] == paths[1] != paths[2] and paths[0].endswith("-x_y.gz")
    assert str(Source.parse("https://me:word@a.org/x?k=1", {})) == "https://a.org/x?…"
